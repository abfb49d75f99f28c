#include "adapters/bwa/outcome.hpp"

namespace tseed::app {

bool Outcome::add(Mate& read, const Place& place, int mapq, BaseAligner& aligner, const AlignOptions& options) {
  if (count_ == hits_.size()) hits_.emplace_back();
  Hit& hit = hits_[count_];
  aligner.align(read, place, hit.alignment);
  if (hit.alignment.score < options.least_score) return false;
  hit.place = &place;
  hit.read_length = std::ssize(read.bases);
  hit.mapq = mapq;
  hit.rival_score = 0;
  ++count_;
  return true;
}

void Outcome::gather(Mate& read, bool shows_every_rival, BaseAligner& aligner, const AlignOptions& options) {
  count_ = part_count_ = 0;
  if (read.places.empty()) return;
  const Place& chosen = read.places[read.chosen];
  add(read, chosen, read.mapq, aligner, options);
  for (const Place& place : read.places) {
    if (!place.is_rival() && place.part != chosen.part) add(read, place, place.mapq, aligner, options);
  }
  part_count_ = count_;
  const std::span<Hit> parts(hits_.data(), part_count_);
  if (options.first_part_is_primary && !parts.empty()) {
    const auto starts_sooner = [](const Hit& a, const Hit& b) { return a.place->read_start < b.place->read_start; };
    const auto first = std::min_element(parts.begin(), parts.end(), starts_sooner);
    std::rotate(parts.begin(), first, first + 1);
  }
  for (Hit& part : parts) part.mapq = options.keeps_part_mapq ? part.mapq : std::min(part.mapq, parts[0].mapq);
  for (std::size_t part = 0; part < part_count_; ++part) add_rivals(read, part, shows_every_rival, aligner, options);
}

void Outcome::add_rivals(Mate& read, std::size_t part, bool shows_every_rival, BaseAligner& aligner,
                         const AlignOptions& options) {
  const Place& own = *hits_[part].place;
  const auto is_rival = [&](const Place& place) { return place.part == own.part && &place != &own; };
  // As in bwa, XA lists those with four fifths of the score, and only if it can list them all.
  const auto is_close = [&](const Place& place) { return is_rival(place) && 5 * place.score >= 4 * own.score; };
  std::int64_t best = own.rival_score;
  for (const Place& place : read.places) best = is_rival(place) ? std::max<std::int64_t>(best, place.score) : best;
  // AS is on the reference alone, so XS is put as far below it as the rival is on the pangenome.
  if (best > 0)
    hits_[part].rival_score =
        std::max<std::int64_t>(hits_[part].alignment.score - (own.score - best) * options.scores.match, 0);
  if (!shows_every_rival && std::count_if(read.places.begin(), read.places.end(), is_close) > options.most_alternatives)
    return;
  for (const Place& place : read.places) {
    if ((shows_every_rival ? is_rival(place) : is_close(place)) && add(read, place, 0, aligner, options))
      hits_[count_ - 1].part = part;
  }
}

}  // namespace tseed::app
