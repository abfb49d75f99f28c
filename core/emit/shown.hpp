#pragma once

#include "core/decide/pairing.hpp"
#include "core/index/catalog.hpp"
#include "core/support/lists.hpp"

// What chains and records agree on showing.

namespace tseed {

/// What a candidate's best stretch gains on the pangenome, whatever the qualities of its bases, as a score would.
i64 best_local_gain(const Inquiry& read, const Candidate& candidate);

inline bool gains_enough(const Inquiry& read, const Candidate& candidate, i64 least_gain) {
  return candidate.gain - candidate.edits.length() * read.query.costs().substitution() >= least_gain ||
         best_local_gain(read, candidate) >= least_gain;
}

inline bool is_rival(const Candidate& candidate) {
  return candidate.standing.role == Standing::Role::kRival || candidate.standing.role == Standing::Role::kExtra;
}

/// A short read's rivals beyond the horizon are found only by some ways of searching, so they would show the way.
inline bool is_sure_to_be_found(const Query& query, const Candidate& rival) {
  return rival.standing.role == Standing::Role::kRival && (rival.standing.is_close || query.profile->is_for_long_reads);
}

/// The gain of a part's best rival, up to its own. 0 if it has none.
inline i64 rival_gain_of(const Inquiry& read, u32 part) {
  i64 best = 0;
  for (const Candidate& rival : read.found.all) {
    if (rival.standing.part == part && is_sure_to_be_found(read.query, rival)) best = std::max(best, rival.gain);
  }
  return std::min(best, read.found.all[part].gain);
}

/// Where a read lies on a haplotype, if that is a likelier origin than its best part, or if it has none. It must have
/// strays.
std::optional<Place> haplotype_place_of(const Catalog& catalog, const Query& query, const Candidate* best_part);

/// Appends a list that has that place, or none.
inline void add_haplotype_place(const Catalog& catalog, const Query& query, const Candidate* best_part,
                                Lists<Place>& places) {
  if (const auto place = query.clues.strays.empty() ? std::nullopt : haplotype_place_of(catalog, query, best_part))
    places.items.push_back(*place);
  places.end_list();
}

}  // namespace tseed
