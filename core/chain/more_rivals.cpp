#include "core/chain/more_rivals.hpp"

#include <algorithm>

namespace tseed {
namespace {

Range read_bases(const Chain& chain) { return {chain.read_start, chain.read_end}; }

bool share_a_place(const Chain& a, const Chain& b) {
  const auto near = [](u64 x, u64 y) { return std::max(x, y) - std::min(x, y) <= kSamePlace; };
  return a.sequence == b.sequence && a.reverse == b.reverse && (near(a.start, b.start) || near(a.end, b.end));
}

}  // namespace

void append_with_more_rivals(const ChainResults& usual, const ChainResults& wider, u64 read, u64 max_rivals,
                             ChainResults& results) {
  const std::span<const Chain> known = usual.chains[read];
  const auto parts =
      known.first(std::ranges::count_if(known, [](const Chain& one) { return (one.flags & Chain::kRival) == 0; }));
  u64 room = max_rivals - (known.size() - parts.size());
  const auto append = [&](const ChainResults& source, const Chain& chain) -> Chain& {
    const u64 number = &chain - source.chains.items.data();
    results.anchors.append_list(source.anchors[number]);
    results.odds.push_back(source.odds[number]);
    return results.chains.items.emplace_back(chain);
  };
  auto next = known.begin();
  for (const Chain& chain : wider.chains[read]) {
    const auto part = std::ranges::find_if(parts, [&](const Chain& one) {
      return 2 * read_bases(one).overlap(read_bases(chain)) >
             std::min(read_bases(one).length(), read_bases(chain).length());
    });
    if (room == 0 || part == parts.end() ||
        std::ranges::any_of(known, [&](const Chain& one) { return share_a_place(one, chain); }))
      continue;
    const std::int32_t score = std::min(chain.score, part->rival_score);
    while (next != known.end() && ((next->flags & Chain::kRival) == 0 || next->score >= score)) append(usual, *next++);
    Chain& rival = append(wider, chain);
    rival.flags |= Chain::kRival | Chain::kUncounted;
    rival.part = part->part;
    rival.score = score;
    rival.rival_score = rival.mapq = 0;
    --room;
  }
  while (next != known.end()) append(usual, *next++);
  results.chains.end_list();
  results.haplotype_places.append_list(usual.haplotype_places[read]);
}

}  // namespace tseed
