#include "adapters/bwa/seed_table.hpp"

#include <algorithm>
#include <functional>

namespace tseed::app {
namespace {

/// Where variants leave no piece of a seed's length, its longest still serves if it has this many bases.
constexpr std::int32_t kShortestPiece = 10;

}  // namespace

SeedTable::SeedTable(const tseed_index* index, const BwaReference& reference, const mem_opt_t& options)
    : reference_(reference),
      options_(options),
      workspace_(create_workspace(index)),
      rescue_workspace_(create_workspace(index)) {}

void SeedTable::seed(std::span<const bseq1_t> reads) {
  constexpr std::size_t kGroup = 1024;
  reads_ = reads;
  ranges_.clear();
  pieces_.clear();
  positions_.clear();
  for (std::size_t first = 0; first < reads.size(); first += kGroup) {
    seed_group(first, std::min(kGroup, reads.size() - first));
  }
}

void SeedTable::seed_group(std::size_t first, std::size_t count) {
  const std::span<const bseq1_t> reads = reads_.subspan(first, count);
  group_.clear();
  for (const bseq1_t& read : reads) group_.push_back({read.seq, static_cast<std::size_t>(read.l_seq)});
  tseed_search_options search = default_search_options();
  search.flags = TSEED_SEARCH_LOCI | TSEED_SEARCH_RESEED;
  search.encoding = TSEED_CODES;
  search.min_length = options_.min_seed_len;
  search.max_loci = options_.max_occ;
  search.reseed_loci = options_.split_width;
  const tseed_results* results = nullptr;
  check(tseed_seed_batch(workspace_.get(), &search, group_.data(), count, &results));

  search.flags = TSEED_SEARCH_LOCI;
  for (std::size_t i = 0; i < count; ++i) {
    hits_.clear();
    repeats_.clear();
    add_hits(reads[i], *results, i);
    // An SMEM in sequence that the reference lacks hides the shorter matches to the reference that lie inside it.
    if (lacks_long_hit(reads[i])) {
      const tseed_results* kmers = nullptr;
      check(tseed_kmers_batch(rescue_workspace_.get(), &search, search.min_length, 1, &group_[i], 1, &kmers));
      add_hits(reads[i], *kmers, 0);
    }
    store_hits();
  }
}

void SeedTable::add_hits(const bseq1_t& read, const tseed_results& results, std::size_t number) {
  for (const tseed_seed& seed : list_of(results.seeds, results.first_seed, number)) {
    if ((seed.flags & TSEED_SEED_LOCI_CAPPED) != 0) repeats_.emplace_back(seed.start, seed.end);
    for (const tseed_place& locus : list_of(results.loci, results.first_locus, &seed - results.seeds)) {
      add_exact_pieces(read, seed, locus);
    }
  }
}

/// Follows the locus's diagonal. Each piece is extended as far as it matches, so that repeats of it are equal.
void SeedTable::add_exact_pieces(const bseq1_t& read, const tseed_seed& seed, const tseed_place& locus) {
  const bntann1_t& sequence = reference_.sequences()[locus.sequence];
  const auto start = static_cast<std::int32_t>(seed.start);
  const auto end = static_cast<std::int32_t>(seed.end);
  const auto offset = static_cast<std::int64_t>(locus.offset);
  const bool is_reverse = locus.reverse != 0;
  const std::int64_t origin = is_reverse ? 2 * reference_.length() - sequence.offset - sequence.len : sequence.offset;
  const std::int64_t diagonal = origin + (is_reverse ? sequence.len - offset - (end - start) : offset) - start;
  const auto first = static_cast<std::int32_t>(std::max<std::int64_t>(0, origin - diagonal));
  const auto last = static_cast<std::int32_t>(std::min<std::int64_t>(read.l_seq, origin + sequence.len - diagonal));
  const auto matches = [&](std::int32_t at) {
    return static_cast<std::uint8_t>(read.seq[at]) == reference_.base(diagonal + at);
  };

  Hit longest{};
  std::int32_t from = std::max(start, first);
  while (from > first && from < last && matches(from) && matches(from - 1)) --from;
  while (from < std::min(end, last)) {
    std::int32_t to = locus.exact != 0 ? end : from;
    while (to < last && matches(to)) ++to;
    const Hit hit{from, to, diagonal + from};
    if (to - from >= options_.min_seed_len) hits_.push_back(hit);
    if (to - from > longest.end - longest.start) longest = hit;
    from = to + 1;
  }
  const std::int32_t length = longest.end - longest.start;
  if (length >= kShortestPiece && length < options_.min_seed_len) hits_.push_back(longest);
}

bool SeedTable::lacks_long_hit(const bseq1_t& read) const {
  const std::int32_t enough = std::min(2 * options_.min_seed_len, read.l_seq / 2);
  return std::none_of(hits_.begin(), hits_.end(), [&](const Hit& hit) { return hit.end - hit.start >= enough; });
}

void SeedTable::store_hits() {
  std::sort(hits_.begin(), hits_.end());
  hits_.erase(std::unique(hits_.begin(), hits_.end()), hits_.end());
  const std::size_t first = pieces_.size();
  for (const Hit& hit : hits_) {
    if (pieces_.size() == first || pieces_.back().start != hit.start || pieces_.back().end != hit.end) {
      pieces_.push_back({hit.start, hit.end, 0, positions_.size()});
    }
    ++pieces_.back().count;
    positions_.push_back(hit.position);
  }
  // BWA-MEM lowers the mapping quality of a read by the share of it that lies in seeds with more than max_occ places.
  // These pieces say only that: it skips a position at which a seed would span the two strands.
  const std::size_t nowhere = positions_.size();
  const auto too_many = static_cast<std::uint64_t>(options_.max_occ) + 1;
  if (!repeats_.empty()) positions_.insert(positions_.end(), too_many, reference_.length() - 1);
  for (const auto& [start, end] : repeats_) pieces_.push_back({start, end, too_many, nowhere});
  ranges_.push_back({first, pieces_.size()});
}

const SeedTable::Piece* SeedTable::take(const std::uint8_t* bases) {
  const auto read = std::partition_point(reads_.begin(), reads_.end(),
                                         [&](const bseq1_t& one) { return std::less<const void*>()(one.seq, bases); });
  PieceRange& range = ranges_[read - reads_.begin()];
  return range.next < range.end ? &pieces_[range.next++] : nullptr;
}

}  // namespace tseed::app
