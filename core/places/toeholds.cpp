#include "core/places/toeholds.hpp"

#include "core/index/step_group.hpp"
#include "core/support/dispatch.hpp"

namespace tseed {
namespace {

using Source = Toehold::Source;

/// A match on its way from a toehold to a stored position.
struct Walk {
  Match* match;
  Toehold toehold;
  /// The interval of a repeated search, or in `begin` the row of a walk.
  Interval rows;
  i64 at;
  RunTable::Spot guess;
};

/// Takes up to kStepGroup matches through each stage together, so that their accesses overlap.
class WalkGroup {
 public:
  WalkGroup(const Index& index, PackedBases query) : index_(index), runs_(index.runs), query_(query) {}

  [[nodiscard]] bool is_full() const { return count_ == walks_.size(); }
  void add(Match& match) { walks_[count_++] = {&match, match.toehold, {}, 0, {}}; }

  void resolve() {
    search_again();
    find_rows();
    walk_to_samples();
    count_ = 0;
  }

 private:
  /// Moves to the front the walks among the first `count` that `is_wanted`, and returns how many they are.
  template <class IsWanted>
  u64 gather(u64 count, IsWanted is_wanted) {
    return std::partition(walks_.begin(), walks_.begin() + count, is_wanted) - walks_.begin();
  }

  /// A search that landed in a tunnel took no steps for its first bases. They are taken now.
  void search_again() {
    const KmerTable& table = index_.kmers;
    const auto end_of = [](const Walk& walk) { return walk.match->at + walk.match->length; };
    u64 count = gather(count_, [](const Walk& walk) { return walk.toehold.source == Source::kSearch; });
    for (const Walk& walk : std::span(walks_).first(count))
      table.prefetch_interval(table.kmer_before(query_, end_of(walk)));
    for (Walk& walk : std::span(walks_).first(count)) {
      const i64 end = end_of(walk);
      if (end - walk.toehold.at >= table.k()) {
        walk.toehold = {table.kmer_before(query_, end), end - table.k(), Source::kKmer};
        walk.rows = table[walk.toehold.number];
      } else {
        walk.rows = runs_.base_interval(query_[end - 1]);
        walk.toehold = {walk.rows.begin, end - 1, Source::kRow};
      }
      walk.at = walk.toehold.at;
    }
    while ((count = gather(count, [](const Walk& walk) { return walk.at > walk.match->toehold.at; })) > 0) {
      locate_each(
          runs_, count, [&](u64 i) { return walks_[i].rows; },
          [&](u64 i, RunTable::Spot top) {
            Walk& walk = walks_[i];
            const u32 base = query_[walk.at - 1];
            const Interval rows = runs_.step(walk.rows, top, base);
            if (rows.size() < walk.rows.size() && !RunTable::has_letter(top, base)) {
              walk.toehold = {walk.rows.begin, walk.at, Source::kBelowRow};
            }
            walk.rows = rows;
            --walk.at;
          });
    }
  }

  void find_rows() {
    const PackedArray& stored = index_.kmers.toeholds();
    const std::span<Walk> walks(walks_.data(), count_);
    for (const Walk& walk : walks) {
      if (walk.toehold.source == Source::kKmer) {
        stored.prefetch_item(walk.toehold.number);
      } else {
        prefetch(runs_.guess(walk.toehold.number).block);
      }
    }
    for (Walk& walk : walks) {
      const Toehold& toehold = walk.toehold;
      walk.at = toehold.at;
      if (toehold.source == Source::kKmer) finish(walk, {stored[toehold.number]});
      walk.rows.begin = toehold.source == Source::kBelowRow ? runs_.next_with(toehold.number, query_[toehold.at - 1])
                                                            : toehold.number;
    }
    count_ = gather(count_, [](const Walk& walk) { return walk.toehold.source != Source::kKmer; });
  }

  /// Samples::walk_to_sample.
  void walk_to_samples() {
    const RankedBits& sampled = index_.samples.sampled();
    // Walks that have reached a sampled run gather at the end, with its number for their row.
    for (u64 walking = count_; walking > 0;) {
      for (Walk& walk : std::span(walks_).first(walking)) {
        walk.guess = runs_.guess(walk.rows.begin);
        runs_.prefetch_block(walk.guess, fetch_);
        sampled.prefetch_bit(runs_.first_run(walk.guess.block), fetch_);
      }
      fetch_.flush();
      for (u64 i = walking; i-- > 0;) {
        Walk& walk = walks_[i];
        const RunTable::Image image = runs_.follow(runs_.settle(walk.guess));
        if (image.letter == kNoBase) {
          finish(walk, index_.samples.fragment_head(runs_, walk.rows.begin));
        } else if (image.run != RunTable::kInside && sampled[image.run]) {
          sampled.prefetch_rank(walk.rows.begin = image.run, fetch_);
        } else {
          runs_.prefetch_directory(walk.rows.begin = image.row, fetch_);
          --walk.at;
          continue;
        }
        std::swap(walk, walks_[--walking]);
      }
      fetch_.flush();
    }
    const PackedArray& positions = index_.samples.positions();
    const std::span<Walk> walks(walks_.data(), gather(count_, [](const Walk& walk) { return !walk.match->has_top(); }));
    for (Walk& walk : walks) positions.prefetch_item(walk.rows.begin = sampled.rank(walk.rows.begin));
    for (Walk& walk : walks) finish(walk, {positions[walk.rows.begin]});
  }

  /// The position is the top row's when the search is at walk.at.
  static void finish(const Walk& walk, TextPos position) {
    walk.match->top = position + static_cast<u64>(walk.match->at - walk.at);
  }

  const Index& index_;
  const RunTable& runs_;
  PackedBases query_;
  std::array<Walk, kStepGroup> walks_;
  u64 count_ = 0;
  FetchQueue fetch_;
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
