#pragma once

#include <vector>

#include "core/chain/comparison.hpp"
#include "core/index/catalog.hpp"
#include "core/support/pack_kernels.hpp"

namespace tseed {

/// Gives part of a strand of the reference in that strand's own offsets. R leaves out the letters that are not bases,
/// so a part that holds some is copied with them put back.
class ReferenceWindow {
 public:
  explicit ReferenceWindow(const Catalog& catalog) : catalog_(catalog) {}

  [[nodiscard]] Stretch of(const StrandPart& part) const {
    return {catalog_.reference(), part.shift, part.offsets, {}};
  }

  /// At least the offsets `wanted` that the strand has. They must meet `part`. Valid until the next call.
  Stretch around(const StrandPart& part, Range wanted) {
    if (!part.offsets.holds(wanted)) {
      const auto length = static_cast<i64>(catalog_.sequence_length(part.strand / 2));
      wanted = {std::max<i64>(wanted.begin, 0), std::min(wanted.end, length)};
      if (!part.offsets.holds(wanted)) return copy(part.strand, wanted, length);
    }
    return of(part);
  }

 private:
  [[gnu::noinline]] Stretch copy(u32 strand, Range wanted, i64 length) {
    const bool reverse = strand % 2 != 0;
    codes_.resize(wanted.length());
    catalog_.copy_reference(strand / 2, reverse ? length - wanted.end : wanted.begin, codes_);
    if (reverse) std::reverse(codes_.begin(), codes_.end());
    holes_.clear();
    for (i64 at = 0; at < wanted.length(); ++at) {
      if (codes_[at] != kNoBase) {
        codes_[at] ^= reverse ? 3 : 0;
      } else if (!holes_.empty() && holes_.back().end == at) {
        ++holes_.back().end;
      } else {
        holes_.push_back({at, at + 1});
      }
    }
    words_.resize(PackedBases::padded_words(codes_.size()));
    pack_kernel()(codes_, Encoding::kCodes, &words_[1]);
    return {PackedBases(words_.data()), -wanted.begin, wanted, holes_};
  }

  const Catalog& catalog_;
  std::vector<u8> codes_;
  std::vector<u64> words_;
  std::vector<Range> holes_;
};

}  // namespace tseed
