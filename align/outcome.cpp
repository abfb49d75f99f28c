#include "align/outcome.hpp"

#include <tuple>

namespace tseed::align {

Outcome::Hit& Outcome::align_next(Mate& read, u64 number) {
  const Place& place = read.places[number];
  if (count_ == hits_.size()) hits_.emplace_back();
  Hit& hit = hits_[count_];
  aligner_.align(read, place, hit.alignment);
  hit.place = place;
  hit.number = number;
  hit.mapq = 0;
  hit.rival_score = 0;
  return hit;
}

/// What the haplotypes know of a place counts too, so that a read is not lost for its variants.
bool Outcome::scores_enough(const Hit& hit) const {
  const Alignment& alignment = hit.alignment;
  if (!settings_.has(TSEED_ALIGN_LONG_READS))
    return std::max(alignment.local_score, i64{hit.place.score} * settings_.match) >= settings_.min_score;
  // A long read's chain is lenient with errors, and its alignment may hold only some of it.
  const i64 bases = std::min(alignment.read_end - alignment.read_start, hit.place.read_bases());
  return alignment.local_score + bases * hit.place.odds.known_gain / hit.place.read_bases() * settings_.match >=
         settings_.min_score;
}

/// An extension may have taken up most of the bases that a chain held.
bool Outcome::adds_to_parts(const Hit& hit, i64 read_length) const {
  return std::ranges::none_of(hits(), [&](const Hit& part) {
    const auto [begin, end] = given_range(hit, read_length);
    const auto [part_begin, part_end] = given_range(part, read_length);
    return 4 * (std::min(end, part_end) - std::max(begin, part_begin)) > 3 * (end - begin);
  });
}

/// Where a long read leaves the reference, each common repeat in it still matches some copy, but far worse than the
/// read matches its own place.
bool Outcome::is_a_relative(const Hit& hit) const {
  constexpr i64 kLongestCommonRepeat = 3000;
  constexpr double kFurtherDifferences = 0.05;
  const auto bases_of = [](const Hit& one) { return one.alignment.read_end - one.alignment.read_start; };
  const auto rate_of = [&](const Hit& one) {
    const i64 known = one.place.odds.known_gain / kPointsPerDifference;
    return static_cast<double>(std::max<i64>(one.alignment.events - known, 0)) / static_cast<double>(bases_of(one));
  };
  return settings_.has(TSEED_ALIGN_LONG_READS) && count_ > 0 && bases_of(hit) < kLongestCommonRepeat &&
         rate_of(hit) > rate_of(hits_[0]) + kFurtherDifferences;
}

/// Two chains that a repeat's length keeps apart may be extended and trimmed to one alignment.
bool Outcome::is_listed(const Hit& hit) const {
  const auto place_of = [](const Hit& one) {
    return std::tuple{one.alignment.start, one.alignment.read_start, one.place.sequence, one.place.reverse};
  };
  return std::ranges::any_of(hits(), [&](const Hit& other) { return place_of(other) == place_of(hit); });
}

/// Keeps the latest hit. If it is of a long read, what was trimmed from its chain is tried as other parts.
void Outcome::keep_part(Mate& read, int mapq) {
  Hit& hit = hits_[count_++];
  hit.mapq = mapq;
  if (!settings_.has(TSEED_ALIGN_LONG_READS)) return;
  const Anchors anchors = hit.place.anchors;
  const auto first = std::ranges::upper_bound(anchors, hit.alignment.read_start, {}, read_end_of);
  const auto end = std::ranges::lower_bound(anchors, hit.alignment.read_end, {}, &tseed_anchor::read_start);
  for (const Anchors rest : {Anchors(anchors.begin(), first), Anchors(end, anchors.end())}) {
    if (!rest.empty() && rest.size() < anchors.size()) read.add_part(hit.place.piece(rest, std::ssize(read.bases)));
  }
}

bool Outcome::gather_parts(Mate& read, bool is_proper) {
  count_ = part_count_ = 0;
  if (read.places.empty()) return false;
  if (const Hit& hit = align_next(read, read.chosen); is_proper || scores_enough(hit)) keep_part(read, read.mapq);
  for (u64 number = 0; number < read.places.size(); ++number) {
    if (read.places[number].is_rival() || number == read.places[read.chosen].part) continue;
    const Hit& hit = align_next(read, number);
    if (scores_enough(hit) && adds_to_parts(hit, std::ssize(read.bases)) && !is_a_relative(hit))
      keep_part(read, hit.place.mapq);
  }
  part_count_ = count_;
  if (part_count_ > 1) choose_primary(is_proper);
  for (u64 part = 0; part < part_count_; ++part) hits_[part].part = part;
  return part_count_ > 0 && hits_[0].number == read.chosen;
}

void Outcome::choose_primary(bool is_proper) {
  const std::span<Hit> parts(hits_.data(), part_count_);
  auto primary = parts.begin();
  if (settings_.has(TSEED_ALIGN_FIRST_PART_PRIMARY)) {
    primary = std::ranges::min_element(parts, {}, [](const Hit& hit) { return hit.place.read_start; });
  } else if (!is_proper) {
    // A part that only resembles some bases of an insertion tells less than the flank does. Of a long read's parts, the
    // alignments say better than the chains which is best.
    const i64 weight = settings_.has(TSEED_ALIGN_LONG_READS) ? 1 : 0;
    primary = std::ranges::min_element(parts, {}, [&](const Hit& hit) {
      return std::pair{hit.place.is_off_reference(), -weight * hit.alignment.local_score};
    });
  }
  std::rotate(parts.begin(), primary, primary + 1);
  if (settings_.has(TSEED_ALIGN_KEEP_PART_MAPQ)) return;
  for (Hit& part : parts) part.mapq = std::min(part.mapq, parts[0].mapq);
}

void Outcome::gather_rivals(Mate& read, bool is_proper) {
  const bool shows_few = is_proper && settings_.secondaries == TSEED_SECONDARY_ALL;
  for (u64 part = 0; part < part_count_; ++part)
    add_rivals(read, part, shows_few ? u32{TSEED_SECONDARY_FEW} : settings_.secondaries);
}

void Outcome::add_rivals(Mate& read, u64 part, u32 secondaries) {
  const Place& own = read.places[hits_[part].number];
  const auto is_rival = [&](const Place& place) { return place.part == own.part && &place != &own; };
  const auto is_close = [&](const Place& place) {
    return is_rival(place) && 5 * i64{place.score} >= 4 * i64{own.score};
  };
  i64 best = own.rival_score;
  for (const Place& place : read.places) best = is_rival(place) ? std::max<i64>(best, place.score) : best;
  if (best <= 0) return;
  // The score is on the reference alone, so the rival's is put as far below it as the rival is on the pangenome.
  hits_[part].rival_score = std::max<i64>(hits_[part].alignment.score - (own.score - best) * settings_.match, 0);
  if (secondaries == TSEED_SECONDARY_NONE ||
      (secondaries == TSEED_SECONDARY_FEW && std::ranges::count_if(read.places, is_close) > settings_.max_close))
    return;
  const bool shows_all = secondaries == TSEED_SECONDARY_ALL;
  const u64 most = (secondaries == TSEED_SECONDARY_FEW ? count_ : part_count_) +
                   (shows_all ? settings_.max_secondary : settings_.max_close);
  for (const Place& place : read.places) {
    if (count_ >= most || !(shows_all ? is_rival(place) : is_close(place))) continue;
    Hit& hit = align_next(read, &place - read.places.data());
    hit.part = part;
    if (scores_enough(hit) && !is_listed(hit)) ++count_;
  }
}

}  // namespace tseed::align
