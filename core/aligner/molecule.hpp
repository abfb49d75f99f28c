#pragma once

#include "core/decide/pairing.hpp"

namespace tseed {

struct AlignerOptions {
  /// For reads of up to `longest_short_read` bases, and for the others.
  std::array<Profile, 2> profiles;
  i64 longest_short_read = 0;
  Encoding encoding = Encoding::kAscii;
  /// The least length of a seed.
  i64 min_length = 19;
  bool uses_tunnels = true;
  bool seeks_mates = true;
  /// Otherwise mates are placed each on its own.
  bool pairs_mates = true;
  /// The weight of two mates' being no proper pair.
  float apart = 0;
  /// Over kUsualMostLoci, a read that is not in a proper pair gets about so many extra rivals.
  u64 most_listed = 0;
  /// Every edit is to say whether it is known, even where that decides nothing.
  bool needs_known_edits = false;
};

/// What holds for all the reads of a batch.
struct Setting {
  const AlignerOptions& options;
  Model model;
  InsertModel inserts = {};
};

/// A single read or two mates, while they are being aligned.
struct Molecule {
  bool is_pair = false;
  Pairing::Choice choice = {};
  std::array<Inquiry, 2> mates;

  [[nodiscard]] std::span<Inquiry> reads() { return {mates.data(), is_pair ? 2U : 1U}; }

  /// How they lie if each has its first candidate, which it must have.
  [[nodiscard]] std::optional<Layout> first_layout() const {
    return Layout::of({mates[0].query, mates[0].found.all[0]}, {mates[1].query, mates[1].found.all[0]});
  }
};

using Molecules = std::span<Molecule* const>;

/// Calls visit(molecule) for each. Between two stages they leave the cache, so the next ones are fetched meanwhile.
template <class Visit>
void for_each_molecule(Molecules molecules, Visit visit) {
  for (u64 i = 0; i < molecules.size(); ++i) {
    prefetch_object(*molecules[std::min(i + 3, molecules.size() - 1)]);
    for (const Inquiry& next : molecules[std::min(i + 1, molecules.size() - 1)]->reads()) next.prefetch_lists();
    visit(*molecules[i]);
  }
}

template <class Visit>
void for_each_read(Molecules molecules, Visit visit) {
  for (Molecule* molecule : molecules) {
    for (Inquiry& read : molecule->reads()) visit(read.query, read.found);
  }
}

}  // namespace tseed
