#include "core/haplotype_map/sequence_pair.hpp"

#include <algorithm>

#include "core/support/dispatch.hpp"
#include "core/support/memory.hpp"
#include "core/support/pack_kernels.hpp"

namespace tseed {

SequencePair::SequencePair(std::string_view text, const Catalog& catalog)
    : catalog_(catalog),
      length_(static_cast<i64>(2 * round_up(text.size(), kBasesPerWord))),
      words_(huge_vector<u64>(PackedBases::padded_words(length_))) {
  pack_kernel()({reinterpret_cast<const u8*>(text.data()), text.size()}, Encoding::kAscii, &words_[1]);
  const u64 count = length_ / kBasesPerWord / 2;
  mirror_words(&words_[1], count, 0, count);
  for (auto at = text.find(text[0]); at != std::string_view::npos; at = text.find(text[0], at + 1))
    separators_.push_back(static_cast<i64>(at));
}

Range SequencePair::own_fragment(i64 inside) const {
  const bool is_turned = 2 * inside >= length_;
  const auto after =
      std::upper_bound(separators_.begin(), separators_.end(), is_turned ? length_ - 1 - inside : inside);
  const Range fragment{after[-1] + 1, *after};
  return is_turned ? turned(fragment) : fragment;
}

void SequencePair::turn(std::vector<Block>& blocks) const {
  std::reverse(blocks.begin(), blocks.end());
  for (Block& block : blocks) block = turned(block);
}

Block SequencePair::widened(const Block& anchor, Range own_bounds, Range reference_bounds) const {
  const auto [begin, end] = anchor.own;
  const i64 first = std::max(own_bounds.begin, reference_bounds.begin - anchor.diagonal);
  const i64 last = std::min(own_bounds.end, reference_bounds.end - anchor.diagonal);
  return {{begin - common_suffix(own(), begin, reference(), begin + anchor.diagonal, begin - first),
           end + common_prefix(own(), end, reference(), end + anchor.diagonal, last - end)},
          anchor.diagonal};
}

TSEED_HOT_LOOP i64 SequencePair::mismatches(const Block& block) const {
  i64 count = 0;
  for (i64 at = block.own.begin; at < block.own.end; at += kBasesPerWord) {
    const u64 bits = own().word_at(at) ^ reference().word_at(at + block.diagonal);
    count += std::popcount((bits | (bits >> 1)) & kLowBitOfEachBase & bits_of_bases({0, block.own.end - at}));
  }
  return count;
}

}  // namespace tseed
