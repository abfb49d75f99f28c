#include "core/chain/ranking.hpp"

#include <cmath>
#include <numeric>
#include <tuple>

#include "core/chain/mapping_quality.hpp"

namespace tseed {
namespace {

constexpr i64 kOwnedBases = 8;

template <class Item, class Order>
bool share_any(std::span<const Item> a, std::span<const Item> b, Order order) {
  for (auto one = a.begin(), other = b.begin(); one != a.end() && other != b.end();) {
    const int side = order(*one, *other);
    if (side == 0) return true;
    ++(side < 0 ? one : other);
  }
  return false;
}

bool is_same_place(const Candidates& candidates, const Candidate& a, const Candidate& b) {
  // One occurrence of a seed is one origin of the read, however many places its haplotype's bases have.
  if (share_any(candidates.witnesses_of(a), candidates.witnesses_of(b), [](u32 x, u32 y) {
        return x == y ? 0 : x < y ? -1 : 1;
      }))
    return true;
  if (a.strand != b.strand || a.reference.overlap(b.reference) <= 0) return false;
  const i64 at_begin = (a.reference.begin - a.read.begin) - (b.reference.begin - b.read.begin);
  const i64 at_end = (a.reference.end - a.read.end) - (b.reference.end - b.read.end);
  return std::min(std::abs(at_begin), std::abs(at_end)) <= kSamePlace ||
         share_any(candidates.anchors_of(a), candidates.anchors_of(b), [](const Stripe& x, const Stripe& y) {
           return x.diagonal == y.diagonal && x.read.overlap(y.read) >= kSamePlace ? 0
                  : x.read.end < y.read.end                                        ? -1
                                                                                   : 1;
         });
}

/// A hash of a place and the dice.
u64 lot_of(const Candidate& chain, u64 dice) {
  const u64 place = static_cast<u64>(chain.reference.begin) * kHashMultiplier + chain.strand;
  const u64 mixed = (place ^ dice) * kHashMultiplier;
  return (mixed ^ (mixed >> 32)) * kHashMultiplier;
}

}  // namespace

/// Leaves in numbers_ the parts that share with a chain half of the shorter's bases, the best first.
void Ranking::find_parts_under(const Candidate& chain) {
  numbers_.clear();
  u32 tried = kNoPart;
  i64 owned = 0;
  for (auto cell = static_cast<i64>(divide_up(chain.scored.begin, kOwnedBases)); cell * kOwnedBases < chain.scored.end;
       ++cell) {
    if (owners_[cell] == kNoPart) continue;
    owned += kOwnedBases;
    if (std::exchange(tried, owners_[cell]) == owners_[cell]) continue;
    const Range other = parts_[tried]->scored;
    if (2 * other.overlap(chain.scored) > std::min(other.length(), chain.scored.length())) numbers_.push_back(tried);
  }
  // A chain across the border of two parts may share half with neither, and yet adds nothing.
  if (numbers_.empty() && tried != kNoPart && owned >= chain.scored.length()) numbers_.push_back(tried);
  std::sort(numbers_.begin(), numbers_.end());
  numbers_.erase(std::unique(numbers_.begin(), numbers_.end()), numbers_.end());
}

void Ranking::rank(Candidates& candidates, i64 read_length, u64 dice) {
  parts_.clear();
  rivals_.clear();
  std::vector<Candidate>& chains = candidates.chains;
  if (chains.size() == 1) parts_.push_back(chains.data());
  if (chains.size() <= 1) return;

  const auto merit = [dice](const Candidate& chain) {
    return std::tuple{usual_weight(chain), chain.score, lot_of(chain, dice), chain.anchors.begin};
  };
  std::sort(chains.begin(), chains.end(), [&](const Candidate& a, const Candidate& b) { return merit(a) > merit(b); });
  owners_.assign(read_length / kOwnedBases + 1, kNoPart);
  for (const Candidate& chain : chains) {
    find_parts_under(chain);
    const auto is_there = [&](u32 part) { return is_same_place(candidates, chain, *parts_[part]); };
    if (std::any_of(numbers_.begin(), numbers_.end(), is_there)) continue;
    for (const u32 part : numbers_) rivals_.push_back({&chain, part, part == numbers_[0]});
    if (!numbers_.empty()) continue;
    for (auto cell = static_cast<i64>(divide_up(chain.scored.begin, kOwnedBases));
         cell * kOwnedBases < chain.scored.end; ++cell) {
      owners_[cell] = std::min(owners_[cell], static_cast<u32>(parts_.size()));
    }
    parts_.push_back(&chain);
  }
  draw_among_equals(dice);
  if (parts_.size() > 1) sort_parts();
}

/// Places that match equally well are drawn in proportion to their weights. Always taking the heaviest would leave
/// a copy without reads wherever one haplotype differs from it.
void Ranking::draw_among_equals(u64 dice) {
  // A place that is this much rarer is never drawn.
  constexpr float kWidestDraw = 10;
  const auto wait_of = [dice](const Candidate& chain) {
    const double uniform = static_cast<double>((lot_of(chain, dice) >> 11) + 1) * 0x1p-53;
    return -std::log(uniform) * from_decibels(chain.rarity);
  };
  for (auto rival = rivals_.rbegin(); rival != rivals_.rend(); ++rival) {
    const Candidate*& best = parts_[rival->part];
    const Candidate& chain = *rival->chain;
    if (!rival->is_listed || chain.evidence != best->evidence || chain.scored != best->scored ||
        chain.score != best->score)
      continue;
    if (chain.rarity <= best->rarity + kWidestDraw && wait_of(chain) < wait_of(*best)) std::swap(rival->chain, best);
  }
}

void Ranking::sort_parts() {
  numbers_.resize(parts_.size());
  std::iota(numbers_.begin(), numbers_.end(), 0);
  const auto precedes = [](const Candidate* a, const Candidate* b) {
    return a->score != b->score ? a->score > b->score : a < b;
  };
  std::sort(numbers_.begin(), numbers_.end(), [&](u32 a, u32 b) { return precedes(parts_[a], parts_[b]); });
  owners_.resize(std::max(owners_.size(), parts_.size()));
  for (u32 rank = 0; rank < numbers_.size(); ++rank) owners_[numbers_[rank]] = rank;
  for (Rival& rival : rivals_) rival.part = owners_[rival.part];
  std::sort(parts_.begin(), parts_.end(), precedes);
  std::ranges::sort(rivals_, {}, [](const Rival& rival) { return std::pair{rival.part, rival.chain}; });
}

}  // namespace tseed
