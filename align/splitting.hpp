#pragma once

#include "align/place.hpp"

namespace tseed::align {

/// Cuts each place at the indels that are longer than this. The longest piece keeps the place's rank, and the others
/// become parts of their own.
void split_at_long_indels(Mate& read, i64 longest_indel);

}  // namespace tseed::align
