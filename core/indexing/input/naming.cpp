#include "core/indexing/input/naming.hpp"

#include <algorithm>
#include <map>

namespace tseed {
namespace {

/// A path without its directories and its sequence and compression extensions, as one word.
std::string file_stem(std::string_view path) {
  path.remove_prefix(path.rfind('/') + 1);
  const auto is_same_letter = [](char lower, char letter) {
    return lower == (letter >= 'A' && letter <= 'Z' ? letter + 32 : letter);
  };
  for (const std::string_view extension :
       {".gz", ".bgz", ".zst", ".xz", ".bz2", ".fa", ".fna", ".fas", ".fasta", ".fq", ".fastq", ".gfa"}) {
    if (path.size() > extension.size() &&
        std::equal(extension.begin(), extension.end(), path.end() - extension.size(), is_same_letter)) {
      path.remove_suffix(extension.size());
    }
  }
  std::string stem(path);
  std::replace_if(stem.begin(), stem.end(), [](char letter) { return static_cast<u8>(letter) <= ' '; }, '_');
  return stem;
}

/// The SAMPLE#HAPLOTYPE of a PanSN name, or nothing.
std::string_view pansn_genome(std::string_view name) {
  const std::size_t first = name.find('#');
  if (first == 0 || first == std::string_view::npos) return {};
  const std::size_t second = name.find('#', first + 1);
  return second == std::string_view::npos || second == first + 1 ? std::string_view() : name.substr(0, second);
}

}  // namespace

std::string DistinctNames::take(std::string_view name, std::string_view qualifier) {
  std::string candidate(name);
  if (taken_.contains(candidate) && !qualifier.empty()) candidate.append("_").append(qualifier);
  const auto [entry, is_new] = taken_.try_emplace(candidate, 1);
  if (is_new) return candidate;
  u64& number = entry->second;
  while (true) {
    std::string numbered = candidate + "_" + std::to_string(++number);
    if (taken_.try_emplace(numbered, 1).second) return numbered;
  }
}

u32 Naming::label_number(std::string_view label) {
  const auto [entry, is_new] = label_numbers_.try_emplace(std::string(label), static_cast<u32>(labels_.size()));
  if (is_new) labels_.emplace_back(label);
  return entry->second;
}

void Naming::add(const SequenceLabel& label) {
  names_.push_back(distinct_.take(label.name, file_stem(label.source)));
  if (names_.back() != label.name && renamed_++ == 0) {
    first_renaming_ = std::string(label.name) + " is now " + names_.back();
  }
  const u32 source = label_number(label.source);
  if (!label.is_of_reference_genome()) {
    has_several_sources_ |= first_collection_source_.value_or(source) != source;
    first_collection_source_ = first_collection_source_.value_or(source);
  }
  const std::string_view stated = label.genome.empty() ? pansn_genome(label.name) : label.genome;
  origins_.push_back({stated.empty() ? source : label_number(stated), !stated.empty(), label.is_of_reference_genome()});
}

Naming::Genomes Naming::genomes() const {
  Genomes genomes;
  DistinctNames distinct;
  std::map<std::pair<bool, u32>, u64> numbers;
  const auto add_genome = [&](std::string_view name) {
    genomes.names.push_back(distinct.take(name, {}));
    return genomes.names.size() - 1;
  };
  for (u64 sequence = 0; sequence < origins_.size(); ++sequence) {
    const Origin origin = origins_[sequence];
    const std::string& label = labels_[origin.label];
    const auto name = [&] { return origin.is_stated ? label : file_stem(label); };
    if (origin.is_reference) {
      if (sequence == 0) add_genome(label.empty() ? "reference" : name());
      if (sequence == 0 && origin.is_stated) numbers[{true, origin.label}] = 0;
      genomes.of_sequence.push_back(0);
    } else if (origin.is_stated || (has_several_sources_ && !label.empty())) {
      const auto [entry, is_new] = numbers.try_emplace({origin.is_stated, origin.label});
      if (is_new) entry->second = add_genome(name());
      genomes.of_sequence.push_back(entry->second);
    } else {
      genomes.of_sequence.push_back(add_genome(names_[sequence]));
    }
  }
  return genomes;
}

std::optional<std::string> Naming::renaming_warning() const {
  if (renamed_ == 0) return std::nullopt;
  return "renamed " + std::to_string(renamed_) + (renamed_ == 1 ? " sequence" : " sequences") +
         " whose name was taken; the first, " + first_renaming_;
}

}  // namespace tseed
