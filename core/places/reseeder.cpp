#include "core/places/reseeder.hpp"

#include <utility>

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
    lane.window = {lane.repeat.bases.begin, options.min_length};
    // The filter of repeats has all but said that the first window has two loci.
    const bool guesses = lane.repeat.is_guessed_at && lane.repeat.too_few == 1;
    lane.start_before_guess = guesses ? lane.window.start : kNoGuess;
    return aim(lane, guesses, batch.query_length());
  };
  for (auto* stage : {&starting_, &judging_, &walking_, &finished_}) stage->clear();
  walked_.clear();
  stepping_count_ = 0;
  for (Lane& lane : lanes_) {
    if (take_repeat(lane)) starting_.push_back(&lane);
  }
  while (!starting_.empty() || stepping_count_ > 0 || !judging_.empty() || !walking_.empty()) {
    start_searches(batch.query());
    step_searches(batch.query());
    check_paused(batch.query());
    // Judging waits until it has enough searches to overlap their accesses.
    if (judging_.size() >= stepping_count_ + finished_.size()) judge_searches(batch.query());
    // A walk to hidden breaks has hundreds of steps, each of which waits for the last. So those wait even longer.
    if (walking_.size() > stepping_count_ + judging_.size() + finished_.size()) judge_by_walks(batch.query());
    for (Lane* lane : finished_) {
      if (advance(*lane, batch.query_length(), found) || take_repeat(*lane)) starting_.push_back(lane);
    }
    finished_.clear();
  }
  // Any lane may get the longest repeat next time, and a warm workspace must not allocate.
  u64 most = 0;
  for (const Lane& lane : lanes_) most = std::max(most, lane.plateaus.size());
  for (Lane& lane : lanes_) lane.plateaus.resize(most);
}

TSEED_HOT_LOOP void Reseeder::list_repeats(const SearchOptions& options, const ReadBatch& batch,
                                           std::span<const Match> smems) {
  repeats_.clear();
  const auto add_repeats = [&](u64 i, std::span<const LocusFinder::Locus> loci) {
    const Match& smem = smems[i];
    if (smem.length < options.reseed_length || loci.size() > options.reseed_loci) return;
    const i64 start = mirror(smem.at, smem.length, batch.query_length());
    const bool is_exact = options.min_length >= index_.breaks.context_length() && !loci.empty() &&
                          std::ranges::all_of(loci, &LocusFinder::Locus::exact);
    for_each_repeat(index_.breaks.repeats(), batch, start, start + smem.length, options.min_length,
                    [&](i64 begin, i64 end) {
                      if (end - begin >= options.min_length)
                        repeats_.push_back({&smem, {begin, end}, std::max<u64>(loci.size(), 1), is_exact});
                    });
  };
  finder_.find_each(
      smems, batch.query(), LocusFinder::Choice::kAny,
      [&](u64 i) { return smems[i].length < options.reseed_length ? 0 : options.reseed_loci; }, add_repeats);
}

void Reseeder::start_searches(PackedBases query) {
  const KmerTable& table = index_.kmers;
  for (const Lane* lane : starting_) table.prefetch_interval(table.kmer_before(query, lane->from));
  for (Lane* lane : starting_) {
    lane->at = lane->from - table.k();
    lane->long_enough_at = lane->from - lane->window.min_length;
    // A locus seldom has more than a row for each genome. If one does, the search only runs on for nothing.
    lane->doubted_count = std::max(lane->repeat.smem->count(), lane->repeat.too_few * index_.parameters.genomes);
    lane->plateau_count = 0;
    const Interval rows = table[table.kmer_before(query, lane->from)];
    index_.runs.prefetch_directory(rows.end);
    go_on(*lane, rows, query);
  }
  starting_.clear();
}

void Reseeder::go_on(Lane& lane, Interval rows, PackedBases query) {
  constexpr u64 kUsualPlateaus = 32;
  if (lane.plateau_count + 2 > lane.plateaus.size()) lane.plateaus.resize(2 * lane.plateau_count + kUsualPlateaus);
  batch_.set(stepping_count_, rows, query[lane.at - 1]);
  stepping_[stepping_count_++] = &lane;
}

/// Every string searched for lies in an SMEM, so no step fails. Whether one loses rows cannot be guessed, so the loop
/// takes no branch: it always writes a plateau, and counts it only if it is new.
TSEED_HOT_LOOP void Reseeder::step_searches(PackedBases query) {
  batch_.aim(stepping_count_);
  batch_.step(true);
  u32 kept = 0;
  u32 paused = 0;
  for (u32 i = 0, count = stepping_count_; i < count; ++i) {
    Lane& lane = *stepping_[i];
    const Interval rows = batch_.result(i);
    const i64 at = --lane.at;
    const u32 is_new = u32{rows.size() != batch_.ends[i] - batch_.begins[i]} | u32{at == lane.long_enough_at};
    lane.plateaus[lane.plateau_count] = {rows, batch_.begins[i], at, !batch_.keeps_top(i)};
    lane.plateau_count += is_new;
    const u32 pauses = (is_new & u32{at <= lane.long_enough_at} & u32{rows.size() <= lane.doubted_count}) |
                       u32{at == lane.limit} | u32{lane.plateau_count + 2 > lane.plateaus.size()};
    batch_.set(kept, rows, query[at - 1]);
    stepping_[kept] = paused_[paused] = &lane;
    kept += 1 - pauses;
    paused += pauses;
  }
  stepping_count_ = kept;
  paused_count_ = paused;
}

TSEED_HOT_LOOP void Reseeder::check_paused(PackedBases query) {
  const auto paused = std::span(paused_).first(paused_count_);
  const auto last_of = [](const Lane* lane) -> const Plateau& { return lane->plateaus[lane->plateau_count - 1]; };
  const auto is_doubted = [&](const Lane* lane) {
    return last_of(lane).at == lane->at && lane->at <= lane->long_enough_at &&
           last_of(lane).rows.size() <= lane->doubted_count;
  };
  const auto has_own_rows = [&](const Lane* lane) { return last_of(lane).rows.size() <= lane->repeat.smem->count(); };
  const auto has_few_breaks = [&](const Lane* lane) {
    return lane->from - lane->at >= index_.breaks.context_length() &&
           index_.breaks.has_fewer_than(last_of(lane).rows, lane->repeat.too_few);
  };
  for (const Lane* lane : paused) {
    if (is_doubted(lane) && !has_own_rows(lane)) index_.breaks.prefetch_bucket(last_of(lane).rows.begin);
  }
  for (const Lane* lane : paused) {
    if (is_doubted(lane) && !has_own_rows(lane)) index_.breaks.prefetch_breaks(last_of(lane).rows.begin);
  }
  for (Lane* lane : paused) {
    const Interval rows = lane->plateaus[lane->plateau_count - (last_of(lane).at == lane->at ? 1 : 0)].rows;
    if (is_doubted(lane) && (has_own_rows(lane) || has_few_breaks(lane))) {
      --lane->plateau_count;
    } else if (lane->at == lane->limit) {
      lane->plateaus[lane->plateau_count] = {{}, rows.begin, lane->at - 1, false};
    } else {
      go_on(*lane, rows, query);
      continue;
    }
    lane->unjudged = lane->accepted = lane->plateau_count;
    const bool is_found = lane->is_long_enough(lane->unjudged);
    const bool guesses = is_found && !lane->goes_right && lane->repeat.is_guessed_at;
    if (guesses) lane->start_before_guess = lane->window.start;
    (is_found && !guesses ? judging_ : finished_).push_back(lane);
  }
}

/// Judges one plateau of each search.
void Reseeder::judge_searches(PackedBases query) {
  judged_.clear();
  for (Lane* lane : judging_) {
    const Plateau* plateau = &lane->plateaus[--lane->unjudged];
    judged_.push_back(describe(*lane, plateau->rows, plateau->at));
    while (!plateau->has_lost_top && plateau != lane->plateaus.data()) --plateau;
    judged_.back().toehold = plateau->has_lost_top
                                 ? Toehold{plateau->top_before, plateau->at + 1, Toehold::Source::kBelowRow}
                                 : Toehold{index_.kmers.kmer_before(query, lane->from), lane->from - index_.kmers.k(),
                                           Toehold::Source::kKmer};
  }
  resolve_toeholds(index_, query, judged_);
  u64 kept = 0;
  finder_.find_each(
      judged_, query, LocusFinder::Choice::kStored, [&](u64 i) { return judging_[i]->repeat.too_few; },
      [&](u64 i, std::span<const LocusFinder::Locus> loci) {
        Lane* lane = judging_[i];
        if (loci.empty()) {
          walking_.push_back(lane);
          walked_.push_back(judged_[i]);
        } else if (judge(*lane, judged_[i], loci)) {
          finished_.push_back(lane);
        } else {
          judging_[kept++] = lane;
        }
      });
  judging_.resize(kept);
}

void Reseeder::judge_by_walks(PackedBases query) {
  finder_.find_each(
      walked_, query, LocusFinder::Choice::kAny, [&](u64 i) { return walking_[i]->repeat.too_few; },
      [&](u64 i, std::span<const LocusFinder::Locus> loci) {
        (judge(*walking_[i], walked_[i], loci) ? finished_ : judging_).push_back(walking_[i]);
      });
  walking_.clear();
  walked_.clear();
}

bool Reseeder::judge(Lane& lane, const Match& plateau, std::span<const LocusFinder::Locus> loci) {
  if (lane.unjudged + 1 == lane.accepted) lane.top = plateau.top;
  if (loci.size() <= lane.repeat.too_few) lane.accepted = lane.unjudged;
  const u64 exact = std::count_if(loci.begin(), loci.end(), [](const auto& locus) { return locus.exact; });
  const i64 length = lane.from - lane.plateaus[lane.unjudged + 1].at - 1;
  if (exact > lane.repeat.too_few && length >= lane.window.end() - lane.window.start)
    lane.start_before_guess = kNoGuess;
  return !lane.is_long_enough(lane.unjudged) || exact > lane.repeat.too_few;
}

Match Reseeder::describe(const Lane& lane, const Interval& rows, i64 at) {
  return {lane.repeat.smem->piece, at, lane.from - at, rows, {}, {}, kNoDiagonal, true, true, true};
}

bool Reseeder::advance(Lane& lane, i64 query_length, std::vector<Match>& found) {
  if (lane.goes_right && lane.start_before_guess != kNoGuess) {
    lane.window.start = std::exchange(lane.start_before_guess, kNoGuess);
    lane.repeat.is_guessed_at = false;
    return aim(lane, false, query_length);
  }
  const Plateau* longest = lane.is_long_enough(lane.accepted) ? &lane.plateaus[lane.accepted - 1] : nullptr;
  const i64 reached = (longest != nullptr ? longest[1].at : lane.long_enough_at) + 1;
  if (lane.goes_right) {
    if (lane.window.take_right_search(query_length - reached) && longest != nullptr) {
      found.push_back(describe(lane, {longest[1].top_before, longest[1].top_before + longest->rows.size()}, reached));
      found.back().top = lane.top - static_cast<u64>(longest->at - reached);
    }
  } else {
    lane.window.take_left_search(reached);
  }
  return aim(lane, !lane.goes_right && longest != nullptr, query_length);
}

bool Reseeder::aim(Lane& lane, bool goes_right, i64 query_length) {
  lane.goes_right = goes_right;
  lane.limit = lane.goes_right ? query_length - lane.repeat.bases.end : lane.window.start;
  lane.from = lane.goes_right ? query_length - lane.window.start : lane.window.end();
  return lane.window.end() <= lane.repeat.bases.end;
}

}  // namespace tseed
