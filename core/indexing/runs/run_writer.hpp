#pragma once

#include <optional>
#include "core/index/reference_map.hpp"
#include "core/indexing/runs/run_store.hpp"

namespace tseed {

/// Adjacent BWT rows with one letter and one context. Unless they are mixed, they all map to the same base of R.
struct RowBlock {
  u64 rows;
  TextPos first;
  TextPos last;
  Context context;
  u8 letter;
  bool is_mixed;
  /// ReferenceMap::locus_key() of the first, if it is known.
  std::optional<i64> locus_key = std::nullopt;
};

/// Turns the blocks of a slice, and then of another, into the runs, breaks and contexts of a RunStore.
class alignas(64) RunWriter {
 public:
  /// Where breaks crowd, the rows must be walked whatever is stored, so stored ones lie this many times further apart.
  static constexpr u64 kCrowdedGaps = 4;

  RunWriter(RunStore& store, const ReferenceMap& map);

  void add(const RowBlock& block);
  void end_slice(u64 number);
  /// Only one writer at a time may finish.
  void finish();

 private:
  using Part = RunStore::Part;

  /// Counts an item of a part, and returns where its bytes go.
  std::vector<u8>& add_to(Part part) {
    ++slice_.counts[static_cast<u32>(part)];
    return bytes_[static_cast<u32>(part)];
  }
  void add_context(Part part, Context context, u64& previous);
  void end_run();
  void pack_positions(Part part, std::vector<u64>& positions);
  void add_break(u64 row, TextPos position);
  void hide_rest_of(const RowBlock& block);
  void end_break();

  RunStore& store_;
  const ReferenceMap& map_;
  std::array<std::vector<u64>, 2> cell_sizes_;
  std::array<std::vector<u8>, RunStore::kPartCount> bytes_;
  std::vector<u64> heads_;
  std::vector<u64> tails_;
  RunStore::Slice slice_;

  /// How far the slice has got.
  struct Progress {
    u64 rows = 0;
    SampledRun run;
    /// Of the last block. An unknown target in R is looked up only when the next block shares its context.
    Context context{};
    TextPos position;
    std::optional<i64> target;
    /// The context's last break to be stored, and how many it hides so far.
    bool has_break = false;
    StoredBreak open_break{};
    u64 hidden = 0;
    /// The values that these two counts had at that break.
    u64 credit = 0;
    u64 stored = 0;
    /// What the next ones are coded against.
    u64 last_break_row = 0;
    u64 last_kmer = 0;
    u64 last_repeat = 0;
  } now_;
};

}  // namespace tseed
