#pragma once

#include "core/aligner/mate_seeker.hpp"
#include "core/locate/guesser.hpp"

namespace tseed {

/// Places short reads without a search of the BWT, and settles those that the reference's notes show to have no rival.
class DirectWay {
 public:
  DirectWay(const Index& index, const Setting& setting, const DirectBound& bound, Extender& extender,
            MateSeeker& seeker)
      : notes_(index.notes), setting_(setting), bound_(bound), extender_(extender), seeker_(seeker), guesser_(index) {}

  /// Gives each read the candidate that its guess leads to. Unless it `keeps_poor_ones`, it gives up on any that
  /// the direct way could not settle.
  void extend_guesses(Molecules molecules, bool keeps_poor_ones = false);

  /// Returns whether the molecule is decided. If not, its candidates are a start for the general way.
  bool settle(Molecule& molecule);

 private:
  /// Tries to give both mates one candidate each, in a proper pair. Returns the weight of how they then lie,
  /// which is kImpossible if it fails. An optional would be stored in two parts and loaded as one, which stalls.
  float complete_pair(Molecule& molecule);
  bool settle_pair(Molecule& molecule);

  const ReferenceNotes& notes_;
  const Setting& setting_;
  const DirectBound& bound_;
  Extender& extender_;
  MateSeeker& seeker_;
  Guesser guesser_;
  std::vector<Inquiry*> reads_;
};

}  // namespace tseed
