#include "align/long_reads.hpp"

#include <bit>

namespace tseed::align {
namespace {

/// A shorter anchor inside an inversion may be chance.
constexpr u32 kSolidAnchor = 16;
/// A stretch of so many bases is sought on the other strand, and one of so many in all the reference.
constexpr i64 kShortestInversion = 80;
constexpr i64 kShortestMove = 200;
/// A read whose best chain scores less, and holds under half of it, is seeded again.
constexpr i64 kWeakScore = 300;

/// By how much a stretch's identity may fall short of that of the whole read, by chance.
constexpr double kIdentitySlack = 0.07;

double identity_of(const Place& place) {
  const i64 matches = place.matches + place.odds.known_gain / kPointsPerDifference;
  return static_cast<double>(matches) / static_cast<double>(place.read_bases());
}

/// Seeds are then as short as minimap2's for noisy reads, and shorter if chance still gives few.
tseed_chain_options with_short_seeds(const tseed_index* index, const Settings& settings) {
  constexpr u32 kLongest = 15;
  constexpr u32 kBasesPastChance = 3;
  tseed_chain_options options = settings.chaining();
  const auto saturating = static_cast<u32>(std::bit_width(tseed_index_info(index)->reference_rows) + 1) / 2;
  options.min_length = std::min({options.min_length, kLongest, saturating + kBasesPastChance});
  return options;
}

}  // namespace

LongReads::LongReads(const tseed_index* index, const Settings& settings)
    : settings_(settings),
      noisy_(index, with_short_seeds(index, settings)),
      inverted_(index, settings.chaining()),
      moved_(index, settings.chaining()) {}

void LongReads::refine(const QueryBatch& queries, const tseed_chains& found) {
  reads_.resize(queries.size());
  for (u64 query = 0; query < queries.size(); ++query) reads_[query].load(queries[query], found, query);
  seed_noisy_reads_again();

  store_.clear();
  stretches_.clear();
  inverted_.clear();
  moved_.clear();
  for (u64 query = 0; query < queries.size(); ++query) {
    Mate& read = reads_[query];
    join_parts(read, settings_, store_);
    for (u64 part = 0; part < read.places.size() && !read.places[part].is_rival(); ++part)
      ask_about_stretches(query, part);
  }
  inverted_.run();
  moved_.run();
  for (std::span<const Stretch> rest = stretches_; !rest.empty();) {
    const u64 count = std::ranges::upper_bound(rest, rest[0].query, {}, &Stretch::query) - rest.begin();
    cut_out(rest.first(count));
    rest = rest.subspan(count);
  }
}

void LongReads::seed_noisy_reads_again() {
  const auto score_of = [](const Mate& read) { return read.places.empty() ? 0 : read.places[0].score; };
  const auto is_weak = [&](const Mate& read) {
    const bool holds_half = !read.places.empty() && 2 * read.places[0].read_bases() > std::ssize(read.bases);
    return read.haplotype_place == nullptr && score_of(read) < kWeakScore && !holds_half;
  };
  noisy_.clear();
  for (const Mate& read : reads_) {
    if (is_weak(read)) noisy_.add(read.bases);
  }
  noisy_.run();
  u64 next = 0;
  for (Mate& read : reads_) {
    if (!is_weak(read)) continue;
    const auto chains = list_of(noisy_.found().chains, noisy_.found().first_chain, next);
    if (!chains.empty() && chains[0].score > score_of(read)) read.load(read.bases, noisy_.found(), next);
    ++next;
  }
}

void LongReads::ask_about_stretches(u64 query, u64 part) {
  const Mate& read = reads_[query];
  const Place& place = read.places[part];
  for (u64 left = 0, right = 1; right < place.anchors.size(); ++right) {
    const tseed_anchor& next = place.anchors[right];
    if (next.length < kSolidAnchor && right + 1 < place.anchors.size()) continue;
    const tseed_anchor& last = place.anchors[left];
    const i64 length = next.read_start - read_end_of(last);
    const i64 skipped = std::min(length, start_of(next) - end_of(last));
    i64 anchored = 0;
    for (const tseed_anchor& between : place.anchors.first(right).subspan(left + 1)) anchored += between.length;
    // A noisy or diverged stretch has many short anchors.
    if (skipped - 2 * anchored >= kShortestInversion) {
      const i64 read_start = place.reverse != 0 ? std::ssize(read.bases) - next.read_start : read_end_of(last);
      const Codes bases = read.bases.subspan(read_start, length);
      stretches_.push_back({query, part, left, right, read_start, length, skipped,
                            inverted_.add(bases, place.sequence, end_of(last), start_of(next), place.reverse == 0),
                            skipped >= kShortestMove ? std::optional(moved_.add(bases)) : std::nullopt});
    }
    left = right;
  }
}

std::optional<Place> LongReads::place_of(const Stretch& stretch, const Place& around) {
  // It must match most of the stretch about as well as the rest of the read matches, which a mere relative would not.
  const auto best_of = [&](const SecondSearch& search, u64 list) -> std::optional<Place> {
    const tseed_chains& found = search.found();
    if (found.first_chain[list] == found.first_chain[list + 1]) return std::nullopt;
    const Place place(found, found.first_chain[list]);
    const bool is_there = place.sequence == around.sequence && place.reverse == around.reverse &&
                          place.end > around.anchors[stretch.left].offset &&
                          place.start < around.anchors[stretch.right].offset;
    const bool fits =
        2 * place.read_bases() > stretch.skipped && identity_of(place) > identity_of(around) - kIdentitySlack;
    return fits && !is_there && i64{place.matches} * settings_.match >= settings_.min_score ? std::optional(place)
                                                                                            : std::nullopt;
  };
  std::optional<Place> place = best_of(inverted_, stretch.inverted);
  if (place) place->mapq = std::min(place->mapq, around.mapq);
  if (!place && stretch.moved) place = best_of(moved_, *stretch.moved);
  if (!place) return std::nullopt;

  const i64 read_length = std::ssize(reads_[stretch.query].bases);
  std::vector<tseed_anchor>& anchors = store_.emplace_back(place->anchors.begin(), place->anchors.end());
  for (tseed_anchor& anchor : anchors)
    anchor.read_start += place->reverse != 0 ? read_length - stretch.read_start - stretch.length : stretch.read_start;
  place->set_anchors(anchors, read_length);
  return place;
}

/// The stretches are all of one read. Going backwards, each cut leaves the earlier anchors of its part as they were.
void LongReads::cut_out(std::span<const Stretch> stretches) {
  Mate& read = reads_[stretches[0].query];
  const u64 listed = read.places.size();
  for (auto stretch = stretches.rbegin(); stretch != stretches.rend(); ++stretch) {
    const Place whole = read.places[stretch->part];
    const std::optional<Place> middle = place_of(*stretch, whole);
    if (!middle) continue;
    read.add_part(*middle);
    read.add_part(whole.piece(whole.anchors.subspan(stretch->right), std::ssize(read.bases)));
    read.places[stretch->part] = whole.piece(whole.anchors.first(stretch->left + 1), std::ssize(read.bases));
  }
  if (read.places.size() > listed) rank_parts(read);
}

}  // namespace tseed::align
