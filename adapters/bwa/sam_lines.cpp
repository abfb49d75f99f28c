#include "adapters/bwa/sam_lines.hpp"

#include <array>
#include <utility>

namespace tseed::app {
namespace {

enum Column : std::uint8_t { kSequenceName = 2, kPosition = 3, kCigar = 5, kBases = 9, kFirstTag = 11 };

std::string_view take_until(std::string_view& text, char separator) {
  const std::string_view taken = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(text.size(), taken.size() + 1));
  return taken;
}

std::int64_t take_number(std::string_view& text) {
  std::int64_t number = 0;
  text.remove_prefix(std::from_chars(text.data(), text.data() + text.size(), number).ptr - text.data());
  return number;
}

template <class Visit>
void for_each_operation(std::string_view cigar, Visit visit) {
  for (; !cigar.empty(); cigar.remove_prefix(1)) {
    const std::int64_t length = take_number(cigar);
    visit(cigar[0], length);
  }
}

struct Differences {
  std::int64_t count = 0;
  std::string description;
};

/// NM and MD, as the SAM specification defines them.
Differences compare(const BwaReference& reference, std::int64_t at, std::string_view cigar, std::string_view bases) {
  const auto next_letter = [&] {
    ++at;
    return reference.meets_gap(at - 1, at) ? 'N' : "ACGT"[reference.base(at - 1)];
  };
  Differences found;
  std::int64_t matched = 0;
  const auto end_matches = [&]() -> std::string& {
    return found.description += std::to_string(std::exchange(matched, 0));
  };
  for_each_operation(cigar, [&](char operation, std::int64_t length) {
    if (operation == 'I' || operation == 'D') found.count += length;
    if (operation == 'D') end_matches() += '^';
    for (std::int64_t i = 0; i < length && (operation == 'M' || operation == 'D'); ++i) {
      const char letter = next_letter();
      if (operation == 'D') {
        found.description += letter;
      } else if (letter == bases[i] && letter != 'N') {
        ++matched;
      } else {
        end_matches() += letter;
        ++found.count;
      }
    }
    if (operation != 'D' && operation != 'H') bases.remove_prefix(length);
  });
  end_matches();
  return found;
}

}  // namespace

SamLines::SamLines(const BwaReference& reference) : reference_(reference) {
  if (!reference.has_gaps()) return;
  for (const bntann1_t& sequence : reference.sequences()) origins_.emplace(sequence.name, sequence.offset);
}

void SamLines::append(std::string_view lines, ByteBuffer& text) const {
  while (!lines.empty()) append_line(take_until(lines, '\n'), text);
}

void SamLines::append_line(std::string_view line, ByteBuffer& text) const {
  std::array<std::string_view, kFirstTag> columns;
  std::string_view tags = line;
  for (std::string_view& column : columns) column = take_until(tags, '\t');
  if (columns[kBases].empty()) {
    const auto split = static_cast<std::size_t>(columns[kBases].data() - line.data());
    text << line.substr(0, split) << '*' << line.substr(split) << '\n';
    return;
  }
  const auto origin = origins_.find(columns[kSequenceName]);
  if (origin != origins_.end() && columns[kCigar] != "*" && columns[kBases] != "*") {
    const std::int64_t begin = origin->second + take_number(columns[kPosition]) - 1;
    std::int64_t end = begin;
    for_each_operation(columns[kCigar], [&](char operation, std::int64_t length) {
      end += operation == 'M' || operation == 'D' ? length : 0;
    });
    if (reference_.meets_gap(begin, end)) {
      const Differences found = compare(reference_, begin, columns[kCigar], columns[kBases]);
      text << line.substr(0, line.size() - tags.size()) << "NM:i:" << static_cast<std::uint64_t>(found.count)
           << "\tMD:Z:" << found.description;
      while (!tags.empty()) {
        const std::string_view tag = take_until(tags, '\t');
        if (!tag.starts_with("NM:") && !tag.starts_with("MD:")) text << '\t' << tag;
      }
      text << '\n';
      return;
    }
  }
  text << line << '\n';
}

}  // namespace tseed::app
