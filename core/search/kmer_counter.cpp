#include "core/search/kmer_counter.hpp"

#include "core/index/step_batch.hpp"
#include "core/support/dispatch.hpp"

namespace tseed {

void KmerCounter::count(const ReadBatch& batch, std::span<const Match> smems, i64 k, SearchCounters& counters) {
  k_ = k;
  u64 total = 0;
  for (u64 i = 0; i < smems.size(); ++i) total += own_kmers(smems, i, k).length();
  counts_.resize(total);
  new_groups_.clear();
  i64 done = 0;
  for (u64 i = 0; i < smems.size(); ++i) {
    const Range starts = own_kmers(smems, i, k);
    count_in_tunnels(batch.query(), smems[i], starts, done + starts.end - 1);
    done += starts.length();
  }
  search_groups(batch, counters);
}

/// Of R[start, start + k), by a landing and jumps. 0 where the tunnels do not tell.
inline u64 KmerCounter::count_at(i64 start) const {
  const Tunnels& tunnels = index_.tunnels;
  const std::optional<i64> landing = tunnels.landing_before(start + k_, k_);
  if (!landing) return 0;
  i64 number = *landing;
  i64 left = number * tunnels.stride() - start;
  Node node = tunnels.node(number);
  EntranceRows rows = tunnels.narrow(number, node, k_ - left);
  while (true) {
    const Passage passage = tunnels.pass<false>(number, node, rows, std::min(left, tunnels.length()));
    if (left <= tunnels.length()) return rows.size() - passage.lost;
    rows = passage.exit_of(node, rows);
    left -= tunnels.length();
    node = tunnels.node(number -= tunnels.nodes_per_jump());
    if (node.is_closed()) return 0;
  }
}

TSEED_HOT_LOOP void KmerCounter::count_in_tunnels(PackedBases query, const Match& smem, Range starts, i64 last) {
  const Catalog& catalog = index_.catalog;
  const MinimizerTable& minimizers = index_.minimizers;
  i64 diagonal = smem.diagonal;
  i64 uncounted_from = starts.begin;
  i64 look_from = starts.begin;
  for (i64 at = starts.begin; at < starts.end && k_ >= index_.tunnels.depth();) {
    const i64 position = diagonal == kNoDiagonal ? 0 : at + diagonal;
    const i64 room = position < 1 ? 0 : std::min(starts.end + k_ - 1 - at, catalog.reference_length() - position);
    const i64 agreement = std::max<i64>(0, common_prefix(query, at, catalog.reference(), position, room));
    for (i64 start = at; start + k_ <= at + agreement; ++start) {
      const u64 count = count_at(start + diagonal);
      if (count == 0) continue;
      if (uncounted_from < start) add_groups({uncounted_from, start}, smem.count(), last);
      counts_[last - start] = count;
      uncounted_from = start + 1;
    }
    at += agreement + 1;
    // Differences close together suggest an indel. Asking for a new diagonal costs a miss, so it is done sparingly.
    if (agreement >= 2 || at < look_from || starts.end - at < k_) continue;
    look_from = at + k_;
    const std::optional<MinimizerHit> hit = minimizers.find(minimizers.minimizer(query, at));
    if (hit && !hit->repeated) diagonal = hit->diagonal;
  }
  if (uncounted_from < starts.end) add_groups({uncounted_from, starts.end}, smem.count(), last);
}

void KmerCounter::add_groups(Range starts, u64 least, i64 last) {
  const i64 most = std::min((k_ + 1) / 2, k_ - index_.kmers.k() + 1);
  for (auto count = static_cast<i64>(divide_up(starts.length(), most)); count > 0; --count) {
    const Range own{starts.begin, starts.begin + starts.length() / count};
    new_groups_.push_back({own, {own.begin + k_ - index_.kmers.k(), own.begin + k_}, {}, 0, least, last});
    starts.begin = own.end;
  }
}

inline bool KmerCounter::settle(Group& group) {
  const bool has_common_bases = group.bases.length() + group.starts.length() == k_ + 1;
  if (group.rows.size() == group.least || group.bases.length() == k_) {
    std::fill_n(&counts_[group.last - (group.starts.end - 1)], group.starts.length(), group.rows.size());
    return false;
  }
  if (has_common_bases) {
    halves_.push_back(group);
    halves_.back().starts.begin = group.starts.end = group.starts.begin + group.starts.length() / 2;
  }
  return true;
}

TSEED_HOT_LOOP void KmerCounter::search_groups(const ReadBatch& batch, SearchCounters& counters) {
  constexpr u64 kSideBySide = 128;
  StepBatch steps(index_.runs);
  const RunTable& runs = index_.runs;
  const KmerTable& table = index_.kmers;
  const PackedBases query = batch.query();
  const auto goes_left = [](const Group& group) { return group.bases.begin >= group.starts.end; };
  const auto mirror_kmer = [&](const Group& group) {
    return table.kmer_before(query, batch.query_length() - group.bases.begin);
  };
  halves_.clear();
  stepping_.clear();
  for (std::span<Group> waiting = new_groups_; !waiting.empty() || !stepping_.empty() || !halves_.empty();) {
    for (; stepping_.size() < kSideBySide && !halves_.empty(); halves_.pop_back()) stepping_.push_back(halves_.back());
    const std::span<Group> starting = waiting.first(std::min(waiting.size(), kSideBySide - stepping_.size()));
    waiting = waiting.subspan(starting.size());
    for (const Group& group : starting) {
      table.prefetch_interval(table.kmer_before(query, group.bases.end));
      table.prefetch_interval(mirror_kmer(group));
    }
    for (Group& group : starting) {
      group.rows = table[table.kmer_before(query, group.bases.end)];
      group.mirror_begin = table[mirror_kmer(group)].begin;
      if (settle(group)) stepping_.push_back(group);
    }
    counters.table_lookups += starting.size();
    counters.steps += stepping_.size();
    for (u32 i = 0; i < stepping_.size(); ++i) {
      const Group& group = stepping_[i];
      const u64 begin = goes_left(group) ? group.rows.begin : group.mirror_begin;
      runs.prefetch_directory(begin);
      steps.set(i, {begin, begin + group.rows.size()},
                goes_left(group) ? query[group.bases.begin - 1] : 3 - query[group.bases.end]);
    }
    steps.aim(stepping_.size());
    steps.step(false);
    u64 kept = 0;
    for (u32 i = 0; i < steps.count; ++i) {
      Group& group = stepping_[i];
      const bool is_leftward = goes_left(group);
      is_leftward ? --group.bases.begin : ++group.bases.end;
      const Interval before = steps.rows(i);
      const Interval after = steps.result(i);
      // On the other strand, the rows that are lost to smaller letters go on with greater ones, and lie below.
      u64 other = is_leftward ? group.mirror_begin : group.rows.begin;
      if (after.size() < before.size()) other += before.size() - runs.count_below(before, steps.base(i)) - after.size();
      group.rows = is_leftward ? after : Interval{other, other + after.size()};
      group.mirror_begin = is_leftward ? other : after.begin;
      if (settle(group)) stepping_[kept++] = group;
    }
    stepping_.resize(kept);
  }
}

}  // namespace tseed
