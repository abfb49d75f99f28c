#pragma once

#include <vector>

#include "core/index/catalog.hpp"
#include "core/pairwise/comparison.hpp"

namespace tseed {

/// Gives part of a reference sequence in its own offsets. R leaves out the letters that are not bases, so a part that
/// holds some is copied with them put back.
class ReferenceWindow {
 public:
  explicit ReferenceWindow(const Catalog& catalog) : catalog_(catalog), parts_(catalog) {}

  Letters fragment_at(i64 position) {
    const StrandPart& part = parts_.at(position);
    return {catalog_.reference(), part.shift, part.offsets};
  }

  /// At least those offsets of `wanted` that the sequence has in which a position of R's forward strand lies. Valid
  /// until the next call.
  Letters around(i64 position, Range wanted) {
    const StrandPart& part = parts_.at(position);
    if (!part.offsets.holds(wanted)) {
      wanted = wanted.intersection({0, static_cast<i64>(catalog_.sequence_length(part.strand / 2))});
      if (!part.offsets.holds(wanted)) return copy(part.strand / 2, wanted);
    }
    return {catalog_.reference(), part.shift, part.offsets};
  }

 private:
  Letters copy(u32 sequence, Range wanted);

  const Catalog& catalog_;
  StrandParts parts_;
  std::vector<u8> codes_;
  std::vector<u64> words_;
  std::vector<u64> holes_;
};

}  // namespace tseed
