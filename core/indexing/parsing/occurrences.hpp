#pragma once

#include "core/index/reference_map.hpp"
#include "core/indexing/parsing/parser.hpp"

namespace tseed {

/// Every occurrence of every phrase. Those of one phrase are adjacent, in the order of the text that follows them.
struct Occurrences {
  /// One phrase's range, with copies of its two ends: most suffixes need nothing else.
  struct List {
    Uint48 begin;
    Uint48 end;
    Uint48 first_position;
    Uint48 last_position;
    Uint48 first_follower;
    Uint48 last_follower;
    /// Whether all the occurrences map to the same bases of R.
    bool has_one_locus;
  };

  std::vector<List> lists;
  /// Where in T the phrase starts.
  std::vector<Uint48> positions;
  /// The rank of the rest of the parse among the parse's suffixes.
  std::vector<Uint48> followers;
};

/// Sorts the suffixes of the parse, and frees `parse.phrases`.
Occurrences list_occurrences(Parse& parse, const ReferenceMap& map, const Workers& workers);

}  // namespace tseed
