#include "align/mate_rescue.hpp"

namespace tseed::align {
namespace {

/// In a window, chance scores far less than this. It is bwa's least score for a rescued mate.
constexpr u32 kLeastRescuedScore = 19;

tseed_chain_options rescuing(const Settings& settings) {
  tseed_chain_options options = settings.chaining();
  options.min_score = std::min(options.min_score, kLeastRescuedScore);
  options.max_rivals = 4;
  return options;
}

/// It becomes a rival of the part that it overlaps most, or else a part of its own.
void add_rescued(Place place, Mate& read) {
  // A chain whose diagonal is nearer than the shortest rescued match is long has found the same bases again.
  const auto is_known = [&](const Place& known) {
    const auto is_near = [](i64 a, i64 b) { return std::abs(a - b) < i64{kLeastRescuedScore}; };
    return (known.flags & TSEED_CHAIN_UNCOUNTED) == 0 && known.sequence == place.sequence &&
           known.reverse == place.reverse &&
           (is_near(diagonal_of(known.anchors.front()), diagonal_of(place.anchors.front())) ||
            is_near(diagonal_of(known.anchors.back()), diagonal_of(place.anchors.back())));
  };
  if (std::ranges::any_of(read.places, is_known)) return;
  place.part = read.places.size();
  place.flags &= ~TSEED_CHAIN_RIVAL;
  place.mapq = place.rival_score = 0;
  i64 most = place.read_bases() / 4;
  for (const Place& part : read.places) {
    if (part.is_rival() || part.read_bases_shared_with(place) <= most) continue;
    most = part.read_bases_shared_with(place);
    place.part = part.part;
    place.flags |= TSEED_CHAIN_RIVAL;
  }
  read.places.push_back(place);
}

}  // namespace

MateRescue::MateRescue(const tseed_index* index, const Settings& settings) : search_(index, rescuing(settings)) {}

void MateRescue::clear() {
  search_.clear();
  requests_.clear();
  handed_out_ = 0;
}

void MateRescue::ask(u64 query, std::span<const Mate, 2> mates, const Pairing& pairing, const InsertModel& model) {
  // These are a fair sample of the places in a common repeat.
  constexpr u64 kMostTries = 4;
  // A longer read has seeds of its own.
  constexpr i64 kLongestRead = 1000;
  for (u64 side = 0; side < 2; ++side) {
    if (std::ssize(mates[1 - side].bases) > kLongestRead) continue;
    for (u64 place = 0, tries = 0; place < mates[side].places.size() && tries < kMostTries; ++place) {
      if (!pairing.is_worth_a_search(side, place)) continue;
      ask_near({query, side, place}, mates, model);
      ++tries;
    }
  }
}

void MateRescue::ask_near(const Request& request, std::span<const Mate, 2> mates, const InsertModel& model) {
  const Place& known = mates[request.side].places[request.place];
  const Codes bases = mates[1 - request.side].bases;
  const bool seeks_second = request.side == 0;
  for (int orientation = 0; orientation < Layout::kOrientations; ++orientation) {
    const tseed_insert_size& size = model.sizes[orientation];
    if (size.longest == 0) continue;
    const bool is_reverse = (known.reverse != 0) == Layout::is_same_strand(orientation);
    const bool first_is_reverse = seeks_second ? known.reverse != 0 : is_reverse;
    const bool lies_right = (Layout::is_ahead(orientation) != first_is_reverse) == seeks_second;
    const auto leftmost = [&](i64 distance) {
      return five_prime_of(known) + (lies_right ? distance : -distance) - (is_reverse ? std::ssize(bases) : 0);
    };
    const auto [begin, end] = std::minmax({leftmost(size.shortest), leftmost(size.longest)});
    search_.add(bases, known.sequence, begin, end + std::ssize(bases), is_reverse);
    requests_.push_back(request);
  }
}

void MateRescue::add_rescued_to(std::span<Mate, 2> mates) const {
  for (const auto& [side, place] : rescued_) add_rescued(place, mates[side]);
}

void MateRescue::hand_out(u64 query, std::span<Mate, 2> mates, Pairing& pairing, const InsertModel& model) {
  const u64 first = handed_out_;
  rescued_.clear();
  for (; handed_out_ < requests_.size() && requests_[handed_out_].query == query; ++handed_out_) {
    const Request& request = requests_[handed_out_];
    const tseed_chains& found = search_.found();
    for (u64 chain = found.first_chain[handed_out_]; chain < found.first_chain[handed_out_ + 1]; ++chain) {
      const Place place(found, chain);
      const Place& known = mates[request.side].places[request.place];
      const std::optional<Layout> layout = request.side == 0 ? Layout::of(known, place) : Layout::of(place, known);
      if (layout && model.is_proper(*layout)) rescued_.emplace_back(1 - request.side, place);
    }
  }
  add_rescued_to(mates);
  pairing.weigh(mates, model);
  for (const Request& request : std::span(requests_).first(handed_out_).subspan(first))
    pairing.rule_out_partners(request.side, request.place);
}

}  // namespace tseed::align
