#include "core/chain/chain_report.hpp"

namespace tseed {

void ChainReport::write(const Ranking& ranking, const Doubts& doubts, u64 max_rivals) {
  bool is_off_reference = !doubts.strays.empty() && 2 * stray_bases(doubts.strays) >= read_length_;
  u32 number = 0;
  for (const Ranking::Part& part : ranking.parts()) {
    const MappingQuality quality = judge_part(part, candidates_.anchors_of(*part.best), read_length_, doubts);
    if (number == 0) is_off_reference = quality.is_off_reference;
    Chain& chain = add_chain(*part.best, number++);
    chain.rival_score = static_cast<std::int32_t>(part.rival_score);
    chain.flags = quality.is_off_reference ? Chain::kOffReference : 0;
    chain.mapq = quality.mapq;
    chain.mapq_alone = quality.alone;
  }
  for (const Ranking::Rival& rival : ranking.rivals().first(std::min<u64>(ranking.rivals().size(), max_rivals))) {
    const MappingQuality quality =
        judge_part({rival.chain}, candidates_.anchors_of(*rival.chain), read_length_, doubts);
    Chain& chain = add_chain(*rival.chain, rival.part);
    chain.flags = Chain::kRival | (quality.is_off_reference ? Chain::kOffReference : 0);
    chain.mapq_alone = quality.alone;
  }
  results_.chains.end_list();
  if (is_off_reference) add_haplotype_place(doubts.strays);
  results_.haplotype_places.end_list();
}

Chain& ChainReport::add_chain(const Candidate& candidate, u32 part) {
  const bool reverse = candidate.strand % 2 != 0;
  const auto length = static_cast<i64>(catalog_.sequence_length(candidate.strand / 2));
  const auto start_of = [reverse](Range bases, i64 whole) { return reverse ? whole - bases.end : bases.begin; };
  const std::span<const Stripe> anchors = candidates_.anchors_of(candidate);
  for (u64 i = 0; i < anchors.size(); ++i) {
    const Stripe& anchor = anchors[reverse ? anchors.size() - 1 - i : i];
    results_.anchors.items.push_back({static_cast<u64>(start_of(anchor.reference(), length)),
                                      static_cast<u32>(start_of(anchor.read, read_length_)),
                                      static_cast<u32>(anchor.read.length())});
  }
  results_.anchors.end_list();

  Chain& chain = results_.chains.items.emplace_back();
  chain.sequence = candidate.strand / 2;
  chain.reverse = reverse ? 1 : 0;
  chain.start = start_of(candidate.reference, length);
  chain.end = chain.start + candidate.reference.length();
  chain.read_start = candidate.read.begin;
  chain.read_end = candidate.read.end;
  chain.matches = candidate.matches;
  chain.columns = candidate.columns;
  chain.score = static_cast<std::int32_t>(candidate.score);
  chain.part = part;
  return chain;
}

/// Where the whole read would lie, if it went on along the diagonal of its longest stray seed.
void ChainReport::add_haplotype_place(std::span<const StraySeed> strays) {
  const auto is_shorter = [](const StraySeed& a, const StraySeed& b) { return a.read.length() < b.read.length(); };
  const StraySeed& longest = *std::max_element(strays.begin(), strays.end(), is_shorter);
  Place place = catalog_.place(longest.position, longest.read.length());
  place.offset -= std::min<u64>(place.offset, place.reverse ? read_length_ - longest.read.end : longest.read.begin);
  results_.haplotype_places.items.push_back(place);
}

}  // namespace tseed
