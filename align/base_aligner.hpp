#pragma once

#include "align/gap_filler.hpp"
#include "align/place.hpp"
#include "align/settings.hpp"

namespace tseed::align {

/// Turns a place's anchors into an alignment to the reference.
class BaseAligner {
 public:
  BaseAligner(const tseed_index* index, const Settings& settings);

  void align(Mate& mate, const Place& place, Alignment& alignment);

 private:
  enum Sides { kLeft = 1, kRight = 2, kBoth = 3 };

  bool align_without_gaps(const Mate& mate, const Place& place, Alignment& alignment);
  /// Aligns from the first anchor to the last, and on past those on the given sides.
  void align_through(Anchors anchors, Sides sides, Alignment& alignment);
  void fill_between(const tseed_anchor& left, tseed_anchor& right, Cigar& cigar);
  /// Drops the anchors beyond the outermost indel on one side if the read does as well without them.
  bool drop_weak_end(Anchors& anchors, Sides side);
  i64 merit_of(Anchors anchors, Sides side);

  const Settings& settings_;
  Reference reference_;
  GapFiller filler_;
  std::vector<tseed_anchor> firm_;
  Alignment trial_;

  /// Of the place in hand.
  Codes read_;
  Target target_;
  ClipCosts clips_{};
  i64 credit_ = 0;
};

}  // namespace tseed::align
