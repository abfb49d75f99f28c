#include "align/splitting.hpp"

namespace tseed::align {

void split_at_long_indels(Mate& read, i64 longest_indel) {
  const auto is_break = [&](const tseed_anchor& a, const tseed_anchor& b) {
    return shift_between(a, b) > longest_indel;
  };
  for (u64 i = 0, listed = read.places.size(); i < listed; ++i) {
    const Place whole = read.places[i];
    for (Anchors rest = whole.anchors; !rest.empty();) {
      const auto last = std::min(std::adjacent_find(rest.begin(), rest.end(), is_break), rest.end() - 1);
      Place piece = whole.piece({rest.begin(), last + 1}, std::ssize(read.bases));
      const bool is_first = rest.size() == whole.anchors.size();
      rest = {last + 1, rest.end()};
      if (is_first || piece.read_bases() > read.places[i].read_bases()) std::swap(piece, read.places[i]);
      if (!is_first && !piece.is_rival()) read.add_part(piece);
    }
  }
  read.start_over();
}

}  // namespace tseed::align
