#pragma once

#include <optional>

#include "core/index/sections.hpp"
#include "core/support/bases.hpp"

namespace tseed {

/// What the pangenome says of 64 bases of R's forward strand.
struct NoteBlock {
  static constexpr i64 kBases = 64;
  /// A tile is so many bases from a multiple of kCellBases on. It is repeated nearby if either strand of R has it again
  /// within kNearby bases.
  static constexpr i64 kTileBases = 16;
  static constexpr i64 kNearby = 2048;
  /// In `cells`, each so many bases have as many bits.
  static constexpr i64 kCellBases = 4;
  enum Kind : u64 {
    /// A haplotype that is sure there has another base.
    kSubstitution = 1,
    /// A sure segment of one, or of the reference, ends here. Or else the first base beyond such an end that it does
    /// not spell lies here.
    kDeparture = 2,
    kVariant = kSubstitution | kDeparture,
    /// The tile that starts here is repeated nearby.
    kRepeatedTile = 4,
    /// The ReferenceNotes::short_phrase_length() bases from here on have one locus in the whole pangenome.
    kShortPhrase = 8,
  };

  /// A bit for each base that starts a phrase. From one such base to the next lies a string that has one locus in the
  /// whole pangenome, so every other locus differs from the reference there.
  u64 phrase_starts;
  u64 cells;

  static constexpr u64 bit_of(Kind kind, i64 position) { return u64{kind} << (position & (kBases - kCellBases)); }
};
static_assert(sizeof(NoteBlock) == 16);

/// With these, most reads are settled by the reference alone. An index of an earlier release has none.
class ReferenceNotes {
 public:
  static u64 block_count(u64 reference_length) { return reference_length / 2 / NoteBlock::kBases + 2; }

  /// Over half of all strings so long are unique by chance.
  static i64 short_phrase_length(u64 reference_length) {
    return NoteBlock::kTileBases +
           (reference_length >> (2 * NoteBlock::kTileBases - 1) == 0 ? 0 : NoteBlock::kCellBases);
  }

  ReferenceNotes() = default;
  explicit ReferenceNotes(const Sections& sections)
      : reference_length_(static_cast<i64>(sections.parameters.reference_length)),
        short_phrase_length_(short_phrase_length(sections.parameters.reference_length)) {
    if (sections[Section::kReferenceNotes].size() == 0) return;
    blocks_ = sections.records<NoteBlock>(Section::kReferenceNotes);
    require_consistent(blocks_.size() == block_count(sections.parameters.reference_length), "reference_notes");
  }

  [[nodiscard]] bool exist() const { return !blocks_.empty(); }

  /// The same bases of R, on its forward strand.
  [[nodiscard]] Range on_forward_strand(Range bases) const {
    return 2 * bases.begin < reference_length_ ? bases
                                               : Range{reference_length_ - bases.end, reference_length_ - bases.begin};
  }

  template <class Fetch = FetchNow>
  void prefetch_notes(i64 position, Fetch&& fetch = {}) const {
    if (exist()) fetch(blocks_.data() + position / NoteBlock::kBases);
  }

  /// Of either kind, the one that ends first of those that lie inside some bases.
  [[nodiscard]] std::optional<Range> first_phrase(Range bases) const {
    constexpr i64 kCell = NoteBlock::kCellBases;
    const i64 cell = first_with(&NoteBlock::cells, NoteBlock::kShortPhrase * kEachCell,
                                (bases.begin + kCell - 1) & -kCell, bases.end) &
                     -kCell;
    Range phrase{cell, cell + short_phrase_length_};
    if (cell >= bases.begin + kCell) {
      const i64 limit = std::min(phrase.end, bases.end + 1);
      const i64 begin = first_with(&NoteBlock::phrase_starts, ~u64{0}, bases.begin, limit);
      if (const i64 end = first_with(&NoteBlock::phrase_starts, ~u64{0}, begin + 1, limit); end < limit)
        phrase = {begin, end};
    }
    return phrase.end <= bases.end ? std::optional(phrase) : std::nullopt;
  }

  /// Among some bases. A phrase lies between each two.
  [[nodiscard]] i64 count_phrase_starts(Range bases) const {
    const auto before = [&](i64 at) {
      return std::popcount(block_at(at).phrase_starts & low_mask(at % NoteBlock::kBases));
    };
    i64 count = before(bases.end) - before(bases.begin);
    for (i64 first = bases.begin & -NoteBlock::kBases; first + NoteBlock::kBases <= bases.end;
         first += NoteBlock::kBases)
      count += std::popcount(block_at(first).phrase_starts);
    return count;
  }

  /// Calls visit(bases) for tiles inside some bases that do not overlap and are not repeated nearby, until it returns
  /// false.
  template <class Visit>
  void for_each_lone_tile(Range bases, Visit visit) const {
    for (auto start = static_cast<i64>(round_up(bases.begin, NoteBlock::kCellBases));
         start + NoteBlock::kTileBases <= bases.end;) {
      const bool is_repeated = has(NoteBlock::kRepeatedTile, start);
      if (!is_repeated && !visit(Range{start, start + NoteBlock::kTileBases})) return;
      start += is_repeated ? NoteBlock::kCellBases : NoteBlock::kTileBases;
    }
  }

  /// These two answer for whole cells.
  [[nodiscard]] bool has(NoteBlock::Kind kinds, i64 position) const {
    return (block_at(position).cells & NoteBlock::bit_of(kinds, position)) != 0;
  }
  [[nodiscard]] bool has(NoteBlock::Kind kinds, Range bases) const {
    bases =
        Range{bases.begin & -NoteBlock::kCellBases, (bases.end + NoteBlock::kCellBases - 1) & -NoteBlock::kCellBases}
            .intersection({0, NoteBlock::kBases * std::ssize(blocks_)});
    // Callers take a shortcut on a no, so they get none where nothing is noted.
    if (bases.length() <= 0) return true;
    i64 first = bases.begin & -NoteBlock::kBases;
    u64 cells = block_at(first).cells & (~u64{0} << (bases.begin - first));
    for (; (first += NoteBlock::kBases) < bases.end; cells = block_at(first).cells) {
      if ((cells & (kinds * kEachCell)) != 0) return true;
    }
    return ((cells & (kinds * kEachCell)) << (first - bases.end)) != 0;
  }

 private:
  static constexpr u64 kEachCell = ~u64{0} / low_mask(NoteBlock::kCellBases);

  [[nodiscard]] const NoteBlock& block_at(i64 position) const {
    return blocks_[static_cast<u64>(position) / NoteBlock::kBases];
  }

  /// The first base from `at` on that has one of some bits of a field, or else one that is not before `limit`.
  [[nodiscard]] i64 first_with(u64 NoteBlock::* field, u64 bits, i64 at, i64 limit) const {
    for (; at < limit; at = (at + NoteBlock::kBases) & -NoteBlock::kBases) {
      if (const u64 rest = (block_at(at).*field & bits) >> (at % NoteBlock::kBases); rest != 0)
        return at + std::countr_zero(rest);
    }
    return at;
  }

  std::span<const NoteBlock> blocks_;
  i64 reference_length_ = 0;
  i64 short_phrase_length_ = 0;
};

}  // namespace tseed
