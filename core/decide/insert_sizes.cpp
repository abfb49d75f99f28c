#include "core/decide/insert_sizes.hpp"

namespace tseed {

InsertModel InsertModel::assumed() {
  InsertModel model;
  model.sizes[Layout::kFR] = {.mean = 400, .deviation = 200, .pairs = 0, .shortest = 0, .longest = 1000};
  return model;
}

InsertModel::Window InsertModel::window(int orientation, FivePrimeEnd known, bool seeks_second, i64 length) const {
  const bool is_reverse = known.is_reverse() == (orientation == Layout::kFF || orientation == Layout::kRR);
  const bool second_is_ahead = orientation == Layout::kFF || orientation == Layout::kFR;
  const bool first_is_reverse = seeks_second ? known.is_reverse() : is_reverse;
  const bool lies_right = (second_is_ahead != first_is_reverse) == seeks_second;
  const auto leftmost = [&](i64 distance) {
    return known.offset + (lies_right ? distance : -distance) - (is_reverse ? length : 0);
  };
  const auto [begin, end] = std::minmax({leftmost(sizes[orientation].shortest), leftmost(sizes[orientation].longest)});
  return {known.strand / 2 * 2 + (is_reverse ? 1 : 0), {begin, end + length}};
}

}  // namespace tseed
