#pragma once

#include "core/support/bases.hpp"

namespace tseed {

enum class Task {
  kSmems,
  /// Every window of min_length bases that starts at a multiple of kmer_step and occurs.
  kKmers,
  /// The longest suffix of each read that occurs, which may be empty.
  kLongestSuffix,
};

struct SearchOptions {
  Task task = Task::kSmems;
  Encoding encoding = Encoding::kAscii;
  i64 min_length = 19;
  u64 min_count = 1;
  i64 kmer_step = 1;
  bool tunnels = true;
  /// A tandem repeat can have an SMEM at each period, whose lengths add up to the square of its own. With this, such a
  /// piece gets instead matches that each start where the one before ended.
  bool bounds_overlap = false;

  u64 max_positions = 0;
  bool loci = false;
  u64 max_loci = 16;
  bool overhangs = false;
  bool genomes = false;

  /// SMEMs at least this long with at most this many loci are searched for matches with more.
  bool reseed = false;
  i64 reseed_length = 28;
  u64 reseed_loci = 10;

  [[nodiscard]] bool wants_places() const { return max_positions > 0 || loci || genomes || reseed; }
};

/// Work done, in the paper's units.
struct SearchCounters {
  u64 steps = 0;
  /// Whole jumps, and those in which a match ended.
  u64 jumps = 0;
  /// Searches that started in a tunnel, and at the k-mer table.
  u64 landings = 0;
  u64 table_lookups = 0;
  u64 filter_probes = 0;

  SearchCounters& operator+=(const SearchCounters& more) {
    steps += more.steps;
    jumps += more.jumps;
    landings += more.landings;
    table_lookups += more.table_lookups;
    filter_probes += more.filter_probes;
    return *this;
  }
};

}  // namespace tseed
