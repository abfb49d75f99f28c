#pragma once

#include "core/pairwise/banded_matrix.hpp"

namespace tseed {

/// Makes one path at a time, from anchors: it fills the gaps between them, and extends their ends. Bases go through a
/// matrix only where a gap could do better than the diagonal.
class GapFiller {
 public:
  /// A match of this length is seldom chance, among the diagonals of one band.
  static constexpr i64 kSolidMatch = 12;

  /// Begins a path at a point. The comparison must last until the path is taken. An extension may stray by `band`.
  void start(const Comparison& comparison, i64 band, Point at);

  /// Goes on along the diagonal.
  void follow(i64 bases);
  /// Goes on to a point that lies at or past the path's end on both sequences.
  void fill_to(Point to);
  /// Goes on through what lies past the path's end of a stripe, if anything does.
  void add(const Stripe& stripe);
  /// Goes on to the start of another path, and through it.
  void add(const Path& path);
  /// Gives up all that lies past a base of the read.
  void cut_back_to(i64 read);

  /// Extends an end for as long as that gains. It gives up once it has lost more than `slack`.
  /// Returns what is left of that. If it is negative, the path is of no more use.
  i64 extend(Direction direction, i64 slack);

  /// What the path would gain if both its ends went on without a gap, for as long as that pays.
  [[nodiscard]] i64 gapless_gain();

  /// In a tandem repeat, anchors may have led the path there and back, or up a stair. So wherever gaps of at least some
  /// length lie close together, the bases among them are aligned afresh, and the path that loses less is kept.
  void straighten(i64 shortest_gap = kSolidMatch);

  /// Moves each gap to the best place near it, and of equal places to the leftmost.
  void left_align();

  /// Valid until the next change.
  [[nodiscard]] Path path() { return {begin_, end_, edits_}; }

 private:
  struct Tail {
    Point end;
    /// After the loss for its clip, if it has one.
    i64 gain;
  };

  template <Direction kDirection>
  Point extend_from(Point at, i64& slack, std::vector<Edit>& outward);
  template <Direction kDirection>
  [[nodiscard]] Tail best_gapless_tail(Point at, i64 drop) const;
  template <Direction kDirection>
  void add_substitutions(Point from, Point to, std::vector<Edit>& edits) const;
  [[nodiscard]] bool is_plainly_gapless(Point to) const;
  [[nodiscard]] i64 band_for(i64 paired) const;
  void add_gap(Edit::Kind kind, i64 length);
  /// Returns where the stretch then ends among the edits.
  u64 realign(u64 first, u64 last);
  void drop_needless_outer_gaps();
  [[nodiscard]] i64 best_slide(const Edit& gap, i64 most) const;

  const Comparison* comparison_ = nullptr;
  i64 band_ = 0;
  Point begin_;
  Point end_;
  std::vector<Edit> edits_;
  std::vector<Edit> spare_;
  BandedMatrix matrix_;
};

}  // namespace tseed
