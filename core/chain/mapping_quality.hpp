#pragma once

#include <limits>

#include "core/chain/hit.hpp"
#include "core/chain/ranking.hpp"

namespace tseed {

/// What may be as good as a chain, besides the other chains.
struct Doubts {
  /// What a match scores by chance somewhere in the reference.
  i64 chance_score = 0;
  /// The least by which it leads any place that was not traced.
  i64 lead_over_untraced = std::numeric_limits<i64>::max();
  std::span<const StraySeed> strays;
};

struct MappingQuality {
  u8 mapq = 0;
  /// As Chain::mapq_alone.
  u8 alone = 0;
  /// A haplotype's own sequence matches the read better.
  bool is_off_reference = false;
};

MappingQuality judge_part(const Ranking::Part& part, std::span<const Stripe> anchors, i64 read_length,
                          const Doubts& doubts);

/// The bases of a read that lie in stray seeds.
i64 stray_bases(std::span<const StraySeed> strays);

}  // namespace tseed
