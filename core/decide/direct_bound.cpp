#include "core/decide/direct_bound.hpp"

#include "core/extend/appraiser.hpp"
#include "core/support/dispatch.hpp"

namespace tseed {
namespace {

/// Requires as many as a vector holds.
u8 lowest_of(const u8* bytes, i64 count) {
  using Words = u64 __attribute__((vector_size(sizeof(ByteVector))));
  constexpr i64 kWidth = sizeof(ByteVector);
  const auto lower = [](ByteVector a, ByteVector b) { return a < b ? a : b; };
  ByteVector least = lower(load_bytes(bytes), load_bytes(bytes + count - kWidth));
  for (i64 at = kWidth; at + kWidth < count; at += kWidth) least = lower(least, load_bytes(bytes + at));
  const auto words = [&] { return std::bit_cast<Words>(least); };
  least = lower(least, std::bit_cast<ByteVector>(__builtin_shufflevector(words(), words(), 1, 0)));
  least = lower(least, std::bit_cast<ByteVector>(words() >> 32));
  least = lower(least, std::bit_cast<ByteVector>(words() >> 16));
  return lower(least, std::bit_cast<ByteVector>(words() >> 8))[0];
}

/// The least that one edit loses among some bases of a candidate's strand of the read.
i64 cheapest_edit(const Query& query, const Candidate& candidate, Range bases) {
  const Costs& costs = query.costs();
  const i64 first = query.on_strand(bases, candidate.is_reverse()).begin;
  const u8 quality =
      query.qualities == nullptr ? Costs::kNoQuality : lowest_of(query.qualities + first, bases.length());
  return std::min<i64>(costs.substitution(quality), costs.cheapest_gap());
}

/// What is added to a base of the read that lies on a stripe of a candidate, to give its position in R.
i64 origin_of(const Candidate& candidate, const Stripe& stripe) {
  return candidate.shift.value_or(0) + stripe.diagonal;
}

/// With all its edits taken for new.
i64 own_loss(const Inquiry& read, const Candidate& candidate) {
  return kMatchGain * read.query.length - candidate.gain + candidate.known_gain;
}

/// Whether the bases beyond a long indel could be those that it clips, or that it has with many edits.
bool has_poor_end(const Inquiry& read, const Candidate& candidate) {
  const Query& query = read.query;
  const auto is_poor = [&](Range bases) {
    return kMatchGain * bases.length() - read.found.path_of(candidate).gain_within(bases) >
           DirectBound::most_loss(query) * 2 / 3;
  };
  return kMatchGain * query.length - candidate.gain > DirectBound::most_loss(query) &&
         (is_poor({0, query.length / 4}) || is_poor({query.length - query.length / 4, query.length}));
}

Range span_of(const Query& query, const Candidate& candidate) {
  const i64 shift = candidate.shift.value_or(0);
  return {candidate.begin.diagonal() + shift, candidate.end.diagonal() + query.length + shift};
}

}  // namespace

/// A tile that the read spells pins every likely path to one diagonal. So a haplotype can give the read another path
/// only where it varies between two such, or beyond the last. Even then one gap is the best way between two diagonals.
[[gnu::noinline]] bool DirectBound::may_take_another_path(const Inquiry& read, bool needs_known_edits) const {
  const Candidate& candidate = read.found.all[0];
  const Path path = read.found.path_of(candidate);
  const Range span = span_of(read.query, candidate);
  // Since the last pin: where in R, and from which edit on.
  i64 from = span.begin;
  std::optional<u64> first_edit;
  bool may = false;
  const auto look_up_to = [&](i64 to, u64 end_edit, bool is_pinned) {
    const std::span<const Edit> edits = path.edits.first(end_edit).subspan(first_edit.value_or(0));
    const bool is_clipped = (!first_edit && path.begin.read > 0) || (!is_pinned && path.end.read < read.query.length);
    const bool is_one_gap = first_edit && is_pinned && edits.size() == 1 && !needs_known_edits;
    may = may || ((is_clipped || std::ranges::any_of(edits, &Edit::is_gap)) && !is_one_gap &&
                  notes_.has(NoteBlock::kVariant, Range{from, to}));
  };
  path.for_each_match([&](const Stripe& match, u64 edits_before) {
    const Range bases = match.read + origin_of(candidate, match);
    std::optional<Range> pins;
    notes_.for_each_lone_tile(bases, [&](Range tile) {
      pins = tile.hull(pins.value_or(tile));
      return true;
    });
    if (!pins) return true;
    look_up_to(pins->begin + NoteBlock::kTileBases, edits_before, true);
    from = pins->end - NoteBlock::kTileBases;
    first_edit = edits_before;
    return true;
  });
  look_up_to(span.end, path.edits.size(), false);
  return may;
}

inline bool DirectBound::may_change(const Inquiry& read, bool needs_known_edits) const {
  const Candidate& candidate = read.found.all[0];
  if (own_loss(read, candidate) > most_loss(read.query)) return true;
  bool is_plain = candidate.read() == read.query.whole();
  for (const Edit& edit : read.found.path_of(candidate).edits) {
    is_plain = is_plain && !edit.is_gap();
    if (!edit.is_gap() && notes_.has(needs_known_edits ? NoteBlock::kVariant : NoteBlock::kDeparture,
                                     edit.reference + candidate.shift.value_or(0)))
      return true;
  }
  return !is_plain && may_take_another_path(read, needs_known_edits);
}

/// Counts phrases that the read spells and k-mers of its own that no genome has, from left to right, until `enough`.
inline i64 DirectBound::least_loss_elsewhere(const Inquiry& read, i64 enough, bool asks_filter) const {
  // The filter lets some through, so a few are tried for each edit.
  constexpr i64 kSpacing = 4;
  const Query& query = read.query;
  const Candidate& candidate = read.found.all[0];
  const Letters letters = query.letters(candidate.is_reverse());
  const i64 k = presence_.k();
  const i64 priced = std::max<i64>(k, sizeof(ByteVector));
  i64 loss = 0;
  i64 done = 0;
  const auto count_absent = [&](Range unspelled) {
    for (i64 at = std::max(done, unspelled.begin + 1 - k);
         at < unspelled.end && at + priced <= query.length && asks_filter;) {
      if (presence_.may_hold(letters.bases.some_at(at + letters.shift))) {
        at += kSpacing;
        continue;
      }
      loss += cheapest_edit(query, candidate, {at, at + priced});
      done = at += k;
    }
  };
  i64 last_end = 0;
  read.found.path_of(candidate).for_each_match([&](const Stripe& match, u64 /*edits_before*/) {
    if (match.read.begin > 0) count_absent({last_end, match.read.begin});
    last_end = match.read.end;
    const i64 origin = origin_of(candidate, match);
    while (loss < enough) {
      const std::optional<Range> phrase =
          notes_.first_phrase(Range{std::max(done, match.read.begin), last_end} + origin);
      if (!phrase) return true;
      loss += cheapest_edit(query, candidate, *phrase + -origin);
      done = phrase->end - origin;
    }
    return false;
  });
  if (loss < enough && last_end < query.length) count_absent({last_end, query.length});
  return loss;
}

TSEED_HOT_LOOP float DirectBound::lead_over_all(const Inquiry& read, float enough, bool needs_known_edits) const {
  if (!notes_.exist() || read.found.all.size() != 1 || !read.found.all[0].shift || may_change(read, needs_known_edits))
    return kImpossible;
  const Candidate& candidate = read.found.all[0];
  const Path path = read.found.path_of(candidate);
  const Doubts doubts = model_.own_doubts(read.query, read.found, candidate, 2);
  if (doubts.foreign() > -kHorizon) return kImpossible;
  i64 lead = -own_loss(read, candidate);
  // The haplotypes may mostly have a variant that the read lacks.
  if (candidate.depth > 1 && notes_.has(NoteBlock::kVariant, span_of(read.query, candidate)))
    lead -= std::min(static_cast<int>(rarity_of(1, candidate.depth)) + 1, read.query.costs().substitution());
  const auto wanted = static_cast<i64>(enough / doubts.scale) + 1;
  // Most reads have phrases to spare, even if each edit spoils one, and each is priced as the read's poorest base.
  if (path.read().length() >= i64{sizeof(ByteVector)} &&
      std::ranges::none_of(path.edits, [](const Edit& edit) { return edit.is_gap(); })) {
    const i64 phrases =
        notes_.count_phrase_starts(path.reference() + candidate.shift.value_or(0)) - 1 - std::ssize(path.edits);
    if (const i64 least = lead + phrases * cheapest_edit(read.query, candidate, path.read()); least >= wanted)
      return doubts.scale * static_cast<float>(least);
  }
  i64 others = least_loss_elsewhere(read, wanted - lead, false);
  // Each answer of the filter is a miss of the cache. It would take a letter that is no base for an A.
  if (lead + others < wanted && own_loss(read, candidate) > 0 && !read.query.has_holes)
    others = std::max(others, least_loss_elsewhere(read, wanted - lead, true));
  return doubts.scale * static_cast<float>(lead + others);
}

TSEED_HOT_LOOP bool DirectBound::leads_within(const Inquiry& read, const Candidate& candidate, Range offsets,
                                              float enough) const {
  if (!notes_.exist() || !candidate.shift || offsets.hull(candidate.reference()).length() > NoteBlock::kNearby)
    return false;
  if (has_poor_end(read, candidate)) return false;
  const Path path = read.found.path_of(candidate);
  const float scale = model_.own_doubts(read.query, read.found, candidate, 0).scale;
  i64 lacking = static_cast<i64>(candidate.rarity + enough / scale) + 1;
  const auto count_tiles = [&](const Stripe& stripe, u64 /*edits_before*/ = 0) {
    const i64 origin = origin_of(candidate, stripe);
    notes_.for_each_lone_tile(stripe.read + origin, [&](Range tile) {
      lacking -= cheapest_edit(read.query, candidate, tile + -origin);
      return lacking > 0;
    });
    return lacking > 0;
  };
  if (read.query.clues.is_seeded) {
    // A place that spelled the read at several of its edits would have had a seed, so the others share those edits.
    path.for_each_stripe(path.read(), count_tiles);
  } else {
    lacking += own_loss(read, candidate);
    path.for_each_match(count_tiles);
  }
  return lacking <= 0;
}

}  // namespace tseed
