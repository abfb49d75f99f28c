#include "core/decide/ranking.hpp"

#include <tuple>

namespace tseed {
namespace {

using Role = Standing::Role;

/// A further part needs a breakpoint, which is as rare as this. A read that goes on into a repeat that the index lacks
/// needs none.
constexpr float kLikelyRelative = -40;

/// One occurrence of a seed is one origin of the read, however many places its haplotype's bases have.
bool share_an_origin(const Candidates& found, const Candidate& one, const Candidate& other) {
  const std::span<const u32> others = found.vouchers_of(other);
  return std::ranges::any_of(found.vouchers_of(one),
                             [&](u32 voucher) { return std::ranges::binary_search(others, voucher); });
}

void find_role(const Query& query, Candidates& found, u32 number) {
  Candidate& own = found.all[number];
  const Range bases = own.given(query);
  own.standing.role = Role::kPart;
  own.standing.part = number;
  i64 left = bases.length();
  i64 most_shared = 0;
  u32 nearest = number;
  for (u32 i = 0; i < number; ++i) {
    const Candidate& part = found.all[i];
    const i64 shared = bases.overlap(part.given(query));
    if (part.standing.role != Role::kPart || shared <= 0) continue;
    left -= shared;
    if (shared > most_shared) std::tie(most_shared, nearest) = std::pair{shared, i};
    if (2 * shared > std::min(bases.length(), part.read().length()) && !share_an_origin(found, own, part)) {
      std::tie(left, nearest) = std::pair{0, i};
      break;
    }
  }
  if (nearest == number || kMatchGain * left >= query.profile->least_gain) return;
  own.standing.role = share_an_origin(found, own, found.all[nearest]) ? Role::kShadow : Role::kRival;
  own.standing.part = nearest;
}

void draw_among_equals(const Query& query, Candidates& found) {
  const auto wait_of = [&](const Candidate& one) {
    return wait_in_draw(one, query.dice, one.stands_for * from_decibels(-one.rarity));
  };
  for (auto rival = found.all.rbegin(); rival != found.all.rend(); ++rival) {
    Candidate& part = found.all[rival->standing.part];
    if (rival->standing.role != Role::kRival || rival->evidence != part.evidence || rival->gain != part.gain ||
        rival->rarity > part.rarity + kWidestDraw || wait_of(*rival) >= wait_of(part))
      continue;
    std::swap(*rival, part);
    std::swap(rival->standing.role, part.standing.role);
  }
}

void judge_part(const Query& query, Candidates& found, u32 part, const Doubts& doubts) {
  Candidate& own = found.all[part];
  const Range bases = own.given(query);
  double others = doubts.odds() + own.stands_for - 1;
  for (Candidate& rival : found.all) {
    if (rival.standing.role != Role::kRival) continue;
    float weight = kImpossible;
    if (rival.standing.part == part) {
      weight = weight_beside(rival, own, doubts);
      rival.standing.is_close = weight > -kHorizon;
    } else if (2 * bases.overlap(rival.given(query)) > bases.length()) {
      // It has lost to another part, but may still tell where these bases come from.
      weight = doubts.scale * static_cast<float>(found.gain_within(query, rival, bases) - found.path_of(own).gain());
    }
    if (weight > -kHorizon) others += rival.stands_for * from_decibels(weight);
  }
  own.standing.is_off_reference = doubts.off_reference() > 0;
  own.standing.is_a_relative = part > 0 && doubts.is_in_repeat && doubts.divergence.weight() > kLikelyRelative;
  own.standing.mapq = mapq_of(others);
}

}  // namespace

double lot_of(const Candidate& candidate, u64 dice) {
  u64 lot =
      ((static_cast<u64>(candidate.begin.reference) * kHashMultiplier + candidate.strand) ^ dice) * kHashMultiplier;
  lot = (lot ^ (lot >> 32)) * kHashMultiplier;
  return static_cast<double>((lot >> 11) + 1) * 0x1p-53;
}

void rank(const Query& query, Candidates& found) {
  if (found.all.size() > 1) {
    std::ranges::sort(found.all, std::greater(), [](const Candidate& one) {
      return std::tuple{one.merit(), one.gain, one.strand, one.begin.reference, one.begin.read};
    });
  }
  for (u32 i = 0; i < found.all.size(); ++i) find_role(query, found, i);
  if (found.all.size() > 1) draw_among_equals(query, found);
}

void judge_parts(const Model& model, const Query& query, Candidates& found, std::optional<u32> paired) {
  for (u32 part = 0; part < found.all.size(); ++part) {
    if (part != paired && found.all[part].standing.role == Role::kPart)
      judge_part(query, found, part, model.doubts(query, found, found.all[part]));
  }
}

void add_extras(const Query& query, const Candidates& more, Candidates& found) {
  const u64 decided = found.all.size();
  for (Candidate extra : more.all) {
    const Path path = more.path_of(extra);
    const std::span<const Candidate> known(found.all.data(), decided);
    const auto has_its_place = [&](const Candidate& one) {
      return one.strand == extra.strand && path.shares_a_pair_with(found.path_of(one));
    };
    const auto part = std::ranges::find_if(known, [&](const Candidate& one) {
      return one.standing.role == Role::kPart &&
             2 * one.given(query).overlap(extra.given(query)) > extra.read().length();
    });
    if (part == known.end() || std::ranges::any_of(known, has_its_place)) continue;
    extra.standing = {.role = Role::kExtra, .part = part->standing.part};
    extra.edits = {std::ssize(found.edits), std::ssize(found.edits) + std::ssize(path.edits)};
    extra.vouchers = {};
    found.edits.insert(found.edits.end(), path.edits.begin(), path.edits.end());
    found.all.push_back(extra);
  }
}

void promote(Candidates& found, u32 rival) {
  const u32 part = found.all[rival].standing.part;
  std::swap(found.all[part].standing.role, found.all[rival].standing.role);
  for (Candidate& candidate : found.all) {
    if (candidate.standing.part == part) candidate.standing.part = rival;
  }
}

}  // namespace tseed
