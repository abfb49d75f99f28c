#pragma once

#include <htslib/hts.h>

#include <unordered_map>

#include "adapters/common/library.hpp"

namespace tseed::app {

/// Reads regions as samtools spells them: NAME or NAME:FROM-TO, counted from 1.
class RegionParser {
 public:
  struct Region {
    std::uint64_t sequence;
    std::uint64_t begin;
    std::uint64_t end;
  };

  /// The sequences must outlive it. `label` names where they are from.
  RegionParser(std::string label, std::span<const SequenceInfo> sequences)
      : label_(std::move(label)), sequences_(sequences) {
    for (std::size_t i = 0; i < sequences.size(); ++i) numbers_.emplace(sequences[i].name, i);
  }

  /// -1 if there is none.
  [[nodiscard]] int number_of(std::string_view name) const {
    const auto found = numbers_.find(name);
    return found == numbers_.end() ? -1 : found->second;
  }

  /// One that runs past its sequence's end is cut there, with a warning.
  Region parse(const std::string& text) {
    // A name may itself end like a range, as that of a graph's walk does.
    int sequence = number_of(text);
    hts_pos_t begin = 0;
    hts_pos_t end = HTS_POS_MAX;
    const auto look_up = [](void* self, const char* name) { return static_cast<RegionParser*>(self)->number_of(name); };
    if (sequence < 0 &&
        hts_parse_region(text.c_str(), &sequence, &begin, &end, look_up, this, HTS_PARSE_THOUSANDS_SEP) == nullptr)
      throw Failure(label_ + ": '" + text + "' is neither a sequence nor a region of one");
    const auto length = static_cast<hts_pos_t>(sequences_[sequence].length);
    if (end < HTS_POS_MAX ? end > length : begin > 0 && begin >= length)
      warn(text + " runs past the end of its sequence, which has " + std::to_string(length) + " bases");
    const auto within = [length](hts_pos_t at) {
      return static_cast<std::uint64_t>(std::clamp<hts_pos_t>(at, 0, length));
    };
    return {static_cast<std::uint64_t>(sequence), within(begin), within(end)};
  }

 private:
  std::string label_;
  std::span<const SequenceInfo> sequences_;
  std::unordered_map<std::string_view, int> numbers_;
};

}  // namespace tseed::app
