#pragma once

#include "adapters/bwa/mate_rescue.hpp"

namespace tseed::app {

/// Chooses the places of two mates together, by the chains' scores, and says how sure each is.
class Pairing {
 public:
  Pairing(BaseAligner& aligner, const AlignOptions& options)
      : options_(options),
        unpaired_penalty_(static_cast<double>(options.unpaired_penalty) / options.scores.match),
        rescue_(aligner, options) {}

  /// Sets each mate's choice and MAPQ, and returns whether they are a proper pair.
  bool pair(std::span<Mate, 2> mates, const InsertModel& model);

  /// Sets a read's choice and MAPQ without regard to a mate.
  static void choose_alone(Mate& read);

 private:
  struct Pair {
    std::array<std::size_t, 2> places;
    double score;
  };

  void list_pairs(std::span<const Mate, 2> mates, const InsertModel& model);
  bool rescue(std::span<Mate, 2> mates, const InsertModel& model);
  void judge(std::span<Mate, 2> mates, double unpaired_score) const;

  const AlignOptions& options_;
  double unpaired_penalty_;
  MateRescue rescue_;
  /// The proper ones, best first.
  std::vector<Pair> pairs_;
};

}  // namespace tseed::app
