#include "adapters/bwa/reference.hpp"

#include <algorithm>
#include <limits>

namespace tseed::app {

BwaReference::BwaReference(const tseed_index* index) {
  for (const SequenceInfo& sequence : list_sequences(index, tseed_index_info(index)->reference_sequences)) {
    if (sequence.length > std::numeric_limits<std::int32_t>::max()) {
      throw Failure(std::string(sequence.name) + " is longer than SAM allows a reference sequence to be");
    }
    bntann1_t& entry = sequences_.emplace_back();
    entry.offset = layout_.l_pac;
    entry.len = static_cast<std::int32_t>(sequence.length);
    // BWA-MEM only reads these.
    entry.name = const_cast<char*>(sequence.name.data());
    entry.anno = const_cast<char*>("");
    layout_.l_pac += entry.len;
  }
  layout_.n_seqs = static_cast<std::int32_t>(sequences_.size());
  layout_.anns = sequences_.data();
  packed_.resize(length() / 4 + 1);
  for (std::size_t sequence = 0; sequence < sequences_.size(); ++sequence) pack(index, sequence);
}

void BwaReference::pack(const tseed_index* index, std::size_t sequence) {
  constexpr std::int64_t kPiece = 1 << 20;
  const bntann1_t& entry = sequences_[sequence];
  std::vector<std::uint8_t> codes;
  for (std::int64_t start = 0; start < entry.len; start += kPiece) {
    codes.resize(std::min(kPiece, entry.len - start));
    check(tseed_index_reference(index, sequence, start, codes.size(), TSEED_CODES, codes.data()));
    std::int64_t at = entry.offset + start;
    for (std::uint8_t code : codes) {
      if (code > 3) {
        if (gaps_.empty() || gaps_.back().end != at) gaps_.push_back({at, at});
        ++gaps_.back().end;
        // Two bits cannot say N. Like bwa index, fill a gap with bases that no read follows for long.
        const std::uint64_t mixed = static_cast<std::uint64_t>(at) * 0x9E3779B97F4A7C15;
        code = ((mixed ^ (mixed >> 29)) * 0x9E3779B97F4A7C15) >> 62;
      }
      packed_[at / 4] |= code << (6 - 2 * (at % 4));
      ++at;
    }
  }
}

bool BwaReference::meets_gap(std::int64_t begin, std::int64_t end) const {
  const auto gap = std::partition_point(gaps_.begin(), gaps_.end(), [&](const Gap& one) { return one.end <= begin; });
  return gap != gaps_.end() && gap->begin < end;
}

std::string BwaReference::sequence_lines() const {
  std::string lines;
  for (const bntann1_t& entry : sequences_) {
    // SAM has no sequences of length 0.
    if (entry.len > 0) lines += std::string("@SQ\tSN:") + entry.name + "\tLN:" + std::to_string(entry.len) + "\n";
  }
  return lines;
}

}  // namespace tseed::app
