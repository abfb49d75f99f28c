#pragma once

#include "core/panel/text_reader.hpp"
#include "core/panel/track_finder.hpp"

namespace tseed {

/// Spells one track in some bins of one fragment, and tells how it differs from them.
class TrackSpeller {
 public:
  /// What a track has in place of a bin.
  struct Piece {
    /// In T, as if the reference that fills up the track's ends were there too.
    Range own;
    /// With the bases that follow.
    std::span<const u8> codes;
    bool starts_inside;
    bool ends_inside;
    /// T has all of its k-mers there.
    bool is_in_text;
  };

  explicit TrackSpeller(const TextReader& text) : text_(text) {}

  /// `bases` runs from the start of one of the track's bins to the end of another.
  void load(const TrackCourse& course, Range bases);

  /// Bins must be asked for in order.
  Piece piece_for(Range bin);
  /// Of the last piece: their count, and then each.
  void append_variants(Range bin, const Piece& piece, std::vector<u8>& bytes) const;

 private:
  /// Bases of the track that lie on one diagonal of R.
  struct Straight {
    Range target;
    i64 own_start;

    [[nodiscard]] i64 own_at(i64 position) const { return own_start + position - target.begin; }
  };
  struct Difference {
    Range removed;
    Range inserted;
  };

  void list_straights(const TrackCourse& course, Range bases);
  /// Where the track is cut for a bin that starts at a position of R. It moves `straight` on to the first that is not
  /// before.
  i64 cut_at(i64 position, u64& straight) const;
  [[nodiscard]] std::vector<Difference> differences_in(Range bin) const;
  void align_left(Difference& indel, i64 limit) const;
  [[nodiscard]] u8 own_base(i64 at) const { return codes_[at - loaded_.begin]; }

  const TextReader& text_;
  std::vector<Straight> straights_;
  /// The track's own bases, and those in `codes_`.
  Range real_;
  Range loaded_;
  std::vector<u8> codes_;
  /// The straights at the start and at the end of the last piece.
  u64 first_ = 0;
  u64 last_ = 0;
};

}  // namespace tseed
