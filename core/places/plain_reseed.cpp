#include "core/places/plain_reseed.hpp"

#include "core/places/repeat_stretches.hpp"
#include "core/search/plain_search.hpp"

namespace tseed {

void reseed_plainly(const Index& index, const SearchOptions& options, const ReadBatch& batch, const Match& smem,
                    LocusFinder& finder, std::vector<Match>& found) {
  if (smem.length < options.reseed_length) return;
  const PackedBases query = batch.query();
  const u64 own_loci = finder.find(smem, query, options.reseed_loci).size();
  if (own_loci > options.reseed_loci) return;
  const u64 too_few = std::max<u64>(own_loci, 1);

  const Stepper stepper(index.runs, index.samples);
  const auto describe = [&](const Stepper::State& state, i64 at, i64 length) {
    return Match{smem.piece, at, length, state.rows, {}, stepper.top_position(state), kNoDiagonal, true, true, true};
  };
  // Rows that a step keeps all of keep their loci, so a search judges each count once.
  u64 accepted_count = 0;
  const auto has_more_loci = [&](const Stepper::State& state, i64 at, i64 length) {
    if (length < options.min_length) return true;
    const u64 count = state.rows.size();
    if (count <= smem.count()) return false;
    if (length > options.min_length && count == accepted_count) return true;
    accepted_count = count;
    return finder.find(describe(state, at, length), query, too_few).size() > too_few;
  };
  const auto search = [&](i64 limit, i64 end) {
    PlainMatch match{end, {}};
    std::optional<Stepper::State> longer = stepper.start(query[end - 1]);
    while (longer && has_more_loci(*longer, match.at - 1, end - match.at + 1)) {
      match = {match.at - 1, *longer};
      if (match.at == limit || !stepper.step(*longer, query[match.at - 1])) break;
    }
    return match;
  };
  const auto reseed = [&](i64 begin, i64 end) {
    find_smems(search, batch.query_length(), {begin, end}, options.min_length,
               [&](Range seed, const Stepper::State& state) {
                 found.push_back(describe(state, batch.query_length() - seed.end, seed.length()));
               });
  };

  const i64 begin = mirror(smem.at, smem.length, batch.query_length());
  for_each_repeat(index.breaks.repeats(), batch, begin, begin + smem.length, options.min_length, reseed);
}

}  // namespace tseed
