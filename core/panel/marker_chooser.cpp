#include "core/panel/marker_chooser.hpp"

namespace tseed {
namespace {

/// Markers that lie further apart are seldom in one short read, and so are separate evidence.
constexpr u64 kLongestStretch = 96;
/// In a k-mer that a haplotype has more often, one copy more or less is lost in the noise.
constexpr u64 kMostCopies = 6;

u64 signature_of_allele(u64 number) {
  const u64 mixed = (number + 1) * kHashMultiplier;
  return (mixed ^ mixed >> 32) * kHashMultiplier;
}

}  // namespace

void MarkerChooser::offer_bin(std::span<const SpelledAllele> alleles) {
  numbers_.clear();
  uses_.clear();
  kmers_of_alleles_.reset();
  u32 tracks = 0;
  u64 signature_of_all = 0;
  for (u64 allele = 0; allele < alleles.size(); ++allele) {
    for_each_kmer(alleles[allele].codes, [&](i64 /*offset*/, u64 kmer) {
      const u32 number = kmers_of_alleles_.items.emplace_back(numbers_.add(kmer));
      KmerUse& use = number < uses_.size() ? uses_[number] : uses_.emplace_back();
      use.signature += signature_of_allele(allele);
      use.on_tracks += alleles[allele].facts.carriers;
    });
    kmers_of_alleles_.end_list();
    tracks += alleles[allele].facts.carriers;
    signature_of_all += signature_of_allele(allele);
  }
  for (u64 allele = 0; allele < alleles.size(); ++allele) {
    for (std::span<const u32> rest = kmers_of_alleles_[allele]; !rest.empty();) {
      const KmerUse first = uses_[rest[0]];
      const auto is_alike = [&](u32 kmer) {
        return uses_[kmer].signature == first.signature && uses_[kmer].is_offered == first.is_offered;
      };
      const std::span<const u32> some = rest.first(std::min(rest.size(), kLongestStretch));
      const std::span<const u32> stretch(some.begin(), std::ranges::find_if_not(some, is_alike));
      rest = rest.subspan(stretch.size());
      // What every allele has tells only the depth, and that only if it lies nowhere else.
      const u64 most = first.signature == signature_of_all ? tracks + tracks / 2 : kMostCopies * tracks;
      if (!first.is_offered && first.on_tracks <= most) offer_stretch(stretch, most, tracks);
    }
  }
}

void MarkerChooser::offer_stretch(std::span<const u32> kmers, u64 most_occurrences, u32 tracks) {
  // The middle one comes first, and wins a tie: a variant lies furthest from its ends.
  const u64 last = kmers.size() - 1;
  for (const u64 quarters : {2, 1, 3, 0, 4}) {
    const u32 kmer = kmers[last * quarters / 4];
    if (!std::exchange(uses_[kmer].is_offered, true)) candidates_.push_back(numbers_.kmer(kmer));
  }
  for (const u32 kmer : kmers) uses_[kmer].is_offered = true;
  offers_.push_back({candidates_.size(), most_occurrences, tracks});
}

std::vector<ChosenMarker> MarkerChooser::choose() {
  constexpr u64 kAtOnce = 4096;
  const SearchOptions options{
      .task = Task::kKmers, .encoding = Encoding::kCodes, .min_length = kMarkerLength, .kmer_step = kMarkerLength};
  std::vector<u64> occurrences;
  std::vector<std::array<u8, kMarkerLength>> codes(kAtOnce);
  std::vector<Read> reads;
  for (u64 first = 0; first < candidates_.size(); first += kAtOnce) {
    reads.resize(std::min(kAtOnce, candidates_.size() - first));
    for (u64 i = 0; i < reads.size(); ++i) {
      for (i64 at = 0; at < kMarkerLength; ++at) codes[i][at] = (candidates_[first + i] >> (2 * at)) & 3;
      reads[i] = {codes[i].data(), kMarkerLength};
    }
    const Lists<Seed>& seeds = workspace_.search(reads, options).seeds;
    // One that only the filling of a track's end spells cannot be counted.
    for (u64 i = 0; i < reads.size(); ++i) occurrences.push_back(seeds[i].empty() ? ~u64{0} : seeds[i][0].count);
  }
  std::vector<ChosenMarker> chosen;
  const u64* first = occurrences.data();
  for (const Offer& offer : offers_) {
    const u64* end = occurrences.data() + offer.end;
    const u64* rarest = std::min_element(std::exchange(first, end), end);
    if (*rarest <= offer.most_occurrences)
      chosen.push_back({candidates_[rarest - occurrences.data()], *rarest, offer.tracks});
  }
  candidates_.clear();
  offers_.clear();
  return chosen;
}

}  // namespace tseed
