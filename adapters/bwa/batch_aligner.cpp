#include "adapters/bwa/batch_aligner.hpp"

#include <htslib/sam.h>

namespace tseed::app {

BatchAligner::BatchAligner(const tseed_index* index, std::span<const SequenceInfo> reference,
                           const AlignOptions& options)
    : options_(options),
      workspace_(create_workspace(index)),
      aligner_(index, reference, options),
      pairing_(aligner_, options),
      printer_(index, reference, options) {
  constexpr int kRivalsToPair = 16;
  constexpr int kRivalsToPrint = 500;
  chaining_.min_length = options.seed_length;
  chaining_.min_score =
      std::clamp<int>(options.least_score / options.scores.match, 1, static_cast<int>(chaining_.min_score));
  chaining_.max_rivals =
      std::max(options.prints_rivals ? kRivalsToPrint : kRivalsToPair, options.most_alternatives + 1);
}

InsertCounts BatchAligner::chain(ReadStore& reads) {
  batch_.clear();
  for (std::size_t read = 0; read < reads.size(); ++read) {
    const std::span<char> bases = reads.bases_of(read);
    make_plain_bases(bases);
    batch_.push_back({bases.data(), bases.size()});
  }
  check(tseed_chain_batch(workspace_.get(), &chaining_, batch_.data(), batch_.size(), &found_));

  InsertCounts counts;
  const auto sure_place = [&](std::size_t read) -> std::optional<Place> {
    constexpr int kSureMapq = 30;
    const auto chains = list_of(found_->chains, found_->first_chain, read);
    return chains.empty() || chains[0].mapq < kSureMapq ? std::nullopt : std::optional(Place{chains[0], {}});
  };
  for (std::size_t read = 0; read < reads.size(); ++read) {
    if ((reads[read].flags & BAM_FREAD1) == 0) continue;
    const std::optional<Place> first = sure_place(read);
    const std::optional<Place> second = sure_place(read + 1);
    if (const auto layout = first && second ? Layout::of(*first, *second) : std::nullopt) counts.add(*layout);
  }
  return counts;
}

void BatchAligner::load(std::size_t read, Mate& mate) const {
  mate.bases = {static_cast<const char*>(batch_[read].bases), batch_[read].length};
  mate.reversed.clear();
  mate.places.clear();
  std::uint32_t rivals = 0;
  for (std::uint64_t chain = found_->first_chain[read]; chain < found_->first_chain[read + 1]; ++chain) {
    mate.places.push_back({found_->chains[chain], list_of(found_->anchors, found_->first_anchor, chain)});
    rivals += mate.places.back().is_rival() ? 1 : 0;
  }
  mate.has_unlisted_rivals = rivals == chaining_.max_rivals;
  const auto on_haplotype = list_of(found_->haplotype_places, found_->first_haplotype_place, read);
  mate.haplotype_place = on_haplotype.empty() ? nullptr : on_haplotype.data();
  if (options_.is_band_given) split_at_long_indels(mate);
}

/// The longest piece keeps the place's rank, and the others become parts of their own.
void BatchAligner::split_at_long_indels(Mate& mate) const {
  const auto is_break = [&](const tseed_anchor& a, const tseed_anchor& b) {
    return std::abs(static_cast<std::int64_t>(b.offset - a.offset) - (b.read_start - a.read_start)) > options_.band;
  };
  for (std::size_t i = 0, listed = mate.places.size(); i < listed; ++i) {
    std::vector<Place> pieces;
    for (std::span<const tseed_anchor> rest = mate.places[i].anchors(); !rest.empty();) {
      const auto last = std::min(std::adjacent_find(rest.begin(), rest.end(), is_break), rest.end() - 1);
      Place& piece = pieces.emplace_back(mate.places[i]);
      piece.listed_anchors = {rest.begin(), last + 1};
      piece.start = rest[0].offset;
      piece.end = last->offset + last->length;
      const std::uint32_t read_end = last->read_start + last->length;
      piece.read_start = piece.reverse != 0 ? mate.bases.size() - read_end : rest[0].read_start;
      piece.read_end = piece.read_start + read_end - rest[0].read_start;
      rest = {last + 1, rest.end()};
    }
    const auto is_shorter = [](const Place& a, const Place& b) { return a.end - a.start < b.end - b.start; };
    std::iter_swap(pieces.begin(), std::max_element(pieces.begin(), pieces.end(), is_shorter));
    mate.places[i] = pieces[0];
    for (Place& piece : std::span(pieces).subspan(pieces[0].is_rival() ? pieces.size() : 1)) {
      piece.part = mate.places.size();
      piece.score = std::min<std::int32_t>(piece.score, static_cast<std::int32_t>(piece.read_end - piece.read_start));
      piece.rival_score = 0;
      mate.places.push_back(piece);
    }
  }
}

void BatchAligner::align(const ReadStore& reads, const InsertModel& model, ByteBuffer& text) {
  for (std::size_t first = 0; first < reads.size();) {
    const std::size_t count = (reads[first].flags & BAM_FREAD1) != 0 ? 2 : 1;
    for (std::size_t side = 0; side < count; ++side) load(first + side, mates_[side]);
    if (count == 1) Pairing::choose_alone(mates_[0]);
    bool is_proper = count == 2 && pairing_.pair(mates_, model);
    const bool shows_every_rival = options_.prints_rivals && !is_proper;
    for (std::size_t side = 0; side < count; ++side)
      outcomes_[side].gather(mates_[side], shows_every_rival, aligner_, options_);
    // The place that was paired may have scored too little, or with -5 not be the primary one.
    for (std::size_t side = 0; side < count && is_proper; ++side) {
      is_proper = !outcomes_[side].parts().empty() &&
                  outcomes_[side].parts()[0].place == &mates_[side].places[mates_[side].chosen];
    }
    for (std::size_t side = 0; side < count; ++side) {
      printer_.print({reads[first + side], mates_[side], outcomes_[side], count == 2 ? &outcomes_[1 - side] : nullptr,
                      is_proper, shows_every_rival},
                     text);
    }
    first += count;
  }
}

}  // namespace tseed::app
