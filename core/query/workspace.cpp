#include "core/query/workspace.hpp"

#include <numeric>
#include <tuple>
#include <utility>

#include "core/places/occurrence_walk.hpp"
#include "core/places/plain_reseed.hpp"
#include "core/places/sole_locus.hpp"
#include "core/places/toeholds.hpp"

namespace tseed {

const Results& Workspace::search(std::span<const Read> reads, const SearchOptions& options) {
  batch_.assign(reads, options.encoding, options.min_length);
  results_.rows.clear();
  // A k-mer that wants its places needs a search of its own, and sparse ones share too little to gain.
  constexpr i64 kLongestSharedStep = 6;
  if (options.task == Task::kKmers && options.tunnels && !options.wants_places() &&
      options.kmer_step <= kLongestSharedStep && options.min_length >= index_.kmers.k()) {
    count_kmers(reads.size(), options);
    return results_;
  }
  if (options.task == Task::kLongestSuffix) batch_.keep_suffixes(reads);
  results_.counters = search_.run(index_, options, batch_, batch_.pieces(), matches_);
  if (options.wants_places() && options.max_positions == 0 && !options.genomes &&
      options.task != Task::kLongestSuffix) {
    take_sole_loci(index_, batch_.query(), matches_);
  }
  if (options.wants_places()) resolve_toeholds(index_, batch_.query(), matches_);
  if (options.reseed) add_reseeds(options);

  list_seeds(reads.size());
  if (options.max_positions > 0) list_positions(options.max_positions);
  if (options.loci) list_loci(options.max_loci, options.overhangs);
  if (options.genomes) genome_lister_.list(matches_, results_.genomes);
  if (options.task == Task::kLongestSuffix) {
    for (const Match& match : matches_) {
      results_.rows.push_back(2 * index_.parameters.fragments + match.rows.begin);
    }
  }
  return results_;
}

void Workspace::add_reseeds(const SearchOptions& options) {
  reseeds_.clear();
  // Without tunnels everything takes its plain way.
  if (options.tunnels && options.min_length >= kShortestContext) {
    reseeder_.reseed(options, batch_, matches_, reseeds_);
  } else {
    for (const Match& smem : matches_) reseed_plainly(index_, options, batch_, smem, finder_, reseeds_);
  }
  // Two SMEMs that overlap can give the same stretch. A longer seed comes before those inside it.
  const auto precedes = [](const Match& a, const Match& b) {
    return std::pair{a.at + a.length, a.length} > std::pair{b.at + b.length, b.length};
  };
  std::sort(reseeds_.begin(), reseeds_.end(), precedes);
  merged_.clear();
  std::merge(matches_.begin(), matches_.end(), reseeds_.begin(), reseeds_.end(), std::back_inserter(merged_), precedes);
  const auto is_same = [](const Match& a, const Match& b) { return a.at == b.at && a.length == b.length; };
  merged_.erase(std::unique(merged_.begin(), merged_.end(), is_same), merged_.end());
  matches_.assign(merged_.begin(), merged_.end());
}

void Workspace::list_seeds(u64 read_count) {
  Lists<Seed>& seeds = results_.seeds;
  seeds.starts.assign(read_count + 1, 0);
  seeds.items.resize(matches_.size());
  for (u64 i = 0; i < matches_.size(); ++i) {
    const Match& match = matches_[i];
    const ReadBatch::Piece& piece = batch_.pieces()[match.piece];
    const u64 start =
        (match.reversed ? mirror(match.at, match.length, batch_.query_length()) : match.at) - piece.origin;
    seeds.items[i] = {start, start + match.length, match.count(), match.reseeded ? Seed::kReseeded : 0, 0};
    ++seeds.starts[piece.read + 1];
  }
  std::partial_sum(seeds.starts.begin(), seeds.starts.end(), seeds.starts.begin());
}

void Workspace::list_positions(u64 most) {
  Lists<Place>& positions = results_.positions;
  positions.starts.assign(1, 0);
  for (const Match& match : matches_)
    positions.starts.push_back(positions.starts.back() + std::min(most, match.count()));
  positions.items.resize(positions.starts.back());
  walk_occurrences(index_, matches_, [&](u64 match, u64 row, TextPos position) {
    positions.items[positions.starts[match] + row] = place_of(index_, matches_[match], position);
    return row + 1 < most;
  });
}

void Workspace::list_loci(u64 most, bool with_overhangs) {
  Lists<Place>& loci = results_.loci;
  loci.reset();
  results_.overhangs.clear();
  const auto list = [&](u64 i, std::span<const LocusFinder::Locus> found) {
    for (const LocusFinder::Locus& locus : found) loci.items.push_back(finder_.place_of(matches_[i], locus));
    const std::span<Place> own(loci.items.data() + loci.starts.back(), loci.items.data() + loci.items.size());
    if (own.size() > 1) {
      std::sort(own.begin(), own.end(), [](const Place& a, const Place& b) {
        return std::tuple{!a.exact, a.sequence, a.offset, a.reverse} <
               std::tuple{!b.exact, b.sequence, b.offset, b.reverse};
      });
    }
    if (own.size() > most) {
      loci.items.resize(loci.starts.back() + most);
      results_.seeds.items[i].flags |= Seed::kLociCapped;
    }
    if (with_overhangs) list_overhangs(matches_[i], found);
    loci.end_list();
  };
  finder_.find_each(matches_, batch_.query(), LocusFinder::Choice::kFirst, [most](u64) { return most; }, list);
}

/// For the loci that were listed last.
void Workspace::list_overhangs(const Match& match, std::span<const LocusFinder::Locus> found) {
  std::vector<u32>& overhangs = results_.overhangs;
  while (overhangs.size() < results_.loci.items.size()) {
    const Place listed = results_.loci.items[overhangs.size()];
    const auto is_listed = [&](const LocusFinder::Locus& locus) {
      const Place place = finder_.place_of(match, locus);
      return !locus.exact && place.offset == 0 && place.sequence == listed.sequence && place.reverse == listed.reverse;
    };
    const auto locus =
        listed.exact != 0 || listed.offset > 0 ? found.end() : std::find_if(found.begin(), found.end(), is_listed);
    overhangs.push_back(locus == found.end() ? 0 : finder_.overhang_of(match, *locus));
  }
}

void Workspace::count_kmers(u64 read_count, SearchOptions options) {
  const i64 k = options.min_length;
  const i64 step = std::exchange(options.kmer_step, 1);
  options.task = Task::kSmems;
  results_.counters = search_.run(index_, options, batch_, batch_.pieces(), matches_);
  kmer_counter_.count(batch_, matches_, k, results_.counters);

  Lists<Seed>& seeds = results_.seeds;
  seeds.starts.assign(read_count + 1, 0);
  const std::span<const u64> counts = kmer_counter_.counts();
  seeds.items.resize(counts.size());
  u64 listed = 0;
  u64 counted = 0;
  for (u64 i = 0; i < matches_.size(); ++i) {
    const ReadBatch::Piece& piece = batch_.pieces()[matches_[i].piece];
    const Range own = KmerCounter::own_kmers(matches_, i, k);
    const auto first = static_cast<u64>(mirror(own.end - 1, k, batch_.query_length()) - piece.origin);
    const u64 before = listed;
    for (u64 start = round_up(first, step); start < first + own.length(); start += step) {
      seeds.items[listed++] = {start, start + k, counts[counted + start - first], 0, 0};
    }
    counted += own.length();
    seeds.starts[piece.read + 1] += listed - before;
  }
  seeds.items.resize(listed);
  std::partial_sum(seeds.starts.begin(), seeds.starts.end(), seeds.starts.begin());
}

}  // namespace tseed
