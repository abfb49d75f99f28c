#include "core/index/invariant_count.hpp"
#include "core/index/phrase_search.hpp"
#include "core/index/samples.hpp"
#include "core/writing/note_writer.hpp"

namespace tseed {
namespace {

using Next = PhraseSearch::Next;

void set_note(std::span<NoteBlock> notes, NoteBlock::Kind kind, i64 position) {
  notes[position / NoteBlock::kBases].cells |= NoteBlock::bit_of(kind, position);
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
      set_note(notes, NoteBlock::kRepeatedTile, position);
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

/// Finds the phrases that start in some bases of R. It touches only the notes of those, which are whole blocks.
class PhraseWriter {
 public:
  PhraseWriter(const Sections& sections, Range bases, std::span<NoteBlock> notes)
      : catalog_(sections),
        runs_(sections),
        table_(sections),
        breaks_(sections),
        samples_(sections, runs_),
        map_(sections),
        variants_(sections),
        search_(runs_),
        bases_(bases),
        notes_(notes) {}

  void note_fragment_ends();
  void note_long_phrases();
  /// For those that start in some bases of one fragment.
  void note_short_phrases(Range starts);

 private:
  /// Whether a string has only the rows of its own locus. Nothing unless the variants tell how many those are.
  [[nodiscard]] std::optional<bool> is_sole_by_count(const PhraseSearch::Walk& walk) const {
    const std::optional<u64> own =
        bases_.holds(walk.bases) ? invariant_count(variants_, map_, walk.bases, walk.bases.begin) : std::nullopt;
    return own ? std::optional(walk.rows.size() == *own) : std::nullopt;
  }
  /// For a string that is as long as a context.
  [[nodiscard]] bool is_sole(const PhraseSearch::Walk& walk) const;
  [[nodiscard]] bool maps_to_one_base(const PhraseSearch::Walk& walk) const;

  Catalog catalog_;
  RunTable runs_;
  KmerTable table_;
  LocusBreaks breaks_;
  Samples samples_;
  ReferenceMap map_;
  ReferenceNotes variants_;
  PhraseSearch search_;
  Range bases_;
  std::span<NoteBlock> notes_;
  /// For each stretch, how many rows its walk had when it was last looked at.
  std::vector<u64> sizes_;
};

void PhraseWriter::note_fragment_ends() {
  for (const Range& piece : pieces_of(catalog_, bases_, bases_.length())) {
    const auto [first, end] = catalog_.reference_fragment(piece.begin);
    if (first == piece.begin) set_note(notes_, NoteBlock::kDeparture, first);
    if (end == piece.end) set_note(notes_, NoteBlock::kDeparture, end - 1);
  }
}

bool PhraseWriter::maps_to_one_base(const PhraseSearch::Walk& walk) const {
  const TextPos then =
      walk.has_new_top
          ? samples_.walk_to_sample(runs_, runs_.next_with(walk.top_below, catalog_.reference()[walk.top_at - 1]))
          : TextPos{table_.toeholds()[walk.top_below]};
  TextPos position = then - static_cast<u64>(walk.top_at - walk.bases.begin);
  const i64 own = map_.locus_key({static_cast<u64>(walk.bases.begin)});
  for (u64 row = walk.rows.begin; map_.locus_key(position) == own; position = samples_.below(position, runs_, row)) {
    if (++row == walk.rows.end) return true;
  }
  return false;
}

bool PhraseWriter::is_sole(const PhraseSearch::Walk& walk) const {
  // A haplotype may have an extra copy with the same locus.
  const u64 depth = map_.depth(walk.bases.begin);
  if (walk.rows.size() == 1 || walk.rows.size() > 2 * depth) return walk.rows.size() == 1;
  if (const std::optional<bool> known = is_sole_by_count(walk)) return *known;
  // In a family of repeats most rows lie where a break may be hidden, and only their positions tell.
  return breaks_.has_fewer_than(walk.rows, 1) ||
         (walk.rows.size() <= depth && breaks_.within(walk.rows).length() == 0 && maps_to_one_base(walk));
}

TSEED_HOT_LOOP void PhraseWriter::note_long_phrases() {
  // No short read holds a longer one.
  constexpr i64 kLongestPhrase = 256;
  constexpr i64 kStretchBases = 1 << 11;
  const std::vector<Range> stretches = pieces_of(catalog_, bases_, kStretchBases);
  sizes_.assign(stretches.size(), 0);
  const auto take = [&](u64 stretch, Range phrase) {
    notes_[phrase.begin / NoteBlock::kBases].phrase_starts |= u64{1} << (phrase.begin % NoteBlock::kBases);
    sizes_[stretch] = 0;
    return true;
  };
  const auto judge = [&](const PhraseSearch::Walk& walk) {
    if (walk.bases.length() < breaks_.context_length()) return Next::kLonger;
    // Only when rows have left can the loci have become one.
    if (std::exchange(sizes_[walk.stretch], walk.rows.size()) != walk.rows.size() && is_sole(walk)) {
      take(walk.stretch, walk.bases);
      return Next::kNewPhrase;
    }
    return walk.bases.length() < kLongestPhrase ? Next::kLonger : Next::kNewPhrase;
  };
  search_.cut(
      table_, breaks_.repeats(), catalog_.reference(), stretches.size(), [&](u64 i) { return stretches[i]; }, take,
      judge);
}

/// Breaks tell loci apart only from a context on. So where its count does not tell, a shorter string is sole if it
/// occurs only inside a context that is.
TSEED_HOT_LOOP void PhraseWriter::note_short_phrases(Range starts) {
  constexpr i64 kCell = NoteBlock::kCellBases;
  const i64 length = ReferenceNotes::short_phrase_length(catalog_.reference_length());
  const auto [first, end] = catalog_.reference_fragment(starts.begin);
  starts = {(starts.begin + kCell - 1) & -kCell, std::min(starts.end, end - length + 1)};
  if (starts.length() <= 0) return;
  sizes_.resize(divide_up(starts.length(), kCell));
  const auto start_of = [&](u64 i) { return starts.begin + static_cast<i64>(i) * kCell; };
  const auto stretch_of = [&](u64 i) {
    return Range{std::clamp(start_of(i) + length - breaks_.context_length(), first, start_of(i)), start_of(i) + length};
  };
  const auto judge = [&](const PhraseSearch::Walk& walk) {
    if (walk.bases.length() < length) return Next::kLonger;
    std::optional<bool> verdict;
    if (walk.bases.length() == length) {
      sizes_[walk.stretch] = walk.rows.size();
      verdict = walk.rows.size() == 1 ? true : is_sole_by_count(walk);
    }
    if (walk.rows.size() != sizes_[walk.stretch]) return Next::kDone;
    if (!verdict && walk.bases.length() < breaks_.context_length()) return Next::kLonger;
    if (verdict ? *verdict : breaks_.has_fewer_than(walk.rows, 1))
      set_note(notes_, NoteBlock::kShortPhrase, start_of(walk.stretch));
    return Next::kDone;
  };
  search_.cut(table_, breaks_.repeats(), catalog_.reference(), sizes_.size(), stretch_of, nullptr, judge);
}

}  // namespace

void note_phrases(const Sections& sections, std::span<NoteBlock> notes, const Workers& workers) {
  constexpr i64 kTaskBases = 1 << 19;
  static_assert(kTaskBases % ReferenceMap::kDepthSpacing == 0 && kTaskBases % NoteBlock::kBases == 0);
  const Catalog catalog(sections);
  const i64 length = catalog.reference_length() / 2;
  workers.run("cutting the reference into phrases", divide_up(length, kTaskBases), [&](i64 task) {
    const Range bases{std::max<i64>(task * kTaskBases, 1), std::min((task + 1) * kTaskBases, length)};
    note_repeated_tiles(catalog, bases, notes);
    PhraseWriter writer(sections, bases, notes);
    writer.note_fragment_ends();
    for (const Range& starts : pieces_of(catalog, bases, kTaskBases)) writer.note_short_phrases(starts);
    writer.note_long_phrases();
  });
}

}  // namespace tseed
