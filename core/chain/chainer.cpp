#include "core/chain/chainer.hpp"

#include "core/chain/more_rivals.hpp"
#include "core/places/sole_locus.hpp"

namespace tseed {
namespace {

/// A hash of a read's first and last bases and the caller's number, which is the same in any batch.
u64 dice_for(const Stretch& read, u64 given) {
  const i64 length = std::min(read.range.end, kBasesPerLoad);
  const u64 first = read.bases.kmer_at(read.shift, length);
  const u64 last = read.bases.kmer_at(read.shift + read.range.end - length, length);
  const u64 mixed = ((given * kHashMultiplier + first) * kHashMultiplier + last) * kHashMultiplier;
  return mixed ^ (mixed >> 32);
}

}  // namespace

void Chainer::start(const ReadBatch& batch, const ChainOptions& options) {
  counters_ = {};
  dice_.resize(batch.read_count());
  for (u64 read = 0; read < dice_.size(); ++read)
    dice_[read] = dice_for(stretch_of(batch, read), options.dice.empty() ? 0 : options.dice[read]);
}

const ChainResults& Chainer::chain(const ReadBatch& batch, const ChainOptions& options, BatchSearch& search) {
  start(batch, options);
  const Job job{batch, options, search, batch.pieces(), HitFinder::kUsualMostLoci};
  ChainResults& usual = chain_in_rounds(job);
  return options.max_rivals > job.most_loci ? list_more_rivals(job, usual) : usual;
}

ChainResults& Chainer::chain_in_rounds(const Job& job) {
  find_seeds(job);
  short_way_.take(job.batch, job.pieces, job.options.min_score, matches_);
  find_hits(job);
  unsettled_.clear();
  pieces_.clear();
  settled_.reset();
  const std::span<const PlainRead> plain_reads = short_way_.reads();
  auto plain = plain_reads.begin();
  for (u64 read = 0; read < job.batch.read_count(); ++read) {
    if (plain != plain_reads.end() && plain->number == read) {
      ++plain;
    } else {
      chain_first(job, read);
    }
  }
  if (!unsettled_.empty()) find_rivals(job);

  results_.reset();
  plain = plain_reads.begin();
  auto next = unsettled_.begin();
  for (u64 read = 0; read < job.batch.read_count(); ++read) {
    if (plain != plain_reads.end() && plain->number == read) {
      report_plain(job, *plain++);
      continue;
    }
    const bool is_unsettled = next != unsettled_.end() && next->read == read;
    if (!is_unsettled || !chain_again(job, *next)) results_.append_read(settled_, read - (plain - plain_reads.begin()));
    next += is_unsettled ? 1 : 0;
  }
  return results_;
}

/// A read in a common repeat is placed from a sample of its loci. Listing more must change neither that choice nor its
/// MAPQ, so they come from a second search.
const ChainResults& Chainer::list_more_rivals(const Job& job, ChainResults& usual) {
  wider_pieces_.clear();
  std::ranges::copy_if(job.pieces, std::back_inserter(wider_pieces_), [&](const ReadBatch::Piece& piece) {
    return seeds_.sampled[piece.read] > 0 || (!unsettled_.empty() && rivals_.sampled[piece.read] > 0);
  });
  if (wider_pieces_.empty()) return usual;
  std::swap(usual, usual_);
  const u64 seed_count = seed_count_;
  const ChainResults& wider = chain_in_rounds(
      {job.batch, job.options, job.search, wider_pieces_, std::min(job.options.max_rivals, kMostListedLoci) + 1});
  seed_count_ = seed_count;
  merged_.reset();
  for (u64 read = 0; read < job.batch.read_count(); ++read)
    append_with_more_rivals(usual_, wider, read, job.options.max_rivals, merged_);
  return merged_;
}

const ChainResults& Chainer::chain_within(const ReadBatch& batch, std::span<const Window> windows,
                                          const ChainOptions& options, BatchSearch& search) {
  start(batch, options);
  // A read is often given several times in a row, with a window each. It is seeded once.
  const auto repeats_last = [&](u64 read) {
    const Range own = batch.range_of(read);
    return read > 0 && dice_[read] == dice_[read - 1] && own.length() == batch.range_of(read - 1).length() &&
           batch.holes_of(read).empty() && batch.holes_of(read - 1).empty() &&
           common_prefix(batch.query(), own.begin, batch.query(), batch.range_of(read - 1).begin, own.length()) ==
               own.length();
  };
  pieces_.clear();
  std::ranges::remove_copy_if(batch.pieces(), std::back_inserter(pieces_), repeats_last, &ReadBatch::Piece::read);
  const Job job{batch, options, search, pieces_, HitFinder::kUsualMostLoci};
  find_seeds(job);
  find_hits(job);
  results_.reset();
  for (u64 read = 0, seeded = 0; read < batch.read_count(); ++read) {
    if (!repeats_last(read)) seeded = read;
    const Window& window = windows[read];
    const auto length = static_cast<i64>(index_.catalog.sequence_length(window.sequence));
    const Range forward{static_cast<i64>(window.start), static_cast<i64>(std::min<u64>(window.end, length))};
    const Range offsets = window.reverse != 0 ? Range{length - forward.end, length - forward.begin} : forward;
    const u32 strand = 2 * window.sequence + (window.reverse != 0 ? 1 : 0);
    hits_.clear();
    std::ranges::copy_if(seeds_.hits[seeded], std::back_inserter(hits_), [&](const Hit& hit) {
      return hit.part.strand == strand && hit.stripe.reference().overlap(offsets) > 0;
    });
    for (Hit& hit : hits_) hit.loci = 1;
    if (forward.length() > 0) add_window_hits(stretch_of(batch, read), strand, forward);
    find_chains(job, read, hits_);
    report(job, seeded, {}, results_);
  }
  return results_;
}

void Chainer::add_window_hits(const Stretch& read, u32 strand, Range offsets) {
  const Catalog& catalog = index_.catalog;
  catalog.for_each_part(strand / 2, offsets.begin, offsets.length(),
                        [&](const Catalog::Fragment&, i64 start, u64, i64 length) {
                          if (strand % 2 != 0) start = mirror(start, length, catalog.reference_length());
                          const StrandPart part = catalog.strand_part(start);
                          window_seeder_.add_hits(read, catalog.reference(), part,
                                                  {start - part.shift, start - part.shift + length}, hits_);
                        });
}

void Chainer::find_seeds(const Job& job) {
  const SearchOptions options{
      .min_length = job.options.min_length, .tunnels = job.options.tunnels, .bounds_overlap = true, .loci = true};
  counters_ += job.search.run(index_, options, job.batch, job.pieces, matches_);
  seed_count_ = matches_.size();
  take_sole_loci(index_, job.batch.query(), matches_);
}

void Chainer::find_hits(const Job& job) {
  hit_finder_.find(job.batch, matches_, {job.pieces, dice_, job.most_loci, false}, seeds_);
}

void Chainer::find_rivals(const Job& job) {
  const SearchOptions options{
      .task = Task::kLongestSuffix, .min_length = 1, .tunnels = job.options.tunnels, .loci = true};
  counters_ += job.search.run(index_, options, job.batch, pieces_, matches_);
  hit_finder_.find(job.batch, matches_, {pieces_, dice_, job.most_loci, true, seeds_.sampled}, rivals_);
}

void Chainer::find_chains(const Job& job, u64 read, std::span<Hit> hits) {
  const Stretch stretch = stretch_of(job.batch, read);
  untraced_score_ = candidate_finder_.find(stretch, hits, std::min(job.options.min_score, stretch.range.end),
                                           job.most_loci, candidates_);
  rank_chains(read, stretch.range.end);
}

void Chainer::report_plain(const Job& job, const PlainRead& read) {
  read.chain(candidates_);
  untraced_score_ = 0;
  rank_chains(read.number, read.length);
  report(job, read.number, {}, results_);
}

void Chainer::rank_chains(u64 read, i64 length) {
  for (Candidate& chain : candidates_.chains) {
    chain.depth = std::max<u64>(index_.map.depth(chain.position), 1);
    chain.rarity = rarity_of(chain);
  }
  ranking_.rank(candidates_, length, dice_[read]);
}

/// Fetches the reference opposite a read's hits, and some of the next reads', in bursts that share their waits.
void Chainer::prefetch_places(const Lists<Hit>& hits, u64 read) const {
  constexpr u64 kBurst = 16;
  constexpr i64 kNearby = 128;
  const u64 end = std::min(round_up(hits.starts[read + 1], kBurst), hits.items.size());
  for (u64 i = round_up(hits.starts[read], kBurst); i < end; ++i) {
    const Hit& hit = hits.items[i];
    const i64 position = hit.stripe.reference().begin + hit.part.shift;
    const i64 start = position - std::min({hit.stripe.read.begin, position, kNearby});
    index_.catalog.reference().prefetch_base(start);
    index_.catalog.reference().prefetch_base(start + kNearby);
    if (!hit.is_sought) index_.map.prefetch_depth(position);
  }
}

void Chainer::chain_first(const Job& job, u64 read) {
  const Stretch stretch = stretch_of(job.batch, read);
  prefetch_places(seeds_.hits, read);
  find_chains(job, read, std::span(seeds_.hits.items).subspan(seeds_.hits.starts[read], seeds_.hits[read].size()));
  report(job, read, {}, settled_);

  ranges_.clear();
  Unsettled first{.read = read, .score = 0, .strand = 0, .diagonal = 0, .pieces = 0, .is_hidden = false};
  for (const Candidate* part : ranking_.parts()) {
    const i64 unique = rival_pieces_.choose(stretch, candidates_.matched_of(*part), ranges_);
    // A rival of any part matters.
    first.score = part->score;
    if (part != ranking_.parts()[0]) continue;
    first.strand = part->strand;
    first.diagonal = part->reference.begin - part->read.begin;
    first.pieces = unique + std::ssize(ranges_);
  }
  first.is_hidden = stray_bases(seeds_.strays[read]) > (ranking_.parts().empty() ? 0 : ranking_.parts()[0]->score);
  if (ranges_.empty() && !first.is_hidden) return;
  unsettled_.push_back(first);
  for (const Range& piece : ranges_) {
    pieces_.push_back({piece.begin + stretch.shift, piece.end + stretch.shift, stretch.shift, read});
  }
}

bool Chainer::chain_again(const Job& job, const Unsettled& first) {
  const Stretch stretch = stretch_of(job.batch, first.read);
  prefetch_places(rivals_.hits, first.read);
  hits_.assign(rivals_.hits[first.read].begin(), rivals_.hits[first.read].end());
  i64 done = 0;
  for (const StraySeed& stray : first.is_hidden ? seeds_.strays[first.read] : std::span<const StraySeed>()) {
    const Range bases = stray.vouch.bases;
    hit_finder_.add_minimizer_hits(stretch, {std::max(done, bases.begin), bases.end}, hits_);
    done = std::max(done, bases.end - kShortestContext);
  }
  std::erase_if(hits_, [&](const Hit& hit) {
    return (hit.part.strand == first.strand && hit.stripe.diagonal == first.diagonal && first.score > 0) ||
           candidate_finder_.trails(stretch, hit, hit.vouch.bases, first.score);
  });

  // A place that was not sampled differs from the read in each of the other pieces, and from its seeds somewhere.
  const i64 sampled = rivals_.sampled[first.read];
  Doubts doubts;
  if (sampled > 0) {
    doubts.lead_over_unsampled = kEditCost * std::max<i64>(first.pieces - sampled, 1);
    doubts.searched = std::ranges::equal_range(pieces_, first.read, {}, &ReadBatch::Piece::read);
  }
  if (hits_.empty() && sampled == 0) return false;
  hits_.insert(hits_.end(), seeds_.hits[first.read].begin(), seeds_.hits[first.read].end());
  find_chains(job, first.read, hits_);
  report(job, first.read, doubts, results_);
  return true;
}

void Chainer::report(const Job& job, u64 read, Doubts doubts, ChainResults& results) {
  doubts.chance_score = (bits_for(index_.parameters.reference_length) + 1) / 2;
  doubts.strays = seeds_.strays[read];
  doubts.is_split = ranking_.parts().size() > 1;
  doubts.has_rivals = !ranking_.rivals().empty();
  doubts.untraced_score = untraced_score_;
  report_.write(job.batch.range_of(read).length(), doubts, job.options.max_rivals, results);
}

}  // namespace tseed
