#pragma once

#include <span>
#include <string_view>

#include "core/index/rank_index.hpp"
#include "core/index/text.hpp"
#include "core/support/bases.hpp"

namespace tseed {

/// A stretch of an input sequence, by its leftmost base on the forward strand.
struct Place {
  u64 offset = 0;
  u32 sequence = 0;
  bool reverse = false;
  /// Of a reference locus: the seed itself is there, and not only a haplotype that maps there.
  bool exact = false;
  std::uint16_t reserved = 0;
};

/// A fragment of R, as part of one strand of a reference sequence. Offsets on the reverse strand count from its own
/// start, so that they grow with positions in R.
struct StrandPart {
  /// Twice the sequence, plus 1 for the reverse strand.
  u32 strand = 0;
  Range offsets;
  /// Added to an offset in the fragment, gives its position in R.
  i64 shift = 0;

  /// Some bases of R.
  [[nodiscard]] bool holds(Range bases) const { return offsets.holds({bases.begin - shift, bases.end - shift}); }
};

/// A stretch of one IUPAC letter other than a base or N in a reference sequence. They are stored in order.
struct OtherLetters {
  u32 sequence;
  u32 offset;
  u32 length;
  u32 letter;
};
static_assert(sizeof(OtherLetters) == 16);

/// The sequences and genomes of an index, and where their fragments lie in T.
class Catalog {
 public:
  /// A fragment of T's forward strand.
  struct Fragment {
    u64 number;
    u64 start;
    u64 end;
  };

  Catalog() = default;
  explicit Catalog(const Sections& sections);

  /// The names are followed by a NUL. These three are safe on a damaged index: they throw.
  [[nodiscard]] std::string_view sequence_name(u64 sequence) const { return name(sequence); }
  [[nodiscard]] std::string_view genome_name(u64 genome) const { return name(lengths_.size() + genome); }
  [[nodiscard]] u64 sequence_length(u64 sequence) const { return lengths_[sequence]; }
  [[nodiscard]] u32 genome_of(u64 sequence) const { return static_cast<u32>(genomes_[sequence]); }

  /// ALT contigs are haplotypes that came in the reference's file. They are numbered right after its sequences.
  [[nodiscard]] u64 alt_count() const { return alt_ranks_.size(); }
  /// The sequence that had this rank in that file.
  [[nodiscard]] u64 dictionary_sequence(u64 rank) const;

  /// The place of T[start, start + length).
  [[nodiscard]] Place place(TextPos start, u64 length) const {
    const bool reverse = start.value >= forward_length(text_length_);
    const u64 forward = reverse ? mirror(start.value, length, text_length_) : start.value;
    const u64 fragment = fragment_at(forward);
    return {fragment_offsets_[fragment] + forward - fragment_starts_[fragment],
            static_cast<u32>(fragment_sequences_[fragment]), reverse};
  }

  /// The place of R[start, start + length), which may overhang the fragment that holds R[inside].
  /// A start before the sequence's first base or past its last is moved to that base.
  [[nodiscard]] Place reference_place(i64 start, i64 length, i64 inside) const;

  /// The half-open range of R that is the fragment holding R[inside].
  [[nodiscard]] std::pair<i64, i64> reference_fragment(i64 inside) const;

  [[nodiscard]] u64 fragment_at(u64 forward) const { return fragments_.count_through(forward) - 1; }
  [[nodiscard]] Fragment fragment(u64 number) const {
    return {number, fragment_starts_[number], fragment_starts_[number + 1] - 1};
  }

  /// Calls visit(fragment, start in T, letters of the region before it, length) for the bases in a region of a
  /// sequence.
  template <class Visit>
  void for_each_part(u64 sequence, u64 offset, u64 length, Visit visit) const {
    for (u64 i = first_fragment_past(sequence, offset); i < fragments_.size() && fragment_sequences_[i] == sequence;
         ++i) {
      const Fragment whole = fragment(i);
      const u64 begin = std::max(offset, fragment_offsets_[i]);
      const u64 end = std::min(offset + length, fragment_offsets_[i] + whole.end - whole.start);
      if (begin >= end) return;
      visit(whole, whole.start + begin - fragment_offsets_[i], begin - offset, end - begin);
    }
  }

  /// Calls visit(start in T, sequence) for each fragment of the forward strand, in order.
  template <class Visit>
  void for_each_fragment(Visit visit) const {
    for (u64 i = 0; i < fragments_.size(); ++i) visit(fragment_starts_[i], fragment_sequences_[i]);
  }

  [[nodiscard]] StrandPart strand_part(i64 inside) const;

  /// Writes bases of a reference sequence as codes, with kNoBase wherever the sequence had another letter.
  void copy_reference(u64 sequence, u64 offset, std::span<u8> codes) const;

  /// Turns the codes of a region into upper-case letters. Only the reference keeps those other than the bases and N.
  void spell(u64 sequence, u64 offset, std::span<u8> letters) const;

  [[nodiscard]] PackedBases reference() const { return reference_; }
  [[nodiscard]] i64 reference_length() const { return reference_length_; }

 private:
  [[nodiscard]] std::string_view name(u64 number) const;
  /// The first that ends past an offset of a sequence, or lies in a later one.
  [[nodiscard]] u64 first_fragment_past(u64 sequence, u64 offset) const;

  u64 text_length_ = 0;
  i64 reference_length_ = 0;
  PackedArray names_;
  PackedArray name_starts_;
  PackedArray lengths_;
  PackedArray genomes_;
  RankIndex fragments_;
  /// One more than there are fragments, so that each one ends a separator before the next starts.
  PackedArray fragment_starts_;
  PackedArray fragment_sequences_;
  PackedArray fragment_offsets_;
  PackedBases reference_;
  std::span<const OtherLetters> other_letters_;
  PackedArray alt_ranks_;
  u64 reference_sequences_ = 0;
};

/// Catalog::strand_part(), which it remembers for each of some equal stretches of R. A genome's long fragments are then
/// looked up next to never.
class StrandParts {
 public:
  explicit StrandParts(const Catalog& catalog)
      : catalog_(catalog), shift_(bits_for(catalog.reference_length() / kStretches)) {}

  [[nodiscard]] const Catalog& catalog() const { return catalog_; }

  const StrandPart& at(i64 position) {
    StrandPart& part = of_stretches_[position >> shift_];
    if (!part.holds({position, position + 1})) part = catalog_.strand_part(position);
    return part;
  }

 private:
  static constexpr u64 kStretches = 256;

  const Catalog& catalog_;
  u32 shift_;
  std::array<StrandPart, kStretches> of_stretches_;
};

}  // namespace tseed
