#include "align/outcome.hpp"

namespace tseed::align {

Outcome::Hit& Outcome::align_next(Mate& read, const Place& place) {
  if (count_ == hits_.size()) hits_.emplace_back();
  Hit& hit = hits_[count_];
  aligner_.align(read, place, hit.alignment);
  hit.place = &place;
  hit.mapq = 0;
  hit.rival_score = 0;
  return hit;
}

/// What the haplotypes know of a place counts too, so that a read is not lost for its variants.
bool Outcome::scores_enough(const Hit& hit) const {
  return std::max(hit.alignment.local_score, i64{hit.place->score} * settings_.match) >= settings_.min_score;
}

/// An extension may have taken up most of the bases that a chain held.
bool Outcome::adds_to_parts(const Hit& hit, i64 read_length) const {
  const auto [begin, end] = given_range(hit, read_length);
  return std::ranges::none_of(hits(), [&, begin = begin, end = end](const Hit& part) {
    const auto [part_begin, part_end] = given_range(part, read_length);
    return 4 * (std::min(end, part_end) - std::max(begin, part_begin)) > 3 * (end - begin);
  });
}

bool Outcome::gather_parts(Mate& read, bool is_proper) {
  count_ = part_count_ = 0;
  if (read.places.empty()) return false;
  const Place& chosen = read.places[read.chosen];
  if (Hit& hit = align_next(read, chosen); is_proper || scores_enough(hit)) {
    hit.mapq = read.mapq;
    ++count_;
  }
  for (const Place& place : read.places) {
    if (place.is_rival() || place.part == chosen.part) continue;
    Hit& hit = align_next(read, place);
    hit.mapq = place.mapq;
    if (scores_enough(hit) && adds_to_parts(hit, std::ssize(read.bases))) ++count_;
  }
  part_count_ = count_;
  if (part_count_ > 1) choose_primary(is_proper);
  for (u64 part = 0; part < part_count_; ++part) hits_[part].part = part;
  return part_count_ > 0 && hits_[0].place == &chosen;
}

void Outcome::choose_primary(bool is_proper) {
  const std::span<Hit> parts(hits_.data(), part_count_);
  auto primary = parts.begin();
  if (settings_.has(TSEED_ALIGN_FIRST_PART_PRIMARY)) {
    primary = std::ranges::min_element(parts, {}, [](const Hit& hit) { return hit.place->read_start; });
  } else if (!is_proper) {
    // A part that only resembles some bases of an insertion tells less than the flank does.
    primary = std::ranges::min_element(parts, {}, [](const Hit& hit) { return hit.place->is_off_reference(); });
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
  const Place& own = *hits_[part].place;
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
    Hit& hit = align_next(read, place);
    hit.part = part;
    if (scores_enough(hit)) ++count_;
  }
}

}  // namespace tseed::align
