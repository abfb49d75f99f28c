#pragma once

#include <array>

#include "adapters/bwa/cigar.hpp"

namespace tseed::app {

/// Aligns the bases between anchors and beyond them. It calls bwa's ksw only where a gap could score better than none.
class GapFiller {
 public:
  /// Without `takes_shortcuts` it always does, for the same scores.
  explicit GapFiller(const AlignOptions& options, bool takes_shortcuts = true);

  /// Appends an alignment of all of both.
  void fill(std::string_view read, std::string_view letters, Cigar& cigar);

  struct Reach {
    std::int64_t read_bases;
    std::int64_t reference_bases;
  };

  /// How far to go on from an anchor, which lies before both strings, or with `is_leftward` after them.
  Reach extend(std::string_view read, std::string_view letters, bool is_leftward, int clip_penalty);

  /// The most of the reference that so many bases of a read could reach.
  [[nodiscard]] std::int64_t farthest(std::int64_t read_bases) const {
    return read_bases + std::min<std::int64_t>(read_bases * scores_.match / scores_.deletion_extend, band_);
  }

 private:
  static constexpr int kCodes = 5;

  void encode(std::string_view read, std::string_view letters, bool is_backward);
  [[nodiscard]] std::int64_t loss_without_gaps(std::string_view read, std::string_view letters) const;
  bool fill_with_one_gap(std::string_view read, std::string_view letters, Cigar& cigar) const;

  Scores scores_;
  int band_;
  int drop_off_;
  bool takes_shortcuts_;
  std::int64_t cheapest_gap_;
  std::array<std::int8_t, std::size_t{kCodes} * kCodes> matrix_{};
  std::vector<std::uint8_t> read_codes_;
  std::vector<std::uint8_t> reference_codes_;
};

}  // namespace tseed::app
