#include "core/writing/note_writer.hpp"

#include <atomic>

#include "core/support/pack_kernels.hpp"

namespace tseed {
namespace {

/// No short read shows where a haplotype departs that goes on spelling the reference for longer.
constexpr i64 kLongestDeparture = 1024;

void set_note(u64& word, u64 bits) {
  // Most variants have been noted before, and then the cache line stays shared.
  const std::atomic_ref<u64> shared(word);
  if ((shared.load(std::memory_order_relaxed) & bits) == 0) shared.fetch_or(bits, std::memory_order_relaxed);
}

}  // namespace

std::vector<Range> pieces_of(const Catalog& catalog, Range text, i64 longest) {
  std::vector<Range> pieces;
  for (i64 at = text.begin; at < text.end;) {
    const Catalog::Fragment fragment = catalog.fragment(catalog.fragment_at(at));
    const i64 end = std::min({static_cast<i64>(fragment.end), text.end, at + longest});
    if (end > at) pieces.push_back({at, end});
    at = end == static_cast<i64>(fragment.end) ? end + 1 : end;
  }
  return pieces;
}

void start_notes(IndexImage& image) {
  image.put_records<NoteBlock>(Section::kReferenceNotes,
                               ReferenceNotes::block_count(image.parameters().reference_length));
}

TSEED_HOT_LOOP void note_variants(const Catalog& catalog, PackedBases own, Range around, Range segment, i64 target,
                                  std::span<NoteBlock> notes) {
  const PackedBases reference = catalog.reference();
  const i64 diagonal = target - segment.begin;
  const auto note = [&](i64 at, NoteBlock::Kind kind) {
    const i64 position = std::min(at + diagonal, mirror<i64>(at + diagonal, 1, catalog.reference_length()));
    set_note(notes[position / NoteBlock::kBases].cells, NoteBlock::bit_of(kind, position));
  };
  for (i64 at = segment.begin;
       (at += common_prefix(own, at, reference, at + diagonal, segment.end - at)) < segment.end;)
    note(at++, NoteBlock::kSubstitution);
  note(segment.begin, NoteBlock::kDeparture);
  note(segment.end - 1, NoteBlock::kDeparture);
  const auto [first, end] = catalog.reference_fragment(target);
  around = around.intersection({first - diagonal, end - diagonal})
               .intersection({segment.begin - kLongestDeparture, segment.end + kLongestDeparture});
  const i64 right =
      segment.end + common_prefix(own, segment.end, reference, segment.end + diagonal, around.end - segment.end);
  const i64 left = segment.begin - common_suffix(own, segment.begin, reference, target, segment.begin - around.begin);
  if (right < around.end) note(right, NoteBlock::kDeparture);
  if (left > around.begin) note(left - 1, NoteBlock::kDeparture);
}

void note_all_variants(const Index& index, const TextRows& text, std::span<NoteBlock> notes, const Workers& workers) {
  const Catalog& catalog = index.catalog;
  const Range haplotypes{static_cast<i64>(forward_length(index.parameters.reference_length)),
                         static_cast<i64>(forward_length(index.parameters.text_length))};
  const std::vector<Range> pieces = pieces_of(catalog, haplotypes, i64{1} << 22);
  workers.run("noting variants", pieces.size(), [&](u64 number) {
    const Range piece = pieces[number];
    const Catalog::Fragment fragment = catalog.fragment(catalog.fragment_at(piece.begin));
    const Range around = Range{piece.begin - kLongestDeparture, piece.end + kLongestDeparture}.intersection(
        {static_cast<i64>(fragment.start), static_cast<i64>(fragment.end)});
    const Place place = catalog.place({static_cast<u64>(around.begin)}, around.length());
    std::vector<u8> codes(around.length());
    text.copy(index, place.sequence, place.offset, codes);
    std::vector<u64> words(PackedBases::padded_words(codes.size()));
    pack_kernel()(codes, Encoding::kCodes, &words[1]);
    for (i64 at = piece.begin; at < piece.end;) {
      const ReferenceMap::Stretch stretch = index.map.stretch_from({static_cast<u64>(at)});
      const i64 end = at + static_cast<i64>(stretch.length);
      const Range segment{at - around.begin, std::min(end, piece.end) - around.begin};
      // Where a piece cuts a segment, the haplotype goes on along it.
      const Range beyond{at > static_cast<i64>(stretch.start) ? segment.begin : 0,
                         end > piece.end ? segment.end : around.length()};
      // The map of format 1 calls some stretches sure that have no place.
      if (stretch.is_sure && stretch.target != ReferenceMap::kUnmapped)
        note_variants(catalog, PackedBases(words.data()), beyond, segment, stretch.target, notes);
      at = end;
    }
  });
}

}  // namespace tseed
