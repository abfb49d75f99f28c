#pragma once

#include "align/insert_sizes.hpp"
#include "align/settings.hpp"

namespace tseed::align {

/// Chooses the places of two mates together, and says how sure each is. It is the model of a chain's MAPQ, with one
/// more factor for how the mates lie. docs/search.md states it. Weights here are ratios, not decibels.
class Pairing {
 public:
  explicit Pairing(const Settings& settings) : settings_(settings) {}

  /// Weighs the mates' places and lists their proper pairs. The other calls then apply to these mates.
  void weigh(std::span<Mate, 2> mates, const InsertModel& model);

  /// Whether a partner for this place, which has none, could change the choice or a MAPQ.
  [[nodiscard]] bool is_worth_a_search(u64 side, u64 place) const;
  /// Notes that a place's surroundings were searched, so that it has no partner that is not listed.
  void rule_out_partners(u64 side, u64 place) { sides_[side].places[place].may_have_partner = false; }

  /// Sets each mate's choice and MAPQ, and returns whether they are a proper pair.
  bool choose(u64 dice);

 private:
  struct Weighed {
    /// Of the read's bases there, and of the donor's having the haplotypes that spell them.
    double bases;
    double haplotypes;
    bool may_have_partner;

    [[nodiscard]] double alone() const { return bases * haplotypes; }
  };
  struct Side {
    Mate* mate = nullptr;
    std::vector<Weighed> places;
    u64 best = 0;
    /// Of all its origins, listed or not.
    double total = 0;
    /// Of the places that are not listed: all of them, and the best.
    double unlisted = 0;
    double best_unlisted = 0;
  };
  struct Pair {
    std::array<u64, 2> places;
    Layout layout;
    double weight;
  };

  void weigh_side(Mate& mate, Side& side) const;
  [[nodiscard]] double best_weight() const;
  void draw_among_equals(u64 dice);
  /// Sets the MAPQ of one mate, once both are chosen.
  void judge(u64 side, bool is_proper);

  const Settings& settings_;
  /// Of mates that are no proper pair.
  double improper_ = 1;
  std::array<Side, 2> sides_;
  /// The proper ones, with the best first.
  std::vector<Pair> pairs_;
};

}  // namespace tseed::align
