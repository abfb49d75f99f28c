// Times libraries for dynamic programming on the gaps between real chains' anchors that need a matrix.
//
// usage: matrices pan.tsi reads.fq PRESET      Prints the gaps, and each library's microseconds for one with its path.
#include <parasail.h>

#include <bindings/cpp/WFAligner.hpp>
#include <chrono>
#include <fstream>
#include <iostream>

#include "align/firm_anchors.hpp"
#include "align/gap_filler.hpp"
#include "align/place.hpp"
#include "align/query_batch.hpp"
#include "align/settings.hpp"

namespace tseed::align {
namespace {

struct Stretch {
  explicit Stretch(Codes given) : codes(given.begin(), given.end()) {
    for (const u8 code : given) letters += "ACGTN"[code];
  }
  [[nodiscard]] int length() const { return static_cast<int>(codes.size()); }

  std::vector<u8> codes;
  std::string letters;
};
using Gaps = std::vector<std::pair<Stretch, Stretch>>;

void add_gaps(const tseed_index* index, const Settings& settings, Mate& read, Gaps& gaps) {
  const Place& place = read.places[0];
  std::vector<tseed_anchor> anchors;
  keep_firm_anchors(place.anchors, anchors);
  Reference reference(index);
  const Target target = reference.fetch(place.sequence, start_of(anchors.front()), end_of(anchors.back()));
  const GapFiller filler(settings.scores, 0, 0);
  Cigar cigar;
  for (u64 i = 1; i < anchors.size(); ++i) {
    const Codes own = read.strand(place.reverse != 0).first(anchors[i].read_start).subspan(read_end_of(anchors[i - 1]));
    const Codes other = target.between(end_of(anchors[i - 1]), start_of(anchors[i]));
    if (!filler.fill_if_evident(own, other, cigar)) gaps.emplace_back(Stretch(own), Stretch(other));
  }
}

Gaps gaps_of(const tseed_index* index, const Settings& settings, std::istream& fastq) {
  constexpr u64 kEnough = 20000;
  const Workspace workspace = create_workspace(index);
  const tseed_chain_options options = settings.chaining();
  Gaps gaps;
  std::string line;
  for (u64 number = 0; gaps.size() < kEnough && std::getline(fastq, line); ++number) {
    if (number % 4 != 1) continue;
    const tseed_query query{line.data(), line.size(), 0, 0, 0};
    QueryBatch batch;
    batch.assign({&query, 1}, TSEED_ASCII);
    const tseed_chains* found = nullptr;
    check(tseed_chain_batch(workspace.get(), &options, batch.reads().data(), 1, &found));
    Mate read;
    read.load(batch[0], *found, 0);
    if (!read.places.empty()) add_gaps(index, settings, read, gaps);
  }
  return gaps;
}

/// The best of three passes.
template <class Align>
void report(const Gaps& gaps, Align align) {
  std::chrono::duration<double, std::micro> best = std::chrono::hours(1);
  for (int pass = 0; pass < 3; ++pass) {
    const auto start = std::chrono::steady_clock::now();
    for (const auto& [read, reference] : gaps) align(read, reference);
    best = std::min<decltype(best)>(best, std::chrono::steady_clock::now() - start);
  }
  std::cout << '\t' << best.count() / static_cast<double>(gaps.size());
}

void compare_libraries(const Gaps& gaps, const Settings& settings) {
  const dp::Scores& scores = settings.scores;
  const dp::GapCost& gap = scores.insertion;
  const auto band = static_cast<int>(settings.band);
  std::cout << gaps.size();
  for (const bool tries_narrow_band : {true, false}) {
    dp::Pairwise kernels(scores, tries_narrow_band);
    report(gaps, [&](const Stretch& a, const Stretch& b) { kernels.global(a.codes, b.codes, band); });
  }

  parasail_matrix_t* matrix = parasail_matrix_create("ACGT", scores.match, -scores.mismatch);
  report(gaps, [&](const Stretch& a, const Stretch& b) {
    parasail_result_t* result = parasail_nw_trace_scan_16(a.letters.data(), a.length(), b.letters.data(), b.length(),
                                                          gap.open + gap.extend, gap.extend, matrix);
    parasail_cigar_free(
        parasail_result_get_cigar(result, a.letters.data(), a.length(), b.letters.data(), b.length(), matrix));
    parasail_result_free(result);
  });
  parasail_matrix_free(matrix);

  wfa::WFAlignerGapAffine2Pieces wavefronts(-scores.match, scores.mismatch, gap.open, gap.extend, gap.long_open,
                                            gap.long_extend, wfa::WFAligner::Alignment);
  report(gaps, [&](const Stretch& a, const Stretch& b) {
    wavefronts.alignEnd2End(a.letters.data(), a.length(), b.letters.data(), b.length());
  });

  dp::PlainMatrix plain(scores);
  report(gaps, [&](const Stretch& a, const Stretch& b) { plain.global(a.codes, b.codes, band); });
  std::cout << '\n';
}

}  // namespace
}  // namespace tseed::align

int main(int argc, char** argv) {
  using namespace tseed::align;
  const tseed_status status = tseed::boundary::guarded([&] {
    tseed::boundary::require(argc == 4, "usage: matrices pan.tsi reads.fq PRESET");
    const Settings settings(preset_named(argv[3]));
    tseed_index* index = nullptr;
    check(tseed_index_open(argv[1], nullptr, &index));
    std::ifstream fastq(argv[2]);
    compare_libraries(gaps_of(index, settings, fastq), settings);
    tseed_index_close(index);
  });
  if (status != TSEED_OK) std::cerr << tseed_last_error() << '\n';
  return status == TSEED_OK ? 0 : 1;
}
