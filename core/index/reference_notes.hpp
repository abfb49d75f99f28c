#pragma once

#include "core/index/sections.hpp"
#include "core/support/bases.hpp"

namespace tseed {

/// What the pangenome says of 64 bases of R's forward strand.
struct NoteBlock {
  static constexpr i64 kBases = 64;
  /// In `variants`, each two bases have two bits.
  enum Variant : u64 {
    /// A haplotype that is sure there has another base.
    kSubstitution = 1,
    /// One has an indel or a breakpoint, and this is the first base from there that it does not spell, in either
    /// direction.
    kDeparture = 2,
    kAny = 3,
  };

  /// A bit for each base that starts a phrase. From one such base to the next lies a string that has one locus in the
  /// whole pangenome, so every other locus differs from the reference there.
  u64 phrase_starts;
  u64 variants;
};
static_assert(sizeof(NoteBlock) == 16);

/// With these, most reads are settled by the reference alone. An index of an earlier release has none.
class ReferenceNotes {
 public:
  static u64 block_count(u64 reference_length) { return reference_length / 2 / NoteBlock::kBases + 2; }

  explicit ReferenceNotes(const Sections& sections) {
    if (sections[Section::kReferenceNotes].size() == 0) return;
    blocks_ = sections.records<NoteBlock>(Section::kReferenceNotes);
    require_consistent(blocks_.size() == block_count(sections.parameters.reference_length), "reference_notes");
  }

  [[nodiscard]] bool exist() const { return !blocks_.empty(); }

  void prefetch_notes(i64 position) const {
    if (exist()) prefetch(blocks_.data() + position / NoteBlock::kBases);
  }

  /// Calls visit(bases) for each phrase that lies inside some bases.
  template <class Visit>
  void for_each_phrase(Range bases, Visit visit) const {
    i64 last = -1;
    for (i64 first = bases.begin & -NoteBlock::kBases; first <= bases.end; first += NoteBlock::kBases) {
      for (u64 bits = blocks_[first / NoteBlock::kBases].phrase_starts & bits_of({bases.begin - first, bases.end + 1 - first});
           bits != 0; bits &= bits - 1) {
        const i64 start = first + std::countr_zero(bits);
        if (last >= 0) visit(Range{last, start});
        last = start;
      }
    }
  }

  /// It may also say so for a base that lies next to them.
  [[nodiscard]] bool has(NoteBlock::Variant kinds, Range bases) const {
    bases = Range{bases.begin & -2, (bases.end + 1) & -2}.intersection({0, NoteBlock::kBases * std::ssize(blocks_)});
    u64 found = 0;
    for (i64 first = bases.begin & -NoteBlock::kBases; first < bases.end; first += NoteBlock::kBases)
      found |= blocks_[first / NoteBlock::kBases].variants & bits_of({bases.begin - first, bases.end - first});
    return (found & (kinds * kLowBitOfEachBase)) != 0;
  }

 private:
  /// Of a range that meets the word.
  static u64 bits_of(Range bits) {
    return (~u64{0} << std::max<i64>(bits.begin, 0)) & (~u64{0} >> std::max<i64>(NoteBlock::kBases - bits.end, 0));
  }

  std::span<const NoteBlock> blocks_;
};

}  // namespace tseed
