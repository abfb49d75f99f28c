#pragma once

#include <deque>

#include "align/place.hpp"
#include "align/settings.hpp"

namespace tseed::align {

/// Holds the anchors of places that the search library did not list. Those that it has given out stay where they are.
using AnchorStore = std::deque<std::vector<tseed_anchor>>;

/// A chain ends where its seeds do. This joins the parts of a long read that go on from each other on the reference,
/// across a noisy stretch or an indel. Parts that only lie inside such an insertion are dropped.
void join_parts(Mate& read, const Settings& settings, AnchorStore& store);

/// Puts the parts first by falling score, and their rivals after them. A part that has no anchors goes, with its
/// rivals.
void rank_parts(Mate& read);

}  // namespace tseed::align
