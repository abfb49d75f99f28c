#pragma once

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
    /// One has an indel or a breakpoint, and the first base from there that it does not spell lies here, in either
    /// direction.
    kDeparture = 2,
    kVariant = kSubstitution | kDeparture,
    /// The tile that starts here is repeated nearby.
    kRepeatedTile = 4,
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

  ReferenceNotes() = default;
  explicit ReferenceNotes(const Sections& sections) {
    if (sections[Section::kReferenceNotes].size() == 0) return;
    blocks_ = sections.records<NoteBlock>(Section::kReferenceNotes);
    require_consistent(blocks_.size() == block_count(sections.parameters.reference_length), "reference_notes");
  }

  [[nodiscard]] bool exist() const { return !blocks_.empty(); }

  void prefetch_notes(i64 position) const {
    if (exist()) prefetch(blocks_.data() + position / NoteBlock::kBases);
  }

  /// Calls visit(bases) for each phrase that lies inside some bases, until it returns false.
  template <class Visit>
  void for_each_phrase(Range bases, Visit visit) const {
    i64 first = bases.begin & -NoteBlock::kBases;
    u64 bits = block_at(first).phrase_starts & (~u64{0} << (bases.begin - first));
    for (i64 last = -1;; bits &= bits - 1) {
      while (bits == 0) {
        first += NoteBlock::kBases;
        if (first > bases.end) return;
        bits = block_at(first).phrase_starts;
      }
      const i64 start = first + std::countr_zero(bits);
      if (start > bases.end || (last >= 0 && !visit(Range{last, start}))) return;
      last = start;
    }
  }

  /// Among some bases. A phrase lies between each two.
  [[nodiscard]] i64 count_phrase_starts(Range bases) const {
    const auto before = [&](i64 at) { return std::popcount(block_at(at).phrase_starts & low_mask(at % NoteBlock::kBases)); };
    i64 count = before(bases.end) - before(bases.begin);
    for (i64 first = bases.begin & -NoteBlock::kBases; first + NoteBlock::kBases <= bases.end; first += NoteBlock::kBases)
      count += std::popcount(block_at(first).phrase_starts);
    return count;
  }

  /// The same as for phrases, for tiles that do not overlap and are not repeated nearby.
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
    constexpr u64 kEachCell = ~u64{0} / low_mask(NoteBlock::kCellBases);
    bases =
        Range{bases.begin & -NoteBlock::kCellBases, (bases.end + NoteBlock::kCellBases - 1) & -NoteBlock::kCellBases}
            .intersection({0, NoteBlock::kBases * std::ssize(blocks_)});
    i64 first = bases.begin & -NoteBlock::kBases;
    u64 cells = block_at(first).cells & (~u64{0} << (bases.begin - first));
    for (; (first += NoteBlock::kBases) < bases.end; cells = block_at(first).cells) {
      if ((cells & (kinds * kEachCell)) != 0) return true;
    }
    return ((cells & (kinds * kEachCell)) << (first - bases.end)) != 0;
  }

 private:
  [[nodiscard]] const NoteBlock& block_at(i64 position) const {
    return blocks_[static_cast<u64>(position) / NoteBlock::kBases];
  }

  std::span<const NoteBlock> blocks_;
};

}  // namespace tseed
