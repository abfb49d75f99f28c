#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "adapters/common/library.hpp"
#include "adapters/sequences/letter_kernels.hpp"

namespace tseed::app {

/// Where a read, or a part of it, may lie: a chain of the library's, or a place that was found near its mate.
struct Place : tseed_chain {
  /// A place near a mate has one, which it holds itself.
  [[nodiscard]] std::span<const tseed_anchor> anchors() const {
    return listed_anchors.empty() ? std::span(&own_anchor, 1) : listed_anchors;
  }
  [[nodiscard]] bool is_rival() const { return (flags & TSEED_CHAIN_RIVAL) != 0; }
  [[nodiscard]] bool is_off_reference() const { return (flags & TSEED_CHAIN_OFF_REFERENCE) != 0; }

  /// Where the read's first base would lie: at it on the forward strand, and just after it on the reverse.
  [[nodiscard]] std::int64_t five_prime() const {
    return reverse != 0 ? static_cast<std::int64_t>(end + read_start) : static_cast<std::int64_t>(start) - read_start;
  }

  std::span<const tseed_anchor> listed_anchors;
  tseed_anchor own_anchor{};
};

/// A read while it is being placed.
struct Mate {
  /// Only A, C, G, T and N. The reverse complement is made when it is first asked for.
  std::string_view strand(bool is_reverse) {
    if (is_reverse && reversed.empty()) {
      reversed.resize(bases.size());
      std::transform(bases.rbegin(), bases.rend(), reversed.begin(), complement_of);
    }
    return is_reverse ? reversed : bases;
  }

  std::string_view bases;
  std::string reversed;
  /// As the library lists chains, and then those near the mate.
  std::vector<Place> places;
  /// Whether it may have more rivals than were listed.
  bool has_unlisted_rivals = false;
  /// It lies in sequence that the reference lacks, at this place on a haplotype.
  const tseed_place* haplotype_place = nullptr;

  /// The place of its primary record, if it has any place, and that record's MAPQ.
  std::size_t chosen = 0;
  int mapq = 0;
};

}  // namespace tseed::app
