#pragma once

#include "core/decide/insert_sizes.hpp"
#include "core/decide/ranking.hpp"

namespace tseed {

/// Weighs every way to place two mates.
class Pairing {
 public:
  struct Choice {
    /// Each mate's candidate, if it has any.
    std::array<u32, 2> candidates;
    bool is_proper;
  };

  Pairing(const Model& model, const InsertModel& inserts) : model_(model), inserts_(inserts) {}

  /// Ranks both mates' candidates. `apart` is the weight of their being no proper pair.
  void weigh(std::array<Inquiry, 2>& mates, float apart);
  /// After the candidates of one have changed.
  void weigh_again(u32 side);

  /// A candidate near which the other mate should be sought.
  struct Lead {
    u32 side;
    u32 candidate;
  };
  /// The likeliest one that could make a pair that matters with a place which the searches missed.
  [[nodiscard]] std::optional<Lead> best_lead() const;

  /// Whether a proper pair that moves both mates is about as likely as any could be.
  [[nodiscard]] bool is_tied() const;

  /// Takes the best way, and gives every part of both mates its MAPQ.
  Choice choose();

 private:
  struct Weighed {
    /// Beside the mate's best candidate: of its bases, and of the haplotypes that spell them.
    float bases;
    float haplotypes;
    FivePrimeEnd end;
    /// The odds of all its proper pairs, for one of the loci that it stands for and for them all.
    double proper = 0;
    double all_proper = 0;

    [[nodiscard]] float alone() const { return bases + haplotypes; }
  };
  struct Side {
    const Query* query = nullptr;
    Candidates* found = nullptr;
    /// Of its best candidate.
    Doubts doubts;
    std::vector<Weighed> places;
    /// The odds of all its places.
    double total = 1;
  };
  struct Pair {
    std::array<u32, 2> candidates;
    Layout layout;
    float weight;
    float stands_for;
  };

  void weigh_side(Side& side) const;
  void weigh_pairs();
  [[nodiscard]] float weight_apart() const;
  void draw_among_equals();
  void judge(u64 side, const Choice& choice, const std::array<Doubts, 2>& doubts);

  const Model& model_;
  const InsertModel& inserts_;
  float apart_ = 0;
  std::array<Side, 2> sides_;
  /// The proper ones, with the best first.
  std::vector<Pair> pairs_;
};

}  // namespace tseed
