#include "core/chain/chainer.hpp"

#include "core/chain/chain_report.hpp"
#include "core/places/sole_locus.hpp"

namespace tseed {

struct Chainer::Job {
  const ReadBatch& batch;
  const ChainOptions& options;
  BatchSearch& search;

  [[nodiscard]] Stretch stretch_of(u64 read) const {
    const Range range = batch.range_of(read);
    return {batch.query(), range.begin, {0, range.length()}, batch.holes_of(read)};
  }
};

namespace {

/// Every place within one edit fewer than this is found, unless a piece is a common repeat. One further away leaves
/// the MAPQ at its top.
constexpr i64 kPieces = 4;

/// A hash of a read's first and last bases, which unlike its number is the same in any batch.
u64 dice_for(const Stretch& read) {
  const i64 length = std::min(read.range.end, kBasesPerLoad);
  const u64 first = read.bases.kmer_at(read.shift, length);
  const u64 last = read.bases.kmer_at(read.shift + read.range.end - length, length);
  const u64 mixed = (first * kHashMultiplier + last) * kHashMultiplier;
  return mixed ^ (mixed >> 32);
}

}  // namespace

const ChainResults& Chainer::chain(const ReadBatch& batch, const ChainOptions& options, BatchSearch& search) {
  const Job job{batch, options, search};
  find_seeds(job);
  unsettled_.clear();
  pieces_.clear();
  settled_.reset();
  for (u64 read = 0; read < batch.read_count(); ++read) chain_first(job, read);
  if (unsettled_.empty()) return settled_;

  find_rivals(job);
  results_.reset();
  auto next = unsettled_.begin();
  for (u64 read = 0; read < batch.read_count(); ++read) {
    const bool is_unsettled = next != unsettled_.end() && next->read == read;
    if (!is_unsettled || !chain_again(job, *next)) results_.append_read(settled_, read);
    next += is_unsettled ? 1 : 0;
  }
  return results_;
}

void Chainer::find_seeds(const Job& job) {
  const SearchOptions options{
      .min_length = job.options.min_length, .tunnels = job.options.tunnels, .bounds_overlap = true, .loci = true};
  counters_ = job.search.run(index_, options, job.batch, job.batch.pieces(), matches_);
  seed_count_ = matches_.size();
  take_sole_loci(index_, job.batch.query(), matches_);
  hit_finder_.find(job.batch, job.batch.pieces(), matches_, HitFinder::Purpose::kSeeds, seeds_);
}

void Chainer::find_rivals(const Job& job) {
  const SearchOptions options{
      .task = Task::kLongestSuffix, .min_length = 1, .tunnels = job.options.tunnels, .loci = true};
  counters_ += job.search.run(index_, options, job.batch, pieces_, matches_);
  hit_finder_.find(job.batch, pieces_, matches_, HitFinder::Purpose::kRivals, rivals_);
}

void Chainer::find_chains(const Job& job, u64 read, std::span<Hit> hits) {
  const Stretch stretch = job.stretch_of(read);
  is_complete_ = candidate_finder_.find(stretch, hits, std::min(job.options.min_score, stretch.range.end), candidates_);
  ranking_.rank(candidates_, stretch.range.end, candidates_.chains.size() > 1 ? dice_for(stretch) : 0);
}

void Chainer::chain_first(const Job& job, u64 read) {
  const Stretch stretch = job.stretch_of(read);
  find_chains(job, read, std::span(seeds_.hits.items).subspan(seeds_.hits.starts[read], seeds_.hits[read].size()));
  report(job, read, {}, settled_);
  ranges_.clear();
  Unsettled first{.read = read, .score = 0, .strand = 0, .diagonal = 0, .pieces = 0, .is_hidden = false};
  for (const Ranking::Part& part : ranking_.parts()) {
    const i64 unique = rival_pieces_.choose(stretch, candidates_.matched_of(*part.best), kPieces, ranges_);
    if (&part != ranking_.parts().data()) continue;
    first.score = part.best->score;
    first.strand = part.best->strand;
    first.diagonal = part.best->reference.begin - part.best->read.begin;
    first.pieces = unique + std::ssize(ranges_);
  }
  first.is_hidden = stray_bases(seeds_.strays[read]) > first.score;
  if (ranges_.empty() && !first.is_hidden) return;
  unsettled_.push_back(first);
  for (const Range& piece : ranges_) {
    pieces_.push_back({piece.begin + stretch.shift, piece.end + stretch.shift, stretch.shift, read});
  }
}

bool Chainer::chain_again(const Job& job, const Unsettled& first) {
  const Stretch stretch = job.stretch_of(first.read);
  hits_.assign(rivals_.hits[first.read].begin(), rivals_.hits[first.read].end());
  i64 done = 0;
  for (const StraySeed& seed : first.is_hidden ? seeds_.strays[first.read] : std::span<const StraySeed>()) {
    hit_finder_.add_minimizer_hits(stretch, {std::max(done, seed.read.begin), seed.read.end}, hits_);
    done = seed.read.end - kContextLength;
  }
  std::erase_if(hits_, [&](const Hit& hit) {
    return (hit.part.strand == first.strand && hit.stripe.diagonal == first.diagonal && first.score > 0) ||
           candidate_finder_.trails(stretch, hit, hit.vouched, first.score);
  });
  // A place that was not sampled differs from the read in each of the other pieces, and from its seeds somewhere.
  const i64 sampled = std::ssize(rivals_.sampled[first.read]);
  Doubts doubts;
  if (sampled > 0) doubts.lead_over_untraced = kEditCost * std::max<i64>(first.pieces - sampled, 1);
  if (hits_.empty() && sampled == 0) return false;
  hits_.insert(hits_.end(), seeds_.hits[first.read].begin(), seeds_.hits[first.read].end());
  find_chains(job, first.read, hits_);
  report(job, first.read, doubts, results_);
  return true;
}

void Chainer::report(const Job& job, u64 read, Doubts doubts, ChainResults& results) const {
  // One read in 256 has a match this long by chance.
  doubts.chance_score = (bits_for(index_.parameters.reference_length) + 1) / 2 + 4;
  doubts.strays = seeds_.strays[read];
  if (!is_complete_) doubts.lead_over_untraced = std::min(doubts.lead_over_untraced, kEditCost);
  ChainReport(index_.catalog, candidates_, job.batch.range_of(read).length(), results)
      .write(ranking_, doubts, job.options.max_rivals);
}

}  // namespace tseed
