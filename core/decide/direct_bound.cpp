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

/// The least that a rival loses on the pieces that a candidate spells, up to `enough`. for_each_piece(bases, visit)
/// has those that lie in some bases of R.
template <class ForEachPiece>
i64 loss_in_pieces(const Inquiry& read, const Candidate& candidate, i64 enough, bool passes_substitutions,
                   ForEachPiece for_each_piece) {
  const Costs& costs = read.query.costs();
  const i64 dearest = std::min<i64>(costs.substitution(), costs.cheapest_gap());
  const u8* const qualities = read.query.qualities;
  const i64 shift = candidate.shift.value_or(0);
  const std::span<const Edit> edits = read.found.path_of(candidate).edits;
  i64 loss = 0;
  Point from = candidate.begin;
  for (auto edit = edits.begin();; from = edit++->end()) {
    while (passes_substitutions && edit != edits.end() && !edit->is_gap()) ++edit;
    const i64 origin = shift + from.diagonal();
    const i64 end = edit == edits.end() ? candidate.end.reference : edit->reference;
    for_each_piece(Range{from.reference + shift, end + shift}, [&](Range piece) {
      const i64 first = candidate.is_reverse() ? read.query.length + origin - piece.end : piece.begin - origin;
      loss += qualities == nullptr
                  ? dearest
                  : std::min<i64>(costs.substitution(lowest_of(qualities + first, piece.length())), dearest);
      return loss < enough;
    });
    if (edit == edits.end() || loss >= enough) return loss;
  }
}

/// With all its edits taken for new.
i64 own_loss(const Inquiry& read, const Candidate& candidate) {
  return kMatchGain * read.query.length - candidate.gain + candidate.known_gain;
}

Range span_of(const Query& query, const Candidate& candidate) {
  const i64 shift = candidate.shift.value_or(0);
  return {candidate.begin.diagonal() + shift, candidate.end.diagonal() + query.length + shift};
}

}  // namespace

inline bool DirectBound::may_change(const Inquiry& read, bool needs_known_edits) const {
  const Candidate& candidate = read.found.all[0];
  const std::span<const Edit> edits = read.found.path_of(candidate).edits;
  if (own_loss(read, candidate) > read.query.costs().deletion(read.query.profile->extension_band())) return true;
  if (candidate.depth == 1) return false;
  if (candidate.read() != read.query.whole() || std::ranges::any_of(edits, &Edit::is_gap))
    return notes_.has(NoteBlock::kVariant, span_of(read.query, candidate));
  return std::ranges::any_of(edits, [&](const Edit& edit) {
    return notes_.has(needs_known_edits ? NoteBlock::kVariant : NoteBlock::kDeparture,
                      edit.reference + candidate.shift.value_or(0));
  });
}

TSEED_HOT_LOOP std::optional<float> DirectBound::lead_over_all(const Inquiry& read, float enough,
                                                               bool needs_known_edits) const {
  if (!notes_.exist() || read.found.all.size() != 1 || !read.found.all[0].shift || may_change(read, needs_known_edits))
    return std::nullopt;
  const Candidate& candidate = read.found.all[0];
  const Doubts doubts = model_.own_doubts(read.query, read.found, candidate, 2);
  if (doubts.foreign() > -kHorizon) return std::nullopt;
  i64 loss = own_loss(read, candidate);
  // The haplotypes may mostly have a variant that the read lacks.
  if (candidate.depth > 1 && notes_.has(NoteBlock::kVariant, span_of(read.query, candidate)))
    loss += std::min(static_cast<int>(rarity_of(1, candidate.depth)) + 1, read.query.costs().substitution());
  const i64 others = loss_in_pieces(read, candidate, loss + static_cast<i64>(enough / doubts.scale) + 1, false,
                                    [&](Range bases, auto visit) { notes_.for_each_phrase(bases, visit); });
  return doubts.scale * static_cast<float>(others - loss);
}

TSEED_HOT_LOOP bool DirectBound::leads_within(const Inquiry& read, const Candidate& candidate, Range offsets,
                                              float enough) const {
  if (!notes_.exist() || !candidate.shift || offsets.hull(candidate.reference()).length() > NoteBlock::kNearby)
    return false;
  const float scale = model_.own_doubts(read.query, read.found, candidate, 0).scale;
  const auto for_each_tile = [&](Range bases, auto visit) { notes_.for_each_lone_tile(bases, visit); };
  const auto needed = static_cast<i64>(candidate.rarity + enough / scale) + 1;
  if (!read.query.clues.is_seeded || 4 * candidate.read().length() < 3 * read.query.length) {
    const i64 with_own = needed + own_loss(read, candidate);
    return loss_in_pieces(read, candidate, with_own, false, for_each_tile) >= with_own;
  }
  // A place that spelled the read at several of its edits would have had a seed, so the others share those edits.
  return loss_in_pieces(read, candidate, needed, true, for_each_tile) >= needed;
}

}  // namespace tseed
