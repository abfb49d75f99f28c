#include "adapters/bwa/mate_rescue.hpp"

#include <utility>

namespace tseed::app {
namespace {

/// Calls visit(seed, its end) for each stretch of so many bases.
template <int kBases, class Visit>
void for_each_seed(std::string_view letters, Visit visit) {
  std::uint32_t seed = 0;
  int usable = 0;
  for (int end = 1; end <= std::ssize(letters); ++end) {
    const std::uint8_t code = code_of(letters[end - 1]);
    seed = (seed << 2 | (code & 3)) & ((1U << 2 * kBases) - 1);
    usable = code > 3 ? 0 : usable + 1;
    if (usable >= kBases) visit(seed, end);
  }
}

}  // namespace

void MateRescue::look_near(const Place& mates_place, const InsertModel& model, Mate& read, bool is_second) {
  // A longer read has seeds of its own, and the work here could grow with the square of its length.
  constexpr std::int64_t kLongestRead = 1000;
  const std::int64_t length = std::ssize(read.bases);
  for (int orientation = 0; orientation < Layout::kOrientations && length <= kLongestRead; ++orientation) {
    const std::optional<InsertModel::Spread>& spread = model.spreads[orientation];
    if (!spread) continue;
    const bool is_reverse = (mates_place.reverse != 0) == Layout::is_same_strand(orientation);
    const bool first_is_reverse = is_second ? mates_place.reverse != 0 : is_reverse;
    const bool lies_right = (Layout::is_ahead(orientation) != first_is_reverse) == is_second;
    const auto leftmost = [&](std::int64_t distance) {
      return mates_place.five_prime() + (lies_right ? distance : -distance) - (is_reverse ? length : 0);
    };
    const auto [begin, end] =
        std::minmax({leftmost(std::max<std::int64_t>(spread->shortest, 0)), leftmost(spread->longest)});
    const Target window = aligner_.fetch(mates_place.sequence, begin, end + length);
    Place place{};
    place.sequence = mates_place.sequence;
    place.reverse = is_reverse ? 1 : 0;
    if (find_anchor(read.strand(is_reverse), window, leftmost(static_cast<std::int64_t>(spread->mean)),
                    place.own_anchor)) {
      add_place(place, read);
    }
  }
}

void MateRescue::count_seeds(std::string_view read, std::string_view letters) {
  const auto slot_of = [](std::uint32_t seed) { return (seed ^ seed >> 8) % kSlots; };
  latest_.fill(0);
  seed_and_earlier_.resize(read.size() + 1);
  for_each_seed<kSeedBases>(read, [&](std::uint32_t seed, int end) {
    seed_and_earlier_[end] = {seed, std::exchange(latest_[slot_of(seed)], end)};
  });
  diagonals_.assign(letters.size() + read.size(), {});
  for_each_seed<kSeedBases>(letters, [&](std::uint32_t seed, int window_end) {
    for (int end = latest_[slot_of(seed)]; end > 0; end = seed_and_earlier_[end].second) {
      if (seed_and_earlier_[end].first != seed) continue;
      Diagonal& diagonal = diagonals_[window_end + read.size() - end];
      ++diagonal.seeds;
      diagonal.run = std::exchange(diagonal.run_end, end) == end - 1 ? diagonal.run + 1 : 1;
      if (diagonal.run > diagonal.longest)
        std::tie(diagonal.longest, diagonal.longest_end) = std::pair{diagonal.run, end};
    }
  });
}

bool MateRescue::find_anchor(std::string_view read, const Target& window, std::int64_t likeliest,
                             tseed_anchor& anchor) {
  // Chance gives one or two seeds, but an alignment that is worth a record has more.
  constexpr int kFewestSeeds = 4;
  count_seeds(read, window.letters);
  const std::int64_t origin = window.start - std::ssize(read);
  std::pair<int, std::int64_t> best{kFewestSeeds - 1, 0};
  for (std::int64_t i = 0; i < std::ssize(diagonals_); ++i) {
    const Diagonal& diagonal = diagonals_[i];
    const std::pair merit{diagonal.seeds, -std::abs(origin + i - likeliest)};
    if (merit <= best) continue;
    best = merit;
    anchor.length = diagonal.longest + kSeedBases - 1;
    anchor.read_start = diagonal.longest_end - anchor.length;
    anchor.offset = origin + i + anchor.read_start;
  }
  return best.first >= kFewestSeeds;
}

void MateRescue::add_place(Place place, Mate& read) {
  aligner_.align(read, place, alignment_);
  const std::int64_t after = std::ssize(read.bases) - alignment_.read_end;
  place.start = alignment_.start;
  place.end = alignment_.end;
  place.read_start = place.reverse != 0 ? after : alignment_.read_start;
  place.read_end = place.read_start + alignment_.read_end - alignment_.read_start;
  // On the scale of a chain's score.
  const int clips = (alignment_.read_start > 0 ? 1 : 0) + (after > 0 ? 1 : 0);
  place.score = static_cast<std::int32_t>(alignment_.score / match_) - clips * Scores().clip_start;
  constexpr std::int64_t kLeastScore = 19;
  const auto is_known = [&](const Place& known) {
    return known.sequence == place.sequence && known.reverse == place.reverse &&
           std::abs(known.five_prime() - place.five_prime()) < kLeastScore;
  };
  if (alignment_.score < kLeastScore * match_ || std::any_of(read.places.begin(), read.places.end(), is_known)) return;

  // It is a rival of the part that it overlaps most, or else a part of its own.
  place.part = read.places.size();
  std::int64_t most = (place.read_end - place.read_start) / 4;
  for (const Place& part : read.places) {
    const std::int64_t shared =
        std::int64_t{std::min(part.read_end, place.read_end)} - std::max(part.read_start, place.read_start);
    if (part.is_rival() || shared <= most) continue;
    most = shared;
    place.part = part.part;
    place.flags = TSEED_CHAIN_RIVAL;
  }
  if (read.haplotype_place != nullptr) place.flags |= TSEED_CHAIN_OFF_REFERENCE;
  read.places.push_back(place);
}

}  // namespace tseed::app
