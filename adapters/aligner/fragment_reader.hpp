#pragma once

#include <list>
#include <unordered_map>

#include "adapters/aligner/read_stream.hpp"
#include "adapters/common/deferred_failure.hpp"

namespace tseed::app {

/// Finds each read's mate: in a second file, by its flags, or with -p beside it.
class FragmentReader {
 public:
  FragmentReader(const AlignOptions& options, HtsSettings& settings);

  [[nodiscard]] std::vector<sam_hdr_t*> headers() const;
  [[nodiscard]] std::uint64_t bytes_read() const {
    return first_->bytes_read() + (second_ ? second_->bytes_read() : 0);
  }

  /// Gives a batch whose size depends on the input alone; false at the end. A read with BAM_FREAD1 is followed by its
  /// mate, and a lone one has neither mate's flag. The reads before a fault are given first, and the next call throws.
  bool fill(ReadStore& batch);

 private:
  bool take_from_two_files(ReadStore& batch);
  bool take_from_one_file(ReadStore& batch);
  void match_by_flags(const Read& read, ReadStore& batch);
  void match_neighbours(const Read& read, ReadStore& batch);
  bool give_up_waiting(ReadStore& batch);

  bool is_interleaved_;
  std::unique_ptr<ReadStream> first_;
  std::unique_ptr<ReadStream> second_;
  bool is_at_end_ = false;
  /// With -p, the last read, if it has no mate yet.
  ReadStore neighbour_;
  /// Flagged reads whose mates are still to come, as in a file that is sorted by position. Oldest first.
  std::list<ReadStore> waiting_;
  std::unordered_multimap<std::string_view, std::list<ReadStore>::iterator> waiting_by_name_;
  DeferredFailure failure_;
};

}  // namespace tseed::app
