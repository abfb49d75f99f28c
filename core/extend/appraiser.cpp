#include "core/extend/appraiser.hpp"

#include <cmath>
#include <limits>
#include <numeric>
#include <tuple>

#include "core/support/dispatch.hpp"

namespace tseed {
namespace {

/// What some bases of the read lose on a path, or by its clips, beside what they would gain if they matched.
i64 loss_within(const Query& query, const Path& path, bool is_reverse, Range bases) {
  const std::array clips = query.clips_on(is_reverse);
  return kMatchGain * bases.length() - path.gain_within(bases) +
         (bases.begin == 0 && path.begin.read > 0 ? clips[0] : 0) +
         (bases.end == query.length && path.end.read < query.length ? clips[1] : 0);
}

/// Calls visit(edit) for those that lie inside some bases of the read. A gap needs one of them on each side.
template <class Visit>
void for_each_edit_inside(const Path& path, Range bases, Visit visit) {
  const auto first =
      std::ranges::lower_bound(path.edits, bases.begin, {}, [](const Edit& edit) { return i64{edit.read}; });
  for (Edit& edit : std::span(first, path.edits.end())) {
    if (edit.read >= bases.end) return;
    if (!edit.is_gap() || (edit.read > bases.begin && edit.end().read < bases.end)) visit(edit);
  }
}

/// Not if the bases outside each edit gain more than all the edits from there outward lose.
bool may_be_trimmed(const Path& path, i64 longest_indel) {
  i64 lost = 0;
  i64 most_to_end = 0;
  bool may = false;
  for (const Edit& edit : path.edits) {
    most_to_end = std::max(most_to_end, kMatchGain * edit.read - lost);
    lost += edit.charge();
    may |= kMatchGain * (edit.read - path.begin.read) <= lost || edit.length > longest_indel;
  }
  return !path.edits.empty() && (may || most_to_end >= kMatchGain * path.end.read - lost);
}

/// What the reference has is no fault of an assembly. A read may also have it by an edit of another haplotype.
float rarity_of_reference(u64 haplotypes, u64 depth, const Costs& costs) {
  if (haplotypes >= depth) return 0;
  const float share = static_cast<float>(haplotypes) / static_cast<float>(depth);
  const float by_an_edit = std::exp2(-static_cast<float>(costs.substitution()) / 3.0103F);
  return -3.0103F * std::log2(share + (1 - share) * by_an_edit);
}

}  // namespace

float rarity_of(u64 haplotypes, u64 depth) {
  if (haplotypes >= depth) return 0;
  // What fewer than this share of the haplotypes have is more likely a fault of their assemblies than not.
  constexpr float kDoubtedShare = 0.05F;
  const float share = static_cast<float>(haplotypes) / static_cast<float>(depth);
  return -3.0103F * std::log2(share * share * (1 + kDoubtedShare) / (share + kDoubtedShare));
}

void Appraiser::take_hits(Query& query, Candidates& found) {
  std::vector<Hit>& hits = query.clues.hits;
  std::ranges::sort(hits, {}, [](const Hit& hit) {
    return std::tuple{hit.strand, hit.stripe.reference().begin, hit.stripe.read.begin, hit.stripe.read.end,
                      hit.voucher};
  });
  longest_hit_ = 0;
  for (const Hit& hit : hits) longest_hit_ = std::max(longest_hit_, hit.stripe.read.length());
  found.vouchers.clear();
  for (Candidate& candidate : found.all) {
    find_touches(query, candidate.strand, found.path_of(candidate));
    appraise(query, candidate, found);
  }
}

TSEED_HOT_LOOP void Appraiser::find_touches(const Query& query, u32 strand, const Path& path) {
  const std::vector<Hit>& hits = query.clues.hits;
  touches_.clear();
  vouched_.clear();
  const bool is_straight = std::ranges::none_of(path.edits, [](const Edit& edit) { return edit.is_gap(); });
  const auto place = [](const Hit& hit) { return std::pair{hit.strand, hit.stripe.reference().begin}; };
  for (auto hit = std::ranges::lower_bound(hits, std::pair{strand, path.begin.reference - longest_hit_}, {}, place);
       hit != hits.end() && place(*hit) < std::pair{strand, path.end.reference}; ++hit) {
    if (is_straight && hit->stripe.diagonal != path.begin.diagonal()) continue;
    const Range shared = is_straight ? path.read().intersection(hit->stripe.read) : path.shared_with(hit->stripe);
    if (shared.length() <= 0) continue;
    touches_.push_back({static_cast<u32>(hit - hits.begin()), hit->voucher, shared, hit->stripe.read});
    if (hit->voucher != Hit::kNoVoucher) vouched_.push_back(touches_.back());
  }
  const auto is_not_ascending = [](const Touch& one, const Touch& next) { return one.voucher >= next.voucher; };
  if (std::ranges::adjacent_find(vouched_, is_not_ascending) != vouched_.end()) {
    std::ranges::sort(vouched_, {}, &Touch::voucher);
    u64 last = 0;
    for (const Touch& touch : std::span(vouched_).subspan(1)) {
      if (Touch& same = vouched_[last]; touch.voucher == same.voucher) {
        same = {same.hit, same.voucher, same.shared.hull(touch.shared), same.stripe.hull(touch.stripe)};
      } else {
        vouched_[++last] = touch;
      }
    }
    vouched_.resize(last + 1);
  }
  for (const Touch& touch : vouched_)
    for_each_edit_inside(path, touch.shared, [](Edit& edit) { edit.is_known = true; });
}

TSEED_HOT_LOOP void Appraiser::appraise(Query& query, Candidate& candidate, Candidates& found) {
  const Path path = found.path_of(candidate);
  const std::array clips = query.clips_on(candidate.is_reverse());
  candidate.gain = kMatchGain * path.read().length() - (path.begin.read > 0 ? clips[0] : 0) -
                   (path.end.read < query.length ? clips[1] : 0);
  candidate.known_gain = 0;
  for (const Edit& edit : path.edits) {
    candidate.gain -= edit.charge();
    candidate.known_gain += edit.loss - edit.charge();
  }
  candidate.evidence = candidate.gain;
  candidate.hits = 0;
  candidate.strength = 0;
  for (const Touch& touch : touches_) {
    if (touch.shared.overlap(path.read()) <= 0) continue;
    Hit& hit = query.clues.hits[touch.hit];
    hit.is_absorbed |= path.read().holds(touch.stripe);
    candidate.stands_for = std::min(candidate.stands_for, hit.stands_for);
    if (hit.is_sought) continue;
    ++candidate.hits;
    candidate.strength += static_cast<float>(touch.stripe.length()) / hit.loci;
  }
  std::erase_if(vouched_, [&](const Touch& touch) { return touch.shared.overlap(path.read()) <= 0; });
  candidate.vouchers = {};
  if (!vouched_.empty()) weigh_vouchers(query, path, candidate, found);
}

/// A seed's rarity is never worse than taking what it knows for new. Seeds that know nothing only say that the others
/// have a variant which the read lacks, and together that counts as one edit at most.
inline void Appraiser::weigh_vouchers(const Query& query, const Path& path, Candidate& candidate, Candidates& found) {
  const std::vector<Voucher>& vouchers = query.clues.vouchers;
  const bool is_reverse = candidate.is_reverse();
  excused_.clear();
  candidate.vouchers.begin = std::ssize(found.vouchers);
  // Variants that lie this close are mostly inherited together, so only the rarest of them counts.
  constexpr i64 kLinkedBases = 512;
  rarities_.assign(query.length / kLinkedBases + 1, 0);
  u64 fewest_like_reference = candidate.depth;
  const float* beside_it = rarities_.data();
  u64 haplotypes = 0;
  i64 saved = 0;
  for (u64 i = 0; i < vouched_.size(); ++i) {
    const Touch& touch = vouched_[i];
    const Voucher& voucher = vouchers[touch.voucher];
    const Range seed = query.on_strand(voucher.seed, is_reverse);
    i64 own = 0;
    for_each_edit_inside(path, touch.shared, [&](const Edit& edit) { own += edit.loss; });
    // Where the haplotype leaves the path, and not the path the haplotype.
    for (const Range beyond :
         {Range{seed.begin, touch.stripe.begin == touch.shared.begin ? touch.shared.begin : 0},
          Range{touch.stripe.end == touch.shared.end ? touch.shared.end : query.length, seed.end}}) {
      if (beyond.length() <= 0) continue;
      excused_.push_back(beyond);
      own += loss_within(query, path, is_reverse, beyond);
    }
    if (seed != touch.shared) found.vouchers.push_back(touch.voucher);
    haplotypes += voucher.haplotypes;
    saved = std::max(saved, own);
    if (i + 1 < vouched_.size() && vouchers[vouched_[i + 1].voucher].seed == voucher.seed) continue;
    float& of_variants = rarities_[(seed.begin + seed.end) / 2 / kLinkedBases];
    if (saved > 0) {
      of_variants = std::max(of_variants, std::min(rarity_of(haplotypes, candidate.depth), static_cast<float>(saved)));
    } else if (haplotypes < fewest_like_reference) {
      std::tie(fewest_like_reference, beside_it) = std::pair{haplotypes, &of_variants};
    }
    haplotypes = saved = 0;
  }
  candidate.vouchers.end = std::ssize(found.vouchers);
  std::ranges::sort(excused_, {}, &Range::begin);
  for (i64 done = 0; const Range& bases : excused_) {
    if (bases.end > done)
      candidate.evidence += loss_within(query, path, is_reverse, {std::max(done, bases.begin), bases.end});
    done = std::max(done, bases.end);
  }
  const auto all_saved = static_cast<float>(candidate.known_gain + candidate.evidence - candidate.gain);
  const float of_all_variants = std::min(std::accumulate(rarities_.begin(), rarities_.end(), 0.0F), all_saved);
  const float of_the_reference = rarity_of_reference(fewest_like_reference, candidate.depth, query.costs());
  candidate.rarity = of_all_variants + std::max(of_the_reference - std::min(*beside_it, of_all_variants), 0.0F);
}

Range Appraiser::add(Query& query, u32 strand, i64 position, Path path, Candidates& found) {
  find_touches(query, strand, path);
  if (may_be_trimmed(path, query.profile->longest_indel)) {
    const std::array clips = query.clips_on(strand % 2 != 0);
    path = path.best_part({path.begin.read == 0 ? clips[0] : 0, path.end.read == query.length ? clips[1] : 0},
                          query.profile->longest_indel);
  }
  const i64 first = std::ssize(found.edits);
  found.edits.insert(found.edits.end(), path.edits.begin(), path.edits.end());
  const StrandPart& part = parts_.at(position);
  Candidate fresh{.strand = strand,
                  .depth = depth_at(position),
                  .position = position,
                  .shift = part.offsets.holds(path.reference()) ? std::optional(part.shift) : std::nullopt,
                  .begin = path.begin,
                  .end = path.end,
                  .edits = {first, std::ssize(found.edits)},
                  .vouchers = {},
                  .stands_for = std::numeric_limits<float>::max(),
                  .standing = {}};
  appraise(query, fresh, found);
  if (fresh.stands_for == std::numeric_limits<float>::max()) fresh.stands_for = 1;

  // Of two paths at one place, the likelier stays. The haplotypes' knowledge of other bases would serve both alike.
  // Where haplotypes know all the edits of both, the fewer are shown.
  const auto is_as_good = [&](const Candidate& other) {
    if (other.gain == fresh.gain && other.known_gain != fresh.known_gain) return other.known_gain < fresh.known_gain;
    return static_cast<double>(other.gain) - other.rarity >= static_cast<double>(fresh.gain) - fresh.rarity;
  };
  const auto has_its_place = [&](const Candidate& other) {
    return other.strand == strand && path.shares_a_pair_with(found.path_of(other));
  };
  const auto beats_it = [&](const Candidate& other) { return is_as_good(other) && has_its_place(other); };
  const i64 least = std::min(query.profile->least_gain, kMatchGain * query.length);
  if ((fresh.gain < least && path.best_part({}, query.length).gain() < least) ||
      std::ranges::any_of(found.all, beats_it)) {
    found.edits.resize(first);
  } else {
    std::erase_if(found.all, has_its_place);
    found.all.push_back(fresh);
  }
  return path.read();
}

}  // namespace tseed
