#include "core/places/reseeder.hpp"

#include "core/index/step_group.hpp"
#include "core/places/repeat_stretches.hpp"
#include "core/places/toeholds.hpp"
#include "core/support/dispatch.hpp"

namespace tseed {

void Reseeder::reseed(const SearchOptions& options, const ReadBatch& batch, std::span<const Match> smems,
                      std::vector<Match>& found) {
  list_repeats(options, batch, smems);
  // The longest go first, so that the lanes run dry together.
  std::sort(repeats_.begin(), repeats_.end(),
            [](const Repeat& a, const Repeat& b) { return a.bases.length() > b.bases.length(); });
  auto next = repeats_.begin();
  const auto take_repeat = [&](Lane& lane) {
    if (next == repeats_.end()) return false;
    lane.repeat = *next++;
    lane.limit = lane.start = lane.repeat.bases.begin;
    lane.from = lane.window_end = lane.start + options.min_length;
    lane.goes_right = false;
    return true;
  };
  for (auto* stage : {&starting_, &stepping_, &judging_, &finished_}) stage->clear();
  for (Lane& lane : lanes_) {
    if (take_repeat(lane)) starting_.push_back(&lane);
  }
  while (!starting_.empty() || !stepping_.empty() || !judging_.empty()) {
    start_searches(batch.query());
    // Judging waits until it has enough searches to overlap their accesses.
    while (judging_.size() < stepping_.size()) step_searches(batch.query(), options.min_length);
    judge_searches(batch.query());
    for (Lane* lane : finished_) {
      if (advance(*lane, batch.query_length(), options.min_length, found) || take_repeat(*lane))
        starting_.push_back(lane);
    }
    finished_.clear();
  }
  // Any lane may get the longest repeat next time, and a warm workspace must not allocate.
  u64 most = 0;
  for (const Lane& lane : lanes_) most = std::max(most, lane.plateaus.capacity());
  for (Lane& lane : lanes_) lane.plateaus.reserve(most);
}

TSEED_HOT_LOOP void Reseeder::list_repeats(const SearchOptions& options, const ReadBatch& batch,
                                           std::span<const Match> smems) {
  repeats_.clear();
  const auto add_repeats = [&](u64 i, std::span<const LocusFinder::Locus> loci) {
    const Match& smem = smems[i];
    if (smem.length < options.reseed_length || loci.size() > options.reseed_loci) return;
    const i64 start = mirror(smem.at, smem.length, batch.query_length());
    for_each_repeat(index_.breaks.repeats(), batch, start, start + smem.length, [&](i64 begin, i64 end) {
      if (end - begin >= options.min_length) repeats_.push_back({&smem, {begin, end}, std::max<u64>(loci.size(), 1)});
    });
  };
  finder_.find_each(
      smems, batch.query(), [&](u64 i) { return smems[i].length < options.reseed_length ? 0 : options.reseed_loci; },
      add_repeats);
}

void Reseeder::start_searches(PackedBases query) {
  const KmerTable& table = index_.kmers;
  for (const Lane* lane : starting_) table.prefetch_interval(table.kmer_before(query, lane->from));
  for (Lane* lane : starting_) {
    const u64 kmer = table.kmer_before(query, lane->from);
    const i64 at = lane->from - table.k();
    lane->state = {table[kmer], {kmer, at, Toehold::Source::kKmer}, at};
    lane->plateaus.clear();
    stepping_.push_back(lane);
  }
  starting_.clear();
}

/// Every string searched for lies in an SMEM, so no step fails.
TSEED_HOT_LOOP void Reseeder::step_searches(PackedBases query, i64 min_length) {
  const auto stop = [&](Lane* lane) {
    lane->unjudged = lane->accepted = lane->plateaus.size();
    (lane->unjudged > 0 ? judging_ : finished_).push_back(lane);
  };
  u64 kept = 0;
  const auto go_on = [&](Lane* lane) {
    if (lane->state.at == lane->limit) return stop(lane);
    stepping_[kept++] = lane;
  };
  const auto step = [&](u64 i, RunTable::Spot top) {
    Lane* lane = stepping_[i];
    State& state = lane->state;
    const u32 base = query[state.at - 1];
    const Interval rows = index_.runs.step(state.rows, top, base);
    const Toehold below{state.rows.begin, state.at, Toehold::Source::kBelowRow};
    state = {rows, !RunTable::has_letter(top, base) ? below : state.toehold, state.at - 1};
    if (lane->from - state.at < min_length) return go_on(lane);
    if (rows.size() <= lane->repeat.smem->count()) return stop(lane);
    if (!lane->plateaus.empty() && lane->plateaus.back().last_rows.size() == rows.size()) {
      lane->plateaus.back().last_rows = rows;
      lane->plateaus.back().last_at = state.at;
      return go_on(lane);
    }
    lane->plateaus.push_back({state, rows, state.at, {}});
    // A locus seldom has more than a row for each genome. If one does, the search only runs on for nothing.
    if (rows.size() > lane->repeat.too_few * index_.parameters.genomes) return go_on(lane);
    index_.breaks.prefetch_bucket(rows);
    doubted_.push_back(lane);
  };
  doubted_.clear();
  locate_each(index_.runs, stepping_.size(), [&](u64 i) { return stepping_[i]->state.rows; }, step);
  for (const Lane* lane : doubted_) index_.breaks.prefetch_breaks(lane->state.rows);
  for (Lane* lane : doubted_) {
    const auto [first, end] = index_.breaks.within(lane->state.rows);
    if (end - first < lane->repeat.too_few) {
      lane->plateaus.pop_back();
      stop(lane);
    } else {
      go_on(lane);
    }
  }
  stepping_.resize(kept);
}

/// Judges one plateau of each search.
void Reseeder::judge_searches(PackedBases query) {
  judged_.clear();
  for (Lane* lane : judging_) {
    const Plateau& plateau = lane->plateaus[--lane->unjudged];
    judged_.push_back(describe(*lane, plateau.first.rows, plateau.first.at));
    judged_.back().toehold = plateau.first.toehold;
  }
  resolve_toeholds(index_, query, judged_);
  u64 kept = 0;
  const auto judge = [&](u64 i, std::span<const LocusFinder::Locus> loci) {
    Lane* lane = judging_[i];
    lane->plateaus[lane->unjudged].top = judged_[i].top;
    if (loci.size() <= lane->repeat.too_few) lane->accepted = lane->unjudged;
    const u64 exact = std::count_if(loci.begin(), loci.end(), [](const auto& locus) { return locus.exact; });
    if (lane->unjudged == 0 || exact > lane->repeat.too_few) {
      finished_.push_back(lane);
    } else {
      judging_[kept++] = lane;
    }
  };
  finder_.find_each(judged_, query, [&](u64 i) { return judging_[i]->repeat.too_few; }, judge);
  judging_.resize(kept);
}

Match Reseeder::describe(const Lane& lane, const Interval& rows, i64 at) {
  return {lane.repeat.smem->piece, at, lane.from - at, rows, {}, {}, kNoDiagonal, true, true, true};
}

bool Reseeder::advance(Lane& lane, i64 query_length, i64 min_length, std::vector<Match>& found) {
  const Plateau* longest = lane.accepted > 0 ? &lane.plateaus[lane.accepted - 1] : nullptr;
  const i64 reached = longest != nullptr ? longest->last_at : lane.from - min_length + 1;
  if (lane.goes_right) {
    const i64 match_end = query_length - reached;
    if (longest != nullptr && match_end >= lane.window_end) {
      found.push_back(describe(lane, longest->last_rows, reached));
      found.back().top = longest->top - static_cast<u64>(longest->first.at - reached);
    }
    lane.window_end = std::max(lane.window_end, match_end + 1);
    ++lane.start;
  } else {
    lane.start = reached;
  }
  lane.goes_right = !lane.goes_right && longest != nullptr;
  lane.window_end = std::max(lane.window_end, lane.start + min_length);
  lane.limit = lane.goes_right ? query_length - lane.repeat.bases.end : lane.start;
  lane.from = lane.goes_right ? query_length - lane.start : lane.window_end;
  return lane.window_end <= lane.repeat.bases.end;
}

}  // namespace tseed
