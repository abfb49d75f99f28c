#include "core/writing/note_writer.hpp"

#include <atomic>

#include "core/index/phrase_search.hpp"
#include "core/index/samples.hpp"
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

/// The fragments of T's forward strand that lie in some of it, cut so that no piece is longer than `longest`.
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

/// For the tiles that start in some bases. It may also note a few that are not repeated.
TSEED_HOT_LOOP void note_repeated_tiles(const Catalog& catalog, Range starts, std::span<NoteBlock> notes) {
  // A key that is pushed out while it is still near leaves its slot crowded, which counts as a repeat of any key.
  struct Slot {
    u32 key;
    std::int32_t at;
    std::int32_t crowded_at;
  };
  constexpr u32 kSlotBits = 17;
  constexpr auto kLongAgo = static_cast<std::int32_t>(-4 * NoteBlock::kNearby);
  std::vector<Slot> slots(u64{1} << kSlotBits, {0, kLongAgo, kLongAgo});
  const auto note = [&](i64 offset) {
    const i64 position = starts.begin + offset;
    if (position % NoteBlock::kCellBases == 0 && starts.holds({position, position + 1}))
      notes[position / NoteBlock::kBases].cells |= NoteBlock::bit_of(NoteBlock::kRepeatedTile, position);
  };
  const PackedBases bases = catalog.reference();
  const i64 end = std::min(starts.end + NoteBlock::kNearby, catalog.reference_length() / 2) - starts.begin;
  for (auto at = static_cast<std::int32_t>(-std::min(NoteBlock::kNearby, starts.begin)); at < end; ++at) {
    const i64 position = starts.begin + at;
    const auto key = static_cast<u32>(std::min(
        bases.kmer_at(position, NoteBlock::kTileBases),
        bases.kmer_at(mirror(position, NoteBlock::kTileBases, catalog.reference_length()), NoteBlock::kTileBases)));
    Slot& slot = slots[(key * kHashMultiplier) >> (64 - kSlotBits)];
    if (at - slot.at <= NoteBlock::kNearby) {
      if (slot.key == key || at - slot.crowded_at <= NoteBlock::kNearby) note(at);
      note(slot.at);
      if (slot.key != key) slot.crowded_at = slot.at;
    }
    slot.key = key;
    slot.at = at;
  }
}

/// Tells whether all the occurrences of a phrase lie at one locus.
class LocusTest {
 public:
  explicit LocusTest(const Sections& sections)
      : reference_(Catalog(sections).reference()),
        runs_(sections),
        table_(sections),
        breaks_(sections),
        samples_(sections, runs_),
        map_(sections) {}

  [[nodiscard]] bool is_sole(const PhraseSearch::Walk& walk) const {
    // A haplotype may have an extra copy with the same locus.
    const u64 depth = map_.depth(walk.bases.begin);
    if (walk.rows.size() > 2 * depth) return false;
    if (walk.rows.size() == 1 || breaks_.has_fewer_than(walk.rows, 1)) return true;
    // In a family of repeats most rows lie where a break may be hidden, and only their positions tell.
    return walk.rows.size() <= depth && breaks_.within(walk.rows).length() == 0 && maps_to_one_base(walk);
  }

 private:
  [[nodiscard]] bool maps_to_one_base(const PhraseSearch::Walk& walk) const {
    const TextPos then =
        walk.has_new_top ? samples_.walk_to_sample(runs_, runs_.next_with(walk.top_below, reference_[walk.top_at - 1]))
                         : TextPos{table_.toeholds()[walk.top_below]};
    TextPos position = then - static_cast<u64>(walk.top_at - walk.bases.begin);
    const i64 own = map_.locus_key({static_cast<u64>(walk.bases.begin)});
    for (u64 row = walk.rows.begin; map_.locus_key(position) == own; position = samples_.below(position, runs_, row)) {
      if (++row == walk.rows.end) return true;
    }
    return false;
  }

  PackedBases reference_;
  RunTable runs_;
  KmerTable table_;
  LocusBreaks breaks_;
  Samples samples_;
  ReferenceMap map_;
};

/// For those that start in some bases of a fragment. Breaks tell loci apart only from a context on, so a shorter string
/// is sole if it occurs once, or only inside a context that is.
TSEED_HOT_LOOP void note_short_phrases(const Catalog& catalog, const KmerTable& table, const LocusBreaks& breaks,
                                       PhraseSearch& search, Range starts, std::span<NoteBlock> notes) {
  using Next = PhraseSearch::Next;
  constexpr i64 kCell = NoteBlock::kCellBases;
  const i64 length = ReferenceNotes::short_phrase_length(catalog.reference_length());
  const auto [first, end] = catalog.reference_fragment(starts.begin);
  starts = {(starts.begin + kCell - 1) & -kCell, std::min(starts.end, end - length + 1)};
  if (starts.length() <= 0) return;
  std::vector<u64> sizes(divide_up(starts.length(), kCell));
  const auto start_of = [&](u64 i) { return starts.begin + static_cast<i64>(i) * kCell; };
  const auto stretch_of = [&, first = first](u64 i) {
    return Range{std::clamp(start_of(i) + length - breaks.context_length(), first, start_of(i)), start_of(i) + length};
  };
  const auto judge = [&](const PhraseSearch::Walk& walk) {
    if (walk.bases.length() < length) return Next::kLonger;
    if (walk.bases.length() == length) sizes[walk.stretch] = walk.rows.size();
    if (walk.rows.size() != sizes[walk.stretch]) return Next::kDone;
    if (walk.rows.size() > 1 && walk.bases.length() < breaks.context_length()) return Next::kLonger;
    if (walk.rows.size() == 1 || breaks.has_fewer_than(walk.rows, 1))
      notes[start_of(walk.stretch) / NoteBlock::kBases].cells |=
          NoteBlock::bit_of(NoteBlock::kShortPhrase, start_of(walk.stretch));
    return Next::kDone;
  };
  search.cut(table, breaks.repeats(), catalog.reference(), sizes.size(), stretch_of, nullptr, judge);
}

}  // namespace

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

void note_phrases(const Sections& sections, std::span<NoteBlock> notes, const Workers& workers) {
  using Next = PhraseSearch::Next;
  // No short read holds a longer one.
  constexpr i64 kLongestPhrase = 256;
  constexpr i64 kStretchBases = 1 << 11;
  constexpr i64 kTaskBases = kStretchBases << 9;
  const Catalog catalog(sections);
  const RunTable runs(sections);
  const KmerTable table(sections);
  const LocusBreaks breaks(sections);
  const LocusTest test(sections);
  const i64 length = catalog.reference_length() / 2;
  workers.run("cutting the reference into phrases", divide_up(length, kTaskBases), [&](i64 task) {
    const Range bases{std::max<i64>(task * kTaskBases, 1), std::min((task + 1) * kTaskBases, length)};
    note_repeated_tiles(catalog, bases, notes);
    PhraseSearch search(runs);
    for (const Range& starts : pieces_of(catalog, bases, kTaskBases)) {
      note_short_phrases(catalog, table, breaks, search, starts, notes);
      const auto [first, end] = catalog.reference_fragment(starts.begin);
      for (const i64 outer : {first, end - 1}) {
        if (starts.holds({outer, outer + 1})) notes[outer / NoteBlock::kBases].cells |= NoteBlock::bit_of(NoteBlock::kDeparture, outer);
      }
    }
    const std::vector<Range> stretches = pieces_of(catalog, bases, kStretchBases);
    std::vector<u64> sizes(stretches.size());
    const auto take = [&](u64 stretch, Range phrase) {
      notes[phrase.begin / NoteBlock::kBases].phrase_starts |= u64{1} << (phrase.begin % NoteBlock::kBases);
      sizes[stretch] = 0;
      return true;
    };
    const auto judge = [&](const PhraseSearch::Walk& walk) {
      if (walk.bases.length() < breaks.context_length()) return Next::kLonger;
      // Only when rows have left can the loci have become one.
      if (std::exchange(sizes[walk.stretch], walk.rows.size()) != walk.rows.size() && test.is_sole(walk)) {
        take(walk.stretch, walk.bases);
        return Next::kNewPhrase;
      }
      return walk.bases.length() < kLongestPhrase ? Next::kLonger : Next::kNewPhrase;
    };
    search.cut(
        table, breaks.repeats(), catalog.reference(), stretches.size(), [&](u64 i) { return stretches[i]; }, take,
        judge);
  });
}

}  // namespace tseed
