#include "tests/unit/brute_force.hpp"

#include <algorithm>

namespace tseed::test {

BruteForce::BruteForce(const Pangenome& pangenome) : pangenome_(pangenome) {
  for (const Sequence& sequence : pangenome) {
    strands_.insert(strands_.end(), {sequence.bases, reverse_complemented(sequence.bases)});
  }
  for (u64 strand = 0; strand < strands_.size(); ++strand) {
    const std::string_view bases = strands_[strand];
    for (u64 offset = 0; offset < bases.size(); ++offset) {
      const std::string_view suffix = bases.substr(offset, bases.find('N', offset) - offset);
      if (!suffix.empty()) suffixes_.push_back({suffix, strand, offset});
      ends_ += suffix.size() == 1 ? 1 : 0;
    }
  }
  std::sort(suffixes_.begin(), suffixes_.end(), [](const Suffix& a, const Suffix& b) { return a.bases < b.bases; });
}

std::span<const BruteForce::Suffix> BruteForce::matching(std::string_view pattern) const {
  const auto first =
      std::partition_point(suffixes_.begin(), suffixes_.end(), [&](const Suffix& one) { return one.bases < pattern; });
  return {first, std::partition_point(first, suffixes_.end(),
                                      [&](const Suffix& one) { return one.bases.starts_with(pattern); })};
}

u64 BruteForce::first_row(std::string_view pattern) const {
  return ends_ + (matching(pattern).data() - suffixes_.data());
}

std::vector<Occurrence> BruteForce::occurrences(std::string_view pattern) const {
  std::vector<Occurrence> found;
  for (const Suffix& suffix : matching(pattern)) {
    const bool reverse = suffix.strand % 2 == 1;
    const u64 offset = reverse ? strands_[suffix.strand].size() - suffix.offset - pattern.size() : suffix.offset;
    found.push_back({suffix.strand / 2, offset, reverse});
  }
  std::sort(found.begin(), found.end());
  return found;
}

std::vector<Occurrence> BruteForce::in_reference(std::string_view pattern) const {
  std::vector<Occurrence> found = occurrences(pattern);
  std::erase_if(found, [&](const Occurrence& place) { return !pangenome_[place.sequence].is_reference; });
  return found;
}

std::vector<Stretch> BruteForce::smems(std::string_view read, u64 min_length, u64 min_count) const {
  std::vector<Stretch> found;
  for (u64 start = 0, end = 0; start < read.size(); ++start) {
    const u64 end_before = std::max(start, end);
    for (end = end_before; end < read.size() && count(read.substr(start, end + 1 - start)) >= min_count;) ++end;
    if (end > end_before && end - start >= min_length)
      found.push_back({start, end, count(read.substr(start, end - start))});
  }
  return found;
}

std::vector<Stretch> BruteForce::kmers(std::string_view read, u64 k, u64 step, u64 min_count) const {
  std::vector<Stretch> found;
  for (u64 start = 0; start + k <= read.size(); start += step) {
    const u64 times = count(read.substr(start, k));
    if (times >= min_count) found.push_back({start, start + k, times});
  }
  return found;
}

std::vector<Stretch> BruteForce::longest_suffix(std::string_view read, u64 min_count) const {
  u64 start = read.size();
  while (start > 0 && count(read.substr(start - 1)) >= min_count) --start;
  if (start == read.size()) return {};
  return {{start, read.size(), count(read.substr(start))}};
}

}  // namespace tseed::test
