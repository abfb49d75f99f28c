#pragma once

#include "adapters/bwa/pairing.hpp"
#include "adapters/bwa/sam_printer.hpp"

namespace tseed::app {

/// One thread's means of turning a batch of reads into SAM. It takes two calls, since pairing needs the insert size,
/// which the chains tell.
class BatchAligner {
 public:
  BatchAligner(const tseed_index* index, std::span<const SequenceInfo> reference, const AlignOptions& options);

  /// Also spells the reads' bases as SAM will have them.
  InsertCounts chain(ReadStore& reads);
  void align(const ReadStore& reads, const InsertModel& model, ByteBuffer& text);

 private:
  void load(std::size_t read, Mate& mate) const;
  void split_at_long_indels(Mate& mate) const;

  const AlignOptions& options_;
  tseed_chain_options chaining_ = default_chain_options();
  WorkspaceHandle workspace_;
  std::vector<tseed_read> batch_;
  const tseed_chains* found_ = nullptr;
  BaseAligner aligner_;
  Pairing pairing_;
  SamPrinter printer_;
  std::array<Mate, 2> mates_;
  std::array<Outcome, 2> outcomes_;
};

}  // namespace tseed::app
