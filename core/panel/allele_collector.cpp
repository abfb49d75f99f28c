#include "core/panel/allele_collector.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <unordered_map>

#include "core/panel/track_speller.hpp"

namespace tseed {
namespace {

/// Finds a bin's alleles again. Nearly every piece is one of the first few.
class AlleleFinder {
 public:
  /// Adds the piece if it is new, without its variants.
  u64 number_of(const TrackSpeller::Piece& piece, std::vector<SpelledAllele>& alleles) {
    constexpr u64 kComparedInTurn = 4;
    const auto is_same = [&](const SpelledAllele& allele) {
      return allele.facts.length == piece.own.length() && (allele.facts.starts_inside != 0) == piece.starts_inside &&
             (allele.facts.ends_inside != 0) == piece.ends_inside && allele.codes.size() == piece.codes.size() &&
             std::equal(allele.codes.begin(), allele.codes.end(), piece.codes.data());
    };
    for (u64 number = 0; number < std::min(alleles.size(), kComparedInTurn); ++number) {
      if (is_same(alleles[number])) return number;
    }
    if (alleles.size() >= kComparedInTurn) {
      const u64 hash = XXH3_64bits(piece.codes.data(), piece.codes.size());
      for (auto [entry, end] = by_hash_.equal_range(hash); entry != end; ++entry) {
        if (is_same(alleles[entry->second])) return entry->second;
      }
      by_hash_.emplace(hash, alleles.size());
    }
    if (!std::in_range<u16>(alleles.size()))
      throw Error(Fault::kLimit, "the haplotypes spell a stretch of the reference in over the limit of 65536 ways");
    alleles.push_back({{0, static_cast<u32>(piece.own.length()), 0, piece.starts_inside, piece.ends_inside},
                       {piece.codes.begin(), piece.codes.end()},
                       {}});
    return alleles.size() - 1;
  }

 private:
  std::unordered_multimap<u64, u64> by_hash_;
};

/// A read's place is found by adding up the lengths of at most so many pieces.
constexpr u32 kMostPiecesInSpan = 32;

void add_to_spans(const TrackSpeller::Piece& piece, u32 track, u32 bin, std::vector<CollectedAlleles::Span>& spans) {
  if (!piece.is_in_text) return;
  if (spans.empty() || spans.back().track != track || bin - spans.back().first_bin == kMostPiecesInSpan)
    spans.push_back({piece.own, track, bin});
  spans.back().starts.end = piece.own.end;
}

}  // namespace

CollectedAlleles collect_alleles(const TextReader& text, const Panel& panel, std::span<const TrackCourse> courses,
                                 Range bins, std::span<u16> pieces) {
  CollectedAlleles collected;
  collected.alleles.resize(bins.length());
  std::vector<AlleleFinder> finders(bins.length());
  TrackSpeller speller(text);
  for (const u32 number : panel.tracks_in(bins)) {
    const Track& track = panel.tracks[number];
    const Range own_bins = bins.intersection({track.first_bin, track.end_bin});
    speller.load(courses[number], panel.bins[own_bins.begin].bases().hull(panel.bins[own_bins.end - 1].bases()));
    for (auto bin = static_cast<u32>(own_bins.begin); bin < own_bins.end; ++bin) {
      const TrackSpeller::Piece piece = speller.piece_for(panel.bins[bin].bases());
      std::vector<SpelledAllele>& alleles = collected.alleles[bin - bins.begin];
      const u64 found = finders[bin - bins.begin].number_of(piece, alleles);
      if (alleles[found].facts.carriers++ == 0)
        speller.append_variants(panel.bins[bin].bases(), piece, alleles[found].variants);
      pieces[track.first_piece + bin - track.first_bin] = static_cast<u16>(found);
      add_to_spans(piece, number, bin, collected.spans);
    }
  }
  std::erase_if(collected.spans, [](const CollectedAlleles::Span& span) { return span.starts.length() == 0; });
  for (CollectedAlleles::Span& span : collected.spans) {
    if (panel.tracks[span.track].is_reversed == 0) continue;
    const i64 first = mirror(span.starts.end - 1, kMarkerLength, static_cast<i64>(text.index.parameters.text_length));
    span.starts = {first, first + span.starts.length()};
  }
  return collected;
}

}  // namespace tseed
