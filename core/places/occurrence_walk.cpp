#include "core/places/occurrence_walk.hpp"

namespace tseed {
namespace {

constexpr u64 kGroup = 64;

const PackedArray& stored_positions(const Index& index, Toehold::Source source) {
  if (source == Toehold::Source::kKmer) return index.kmers.toeholds();
  return source == Toehold::Source::kNode ? index.tunnels.node_toeholds() : index.tunnels.mark_toeholds();
}

/// Samples::walk_to_sample for up to kGroup matches at once.
void resolve_group(const Index& index, std::span<Match> matches) {
  struct Walk {
    Match* match;
    Cursor row;
    u64 steps;
  };
  std::array<Walk, kGroup> walks;
  u64 count = 0;
  for (Match& match : matches) {
    if (match.toehold.source == Toehold::Source::kRunHead) {
      walks[count++] = {&match, {match.toehold.number, 0}, 0};
      index.moves.prefetch_run(match.toehold.number);
    } else {
      stored_positions(index, match.toehold.source).prefetch_item(match.toehold.number);
    }
  }
  // Walks that have reached their sample gather at the end.
  for (u64 walking = count; walking > 0;) {
    for (u64 i = walking; i-- > 0;) {
      Walk& walk = walks[i];
      index.moves.settle(walk.row);
      if (walk.row.offset == 0 && index.moves.is_sampled(walk.row.run)) {
        index.samples.prefetch_sample_bucket(walk.row.run);
        std::swap(walk, walks[--walking]);
      } else {
        walk.row = index.moves.follow(walk.row);
        index.moves.prefetch_run(walk.row.run);
        ++walk.steps;
      }
    }
  }
  for (u64 i = 0; i < count; ++i) index.samples.prefetch_sample(walks[i].row.run);
  for (u64 i = 0; i < count; ++i) walks[i].match->top = index.samples.sample(walks[i].row.run) + walks[i].steps;
  for (Match& match : matches) {
    const Toehold& toehold = match.toehold;
    if (toehold.source != Toehold::Source::kRunHead)
      match.top = {stored_positions(index, toehold.source)[toehold.number]};
    match.top = match.top - static_cast<u64>(toehold.at - match.at);
  }
}

}  // namespace

void resolve_toeholds(const Index& index, std::span<Match> matches) {
  for (u64 first = 0; first < matches.size(); first += kGroup) {
    resolve_group(index, matches.subspan(first, std::min(kGroup, matches.size() - first)));
  }
}

}  // namespace tseed
