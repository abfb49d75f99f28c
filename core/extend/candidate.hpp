#pragma once

#include <vector>

#include "core/locate/query.hpp"
#include "core/pairwise/path.hpp"

namespace tseed {

/// What the stage that decides makes of a candidate.
struct Standing {
  enum class Role : u8 {
    /// The best place for some bases of the read.
    kPart,
    /// Another place for the bases of a part.
    kRival,
    /// A rival that was found only to be listed, and counts for nothing.
    kExtra,
    /// Another way to show the origin that a part has.
    kShadow,
  };

  Role role = Role::kPart;
  u8 mapq = 0;
  /// Of a rival: it is near enough to be shown.
  bool is_close = false;
  /// Of a part: a haplotype's own sequence is a likelier origin.
  bool is_off_reference = false;
  /// Of a part: it is only a member of a family of repeats, which the read has another member of.
  bool is_a_relative = false;
  /// Its mate has been sought near it.
  bool is_searched_around = false;
  /// The number of its part, or its own.
  u32 part = 0;
};

/// One place of a read, with its alignment. Gains are in the decibels of Costs.
struct Candidate {
  /// Twice the sequence, plus 1 if the read's reverse complement is what lies there.
  u32 strand = 0;
  /// How many haplotypes have the place, with the reference.
  u32 depth = 1;
  /// One of its bases, in R.
  i64 position = 0;
  /// Added to an offset, gives its position in R. Nothing if it may span letters that are no bases, which R lacks.
  std::optional<i64> shift;
  Point begin;
  Point end;
  /// Its items in the lists of Candidates.
  Range edits;
  Range vouchers;
  /// With its clips. Known edits are free, which adds `known_gain`.
  i64 gain = 0;
  i64 known_gain = 0;
  /// That, and what the read's other bases gain where a haplotype that has this place goes on to spell them.
  i64 evidence = 0;
  /// What it loses because few of the haplotypes here spell the read.
  float rarity = 0;
  /// How many loci it counts for, if it is one of a sample from a repeat.
  float stands_for = 1;
  /// Of the seeds' hits that it passes through: their number, and their bases, each over its seed's loci.
  u32 hits = 0;
  float strength = 0;
  /// It has not yet been tried whether it joins others.
  bool is_new = true;
  Standing standing;

  [[nodiscard]] u32 sequence() const { return strand / 2; }
  [[nodiscard]] bool is_reverse() const { return strand % 2 != 0; }
  [[nodiscard]] Range read() const { return {begin.read, end.read}; }
  [[nodiscard]] Range reference() const { return {begin.reference, end.reference}; }
  /// On the read as it was given.
  [[nodiscard]] Range given(const Query& query) const { return query.on_strand(read(), is_reverse()); }
  [[nodiscard]] double merit() const { return static_cast<double>(evidence) - rarity; }
};

/// All the places of one read. No two of them pair a base of the read with the same base of the reference.
struct Candidates {
  std::vector<Candidate> all;
  std::vector<Edit> edits;
  /// For each candidate, those whose seeds go on where it does not, ascending.
  std::vector<u32> vouchers;
  /// Some hits were not followed, for lack of time.
  bool is_cut_short = false;

  void clear() {
    all.clear();
    edits.clear();
    vouchers.clear();
    is_cut_short = false;
  }

  [[nodiscard]] Path path_of(const Candidate& candidate) const {
    // A Path is a view. Only the Appraiser writes through one, and it has the candidates to change.
    Edit* const first = const_cast<Edit*>(edits.data()) + candidate.edits.begin;
    return {candidate.begin, candidate.end, {first, first + candidate.edits.length()}};
  }
  [[nodiscard]] std::span<const u32> vouchers_of(const Candidate& candidate) const {
    return std::span(vouchers).subspan(candidate.vouchers.begin, candidate.vouchers.length());
  }
  /// On some bases of the read as it was given.
  [[nodiscard]] i64 gain_within(const Query& query, const Candidate& candidate, Range given) const {
    return path_of(candidate).gain_within(query.on_strand(given, candidate.is_reverse()));
  }
};

/// A read with its places.
struct Inquiry {
  Query query;
  Candidates found;

  /// For a read whose turn comes soon. The lists are found through it, so it should itself have been asked for earlier.
  void prefetch_lists() const {
    query.prefetch_own();
    if (!found.all.empty()) prefetch_object(found.all[0]);
    prefetch(found.edits.data());
  }
};

}  // namespace tseed
