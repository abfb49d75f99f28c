#pragma once

#include <list>
#include <unordered_map>

#include "adapters/aligner/read_stream.hpp"
#include "adapters/common/deferred_failure.hpp"

namespace tseed::app {

/// Finds each read's mate: in a second file, by its flags, or with -p beside it.
class FragmentReader {
 public:
  FragmentReader(const AlignOptions& options, HtsSettings& settings, Crew& crew);

  [[nodiscard]] std::vector<sam_hdr_t*> headers() const;
  [[nodiscard]] std::uint64_t bytes_read() const {
    return first_->bytes_read() + (second_ ? second_->bytes_read() : 0);
  }

  /// Gives a batch whose size depends on the input alone; false at the end. A read with BAM_FREAD1 is followed by its
  /// mate, and a lone one has neither mate's flag. The reads before a fault are given first, and the next call throws.
  bool fill(ReadBatch& batch);

 private:
  /// A read with the store that its bytes lie in.
  struct HeldRead {
    const Read* read;
    SharedStore store;
  };

  bool take_from_two_files(ReadBatch& batch);
  bool take_from_one_file(ReadBatch& batch);
  void match_by_flags(const Read& read, ReadBatch& batch);
  void match_neighbours(const Read& read, ReadBatch& batch);
  bool give_up_waiting(ReadBatch& batch);

  bool is_interleaved_;
  std::unique_ptr<ReadStream> first_;
  std::unique_ptr<ReadStream> second_;
  bool is_at_end_ = false;
  /// With -p, the last read, if it has no mate yet.
  std::optional<HeldRead> neighbour_;
  /// Flagged reads whose mates are still to come, as in a file that is sorted by position. Oldest first.
  std::list<HeldRead> waiting_;
  std::unordered_multimap<std::string_view, std::list<HeldRead>::iterator> waiting_by_name_;
  DeferredFailure failure_;
};

}  // namespace tseed::app
