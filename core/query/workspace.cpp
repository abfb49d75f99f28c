#include "core/query/workspace.hpp"

#include <numeric>
#include <tuple>

#include "core/places/occurrence_walk.hpp"
#include "core/places/plain_reseed.hpp"
#include "core/places/sole_locus.hpp"
#include "core/places/toeholds.hpp"

namespace tseed {

const Results& Workspace::search(std::span<const Read> reads, const SearchOptions& options) {
  batch_.assign(reads, options.encoding, options.min_length);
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
  if (options.loci) list_loci(options.max_loci);
  if (options.genomes) list_genomes();
  results_.rows.clear();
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
  if (options.tunnels && options.min_length >= kContextLength) {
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

void Workspace::list_loci(u64 most) {
  Lists<Place>& loci = results_.loci;
  loci.reset();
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
    loci.end_list();
  };
  finder_.find_each(matches_, batch_.query(), [most](u64) { return most; }, list);
}

void Workspace::list_genomes() {
  static_assert(kWalksInFlight <= 16);
  Lists<u32>& genomes = results_.genomes;
  genomes.reset();
  genomes_met_.resize(index_.parameters.genomes);
  for (u64 first = 0; first < matches_.size(); first += kWalksInFlight) {
    const auto group = std::span(matches_).subspan(first, std::min(kWalksInFlight, matches_.size() - first));
    std::array<u64, kWalksInFlight> met{};
    // Left by the group before, or by a search that ran out of memory.
    for (const auto& meeting : meetings_) genomes_met_[meeting.second] = 0;
    meetings_.clear();
    walk_occurrences(index_, group, [&](u64 walk, u64, TextPos position) {
      const u32 genome = index_.catalog.genome_of(index_.catalog.place(position, 1).sequence);
      if (((genomes_met_[genome] >> walk) & 1) == 0) {
        meetings_.emplace_back(walk, genome);
        genomes_met_[genome] |= 1U << walk;
        ++met[walk];
      }
      return met[walk] < genomes_met_.size();
    });
    std::sort(meetings_.begin(), meetings_.end());
    for (const auto& meeting : meetings_) genomes.items.push_back(meeting.second);
    for (u64 walk = 0; walk < group.size(); ++walk) genomes.starts.push_back(genomes.starts.back() + met[walk]);
  }
}

}  // namespace tseed
