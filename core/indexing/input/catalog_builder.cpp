#include "core/indexing/input/catalog_builder.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

namespace tseed {
namespace {

/// Equal for sequences with the same name, length and bases at the same offsets.
std::string digest(std::string_view name, const SequenceShape& shape, std::string_view text) {
  const u64 layout =
      XXH3_64bits_withSeed(shape.fragments.data(), shape.fragments.size() * sizeof(shape.fragments[0]), shape.length);
  const XXH128_hash_t hash = XXH3_128bits_withSeed(text.data(), text.size(), layout);
  return std::string(name).append(reinterpret_cast<const char*>(&hash), sizeof hash);
}

}  // namespace

void CatalogBuilder::check(const SequenceLabel& label, u64 letters) const {
  const auto has_control = [](std::string_view word) {
    return std::any_of(word.begin(), word.end(), [](char letter) { return static_cast<u8>(letter) <= ' '; });
  };
  const auto past_limit = [](const char* what, u64 limit) {
    return Error(Fault::kLimit, what + std::string(" is over the limit of ") + std::to_string(limit));
  };
  if (label.name.empty() || has_control(label.name) || has_control(label.genome)) {
    throw Error(Fault::kArgument, "a name must be one word, without spaces or control characters");
  }
  if (label.is_reference && lengths_.size() + left_out_ > reference_sequences_) {
    throw Error(Fault::kArgument, "every reference sequence must be added before the collection");
  }
  if (std::max(label.name.size(), label.genome.size()) > kLongestName)
    throw past_limit("a name's length", kLongestName);
  if (letters > kLongestSequence) throw past_limit("a sequence's length", kLongestSequence);
  if (lengths_.size() == kMostSequences) throw past_limit("the number of sequences", kMostSequences);
  if (forward_length() + letters >= kMaxTextLength / 2) throw past_limit("the number of bases", kMaxTextLength / 2);
}

bool CatalogBuilder::add(const SequenceLabel& label, const SequenceShape& shape, std::string_view text) {
  if (label.is_of_reference_genome()) {
    reference_names_.emplace(label.name);
    reference_digests_.insert(digest(label.name, shape, text));
    for (OtherLetters others : shape.other_letters) {
      others.sequence = lengths_.size();
      other_letters_.push_back(others);
    }
    if (shape.gaps > 0 && first_gapped_.empty()) first_gapped_ = label.name;
    reference_sequences_ += label.is_reference ? 1 : 0;
    if (label.alt_rank) alt_ranks_.push_back(*label.alt_rank);
  } else if (reference_names_.contains(std::string(label.name)) &&
             reference_digests_.contains(digest(label.name, shape, text))) {
    if (left_out_++ == 0) first_left_out_ = label.name;
    return false;
  }
  for (const auto& fragment : shape.fragments) {
    fragment_starts_.push_back(fragment_starts_.back() + fragment.length + 1);
    fragment_sequences_.push_back(lengths_.size());
    fragment_offsets_.push_back(fragment.offset);
  }
  lengths_.push_back(shape.length);
  naming_.add(label);
  return true;
}

std::vector<std::string> CatalogBuilder::warnings() const {
  std::vector<std::string> warnings;
  if (left_out_ > 0) {
    warnings.push_back("left out " + std::to_string(left_out_) + " of the collection's sequences, starting with " +
                       first_left_out_ + ": the reference has the same name and bases");
  }
  if (!first_gapped_.empty()) {
    warnings.push_back("the reference has '-', first in " + first_gapped_ +
                       "; these gaps are dropped, so positions after them differ from those in its FASTA");
  }
  if (const auto warning = naming_.renaming_warning()) warnings.push_back(*warning);
  return warnings;
}

void CatalogBuilder::store(IndexImage& image) const {
  const Naming::Genomes genomes = naming_.genomes();
  std::string names;
  std::vector<u64> name_starts{0};
  for (const auto* list : {&naming_.sequence_names(), &genomes.names}) {
    for (const std::string& name : *list) {
      names.append(name).push_back('\0');
      name_starts.push_back(names.size());
    }
  }
  Parameters& parameters = image.parameters();
  parameters.sequences = lengths_.size();
  parameters.reference_sequences = reference_sequences_;
  parameters.genomes = genomes.names.size();
  parameters.fragments = fragment_offsets_.size();
  parameters.text_length = 2 * forward_length() - 1;
  image.put(Section::kNames, PackedVector::of_bytes(names.data(), names.size()));
  image.put(Section::kNameStarts, name_starts);
  image.put(Section::kSequenceLengths, lengths_);
  image.put(Section::kSequenceGenomes, genomes.of_sequence);
  put_rank_index(image, Section::kFragmentBuckets, {fragment_starts_.data(), parameters.fragments}, forward_length());
  image.put(Section::kFragmentStarts, fragment_starts_);
  image.put(Section::kFragmentSequences, fragment_sequences_);
  image.put(Section::kFragmentOffsets, fragment_offsets_);
  image.put(Section::kAltRanks, alt_ranks_);
  std::copy(other_letters_.begin(), other_letters_.end(),
            image.put_records<OtherLetters>(Section::kOtherLetters, other_letters_.size()).begin());
}

}  // namespace tseed
