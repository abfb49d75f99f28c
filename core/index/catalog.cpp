#include "core/index/catalog.hpp"

#include "core/support/dispatch.hpp"

namespace tseed {

Catalog::Catalog(const Sections& sections)
    : text_length_(sections.parameters.text_length),
      reference_length_(static_cast<i64>(sections.parameters.reference_length)),
      names_(sections[Section::kNames]),
      name_starts_(
          sections.sized(Section::kNameStarts, sections.parameters.sequences + sections.parameters.genomes + 1)),
      lengths_(sections.sized(Section::kSequenceLengths, sections.parameters.sequences)),
      genomes_(sections.sized(Section::kSequenceGenomes, sections.parameters.sequences)),
      fragments_(sections, Section::kFragmentBuckets, forward_length(text_length_)),
      fragment_starts_(sections.sized(Section::kFragmentStarts, fragments_.size() + 1)),
      fragment_sequences_(sections.sized(Section::kFragmentSequences, fragments_.size())),
      fragment_offsets_(sections.sized(Section::kFragmentOffsets, fragments_.size())),
      other_letters_(sections.records<OtherLetters>(Section::kOtherLetters)),
      alt_ranks_(sections[Section::kAltRanks]),
      reference_sequences_(sections.parameters.reference_sequences) {
  const Parameters& parameters = sections.parameters;
  require_consistent(names_.width() == 8 && parameters.genomes <= parameters.sequences &&
                         parameters.reference_sequences <= parameters.sequences &&
                         alt_count() <= parameters.sequences - reference_sequences_ &&
                         parameters.fragments == fragments_.size(),
                     "sequence counts");
  const auto words = sections.records<u64>(Section::kReference);
  require_consistent(parameters.reference_length <= text_length_ && text_length_ <= kMaxTextLength &&
                         words.size() == PackedBases::padded_words(parameters.reference_length),
                     "reference");
  reference_ = PackedBases(words.data());
}

std::string_view Catalog::name(u64 number) const {
  const u64 start = name_starts_[number];
  const u64 end = name_starts_[number + 1];
  require_consistent(start < end && end <= names_.size() && names_[end - 1] == 0, "names");
  return {names_.data<char>() + start, end - start - 1};
}

u64 Catalog::dictionary_sequence(u64 rank) const {
  u64 alts_before = 0;
  for (u64 leap = std::bit_floor(alt_count()); leap > 0; leap /= 2)
    alts_before += alts_before + leap <= alt_count() && alt_ranks_[alts_before + leap - 1] < rank ? leap : 0;
  const bool is_alt = alts_before < alt_count() && alt_ranks_[alts_before] == rank;
  require_consistent(alts_before <= rank, "alt_ranks");
  return is_alt ? reference_sequences_ + alts_before : rank - alts_before;
}

Place Catalog::reference_place(i64 start, i64 length, i64 inside) const {
  const bool reverse = inside > reference_length_ / 2;
  if (reverse) {
    start = mirror(start, length, reference_length_);
    inside = mirror<i64>(inside, 1, reference_length_);
  }
  const u64 fragment = fragment_at(inside);
  const u64 sequence = fragment_sequences_[fragment];
  const i64 offset = static_cast<i64>(fragment_offsets_[fragment] - fragment_starts_[fragment]) + start;
  return {std::min<u64>(std::max<i64>(offset, 0), lengths_[sequence] - 1), static_cast<u32>(sequence), reverse};
}

std::pair<i64, i64> Catalog::reference_fragment(i64 inside) const {
  const bool reverse = inside > reference_length_ / 2;
  const u64 fragment = fragment_at(reverse ? mirror<i64>(inside, 1, reference_length_) : inside);
  const auto start = static_cast<i64>(fragment_starts_[fragment]);
  const auto end = static_cast<i64>(fragment_starts_[fragment + 1]) - 1;
  return reverse ? std::pair{reference_length_ - end, reference_length_ - start} : std::pair{start, end};
}

TSEED_HOT_LOOP StrandPart Catalog::strand_part(i64 inside) const {
  const bool reverse = inside > reference_length_ / 2;
  const u64 fragment = fragment_at(reverse ? mirror<i64>(inside, 1, reference_length_) : inside);
  const auto sequence = static_cast<u32>(fragment_sequences_[fragment]);
  const auto start = static_cast<i64>(fragment_starts_[fragment]);
  const i64 length = static_cast<i64>(fragment_starts_[fragment + 1]) - 1 - start;
  const auto offset = static_cast<i64>(fragment_offsets_[fragment]);
  if (!reverse) return {2 * sequence, {offset, offset + length}, start - offset};
  const i64 first = mirror(offset, length, static_cast<i64>(lengths_[sequence]));
  return {2 * sequence + 1, {first, first + length}, mirror(start, length, reference_length_) - first};
}

u64 Catalog::first_fragment_past(u64 sequence, u64 offset) const {
  u64 first = 0;
  for (u64 beyond = fragments_.size(); first < beyond;) {
    const Fragment middle = fragment((first + beyond) / 2);
    const u64 end = fragment_offsets_[middle.number] + middle.end - middle.start;
    if (std::pair{fragment_sequences_[middle.number], end} <= std::pair{sequence, offset}) {
      first = middle.number + 1;
    } else {
      beyond = middle.number;
    }
  }
  return first;
}

TSEED_HOT_LOOP void Catalog::copy_reference(u64 sequence, u64 offset, std::span<u8> codes) const {
  u64 done = 0;
  const auto fill_to = [&](u64 end) { std::fill(codes.data() + done, codes.data() + end, kNoBase); };
  for_each_part(sequence, offset, codes.size(), [&](const Fragment&, u64 start, u64 skipped, u64 length) {
    fill_to(skipped);
    reference_.unpack(static_cast<i64>(start), codes.subspan(skipped, length));
    done = skipped + length;
  });
  fill_to(codes.size());
}

void Catalog::spell(u64 sequence, u64 offset, std::span<u8> letters) const {
  spell_codes(letters);
  auto next = std::partition_point(other_letters_.begin(), other_letters_.end(), [&](const OtherLetters& one) {
    return std::pair<u64, u64>{one.sequence, u64{one.offset} + one.length} <= std::pair{sequence, offset};
  });
  for (; next != other_letters_.end() && next->sequence == sequence && next->offset < offset + letters.size(); ++next) {
    const u64 end = std::min(u64{next->offset} + next->length, offset + letters.size());
    for (u64 at = std::max<u64>(next->offset, offset); at < end; ++at) letters[at - offset] = next->letter;
  }
}

}  // namespace tseed
