#include "core/places/toeholds.hpp"

#include <utility>

#include "core/index/sample_walks.hpp"
#include "core/index/step_batch.hpp"
#include "core/support/dispatch.hpp"

namespace tseed {
namespace {

using Source = Toehold::Source;

/// A match on its way from a toehold to a stored position.
struct Walk {
  Match* match;
  Toehold toehold;
  /// How far a search that is made again has come.
  i64 at;
};

/// Takes a group of matches through each stage together, so that their accesses overlap.
class WalkGroup {
 public:
  WalkGroup(const Index& index, PackedBases query)
      : index_(index), runs_(index.runs), query_(query), batch_(index.runs) {}

  [[nodiscard]] bool is_full() const { return count_ == walks_.size(); }
  void add(Match& match) { walks_[count_++] = {&match, match.toehold, 0}; }

  void resolve() {
    search_again();
    find_positions();
    count_ = 0;
  }

 private:
  static constexpr u32 kMost = std::min(StepBatch::kMost, SampleWalks::kMost);

  /// A search that landed in a tunnel took no steps for its first bases. They are taken now.
  void search_again() {
    const KmerTable& table = index_.kmers;
    const auto end_of = [](const Walk& walk) { return walk.match->at + walk.match->length; };
    u32 count = 0;
    for (Walk& walk : std::span(walks_).first(count_)) {
      busy_[count] = &walk;
      count += walk.toehold.source == Source::kSearch ? 1 : 0;
    }
    for (const Walk* walk : std::span(busy_).first(count))
      table.prefetch_interval(table.kmer_before(query_, end_of(*walk)));
    u32 kept = 0;
    const auto go_on = [&](Walk& walk, Interval rows) {
      batch_.set(kept, rows, query_[walk.at - 1]);
      busy_[kept] = &walk;
      kept += walk.at > walk.match->toehold.at ? 1 : 0;
    };
    for (Walk* walk : std::span(busy_).first(count)) {
      const i64 end = end_of(*walk);
      const bool uses_table = end - walk->toehold.at >= table.k();
      const u64 kmer = table.kmer_before(query_, end);
      const Interval rows = uses_table ? table[kmer] : runs_.base_interval(query_[end - 1]);
      walk->at = end - (uses_table ? table.k() : 1);
      walk->toehold = {uses_table ? kmer : rows.begin, walk->at, uses_table ? Source::kKmer : Source::kRow};
      go_on(*walk, rows);
    }
    while ((count = std::exchange(kept, 0)) > 0) {
      batch_.aim(count);
      batch_.step(true);
      for (u32 i = 0; i < count; ++i) {
        Walk& walk = *busy_[i];
        // A store through a chosen pointer takes no branch.
        Toehold unused;
        (batch_.keeps_top(i) ? unused : walk.toehold) = {batch_.begins[i], walk.at--, Source::kBelowRow};
        go_on(walk, batch_.result(i));
      }
    }
  }

  void find_positions() {
    const PackedArray& stored = index_.kmers.toeholds();
    const std::span<const Walk> walks(walks_.data(), count_);
    for (const Walk& walk : walks) {
      const u64 number = walk.toehold.number;
      walk.toehold.source == Source::kKmer ? stored.prefetch_item(number)
                                           : runs_.prefetch_block(runs_.guess(number), FetchNow{});
    }
    SampleWalks walking(runs_, index_.samples);
    for (u64 i = 0; i < walks.size(); ++i) {
      const auto [number, at, source] = walks[i].toehold;
      if (source == Source::kKmer) {
        finish(walks[i], {stored[number]});
      } else {
        walking.add(i, source == Source::kBelowRow ? runs_.next_with(number, query_[at - 1]) : number);
      }
    }
    while (walking.size() > 0) {
      for (const auto& [i, position] : walking.advance()) finish(walks[i], position);
    }
  }

  /// The position is the top row's when the search was where its toehold was noted.
  static void finish(const Walk& walk, TextPos position) {
    walk.match->top = position + static_cast<u64>(walk.match->at - walk.toehold.at);
  }

  const Index& index_;
  const RunTable& runs_;
  PackedBases query_;
  std::array<Walk, kMost> walks_;
  u64 count_ = 0;
  /// Those that are searching again.
  std::array<Walk*, kMost> busy_;
  StepBatch batch_;
};

}  // namespace

TSEED_HOT_LOOP void resolve_toeholds(const Index& index, PackedBases query, std::span<Match> matches) {
  WalkGroup group(index, query);
  for (u64 i = 0; i < matches.size(); ++i) {
    if (!matches[i].has_top()) group.add(matches[i]);
    if (group.is_full() || i + 1 == matches.size()) group.resolve();
  }
}

}  // namespace tseed
