#include "core/places/reseeder.hpp"

#include "core/places/occurrence_walk.hpp"
#include "core/places/repeat_stretches.hpp"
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
}

TSEED_HOT_LOOP void Reseeder::list_repeats(const SearchOptions& options, const ReadBatch& batch,
                                           std::span<const Match> smems) {
  repeats_.clear();
  const auto add_repeats = [&](u64 i, std::span<const LocusFinder::Locus> loci) {
    const Match& smem = smems[i];
    if (smem.length < options.reseed_length || loci.size() > options.reseed_loci) return;
    const i64 start = mirror(smem.at, smem.length, batch.query_length());
    for_each_repeat(index_.breaks.repeats(), batch.query(), start, start + smem.length, [&](i64 begin, i64 end) {
      if (end - begin >= options.min_length) repeats_.push_back({&smem, {begin, end}, std::max<u64>(loci.size(), 1)});
    });
  };
  finder_.find_each(
      smems, batch.query(), [&](u64 i) { return smems[i].length < options.reseed_length ? 0 : options.reseed_loci; },
      add_repeats);
}

void Reseeder::start_searches(PackedBases query) {
  const KmerTable& table = index_.kmers;
  const auto first_kmer = [&](const Lane* lane) { return query.kmer_at(lane->from - table.k(), table.k()); };
  for (const Lane* lane : starting_) prefetch(&table[first_kmer(lane)]);
  for (Lane* lane : starting_) {
    const u64 kmer = first_kmer(lane);
    const i64 at = lane->from - table.k();
    const Interval rows{index_.moves.cursor(table[kmer].top), index_.moves.cursor(table[kmer].bottom)};
    lane->state = {rows, {kmer, at, Toehold::Source::kKmer}, at};
    index_.moves.prefetch_rows(rows);
    lane->plateaus.clear();
    stepping_.push_back(lane);
  }
  starting_.clear();
}

/// Every string searched for lies in an SMEM, so no step fails.
TSEED_HOT_LOOP void Reseeder::step_searches(PackedBases query, i64 min_length) {
  const MoveTable moves = index_.moves;
  const auto stop = [&](Lane* lane) {
    lane->unjudged = lane->accepted = lane->plateaus.size();
    (lane->unjudged > 0 ? judging_ : finished_).push_back(lane);
    return false;
  };
  const auto step = [&](Lane* lane) {
    State& state = lane->state;
    if (state.at == lane->limit) return stop(lane);
    const u64 top_run = state.rows.top.run;
    moves.narrow(state.rows, query[state.at - 1]);
    if (state.rows.top.run != top_run) state.toehold = {state.rows.top.run, state.at, Toehold::Source::kRunHead};
    state.rows = {moves.follow(state.rows.top), moves.follow(state.rows.bottom)};
    --state.at;
    moves.prefetch_rows(state.rows);
    return true;
  };
  // Returns whether the lane stepped.
  const auto take_turn = [&](Lane* lane) {
    State& state = lane->state;
    moves.settle(state.rows);
    if (lane->from - state.at < min_length) return step(lane);
    const u64 count = moves.count(state.rows);
    if (count <= lane->repeat.smem->count) return stop(lane);
    if (!lane->plateaus.empty() && lane->plateaus.back().count == count) {
      lane->plateaus.back().last_rows = state.rows;
      lane->plateaus.back().last_at = state.at;
      return step(lane);
    }
    lane->plateaus.push_back({state, state.rows, state.at, count, {}});
    // A locus seldom has more than a row for each genome. If one does, the search only runs on for nothing.
    if (count > lane->repeat.too_few * index_.parameters.genomes) return step(lane);
    index_.breaks.prefetch_bucket(moves.key(state.rows.top));
    doubted_.push_back(lane);
    return false;
  };
  doubted_.clear();
  std::erase_if(stepping_, [&](Lane* lane) { return !take_turn(lane); });
  for (const Lane* lane : doubted_) index_.breaks.prefetch_breaks(moves.key(lane->state.rows.top));
  for (Lane* lane : doubted_) {
    const auto [first, end] = index_.breaks.within(lane->state.rows, moves);
    if (end - first < lane->repeat.too_few) {
      lane->plateaus.pop_back();
      stop(lane);
    } else if (step(lane)) {
      stepping_.push_back(lane);
    }
  }
}

/// Judges one plateau of each search.
void Reseeder::judge_searches(PackedBases query) {
  judged_.clear();
  for (Lane* lane : judging_) {
    const Plateau& plateau = lane->plateaus[--lane->unjudged];
    judged_.push_back(describe(*lane, plateau.first.rows, plateau.first.at, plateau.count));
    judged_.back().toehold = plateau.first.toehold;
  }
  resolve_toeholds(index_, judged_);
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

Match Reseeder::describe(const Lane& lane, const Interval& rows, i64 at, u64 count) {
  return {lane.repeat.smem->piece, at, lane.from - at, count, rows, {}, {}, kNoDiagonal, true, true, true};
}

bool Reseeder::advance(Lane& lane, i64 query_length, i64 min_length, std::vector<Match>& found) {
  const Plateau* longest = lane.accepted > 0 ? &lane.plateaus[lane.accepted - 1] : nullptr;
  const i64 reached = longest != nullptr ? longest->last_at : lane.from - min_length + 1;
  if (lane.goes_right) {
    const i64 match_end = query_length - reached;
    if (longest != nullptr && match_end >= lane.window_end) {
      found.push_back(describe(lane, longest->last_rows, reached, longest->count));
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
