#include "core/decide/direct_bound.hpp"

#include "core/support/dispatch.hpp"

namespace tseed {
namespace {

/// Requires as many as a vector holds.
u8 lowest_of(const u8* bytes, i64 count) {
  const auto lower = [](ByteVector a, ByteVector b) { return a < b ? a : b; };
  constexpr i64 kWidth = sizeof(ByteVector);
  ByteVector least = load_bytes(bytes + count - kWidth);
  for (i64 at = 0; at + kWidth < count; at += kWidth) least = lower(least, load_bytes(bytes + at));
  using Words = u64 __attribute__((vector_size(kWidth)));
  least = lower(least, __builtin_shufflevector(least, least, 8, 9, 10, 11, 12, 13, 14, 15, 0, 1, 2, 3, 4, 5, 6, 7));
  for (const int bits : {32, 16, 8}) least = lower(least, std::bit_cast<ByteVector>(std::bit_cast<Words>(least) >> bits));
  return least[0];
}

}  // namespace

TSEED_HOT_LOOP std::optional<float> proven_lead(const ReferenceNotes& notes, const Model& model, const Inquiry& read,
                                                bool needs_known_edits) {
  const Query& query = read.query;
  if (!notes.exist() || read.found.all.size() != 1) return std::nullopt;
  const Candidate& candidate = read.found.all[0];
  const Costs& costs = query.costs();
  const Path path = read.found.path_of(candidate);
  const i64 loss = kMatchGain * query.length - candidate.gain;
  if (loss > costs.deletion(query.profile->extension_band()) || !candidate.shift) return std::nullopt;

  const i64 shift = *candidate.shift;
  const Range span{path.begin.diagonal() + shift, path.end.diagonal() + query.length + shift};
  const bool has_variants = candidate.depth > 1 && notes.has(NoteBlock::kAny, span);
  if (has_variants && path.read() != query.whole()) return std::nullopt;
  // The haplotypes may mostly have a variant that the read lacks, which costs it up to one more edit.
  i64 lead = -loss - (has_variants ? costs.substitution() : 0);
  Point from = path.begin;
  const auto add_phrases_up_to = [&](i64 reference) {
    notes.for_each_phrase({from.reference + shift, reference + shift}, [&](Range phrase) {
      const i64 first = phrase.begin - shift - from.diagonal();
      const Range given = query.on_strand({first, first + phrase.length()}, candidate.is_reverse());
      const bool has_qualities = query.qualities != nullptr;
      lead += std::min<i64>(costs.substitution(has_qualities ? lowest_of(query.qualities + given.begin, given.length())
                                                             : Costs::kNoQuality),
                            costs.cheapest_gap());
    });
  };
  for (const Edit& edit : path.edits) {
    const Range at{edit.reference + shift, edit.reference + shift + 1};
    if (has_variants && (edit.is_gap() || notes.has(needs_known_edits ? NoteBlock::kAny : NoteBlock::kDeparture, at)))
      return std::nullopt;
    add_phrases_up_to(edit.reference);
    from = edit.end();
  }
  add_phrases_up_to(path.end.reference);
  const Doubts doubts = model.own_doubts(query, read.found, candidate, 2);
  if (doubts.foreign() > -kHorizon) return std::nullopt;
  return doubts.scale * static_cast<float>(lead);
}

}  // namespace tseed
