#pragma once

#include <bwa/bntseq.h>

#include <string>
#include <vector>

#include "adapters/common/library.hpp"

namespace tseed::app {

/// The index's reference as BWA-MEM holds one: all the sequences end to end at two bits a base. A position from
/// length() on is on the reverse complement of that whole string.
class BwaReference {
 public:
  /// A stretch of letters that are not bases, in positions of the forward strand.
  struct Gap {
    std::int64_t begin;
    std::int64_t end;
  };

  explicit BwaReference(const tseed_index* index);
  BwaReference(const BwaReference&) = delete;
  BwaReference& operator=(const BwaReference&) = delete;
  ~BwaReference() = default;

  [[nodiscard]] const bntseq_t* layout() const { return &layout_; }
  [[nodiscard]] const std::uint8_t* packed() const { return packed_.data(); }
  [[nodiscard]] std::int64_t length() const { return layout_.l_pac; }
  [[nodiscard]] std::span<const bntann1_t> sequences() const { return sequences_; }

  /// A code from 0 to 3, on either strand. In a gap it is arbitrary.
  [[nodiscard]] std::uint8_t base(std::int64_t position) const {
    const bool is_reverse = position >= length();
    const std::int64_t at = is_reverse ? 2 * length() - 1 - position : position;
    return ((packed_[at / 4] >> (6 - 2 * (at % 4))) & 3) ^ (is_reverse ? 3 : 0);
  }

  [[nodiscard]] bool has_gaps() const { return !gaps_.empty(); }
  [[nodiscard]] bool meets_gap(std::int64_t begin, std::int64_t end) const;

  /// The header's @SQ lines.
  [[nodiscard]] std::string sequence_lines() const;

 private:
  void pack(const tseed_index* index, std::size_t sequence);

  bntseq_t layout_{};
  std::vector<bntann1_t> sequences_;
  std::vector<std::uint8_t> packed_;
  std::vector<Gap> gaps_;
};

}  // namespace tseed::app
