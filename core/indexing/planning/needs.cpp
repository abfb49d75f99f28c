#include "core/indexing/planning/needs.hpp"

#include <cmath>

#include "core/haplotype_map/sampled_suffixes.hpp"
#include "core/index/minimizer_table.hpp"
#include "core/index/reference_notes.hpp"
#include "core/index/tunnel_layout.hpp"
#include "core/indexing/parsing/occurrences.hpp"
#include "core/indexing/parsing/suffix_order.hpp"
#include "core/indexing/runs/run_writer.hpp"
#include "core/indexing/sections/stages.hpp"
#include "core/writing/writers.hpp"

namespace tseed {
namespace {

// Sizes follow from the layouts. The rates below do not: they are typical of the sets in docs/sizing.md.

/// Where nothing repeats, a row starts a run unless its letter is that of the row above: three times in four, less
/// what real genomes' biases take. The windows of a variant come before the same bases as the reference's, and so
/// make fewer. Each new phrase adds a few, wherever it changes the order of identical copies.
constexpr double kRunsPerReferenceWindow = 0.68;
constexpr double kRunsPerOtherWindow = 0.45;
constexpr double kRunsPerNewPhrase = 3;
/// In a repeat, one variant recurs in many copies, and its windows are new only once. There the phrases tell better.
constexpr double kRunsPerNewRepeatedPhrase = 7.5;
/// Those runs lie far apart in T, so this share of them keeps its sample and its stretch of phi.
constexpr double kScatteredRunShare = 0.75;
/// Of the windows that the reference lacks, the share that are new in their first kShortestContext bases.
constexpr double kNewKmerShare = 0.8;
/// A variant's rows make a mark and a narrowing on each strand, and so does a repeat's copy where it departs.
constexpr double kMarksPerNewPhrase = 2.5;
constexpr double kMarksPerRepeatedNode = 2.5;
/// A node in a satellite is closed by too many marks, and each haplotype adds some. So the open ones have about this
/// many for each base of R, over the number of haplotypes.
constexpr double kCrowdedMarksPerBase = 3;
/// With fewer haplotypes than this most nodes are open, and have no more marks.
constexpr double kFewestClosingHaplotypes = 5;
/// The share of runs whose stretch of phi is stored, in unique sequence; and of sampled positions that start a run.
constexpr double kStoredPhiShare = 0.04;
constexpr double kSampledCellShare = 1.7;
/// An insertion takes two segments of the map, and a deletion one.
constexpr double kSegmentsPerIndel = 1.5;
/// A new phrase brings this many symbols to the next level's phrases, and this many runs to the parse's BWT.
constexpr double kSymbolsPerNewPhrase = 14;
constexpr double kParseRunsPerNewPhrase = 2.5;

/// Contexts that are a base shorter have this many times the breaks.
constexpr double kBreaksPerBaseLess = 1.05;
/// An entrance has up to so many rows for each haplotype, which takes so many bits at least.
constexpr u64 kEntranceRowsPerHaplotype = 8;
constexpr u64 kFewestCountBits = 7;

/// A variable-length number has this many bits in each byte. Run lengths vary, which costs a part of a byte more.
constexpr double kVarintBits = 7;
constexpr double kUnevenLengthBytes = 0.2;
/// A break's distance from the one before, and its reach, mostly take a byte each.
constexpr double kBytesBesideABreak = 2;
/// While the text is read, each distinct phrase has a start, a count, a symbol and its place.
constexpr double kBytesPerPhraseRead = 21;
/// While the parse is sorted, it has a rank and a length on each strand.
constexpr double kBytesPerPhraseSorted = 16;
/// A batch is held as letters, packed three times, and as phrases.
constexpr double kBatchBytesPerLetter = 2.5;

/// A set's keys take about this many bits more than the logarithm of their mean gap.
constexpr double kSetOverheadBits = 6;
/// A hash table's slots are from three eighths to three quarters full, and it holds the old ones while it grows.
constexpr double kTableBytesPerItem = 20;
/// A sequence's name is held a few times over, and both its ends have phrases of their own.
constexpr double kBytesPerSequence = 450;
constexpr double kNameCopies = 4;
constexpr double kUsualSlackBytes = 100e6;
/// Buffers, and what the allocator keeps.
constexpr double kFixedBytes = 8e6;

/// The numbers of things in an index, on both strands, and the bytes of its parts.
class Forecast {
 public:
  Forecast(const Contents& contents, const BuildOptions& options) : contents_(contents), options_(options) {
    parameters_.reference_length = static_cast<u64>(2 * contents.reference_letters) + 1;
    parameters_.text_length = static_cast<u64>(rows_) + 1;
    parameters_.base_rows[0] = static_cast<u64>(rows_);
    parameters_.bwt_runs = static_cast<u64>(runs_) + 1;
    options.choose_for_lengths(parameters_);
    options.choose_for_runs(static_cast<u64>(kmers_) + 1, parameters_);
    position_ = static_cast<double>(parameters_.position_bits) / 8;
  }

  [[nodiscard]] double index() const {
    return kept() + presence() + breaks() + run_table() + phi() + samples() + kmer_table() + tunnels() + minimizers();
  }

  /// A run's length has its letter beside it, and k-mers are stored as the gaps between them.
  [[nodiscard]] double scratch() const {
    const double length = std::max(1.0, std::log2(kBaseCount * rows_ / runs_) / kVarintBits + kUnevenLengthBytes);
    const double kmer = std::max(1.0, std::log2(std::ldexp(2, 2 * kShortestContext) / (kmers_ + 1)) / kVarintBits);
    const double one_break = kBytesBesideABreak + std::ceil(8 * position_ / kVarintBits);
    return std::max(runs_ * (length + 2 * position_) + kmers_ * kmer + one_break * stored_breaks(),
                    (contents_.phrases * (1 + 2.0 / static_cast<double>(options_.symbol_spacing))) * sizeof(PhraseId) +
                        parse_runs() * sizeof(ParseRun));
  }
  [[nodiscard]] double disk() const { return std::max(scratch() + presence(), index()); }

  /// A sequence's anchors are chained by one thread, so a batch should have a sequence for each. Half of the memory
  /// that reading leaves goes to them, since its needs grow until they are forecast again.
  [[nodiscard]] double waiting_letters(double memory) const {
    // A haplotype's chromosome may be a little longer than any so far.
    constexpr double kLengthSlack = 1.03;
    const double wanted = (std::max(options_.threads, 1U) - 1) * contents_.longest_sequence * kLengthSlack;
    return std::clamp((memory - reading(0)) / 2 / batch_bytes_per_letter(), 0.0, wanted);
  }

  /// The caller holds a sequence twice over.
  [[nodiscard]] double reading(double waiting) const {
    const double batch = std::min(
        contents_.letters, std::max(static_cast<double>(options_.batch_bases), contents_.longest_sequence + waiting));
    const double sampled_suffixes = contents_.reference_letters / SampledSuffixes::kSpacing * (sizeof(Uint48) + 1);
    return batch * batch_bytes_per_letter() + contents_.mapped_bytes + 2 * contents_.longest_sequence + kept() +
           sampled_suffixes + segments() * 3 * sizeof(u64) + contents_.sequences * kBytesPerSequence +
           kNameCopies * contents_.name_bytes + contents_.phrase_letters / 4 +
           contents_.distinct_phrases * (2 * kTableBytesPerItem + kBytesPerPhraseRead);
  }

  /// `buffer_for(the bytes that are held, those of all the items, their fewest passes)` is a pass's memory.
  template <class BufferFor>
  [[nodiscard]] double memory(BufferFor buffer_for) const {
    const double long_ranks = 2 * contents_.long_phrase_letters / 8 * SuffixComparer<Dictionary>::kBytesPerSample;
    const double dictionary = kept() + contents_.phrase_letters / 2 + contents_.distinct_phrases * sizeof(u64);
    const double symbols = 2 * (contents_.reference_letters / spacing() + kSymbolsPerNewPhrase * new_phrases_);
    constexpr double kSuffixBytes = 32;
    constexpr u64 kParsePasses = 4;
    constexpr double kOccurrenceBytes = 32;
    const double parsing =
        dictionary + kBytesPerPhraseSorted * contents_.distinct_phrases + symbols * (sizeof(PhraseId) + sizeof(Uint48));
    const double sorting =
        dictionary + 2 * contents_.distinct_phrases * sizeof(Uint48) + parse_runs() * kOccurrenceBytes + long_ranks;
    const double suffixes = 2 * contents_.suffixes;
    // The suffixes of a long phrase are sorted together.
    const double one_bin = contents_.long_phrase_letters * sizeof(PhraseSuffix) * 3 / 2;
    const double sampling = kept() + phi() + runs_ / 8;
    return std::max(
        {reading(0), parsing + buffer_for(parsing, symbols * kSuffixBytes, kParsePasses),
         sorting + std::max(one_bin, buffer_for(sorting, suffixes * sizeof(PhraseSuffix), SuffixOrder::kFewestPasses)),
         sampling + buffer_for(sampling, runs_ * sizeof(PositionItem), kFewestSamplingPasses), kept() + presence(),
         sampling + run_table() + samples() + kmer_table(),
         kept() + phi() + samples() + run_table() + kmer_table() + breaks(),
         kept() + run_table() + kmer_table() + tunnels()});
  }

 private:
  [[nodiscard]] double spacing() const { return static_cast<double>(options_.phrase_spacing); }
  [[nodiscard]] double set_bytes(double count) const {
    return count * (std::log2(rows_ / (count + 1) + 1) + kSetOverheadBits) / 8;
  }
  [[nodiscard]] double segments() const { return kSegmentsPerIndel * contents_.indels + 2 * contents_.sequences; }

  /// In a crowded phrase, the places of the reference cut the haplotypes' runs. Elsewhere the copies interleave.
  [[nodiscard]] double parse_runs() const {
    constexpr double kInterleavedShare = 0.45;
    return 2 * (contents_.reference_letters / spacing() + kParseRunsPerNewPhrase * new_phrases_ +
                kInterleavedShare * contents_.phrases * contents_.copied_share);
  }

  /// A repeat has anchors on many diagonals.
  [[nodiscard]] double batch_bytes_per_letter() const { return kBatchBytesPerLetter + 2 * contents_.crowded_share; }

  /// The sections that stay in memory through most of a build.
  [[nodiscard]] double kept() const {
    return notes() + contents_.reference_letters / 2 + set_bytes(segments()) + 2 * position_ * segments() +
           contents_.name_bytes + contents_.sequences * 8 * position_;
  }

  [[nodiscard]] double stored_breaks() const {
    const BreakThinning thinning = options_.break_thinning(parameters_);
    const auto gap = static_cast<double>(thinning.gap);
    // Only where copies interleave does a context spend all the credit that it starts with.
    const double bursts =
        static_cast<double>(thinning.burst) * 2 *
        (2 * contents_.repeated_windows * contents_.repeated_share + other_windows_ * contents_.crowded_share);
    // Shorter contexts repeat more than the windows that were counted.
    const double more = std::pow(kBreaksPerBaseLess,
                                 static_cast<double>(kTriggerLength - static_cast<i64>(parameters_.context_length)));
    return bursts +
           2 * contents_.repeated_windows * std::min(1.0, gap / contents_.haplotypes() + 2 * contents_.repeated_share) +
           rows_ * (more * (contents_.repeated_share - crowded_window_share_) /
                        std::max(contents_.haplotypes(), gap + contents_.haplotypes() / 2) +
                    crowded_window_share_ / (gap * (RunWriter::kCrowdedGaps - 1)));
  }
  [[nodiscard]] double breaks() const {
    return set_bytes(stored_breaks()) +
           stored_breaks() * (position_ + static_cast<double>(parameters_.reach_bits) / 8) +
           2 * contents_.repeated_windows * kRepeatFilterBits / 8;
  }
  /// A k-mer shares its bits with its reverse complement.
  [[nodiscard]] double presence() const {
    return kmers_ * static_cast<double>(options_.filter_bits(parameters_)) / 2 / 8;
  }
  /// With its directory. Each span also starts a block, and has its ranks.
  [[nodiscard]] double run_table() const {
    constexpr double kDirectoryBytesPerBlock = 2;
    return runs_ / RunBlock::kRuns * (sizeof(RunBlock) + kDirectoryBytesPerBlock) +
           rows_ / RunTable::kSpanRows * (sizeof(RunBlock) / 2.0 + kBaseCount * sizeof(u64));
  }
  [[nodiscard]] double phi() const {
    const double count = kStoredPhiShare * runs_ + kScatteredRunShare * repeated_runs_;
    return set_bytes(count) + count * position_;
  }
  [[nodiscard]] double samples() const {
    const double count = runs_ * kSampledCellShare / static_cast<double>(parameters_.sample_spacing + 1) +
                         kScatteredRunShare * repeated_runs_;
    // A bit for each run, with its ranks.
    constexpr double kRunsPerByte = 7;
    return runs_ / kRunsPerByte + count * position_;
  }
  [[nodiscard]] double kmer_table() const {
    return 3 * position_ * static_cast<double>(u64{1} << (2 * parameters_.table_k));
  }
  [[nodiscard]] double tunnels() const {
    const double nodes = 2 * contents_.reference_letters / static_cast<double>(parameters_.stride);
    const double marks = std::min(kMarksPerNewPhrase * 2 * new_phrases_, nodes) +
                         kMarksPerRepeatedNode * nodes * (contents_.repeated_share - crowded_window_share_) +
                         kCrowdedMarksPerBase * 2 * contents_.reference_letters * contents_.crowded_share /
                             std::max(contents_.haplotypes(), kFewestClosingHaplotypes);
    Parameters widths = parameters_;
    widths.count_bits = std::clamp<u64>(bits_for(static_cast<u64>(contents_.haplotypes()) * kEntranceRowsPerHaplotype),
                                        kFewestCountBits, TunnelLayout::kMostCountBits);
    widths.marks = static_cast<u64>(marks);
    const TunnelLayout layout(widths);
    return nodes * static_cast<double>(layout.node_bytes) + marks * static_cast<double>(layout.mark_bytes);
  }
  [[nodiscard]] double notes() const {
    return static_cast<double>(ReferenceNotes::block_count(parameters_.reference_length) * sizeof(NoteBlock));
  }
  [[nodiscard]] double minimizers() const {
    return static_cast<double>(minimizer_slot_count(parameters_) *
                               (bits_for(parameters_.reference_length) + MinimizerTable::kPositionShift)) /
           8;
  }

  const Contents& contents_;
  const BuildOptions& options_;
  Parameters parameters_;
  double position_;
  double rows_ = 2 * contents_.letters;
  /// A window is shorter than a phrase, and so more often has a crowd of loci.
  double crowded_window_share_ = std::min(2 * contents_.crowded_share, contents_.repeated_share);
  /// On one strand.
  double other_windows_ = contents_.windows - contents_.reference_windows + contents_.short_suffixes;
  double new_phrases_ = std::max(contents_.distinct_phrases - contents_.reference_windows / spacing(), 0.0);
  double kmers_ = 2 * (contents_.reference_windows + kNewKmerShare * other_windows_);
  double repeated_runs_ = 2 * kRunsPerNewRepeatedPhrase * new_phrases_ * contents_.repeated_share;
  double runs_ =
      2 * kRunsPerReferenceWindow * contents_.reference_windows +
      2 * (kRunsPerOtherWindow * other_windows_ + kRunsPerNewPhrase * new_phrases_) * (1 - contents_.repeated_share) +
      repeated_runs_ + 1;
};

}  // namespace

Needs forecast_needs(const Contents& contents, const BuildOptions& options, u64 resident, u64 memory_limit) {
  const Forecast forecast(contents, options);
  const double fixed = static_cast<double>(resident) + kFixedBytes;
  const auto per_pass = static_cast<double>(std::max(options.threads, 1U) * Distribution::kBytesPerThread);
  const double least = forecast.memory([&](double, double all, u64) {
    return per_pass + static_cast<double>(Distribution::least_bytes(static_cast<u64>(all)));
  });
  const double likely = forecast.memory([&](double held, double all, u64 passes) {
    const auto wanted = static_cast<double>(
        std::min(Distribution::wanted_bytes(static_cast<u64>(all), passes), options.largest_buffer));
    return std::min(wanted + std::min(per_pass, wanted),
                    std::max(static_cast<double>(memory_limit) - fixed - held, 0.0));
  });
  // Small builds differ most from what is typical.
  const double room = std::min(least / 3, std::max(least / 12, kUsualSlackBytes));
  const double waiting =
      forecast.waiting_letters(static_cast<double>(memory_limit) - fixed - MemoryBudget::kMargin - room);
  return {static_cast<u64>(fixed + MemoryBudget::kMargin + least + room),
          static_cast<u64>(fixed + std::max({likely, least - per_pass, forecast.reading(waiting)})),
          static_cast<u64>(forecast.scratch()),
          static_cast<u64>(forecast.disk()),
          static_cast<u64>(forecast.index()),
          static_cast<u64>(waiting)};
}

}  // namespace tseed
