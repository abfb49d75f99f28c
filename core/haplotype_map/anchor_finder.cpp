#include "core/haplotype_map/anchor_finder.hpp"

#include <algorithm>

#include "core/pairwise/local_seeder.hpp"
#include "core/support/dispatch.hpp"
#include "core/writing/parameter_choice.hpp"

namespace tseed {
namespace {

void sort_and_drop_repeats(std::vector<Block>& anchors) {
  std::sort(anchors.begin(), anchors.end(), [](const Block& a, const Block& b) {
    return std::pair{a.own.begin, a.diagonal} < std::pair{b.own.begin, b.diagonal};
  });
  anchors.erase(std::unique(anchors.begin(), anchors.end()), anchors.end());
}

class AnchorFinder {
 public:
  AnchorFinder(const SequencePair& pair, const SampledSuffixes& suffixes, Range bases)
      : pair_(pair), suffixes_(suffixes), bases_(bases), k_(suffixes.k()) {}

  TSEED_HOT_LOOP std::vector<Block> find() {
    for (i64 at = bases_.begin; at + k_ <= bases_.end;) {
      const auto kmer = suffixes_.sample(pair_.own(), pair_.own_length(), at);
      // The next k-mer to try is the first that holds the base at which the longest match ends.
      at = (kmer ? std::max(at, look_up(*kmer, at) - k_) : at) + 1;
    }
    sort_and_drop_repeats(anchors_);
    return std::move(anchors_);
  }

 private:
  /// A copy that one mismatch puts behind may still be the haplotype's own, so it is followed through this many.
  static constexpr int kFollowedMismatches = 8;

  /// Returns where the longest match ends.
  i64 look_up(SampledSuffixes::Kmer kmer, i64 at) {
    const Range own{at, at + k_};
    const Range lesser = kmer.is_flipped ? pair_.turned(own) : own;
    const SampledSuffixes::Copies copies =
        suffixes_.find(kmer.hash, pair_.own(), lesser.begin, (kmer.is_flipped ? pair_.turned(bases_) : bases_).end);
    i64 furthest = at;
    for (const i64 start : std::span(copies.starts).first(copies.count)) {
      const Block found{lesser, start - lesser.begin};
      const Block seed = kmer.is_flipped ? pair_.turned(found) : found;
      const Range fragment = pair_.reference_fragment(seed.reference().begin);
      const Block anchor = pair_.widened(seed, bases_, fragment);
      furthest = std::max(furthest, anchor.own.end);
      if (!add(anchor) || !copies.is_rare || copies.count == 1) continue;
      follow(anchor, fragment, true);
      follow(anchor, fragment, false);
    }
    return furthest;
  }

  /// Returns false for one that was added lately, or that is hardly longer than chance allows.
  bool add(const Block& anchor) {
    constexpr i64 kBasesPastChance = 2;
    Block& last = latest_[scale_hash(static_cast<u64>(anchor.diagonal) * kHashMultiplier, latest_.size())];
    if (anchor.length() < std::min(k_ + kBasesPastChance, bases_.length()) || anchor == last) return false;
    anchors_.push_back(last = anchor);
    return true;
  }

  void follow(Block anchor, Range fragment, bool is_leftward) {
    for (int mismatches = 0; mismatches < kFollowedMismatches; ++mismatches) {
      const i64 at = is_leftward ? anchor.own.begin - 1 : anchor.own.end + 1;
      const Block next{{at, at}, anchor.diagonal};
      if (!bases_.holds(next.own) || !fragment.holds(next.reference())) return;
      anchor = pair_.widened(next, bases_, fragment);
      add(anchor);
    }
  }

  const SequencePair& pair_;
  const SampledSuffixes& suffixes_;
  Range bases_;
  i64 k_;
  std::vector<Block> anchors_;
  /// By a hash of the diagonal.
  std::array<Block, 64> latest_{};
};

}  // namespace

std::vector<Block> find_anchors(const SequencePair& pair, const SampledSuffixes& suffixes, Range bases) {
  return AnchorFinder(pair, suffixes, bases).find();
}

std::vector<Block> find_local_anchors(const SequencePair& pair, Range own, Range reference) {
  // One k-mer in 256 then occurs by chance.
  const auto k = static_cast<i64>(saturating_k(reference.length())) + 4;
  std::vector<Stripe> matches;
  const Comparison comparison = pair.compare(own, reference);
  LocalSeeder().find(comparison, comparison.read.offsets, comparison.reference.offsets, k, matches);
  std::vector<Block> anchors;
  anchors.reserve(matches.size());
  for (const Stripe& match : matches) anchors.push_back(block_of(match, comparison));
  sort_and_drop_repeats(anchors);
  return anchors;
}

}  // namespace tseed
