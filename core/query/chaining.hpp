#pragma once

#include "core/aligner/aligner.hpp"
#include "core/emit/chain_view.hpp"

namespace tseed {

/// A stretch of one strand of a reference sequence, in offsets on the forward strand.
struct Window {
  u64 start;
  u64 end;
  u32 sequence;
  u32 reverse;
};

struct ChainOptions {
  Encoding encoding = Encoding::kAscii;
  /// The least length of a seed.
  i64 min_length = 19;
  /// A chain that scores less is dropped, unless it holds its whole read exactly.
  i64 min_score = 25;
  /// Rivals to list for a read. All that are found count towards its MAPQ.
  u64 max_rivals = 5;
  bool tunnels = true;
  /// If not empty, a number for each read that, with its bases, chooses among equal places.
  std::span<const u64> dice = {};
};

/// Aligns single reads under scores that suit their length, and shows their places as chains.
class Chaining {
 public:
  Chaining(const Index& index, ReadBatch& batch, BatchSearch& search);

  /// The results are valid until the next call.
  const ChainResults& chain(std::span<const Read> reads, const ChainOptions& options);
  /// The same within one window for each read, whatever it matches elsewhere.
  const ChainResults& chain_within(std::span<const Read> reads, std::span<const Window> windows,
                                   const ChainOptions& options);

  [[nodiscard]] const Aligner& aligner() const { return aligner_; }

 private:
  void take_options(u64 read_count, const ChainOptions& options);

  AlignerOptions options_;
  Aligner aligner_;
  ChainView view_;
  std::vector<ReadTraits> traits_;
  std::vector<InsertModel::Window> windows_;
};

}  // namespace tseed
