#include "core/index/text_rows.hpp"

#include "core/index/text_walker.hpp"

namespace tseed {

void TextRows::copy(const Index& index, u64 sequence, u64 offset, std::span<u8> codes) const {
  std::fill(codes.begin(), codes.end(), kNoBase);
  index.catalog.for_each_part(sequence, offset, codes.size(),
                              [&](const Catalog::Fragment& fragment, u64 start, u64 skipped, u64 length) {
                                copy_part(index, fragment, start, codes.subspan(skipped, length));
                              });
}

/// Of T from `begin` on.
void TextRows::copy_part(const Index& index, const Catalog::Fragment& fragment, u64 begin, std::span<u8> codes) const {
  const u64 end = begin + codes.size();
  const u64 last = fragment.end - 1;
  const auto row_at = [&](u64 position) {
    return rows_[position == last ? fragment.number : fragments_ + position / spacing_];
  };
  const auto next_known = [&](u64 position) { return std::min(round_up(position, spacing_), last); };

  // The first walk only gets to the last base, whose row tells its letter.
  TextWalk approach{row_at(next_known(end - 1)), next_known(end - 1), end - 1, nullptr};
  walk_text(index, {&approach, 1});
  codes.back() = index.runs.first_base(approach.row);
  std::vector<TextWalk> walks;
  for (u64 stop = begin; stop < end - 1; stop = walks.back().position) {
    const u64 from = std::min(next_known(stop + 1), end - 1);
    walks.push_back({from == end - 1 ? approach.row : row_at(from), from, stop, &codes[from - begin]});
  }
  walk_text(index, walks);
}

}  // namespace tseed
