#include "core/extend/reference_window.hpp"

#include "core/support/pack_kernels.hpp"

namespace tseed {

Letters ReferenceWindow::copy(u32 sequence, Range wanted) {
  codes_.resize(wanted.length());
  catalog_.copy_reference(sequence, wanted.begin, codes_);
  const auto packed = [&](std::vector<u64>& words) {
    words.resize(PackedBases::padded_words(codes_.size()));
    pack_kernel()(codes_, Encoding::kCodes, &words[1]);
    return PackedBases(words.data());
  };
  const PackedBases bases = packed(words_);
  for (u8& code : codes_) code = code == kNoBase ? 3 : 0;
  return {bases, -wanted.begin, wanted, packed(holes_)};
}

}  // namespace tseed
