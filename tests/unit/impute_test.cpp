// The panel, and the mosaics that are inferred from it.

#include <gtest/gtest.h>

#include <map>
#include <numeric>

#include "core/impute/imputer.hpp"
#include "core/impute/mosaic_finder.hpp"
#include "core/impute/variant_speller.hpp"
#include "core/panel/open_panel.hpp"
#include "tests/unit/built_index.hpp"

namespace tseed::test {
namespace {

struct BuiltPanel {
  BuiltPanel(const Pangenome& pangenome, const BuildOptions& options = {})
      : built(pangenome, options),
        text{built.index(), built.opened().text_rows(workers)},
        opened(text, 0, "", workers),
        panel(opened.panel()),
        counter(built.index(), panel) {}

  [[nodiscard]] std::string letters_of(u32 bin, const BinAllele& allele) const {
    std::vector<u8> codes;
    i64 done = 0;
    for (const BinVariant& variant : panel.variants_of(allele)) {
      text.append_reference(
          Range{std::exchange(done, variant.removed.end), variant.removed.begin} + panel.bins[bin].start, codes);
      text.append_inserted(variant, codes);
    }
    text.append_reference(Range{done, panel.bins[bin].length} + panel.bins[bin].start, codes);
    spell_codes(codes);
    return {codes.begin(), codes.end()};
  }

  Workers workers{2};
  BuiltIndex built;
  TextReader text;
  OpenPanel opened;
  const Panel& panel;
  MarkerCounter counter;
};

u64 times_in(const std::string& text, const std::string& kmer) {
  u64 count = 0;
  for (const std::string& strand : {kmer, reverse_complemented(kmer)}) {
    for (u64 at = text.find(strand); at != std::string::npos; at = text.find(strand, at + 1)) ++count;
  }
  return count;
}

std::string in_capitals_with_t(std::string bases) {
  for (char& letter : bases) letter = "ACGTN"[to_base(letter, Encoding::kAscii)];
  return bases;
}

TEST(Panel, TheSearchCountsEachMarkerAsAScanOfTheReadsDoes) {
  u64 counted = 0;
  for (u64 seed = 0; seed < case_count(60); ++seed) {
    Random random(seed);
    Pangenome pangenome = random_pangenome(random);
    pangenome.push_back({"more", reverse_complemented(mutated(random, pangenome[0].bases + "ACGT", 90))});
    BuiltPanel made(pangenome, random_options(random));
    const std::vector<std::string> reads = random_reads(random, pangenome, 100);
    made.counter.add(views_of(reads), Encoding::kAscii);
    std::string all_reads;
    for (const std::string& read : reads) all_reads.append("N").append(in_capitals_with_t(read));
    for (const Track& track : made.panel.tracks) {
      std::string letters;
      std::vector<PlacedMarker> markers;
      for (u32 bin = track.first_bin; bin < track.end_bin; ++bin) {
        const BinAllele& allele = made.panel.alleles_of(bin)[made.panel.allele_at(track, bin)];
        made.panel.for_each_marker(
            allele, [&](i64 offset, u32 marker) { markers.push_back({std::ssize(letters) + offset, marker}); });
        letters += made.letters_of(bin, allele);
      }
      for (const auto& [offset, marker] : markers) {
        if (offset + kMarkerLength > std::ssize(letters)) continue;
        ASSERT_EQ(made.counter.counts()[marker], times_in(all_reads, letters.substr(offset, kMarkerLength)))
            << "seed " << seed;
        counted += made.counter.counts()[marker];
      }
    }
  }
  EXPECT_GT(counted, 100 * case_count(60));
}

/// The chance of each genotype in each bin, by a sum over every path of each mosaic through its tracks and alleles.
class EveryMosaic {
 public:
  EveryMosaic(const SampleEvidence& sample, u32 ploidy) : panel_(sample.panel) {
    const std::vector<u32> tracks = panel_.tracks_in({0, panel_.bin_count()});
    for (u32 bin = 0; bin < panel_.bin_count(); ++bin) evidence_.emplace_back(sample, bin, ploidy, tracks);
    for (const u32 track : tracks) list_from(track, {}, 1);
    chances.resize(panel_.bin_count());
    double total = 0;
    for (const auto& [first, first_prior] : priors_) {
      for (const auto& [second, second_prior] : ploidy == 1 ? Priors{{first, 1}} : priors_) {
        double chance = first_prior * second_prior;
        for (u32 bin = 0; bin < first.size(); ++bin)
          chance *=
              std::exp(evidence_[bin].log_likelihood(first[bin], ploidy == 1 ? BinEvidence::kNoRow : second[bin]));
        for (u32 bin = 0; bin < first.size(); ++bin)
          chances[bin][{std::min(first[bin], second[bin]), std::max(first[bin], second[bin])}] += chance;
        total += chance;
      }
    }
    for (auto& of_bin : chances) {
      for (auto& [genotype, chance] : of_bin) chance /= total;
    }
  }

  std::vector<std::map<std::array<u16, 2>, double>> chances;

 private:
  using Priors = std::map<std::vector<u16>, double>;

  // NOLINTNEXTLINE(misc-no-recursion): it goes one deeper for each bin.
  void list_from(u32 track, std::vector<u16> alleles, double prior) {
    const auto bin = static_cast<u32>(alleles.size());
    const CopyingRates rates(panel_.alleles_of(bin));
    const u32 own = panel_.allele_at(panel_.tracks[track], bin);
    alleles.push_back(0);
    for (u16& allele = alleles.back(); allele < panel_.alleles_of(bin).size(); ++allele) {
      const double chance =
          prior * (rates.mutating(own) * rates.share_of(allele) + (allele == own ? 1 - rates.mutating(own) : 0));
      if (bin + 1 == panel_.bin_count()) priors_[alleles] += chance;
      for (u32 next = 0; bin + 1 < panel_.bin_count() && next < panel_.tracks.size(); ++next)
        list_from(next, alleles,
                  chance * (rates.switching() / rates.tracks() + (next == track ? 1 - rates.switching() : 0)));
    }
  }

  const Panel& panel_;
  std::vector<BinEvidence> evidence_;
  Priors priors_;
};

std::vector<std::string> reads_along(Random& random, const std::string& genome, u64 depth, u64 length) {
  std::vector<std::string> reads;
  for (u64 left = depth * (genome.size() + length) / length; left > 0; --left) {
    const u64 end = random.between(1, genome.size() + length - 1);
    const u64 start = end - std::min(end, length);
    const std::string read = mutated(random, genome.substr(start, end - start), 500);
    reads.push_back(random.one_in(2) ? read : reverse_complemented(read));
  }
  return reads;
}

void substitute_at(std::string& bases, u64 at) { bases[at] = "CGTA"[to_base(bases[at], Encoding::kAscii)]; }

TEST(Mosaics, HaveTheChancesOfASumOverAllPaths) {
  u64 doubtful = 0;
  for (u64 seed = 0; seed < case_count(12); ++seed) {
    Random random(seed);
    Pangenome pangenome{{"ref", random.letters(768), true}};
    for (const char* name : {"a", "b"}) {
      std::string& bases = pangenome.emplace_back(Sequence{name, pangenome[0].bases}).bases;
      for (int count = 0; count < 3; ++count) substitute_at(bases, random.between(40, 720));
    }
    BuiltPanel made(pangenome);
    const u32 ploidy = 1 + seed % 2;
    for (u32 side = 0; side < ploidy; ++side)
      made.counter.add(
          views_of(reads_along(
              random, random.pick(pangenome).bases.substr(0, 400) + random.pick(pangenome).bases.substr(400), 2, 100)),
          Encoding::kAscii);
    const std::vector<u8> ploidies(made.panel.bin_count(), ploidy);
    const DepthProfile depths(made.panel, made.counter.counts(), ploidies, made.workers);
    const SampleEvidence sample{made.panel, made.counter.counts(), ploidies, depths, 1};
    const FoundMosaics found = MosaicFinder(sample).find({0, made.panel.bin_count()}, {}, ploidy);
    const EveryMosaic every(sample, ploidy);
    for (u32 bin = 0; bin < made.panel.bin_count(); ++bin) {
      double total = 0;
      for (const GenotypeChance& genotype : found.genotypes[bin]) {
        ASSERT_NEAR(genotype.chance, every.chances[bin].at(genotype.alleles), 1e-5) << "seed " << seed;
        total += genotype.chance;
        doubtful += genotype.chance > 0.02 && genotype.chance < 0.98 ? 1 : 0;
      }
      ASSERT_NEAR(total, 1, 1e-5) << "seed " << seed;
    }
  }
  EXPECT_GT(doubtful, case_count(12));
}

/// Haplotypes that are made of sections, so that a mosaic of them is easy to spell. Each of four sections has a
/// structural variant in one haplotype, and one section of each chromosome is a paralog of a third.
struct PlantedPanel {
  static constexpr u64 kSections = 12;
  static constexpr u64 kSectionBases = 4000;
  static constexpr u64 kFirstOfSecondChromosome = 9;
  static constexpr u64 kDeleted = 1;
  static constexpr u64 kDuplicated = 3;
  static constexpr u64 kInverted = 5;
  static constexpr u64 kConverted = 7;

  explicit PlantedPanel(Random& random) : haplotypes(random.pick<u64>({6, 45})) {
    std::vector<std::string> reference(kSections);
    for (std::string& section : reference) section = random.letters(kSectionBases);
    const u64 donor = random.pick<u64>({6, 10});
    reference[donor] = reference[kConverted];
    for (u64 at = 20; at < kSectionBases; at += random.between(20, 70)) substitute_at(reference[donor], at);
    for (u64 section = 0; section < kSections; ++section) {
      std::vector<std::string> versions{reference[section]};
      while (versions.size() < 5) versions.push_back(with_small_variants(random, random.pick(versions)));
      for (std::vector<std::string>& haplotype : haplotypes) haplotype.push_back(random.pick(versions));
    }
    const u64 length = random.between(300, 2500);
    haplotypes[0][kDeleted].erase(700, length);
    haplotypes[1][kDuplicated].insert(700, haplotypes[1][kDuplicated].substr(700, length));
    haplotypes[2][kInverted].replace(700, length, reverse_complemented(haplotypes[2][kInverted].substr(700, length)));
    haplotypes[3][kConverted] =
        std::string(reference[kConverted]).replace(700, length, reference[donor].substr(700, length));
    for (u32 chromosome = 0; chromosome < 2; ++chromosome)
      pangenome.push_back({"chr" + std::to_string(chromosome), spelled(reference, chromosome), true});
    for (u64 number = 0; number < haplotypes.size(); ++number) {
      for (u32 chromosome = 0; chromosome < 2; ++chromosome) {
        const std::string bases = spelled(haplotypes[number], chromosome);
        pangenome.push_back({"s" + std::to_string(number) + "#1#c" + std::to_string(chromosome),
                             random.one_in(3) ? reverse_complemented(bases) : bases});
      }
    }
  }

  static std::string with_small_variants(Random& random, const std::string& bases) {
    return bases.substr(0, 200) + mutated(random, bases.substr(200, bases.size() - 400), 1200) +
           bases.substr(bases.size() - 200);
  }
  static std::string spelled(std::span<const std::string> sections, u32 chromosome) {
    sections = chromosome == 0 ? sections.first(kFirstOfSecondChromosome) : sections.subspan(kFirstOfSecondChromosome);
    return std::accumulate(sections.begin(), sections.end(), std::string());
  }

  std::vector<std::vector<std::string>> haplotypes;
  Pangenome pangenome;
};

/// It does not depend on the phase of variants that lie apart.
std::map<std::string, int> kmer_content(std::span<const std::string> sequences) {
  constexpr u64 kLength = 21;
  std::map<std::string, int> counts;
  for (const std::string& bases : sequences) {
    for (u64 at = 0; at + kLength <= bases.size(); ++at) ++counts[bases.substr(at, kLength)];
  }
  return counts;
}

TEST(Mosaics, ArePlantedAndRecoveredWithTheirStructuralVariants) {
  const u64 cases = case_count(16);
  u64 wrong_kmers = 0;
  for (u64 seed = 0; seed < cases; ++seed) {
    Random random(seed);
    const PlantedPanel planted(random);
    BuiltPanel made(planted.pangenome);
    const u32 ploidy = seed % 4 == 3 ? 1 : 2;
    std::vector<std::vector<std::string>> own(ploidy);
    for (std::vector<std::string>& mosaic : own) {
      for (u64 section = 0, followed = 0; section < PlantedPanel::kSections; ++section) {
        if (section == 0 || random.one_in(3)) followed = random.between(0, planted.haplotypes.size() - 1);
        mosaic.push_back(planted.haplotypes[followed][section]);
      }
    }
    for (const u64 section :
         {PlantedPanel::kDeleted, PlantedPanel::kDuplicated, PlantedPanel::kInverted, PlantedPanel::kConverted})
      own[random.between(0, ploidy - 1)][section] = planted.haplotypes[section / 2][section];
    std::array<std::vector<std::string>, 2> truth;
    for (u32 chromosome = 0; chromosome < 2; ++chromosome) {
      for (const std::vector<std::string>& mosaic : own) {
        truth[chromosome].push_back(PlantedPanel::spelled(mosaic, chromosome));
        made.counter.add(views_of(reads_along(random, truth[chromosome].back(), 25, 150)), Encoding::kAscii);
      }
    }
    const Imputation found = impute(made.text, made.panel, made.counter, {ploidy, {}, {}}, made.workers);
    EXPECT_EQ(found.warnings, std::vector<std::string>()) << "seed " << seed;
    EXPECT_NEAR(found.depth, 25 * ploidy, 2.5 * ploidy) << "seed " << seed;
    for (u32 chromosome = 0; chromosome < 2; ++chromosome) {
      std::vector<std::string> spelled(ploidy);
      for (u32 side = 0; side < ploidy; ++side)
        spelled[side] = spell_haplotype(made.built.index().catalog, found.variants, found.regions[chromosome], side);
      std::map<std::string, int> difference = kmer_content(truth[chromosome]);
      for (const auto& [kmer, count] : kmer_content(spelled)) difference[kmer] -= count;
      const u64 wrong = std::ranges::count_if(difference, [](const auto& entry) { return entry.second != 0; });
      // A structural variant that is missed or misplaced spoils hundreds, or its junctions and more than one
      // substitution.
      EXPECT_LE(wrong, 42U) << "seed " << seed << ", chromosome " << chromosome;
      wrong_kmers += wrong;
    }
  }
  EXPECT_LE(wrong_kmers, 6 * cases);
}

}  // namespace
}  // namespace tseed::test
