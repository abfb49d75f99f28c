#pragma once

#include <deque>

#include "core/aligner/direct_way.hpp"
#include "core/aligner/general_way.hpp"
#include "core/decide/learner.hpp"
#include "core/emit/view.hpp"

namespace tseed {

/// What there is to know of a read besides its letters.
struct ReadTraits {
  /// One for each letter, or null.
  const u8* qualities = nullptr;
  u64 dice = 0;
  bool is_first_mate = false;
};

/// How many single reads and pairs took each way.
struct WayCounts {
  u64 direct = 0;
  u64 searched = 0;
};

/// Takes a batch of reads through the stages that locate, extend, decide and emit.
class Aligner {
 public:
  /// The options must outlive it, and may change between batches.
  Aligner(const Index& index, const AlignerOptions& options, ReadBatch& batch, BatchSearch& search);
  Aligner(const Aligner&) = delete;
  Aligner& operator=(const Aligner&) = delete;

  /// The qualities must last until the batch is finished.
  void load(std::span<const Read> reads, std::span<const ReadTraits> traits);
  /// What a sample of the batch shows, by means that need nothing that is learnt.
  const Observations& observe();
  void finish(const InsertModel& inserts, const SampleRates& sample, View& view);
  /// Instead of that, places each read within one window. They must be single.
  void place_within(std::span<const InsertModel::Window> windows, View& view);

  [[nodiscard]] const Model& model() const { return setting_.model; }
  [[nodiscard]] const Locator& locator() const { return locator_; }
  [[nodiscard]] WayCounts ways() const { return ways_; }

 private:
  /// Leaves in fresh_ a few of the batch's molecules from one on, `stride` apart, and returns the number of the next.
  u64 take_molecules(u64 first, u64 stride = 1);
  void start_read(u32 number, Inquiry& read) const;
  void free_all_molecules();
  void emit(Molecule& molecule, View& view);

  ReadBatch& batch_;
  Setting setting_;
  DirectBound bound_;
  Locator locator_;
  Extender extender_;
  MateSeeker seeker_;
  DirectWay direct_;
  GeneralWay general_;

  std::vector<ReadTraits> traits_;
  /// For each molecule, the number of its first read.
  std::vector<u32> first_reads_;
  /// Only a few molecules are at work at once, and they use this memory in turn, so that it stays in the cache.
  std::deque<Molecule> pool_;
  std::vector<Molecule*> free_;
  std::vector<Molecule*> fresh_;
  /// Those that cannot be emitted before a search, and of them, those that are not decided.
  std::vector<Molecule*> waiting_;
  std::vector<Molecule*> open_;
  /// For each read, how many were emitted before it.
  std::vector<u32> turns_;
  u32 emitted_ = 0;
  Observations observations_;
  WayCounts ways_;
};

}  // namespace tseed
