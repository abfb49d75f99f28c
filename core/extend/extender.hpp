#pragma once

#include "core/extend/joiner.hpp"
#include "core/index/index.hpp"
#include "core/pairwise/local_seeder.hpp"

namespace tseed {

/// Turns a read's hits into candidates: it chains them, and aligns each chain that could matter, once.
class Extender {
 public:
  /// `margin` is how much less than the best a place may gain and still matter.
  Extender(const Index& index, i64 margin)
      : catalog_(index.catalog),
        margin_(margin),
        window_(index.catalog),
        appraiser_(index),
        joiner_(window_, filler_, appraiser_) {}

  static constexpr i64 kNoLimit = std::numeric_limits<int>::max();

  /// For a read that has nothing else yet. It may give up once the path has lost more than `slack`.
  void extend_guess(Query& query, const Hit& guess, i64 slack, Candidates& found);

  /// Takes the hits that are new since the last call. With `most_listed`, it goes on to about so many places, however
  /// poor they are.
  void extend_hits(Query& query, Candidates& found, u64 most_listed = 0);

  /// Adds a hit for each match of at least `shortest` bases to some offsets of a strand, as Hit numbers those, unless
  /// it can lead to nothing new. Returns whether there is such a hit, or any other news of the candidates.
  bool seed_within(Inquiry& read, u32 strand, Range offsets, i64 shortest, float stands_for);

 private:
  struct Chain {
    /// Its items in members_.
    Range members;
    float strength;
  };

  void chain_new_hits(Query& query);
  void queue(const Query& query, i64 first_member);
  [[nodiscard]] std::span<const u32> members_of(const Chain& chain) const {
    return std::span(members_).subspan(chain.members.begin, chain.members.length());
  }
  [[nodiscard]] bool is_far_off_reference(const Query& query, const Candidates& found, const Candidate& best) const;
  /// How much a chain's path may lose before it stops mattering. Nothing if it cannot matter.
  [[nodiscard]] std::optional<i64> slack_for(const Query& query, const Chain& chain, const Candidates& found) const;
  /// On the diagonal of a stripe alone, through it and as far beyond as pays.
  i64 gapless_gain(const Comparison& comparison, const Stripe& stripe);
  bool is_hopeless(const Query& query, const Chain& chain, i64 slack);
  /// Returns the bases of the read that it went through.
  i64 follow(Query& query, const Chain& chain, i64 slack, Candidates& found);
  Range align(Query& query, std::span<const Hit> anchors, i64 slack, Candidates& found);

  void try_straighter(Query& query, const Comparison& comparison, const Hit& anchor, Direction direction,
                      Candidates& found);

  const Catalog& catalog_;
  i64 margin_;
  ReferenceWindow window_;
  GapFiller filler_;
  GapFiller straighter_;
  Appraiser appraiser_;
  Joiner joiner_;
  Chainer chainer_;
  LocalSeeder seeder_;
  std::vector<u32> fresh_;
  std::vector<u32> members_;
  /// A heap, with the strongest on top.
  std::vector<Chain> chains_;
  std::vector<Hit> anchors_;
  std::vector<Stripe> matches_;
};

}  // namespace tseed
