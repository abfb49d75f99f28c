#pragma once

#include <limits>

#include "align/alignment.hpp"
#include "align/tried_paths.hpp"
#include "dp/pairwise.hpp"

namespace tseed::align {

/// Aligns the bases between anchors and beyond them. It fills a matrix only where a gap could score better than none.
class GapFiller {
 public:
  /// A `drop` of 0 is none. With `cuts_corners`, a short gap gets a narrower band and a wide one is cut at exact
  /// matches, which rarely loses a point.
  GapFiller(const dp::Scores& scores, int band, int drop, bool cuts_corners = false);

  /// Appends an alignment of all of both, if one is evident without a matrix.
  bool fill_if_evident(Codes read, Codes reference, Cigar& cigar) const;
  /// Appends the best alignment of all of both.
  void fill(Codes read, Codes reference, Cigar& cigar);

  struct Reach {
    i64 read_bases = 0;
    i64 reference_bases = 0;
  };
  struct Anchored {
    /// The anchor lies after both stretches, and not before.
    bool is_leftward;
    /// For not reaching the far end of the read's stretch.
    i64 clip_cost;
    /// The score so far, which an extension may not use up.
    i64 credit;
  };

  /// Appends the best way to go on from an anchor, from left to right.
  Reach extend(Codes read, Codes reference, const Anchored& from, Cigar& cigar);

  /// The most of the reference that so many bases of a read could reach.
  [[nodiscard]] i64 farthest(i64 read_bases) const {
    return read_bases + std::min<i64>(read_bases * scores_.match / scores_.deletion.long_extend, band_) +
           read_bases / 8;
  }

  TriedPaths& tried_paths() { return tried_; }

 private:
  /// Of a gap's matrix. The width is the most cells on one of its antidiagonals.
  struct Shape {
    i64 band;
    i64 width;
  };

  [[nodiscard]] Shape shape_of(Codes read, Codes reference) const;
  void fill_whole(Codes read, Codes reference, Cigar& cigar);
  [[nodiscard]] int score_of(u8 read, u8 reference) const { return pair_scores_[8 * read + reference]; }
  /// Appends to outward_.
  Reach extend_once(Codes read, Codes reference, const Anchored& from, i64 widest);
  /// It stops counting past `most`.
  [[nodiscard]] i64 loss_without_gaps(Codes read, Codes reference, i64 most = std::numeric_limits<i64>::max()) const;
  bool fill_with_one_gap(Codes read, Codes reference, Cigar& cigar) const;
  void fill_from_both_ends(Codes read, Codes reference, Cigar& cigar);

  dp::Scores scores_;
  int band_;
  int drop_;
  bool cuts_corners_;
  dp::Pairwise pairwise_;
  TriedPaths tried_;
  std::vector<u8> reversed_read_;
  std::vector<u8> reversed_reference_;
  Cigar right_half_;
  /// The extension in hand, from its anchor on.
  Cigar outward_;
  /// A table has no branch to mispredict.
  std::array<int, 64> pair_scores_{};
};

}  // namespace tseed::align
