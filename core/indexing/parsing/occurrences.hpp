#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <tuple>

#include "core/index/reference_map.hpp"
#include "core/indexing/means.hpp"
#include "core/indexing/parsing/numbering.hpp"
#include "core/indexing/tools/slice_file.hpp"

namespace tseed {

/// A run of a parse's BWT: occurrences of one symbol that are adjacent when sorted by what follows them.
struct ParseRun {
  PhraseId symbol;
  Uint48 rows;
  /// Where in T the first and the last of them start.
  Uint48 first;
  Uint48 last;
};

/// The runs of a parse's BWT, listed for each phrase. They are far fewer than the occurrences.
///
/// The rows of equal phrase suffixes are their phrases' occurrences in the order of what follows (Kuhnle and others,
/// 2020). A Suffix has a `phrase`, and an `offset` in bases from that phrase's start.
class Occurrences {
 public:
  /// Adjacent rows, with the positions of the first and the last.
  struct Rows {
    u64 count;
    u64 first;
    u64 last;
  };

  /// What a symbol stands for. Several may have one phrase.
  struct Meaning {
    PhraseId phrase;
    /// Its occurrences need not map to one place.
    bool is_mixed = false;
    bool is_sole_symbol = true;
  };

  /// The file holds ParseRuns. Several threads call `meaning_of`.
  Occurrences(const SliceFile& runs, u64 phrase_count, const std::function<Meaning(PhraseId)>& meaning_of,
              const Means& means);

  /// Notes where each run lies in R, given the length of each phrase, so that its suffixes need not ask the map.
  void find_loci(const std::function<u64(PhraseId)>& length_of, const ReferenceMap& map, const Workers& workers);

  [[nodiscard]] u64 first_run(PhraseId phrase) const { return starts_[phrase]; }
  [[nodiscard]] bool is_mixed(u64 run) const { return runs_[run].is_mixed; }
  /// Whether all the occurrences of its phrase have one symbol.
  [[nodiscard]] bool is_sole_symbol(u64 run) const { return runs_[run].is_sole_symbol; }
  /// ReferenceMap::locus_key() at an offset in a run's first occurrence, if that lies in one segment.
  [[nodiscard]] std::optional<i64> locus_key(u64 run, u64 offset) const {
    const u64 key = runs_[run].locus_key;
    if (key == kSeveralSegments) return std::nullopt;
    return key == ReferenceMap::kUnmapped ? key : key + 2 * offset;
  }

  /// For one who takes suffixes in order, and has come to number i.
  template <class Suffix>
  void prefetch_ahead(std::span<const Suffix> suffixes, u64 i) const {
    constexpr u64 kAhead = 16;
    if (i + 2 * kAhead >= suffixes.size()) return;
    prefetch(&starts_[suffixes[i + 2 * kAhead].phrase]);
    prefetch(&runs_[starts_[suffixes[i + kAhead].phrase]]);
    prefetch(&runs_[starts_[suffixes[i + kAhead].phrase + 1]].rows_before);
  }

  /// Of a suffix, in the runs that have some numbers.
  template <class Suffix>
  [[nodiscard]] Rows rows_in(const Suffix& suffix, u64 begin, u64 end) const {
    return {runs_[end].rows_before - runs_[begin].rows_before, runs_[begin].first + suffix.offset,
            runs_[end - 1].last + suffix.offset};
  }

  /// Of some equal suffixes together.
  template <class Suffix>
  [[nodiscard]] Rows all_rows(std::span<const Suffix> equal) const {
    Rows all{};
    u64 least = ~u64{0};
    u64 most = 0;
    for (const Suffix& suffix : equal) {
      const u64 begin = starts_[suffix.phrase];
      const u64 end = starts_[suffix.phrase + 1];
      const Rows own = rows_in(suffix, begin, end);
      all.count += own.count;
      if (runs_[begin].follower <= least)
        std::tie(least, all.first) = std::pair<u64, u64>{runs_[begin].follower, own.first};
      if (runs_[end - 1].follower >= most)
        std::tie(most, all.last) = std::pair<u64, u64>{runs_[end - 1].follower, own.last};
    }
    return all;
  }

  /// What is left of one suffix's runs.
  struct Head {
    u64 follower;
    u64 next;
    u64 suffix;
  };

  /// Calls visit(suffix, begin, end) for the runs of some equal suffixes, in the order of their rows.
  template <class Suffix, class Visit>
  void merge(std::span<const Suffix> equal, std::vector<Head>& heap, Visit visit) const {
    const auto comes_later = [](const Head& a, const Head& b) { return a.follower > b.follower; };
    for (u64 i = 0; i < equal.size(); ++i)
      heap.push_back({runs_[starts_[equal[i].phrase]].follower, starts_[equal[i].phrase], i});
    std::make_heap(heap.begin(), heap.end(), comes_later);
    while (!heap.empty()) {
      std::pop_heap(heap.begin(), heap.end(), comes_later);
      const Head head = heap.back();
      heap.pop_back();
      u64 stop = starts_[equal[head.suffix].phrase + 1];
      if (!heap.empty() && heap.front().follower < runs_[stop - 1].follower) {
        const auto is_earlier = [&](const Run& run) { return run.follower < heap.front().follower; };
        stop = std::partition_point(&runs_[head.next], &runs_[stop], is_earlier) - runs_.data();
        heap.push_back({runs_[stop].follower, stop, head.suffix});
        std::push_heap(heap.begin(), heap.end(), comes_later);
      }
      visit(equal[head.suffix], head.next, stop);
    }
  }

 private:
  /// No key is this, since R starts with a separator.
  static constexpr u64 kSeveralSegments = 1;

  struct alignas(32) Run {
    /// Its number in the parse's BWT.
    Uint48 follower;
    /// In all the runs before it here.
    Uint48 rows_before;
    Uint48 first;
    Uint48 last;
    Uint48 locus_key;
    bool is_mixed;
    bool is_sole_symbol;
  };

  std::vector<Uint48> starts_;
  /// With one more at the end.
  std::vector<Run> runs_;
};

}  // namespace tseed
