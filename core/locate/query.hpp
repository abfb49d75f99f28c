#pragma once

#include "core/index/catalog.hpp"
#include "core/locate/clues.hpp"
#include "core/search/read_batch.hpp"

namespace tseed {

/// How one kind of read is aligned.
struct Profile {
  Costs costs;
  /// How far a path may stray between and beyond its anchors.
  i64 band;
  /// A longer one splits a read.
  i64 longest_indel;
  /// The least gain of a place that is worth keeping, and of one that is shown on its own.
  i64 least_gain;
  i64 least_shown_gain;
  /// Then a rival is of interest if it has most of the best place's gain, and not only if it could change a MAPQ.
  bool is_for_long_reads;

  /// A longer indel needs a hit on each side.
  [[nodiscard]] i64 extension_band() const { return is_for_long_reads ? 32 : 16; }
  /// Gaps so long that lie close together are aligned afresh. A long read's short ones are mostly its own errors.
  [[nodiscard]] i64 shortest_doubted_gap() const { return is_for_long_reads ? 12 : 1; }
};

/// One read of a batch, and what has been found out about it.
struct Query {
  const ReadBatch* batch = nullptr;
  const Profile* profile = nullptr;
  u32 number = 0;
  bool has_holes = false;
  /// Where it starts in the batch's query.
  i64 origin = 0;
  i64 length = 0;
  /// Null if it has none that tell anything.
  const u8* qualities = nullptr;
  /// A hash of its name and bases, which chooses among equal places.
  u64 dice = 0;
  Clues clues;

  [[nodiscard]] const Costs& costs() const { return profile->costs; }
  [[nodiscard]] Range whole() const { return {0, length}; }
  /// From the read as it was given to one of its strands, or back.
  [[nodiscard]] Range on_strand(Range bases, bool is_reverse) const {
    return is_reverse ? turned(bases, length) : bases;
  }

  /// What a strand loses by a clip at its left end, and at its right.
  [[nodiscard]] std::array<int, 2> clips_on(bool is_reverse) const {
    return {costs().clips[is_reverse ? 1 : 0], costs().clips[is_reverse ? 0 : 1]};
  }
  [[nodiscard]] Letters letters(bool is_reverse) const {
    return {batch->query(), is_reverse ? mirror(origin, length, batch->query_length()) : origin, whole(),
            has_holes ? std::optional(batch->hole_marks()) : std::nullopt};
  }
  [[nodiscard]] Comparison against(const Letters& reference, bool is_reverse) const {
    Qualities own;
    if (qualities != nullptr) own = is_reverse ? Qualities{qualities + length - 1, -1} : Qualities{qualities, 1};
    return {letters(is_reverse), reference, costs(), own, clips_on(is_reverse)};
  }

  /// While many reads are searched, what they hold leaves the cache.
  void prefetch_own() const {
    if (qualities != nullptr) prefetch_letters(qualities, length);
    const auto* hits = reinterpret_cast<const u8*>(clues.hits.data());
    for (u64 at = 0; at < std::min<u64>(clues.hits.capacity() * sizeof(Hit), 192); at += 64) prefetch(hits + at);
    prefetch(clues.vouchers.data());
    prefetch(clues.listed.data());
  }

  /// Calls visit(stretch) for each longest stretch of bases among some of its letters.
  template <class Visit>
  void for_each_stretch(Range letters, Visit visit) const {
    for (const Range& hole : batch->holes_of(number)) {
      const Range before = letters.intersection({0, hole.begin - origin});
      if (before.length() > 0) visit(before);
      letters.begin = std::max(letters.begin, hole.end - origin);
    }
    if (letters.length() > 0) visit(letters);
  }

  /// For some bases as they were given, whose first lies at a position of either strand of R.
  [[nodiscard]] Hit hit_at(Range bases, i64 position, StrandParts& parts) const {
    const i64 reference_length = parts.catalog().reference_length();
    const bool is_reverse = 2 * position > reference_length;
    if (is_reverse) position = mirror(position, bases.length(), reference_length);
    bases = on_strand(bases, is_reverse);
    const StrandPart& part = parts.at(position);
    return {{bases, position - part.shift - bases.begin}, part.shift, part.strand + (is_reverse ? 1 : 0)};
  }
};

/// Some letters of a read to search.
struct Request {
  Query* query;
  Range letters;
};

}  // namespace tseed
