#include "core/index/catalog.hpp"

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
      fragment_offsets_(sections.sized(Section::kFragmentOffsets, fragments_.size())) {
  const Parameters& parameters = sections.parameters;
  require_consistent(names_.width() == 8 && parameters.genomes <= parameters.sequences &&
                         parameters.reference_sequences <= parameters.sequences &&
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

StrandPart Catalog::strand_part(i64 inside) const {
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

void Catalog::copy_reference(u64 sequence, u64 offset, std::span<u8> codes) const {
  std::fill(codes.begin(), codes.end(), kNoBase);
  const auto end_of = [&](u64 fragment) {
    return fragment_offsets_[fragment] + fragment_starts_[fragment + 1] - 1 - fragment_starts_[fragment];
  };
  u64 fragment = 0;
  for (u64 beyond = fragments_.size(); fragment < beyond;) {
    const u64 middle = (fragment + beyond) / 2;
    if (std::pair{fragment_sequences_[middle], end_of(middle)} <= std::pair{sequence, offset}) {
      fragment = middle + 1;
    } else {
      beyond = middle;
    }
  }
  const u64 end = offset + codes.size();
  for (; fragment < fragments_.size() && fragment_sequences_[fragment] == sequence; ++fragment) {
    const u64 first = fragment_offsets_[fragment];
    if (first >= end) break;
    const u64 shift = fragment_starts_[fragment] - first;
    const u64 stop = std::min(end, end_of(fragment));
    for (u64 at = std::max(offset, first); at < stop; ++at) {
      codes[at - offset] = static_cast<u8>(reference_[static_cast<i64>(at + shift)]);
    }
  }
}

}  // namespace tseed
