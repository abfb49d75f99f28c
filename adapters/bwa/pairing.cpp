#include "adapters/bwa/pairing.hpp"

#include <cmath>

namespace tseed::app {
namespace {

constexpr int kTopMapq = 60;
constexpr double kMapqPerPoint = 6;
/// What one more mismatch takes from a chain's score.
constexpr double kEditCost = 5;
/// The most that a mate adds to a read's MAPQ.
constexpr int kMostFromMate = 40;

/// The best that a read may score at a place that the library did not list.
double best_unlisted(const Mate& read) {
  if (read.places.empty() || read.places[0].mapq_alone < kTopMapq) return static_cast<double>(read.bases.size());
  const int best = read.places[0].score;
  return read.has_unlisted_rivals ? best : best - 3 * kEditCost;
}

}  // namespace

void Pairing::choose_alone(Mate& read) {
  read.chosen = 0;
  read.mapq = read.places.empty() ? 0 : read.places[0].mapq;
  for (std::size_t i = 1; i < read.places.size(); ++i) {
    // Only a place that was found near the mate can beat the first.
    if (read.places[i].score <= read.places[read.chosen].score) continue;
    read.chosen = i;
    read.mapq = 0;
  }
}

void Pairing::list_pairs(std::span<const Mate, 2> mates, const InsertModel& model) {
  pairs_.clear();
  for (std::size_t i = 0; i < mates[0].places.size(); ++i) {
    for (std::size_t j = 0; j < mates[1].places.size(); ++j) {
      const Place& first = mates[0].places[i];
      const Place& second = mates[1].places[j];
      if (const std::optional<double> penalty = model.penalty(first, second))
        pairs_.push_back({{i, j}, first.score + second.score - *penalty});
    }
  }
  // Among equals, the library's order is already a fair choice.
  std::sort(pairs_.begin(), pairs_.end(),
            [](const Pair& a, const Pair& b) { return std::tie(b.score, a.places) < std::tie(a.score, b.places); });
}

/// Looks near each good place that has no partner, if one there could rival the best pair. Returns whether it found
/// any.
bool Pairing::rescue(std::span<Mate, 2> mates, const InsertModel& model) {
  constexpr std::size_t kMostTries = 4;
  const std::array listed{mates[0].places.size(), mates[1].places.size()};
  for (std::size_t side = 0; side < 2; ++side) {
    Mate& other = mates[1 - side];
    const double hope = best_unlisted(other);
    for (std::size_t i = 0; i < std::min(listed[side], kMostTries); ++i) {
      const Place& place = mates[side].places[i];
      const bool could_matter = place.score + unpaired_penalty_ >= mates[side].places[0].score &&
                                (pairs_.empty() || place.score + hope + kEditCost > pairs_[0].score);
      const auto holds_it = [&](const Pair& pair) { return pair.places[side] == i; };
      if (could_matter && std::none_of(pairs_.begin(), pairs_.end(), holds_it))
        rescue_.look_near(place, model, other, side == 0);
    }
  }
  return listed != std::array{mates[0].places.size(), mates[1].places.size()};
}

bool Pairing::pair(std::span<Mate, 2> mates, const InsertModel& model) {
  list_pairs(mates, model);
  if (!options_.skips_rescue && rescue(mates, model)) list_pairs(mates, model);
  for (Mate& mate : mates) choose_alone(mate);
  if (pairs_.empty() || options_.skips_pairing) return false;
  const double unpaired_score =
      mates[0].places[mates[0].chosen].score + mates[1].places[mates[1].chosen].score - unpaired_penalty_;
  const bool is_their_choice = pairs_[0].places == std::array{mates[0].chosen, mates[1].chosen};
  if (pairs_[0].score <= unpaired_score) return is_their_choice;
  judge(mates, unpaired_score);
  return true;
}

void Pairing::judge(std::span<Mate, 2> mates, double unpaired_score) const {
  const Pair& best = pairs_[0];
  const std::array places{&mates[0].places[best.places[0]], &mates[1].places[best.places[1]]};
  // A fragment is as surely of the reference as its better mate.
  const int fragment_mapq = std::max(places[0]->mapq_alone, places[1]->mapq_alone);
  std::array<int, 2> mapqs{};
  for (std::size_t side = 0; side < 2; ++side) {
    const Mate& own = mates[side];
    const Mate& other = mates[1 - side];
    double rival = unpaired_score;
    int close_rivals = 0;
    for (const Pair& pair : pairs_) {
      if (pair.places[side] == best.places[side]) continue;
      rival = std::max(rival, pair.score);
      close_rivals += pair.score + kEditCost >= rival ? 1 : 0;
    }
    // Where the lists were cut short, the rivals of both may well lie side by side too.
    if ((own.has_unlisted_rivals || other.has_unlisted_rivals) && own.places[0].rival_score > 0 &&
        other.places[0].rival_score > 0) {
      const auto next_best = [](const Mate& mate, const Place* place) {
        return place == mate.places.data() ? place->rival_score : mate.places[0].score;
      };
      rival = std::max<double>(rival, next_best(own, places[side]) + next_best(other, places[1 - side]));
    }
    const double as_pair = kMapqPerPoint * (best.score - rival) - 10 * std::log10(std::max(close_rivals, 1));
    const int alone = places[side]->mapq;
    mapqs[side] = std::max(alone, std::min({static_cast<int>(as_pair), fragment_mapq, alone + kMostFromMate}));
    if (places[side]->is_off_reference() || own.haplotype_place != nullptr) mapqs[side] = 0;
  }
  for (std::size_t side = 0; side < 2; ++side) {
    mates[side].chosen = best.places[side];
    mates[side].mapq = mapqs[side];
  }
}

}  // namespace tseed::app
