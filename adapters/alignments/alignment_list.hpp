#pragma once

#include <htslib/sam.h>

#include <span>
#include <vector>

#include "adapters/common/library.hpp"

namespace tseed::app {

using Alignment = Owned<bam1_t, bam_destroy1>;

inline Alignment make_alignment() {
  Alignment record(bam_init1());
  if (!record) throw std::bad_alloc();
  return record;
}

inline bool is_primary(const bam1_t* record) {
  return (record->core.flag & (BAM_FSECONDARY | BAM_FSUPPLEMENTARY)) == 0;
}

/// Records that keep their memory from one use to the next.
class AlignmentList {
 public:
  /// A record keeps the memory of the longest that it has held, so among long reads they would all grow without end.
  /// They give it back once it is far more than the bytes that they are expected to hold.
  void clear(std::size_t expected_bytes) {
    std::size_t kept = 0;
    for (const Alignment& record : records_) kept += record->m_data;
    if (kept > 4 * expected_bytes) records_.clear();
    size_ = 0;
  }

  /// To be filled and then kept, or not.
  bam1_t* spare() {
    if (size_ == records_.size()) records_.push_back(make_alignment());
    return records_[size_].get();
  }
  void keep_spare() { ++size_; }

  [[nodiscard]] std::size_t size() const { return size_; }
  bam1_t* operator[](std::size_t number) const { return records_[number].get(); }
  [[nodiscard]] std::span<const Alignment> all() const { return {records_.data(), size_}; }

 private:
  std::vector<Alignment> records_;
  std::size_t size_ = 0;
};

}  // namespace tseed::app
