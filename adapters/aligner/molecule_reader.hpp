#pragma once

#include "adapters/aligner/read_stream.hpp"
#include "adapters/aligner/waiting_mates.hpp"
#include "adapters/common/deferred_failure.hpp"

namespace tseed::app {

/// Finds each read's mate: in a second file, by its flags, or with -p beside it.
class MoleculeReader {
 public:
  MoleculeReader(const AlignCommand& options, HtsSettings& settings, Crew& crew);

  [[nodiscard]] std::vector<sam_hdr_t*> headers() const;
  [[nodiscard]] std::uint64_t bytes_read() const {
    return first_->bytes_read() + (second_ ? second_->bytes_read() : 0);
  }

  /// Gives a batch whose size depends on the input alone; false at the end. A read with BAM_FREAD1 is followed by its
  /// mate, and a lone one has neither mate's flag. The reads before a fault are given first, and the next call throws.
  bool fill(MoleculeBatch& batch);

 private:
  bool take_from_two_files(MoleculeBatch& batch);
  bool take_from_one_file(MoleculeBatch& batch);
  void match_by_flags(const InputRead& read, MoleculeBatch& batch);
  void match_neighbours(const InputRead& read, MoleculeBatch& batch);
  void let_last_flagged_wait(MoleculeBatch& batch);
  bool give_up_waiting(MoleculeBatch& batch);

  bool is_interleaved_;
  std::unique_ptr<ReadStream> first_;
  std::unique_ptr<ReadStream> second_;
  bool is_at_end_ = false;
  /// With -p, the last read, if it has no mate yet.
  std::optional<HeldRead> neighbour_;
  /// The same for flagged reads. Its mate most often comes next.
  std::optional<HeldRead> last_flagged_;
  WaitingMates waiting_;
  /// Flagged reads that had no mate, and the name of the first.
  std::uint64_t lone_count_ = 0;
  std::string first_lone_name_;
  DeferredFailure failure_;
};

}  // namespace tseed::app
