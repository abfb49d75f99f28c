#include "core/places/toeholds.hpp"

#include <utility>

#include "core/index/step_batch.hpp"
#include "core/support/dispatch.hpp"

namespace tseed {
namespace {

using Source = Toehold::Source;

/// A match on its way from a toehold to a stored position.
struct Walk {
  Match* match;
  Toehold toehold;
  /// The row that is followed, and then the number of its sample.
  u64 row;
  i64 at;
};

/// Takes a group of matches through each stage together, so that their accesses overlap.
class WalkGroup {
 public:
  WalkGroup(const Index& index, PackedBases query)
      : index_(index), runs_(index.runs), query_(query), batch_(index.runs) {}

  [[nodiscard]] bool is_full() const { return count_ == walks_.size(); }
  void add(Match& match) { walks_[count_++] = {&match, match.toehold, 0, 0}; }

  void resolve() {
    search_again();
    walk_to_samples(find_rows());
    count_ = 0;
  }

 private:
  static constexpr u32 kMost = StepBatch::kMost;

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

  /// Leaves in busy_ the walks that must go on to a sample, and returns how many they are.
  u32 find_rows() {
    const PackedArray& stored = index_.kmers.toeholds();
    u32 count = 0;
    for (Walk& walk : std::span(walks_).first(count_)) {
      walk.at = walk.toehold.at;
      walk.row = walk.toehold.number;
      if (walk.toehold.source == Source::kKmer) {
        stored.prefetch_item(walk.row);
      } else {
        runs_.prefetch_directory(walk.row);
        busy_[count++] = &walk;
      }
    }
    fetch_blocks(count);
    for (Walk& walk : std::span(walks_).first(count_)) {
      if (walk.toehold.source == Source::kKmer) finish(walk, {stored[walk.row]});
      if (walk.toehold.source == Source::kBelowRow) walk.row = runs_.next_with(walk.row, query_[walk.at - 1]);
    }
    return count;
  }

  void fetch_blocks(u32 count) {
    for (u32 i = 0; i < count; ++i) spots_[i] = runs_.guess(busy_[i]->row);
    for (const RunTable::Spot& spot : std::span(spots_).first(count)) runs_.prefetch_block(spot, FetchNow{});
    for (const RunTable::Spot& spot : std::span(spots_).first(count))
      prefetch(spot.block + (RunTable::is_short(spot) ? 1 : 0));
  }

  /// Samples::walk_to_sample.
  void walk_to_samples(u32 count) {
    const RankedBits& sampled = index_.samples.sampled();
    std::array<Walk*, kMost> arrived;
    u32 arrivals = 0;
    while (count > 0) {
      fetch_blocks(count);
      // The walks that are at the first row of a run, or at a separator.
      std::array<std::pair<u32, RunTable::Image>, kMost> heads;
      u32 head_count = 0;
      for (u32 i = 0; i < count; ++i) {
        const RunTable::Image image = runs_.follow(runs_.settle(spots_[i]));
        Walk& walk = *busy_[i];
        if (image.letter == kNoBase) [[unlikely]] {
          finish(walk, index_.samples.fragment_head(runs_, walk.row));
        }
        heads[head_count] = {i, image};
        head_count += u32{image.run != RunTable::kInside} | u32{image.letter == kNoBase};
        runs_.prefetch_directory(walk.row = image.row);
        --walk.at;
      }
      for (const auto& [i, image] : std::span(heads).first(head_count)) {
        if (image.letter != kNoBase) sampled.prefetch_bit(image.run);
      }
      while (head_count > 0) {
        const auto [i, image] = heads[--head_count];
        if (image.letter != kNoBase) {
          if (!sampled[image.run]) continue;
          ++busy_[i]->at;
          sampled.prefetch_rank(busy_[i]->row = image.run);
          arrived[arrivals++] = busy_[i];
        }
        busy_[i] = busy_[--count];
      }
    }
    const PackedArray& positions = index_.samples.positions();
    for (Walk* walk : std::span(arrived).first(arrivals)) positions.prefetch_item(walk->row = sampled.rank(walk->row));
    for (const Walk* walk : std::span(arrived).first(arrivals)) finish(*walk, {positions[walk->row]});
  }

  /// The position is the top row's when the search is at walk.at.
  static void finish(const Walk& walk, TextPos position) {
    walk.match->top = position + static_cast<u64>(walk.match->at - walk.at);
  }

  const Index& index_;
  const RunTable& runs_;
  PackedBases query_;
  std::array<Walk, kMost> walks_;
  u64 count_ = 0;
  /// Those that a stage is still working on.
  std::array<Walk*, kMost> busy_;
  std::array<RunTable::Spot, kMost> spots_;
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
