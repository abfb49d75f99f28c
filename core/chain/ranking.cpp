#include "core/chain/ranking.hpp"

#include <tuple>

#include "core/chain/scoring.hpp"

namespace tseed {
namespace {

constexpr i64 kOwnedBases = 8;
/// Two chains that come this close, at one of their ends, are two ways to align at one place.
constexpr i64 kSamePlace = 16;

bool is_same_place(const Candidate& a, const Candidate& b) {
  if (a.strand != b.strand || a.reference.overlap(b.reference) <= 0) return false;
  const i64 at_begin = (a.reference.begin - a.read.begin) - (b.reference.begin - b.read.begin);
  const i64 at_end = (a.reference.end - a.read.end) - (b.reference.end - b.read.end);
  return std::min(std::abs(at_begin), std::abs(at_end)) <= kSamePlace;
}

}  // namespace

/// The best part that shares with a chain half of the shorter's bases.
u32 Ranking::part_under(const Candidate& chain) const {
  u32 found = kNoPart;
  u32 tried = kNoPart;
  i64 owned = 0;
  for (auto cell = static_cast<i64>(divide_up(chain.scored.begin, kOwnedBases)); cell * kOwnedBases < chain.scored.end;
       ++cell) {
    owned += owners_[cell] != kNoPart ? kOwnedBases : 0;
    if (owners_[cell] >= found || owners_[cell] == tried) continue;
    tried = owners_[cell];
    const Range other = parts_[tried].best->scored;
    if (2 * other.overlap(chain.scored) > std::min(other.length(), chain.scored.length())) found = tried;
  }
  // A chain across the border of two parts may share half with neither, and yet adds nothing.
  return found == kNoPart && owned >= chain.scored.length() ? tried : found;
}

void Ranking::rank(Candidates& candidates, i64 read_length, u64 dice) {
  parts_.clear();
  rivals_.clear();
  std::vector<Candidate>& chains = candidates.chains;
  if (chains.size() == 1) parts_.push_back({chains.data()});
  if (chains.size() <= 1) return;

  // Of two places that the pangenome matches equally well, the one that needs fewer variants is the likelier.
  const auto merit = [dice](const Candidate& chain) {
    const u64 place = static_cast<u64>(chain.reference.begin) * kHashMultiplier + chain.strand;
    return std::tuple{chain.score, 2 * chain.matches - chain.columns, (place ^ dice) * kHashMultiplier,
                      chain.anchors.begin};
  };
  std::sort(chains.begin(), chains.end(), [&](const Candidate& a, const Candidate& b) { return merit(a) > merit(b); });
  owners_.assign(read_length / kOwnedBases + 1, kNoPart);
  for (const Candidate& chain : chains) {
    const u32 number = part_under(chain);
    if (number == kNoPart) {
      for (auto cell = static_cast<i64>(divide_up(chain.scored.begin, kOwnedBases));
           cell * kOwnedBases < chain.scored.end; ++cell) {
        owners_[cell] = std::min(owners_[cell], static_cast<u32>(parts_.size()));
      }
      parts_.push_back({&chain});
      continue;
    }
    Part& part = parts_[number];
    if (is_same_place(chain, *part.best)) continue;
    part.rival_score = std::max(part.rival_score, chain.score);
    part.close_rivals += chain.score + kEditCost >= part.rival_score ? 1 : 0;
    rivals_.push_back({&chain, number});
  }
}

}  // namespace tseed
