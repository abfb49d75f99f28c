#include "core/indexing/parsing/occurrences.hpp"

#include <utility>

namespace tseed {
namespace {

struct MeantRuns {
  std::vector<ParseRun> runs;
  std::vector<Occurrences::Meaning> meanings;
};

}  // namespace

Occurrences::Occurrences(const SliceFile& runs, u64 phrase_count, const std::function<Meaning(PhraseId)>& meaning_of,
                         const Means& means) {
  constexpr u64 kAhead = 16;
  const u64 count = runs.bytes() / sizeof(ParseRun);
  means.memory.require(phrase_count * sizeof(Uint48) + count * sizeof(Run));
  // Shifted by one, so that each entry can be its phrase's cursor and end as the next phrase's start.
  starts_ = huge_vector<Uint48>(phrase_count + 2);
  runs_ = huge_vector<Run>(count + 1);
  const auto read = [&](u64 number, MeantRuns& slice) {
    runs.read(number, slice.runs);
    slice.meanings.resize(slice.runs.size());
    std::ranges::transform(slice.runs, slice.meanings.begin(), meaning_of, &ParseRun::symbol);
  };
  const auto for_each_run = [&](auto visit) {
    means.workers.run_in_order<MeantRuns>(nullptr, runs.slice_count(), 2, read, [&](const MeantRuns& slice) {
      const std::span<const Meaning> meanings = slice.meanings;
      for (u64 i = 0; i < meanings.size(); ++i) {
        if (i + 2 * kAhead < meanings.size()) prefetch(&starts_[meanings[i + 2 * kAhead].phrase + 1]);
        visit(slice.runs[i], meanings.subspan(i));
      }
    });
  };
  for_each_run([&](const ParseRun&, std::span<const Meaning> from_here) {
    Uint48& own = starts_[u64{from_here[0].phrase} + 2];
    own = own + 1;
  });
  for (u64 i = 1; i < starts_.size(); ++i) starts_[i] = starts_[i] + starts_[i - 1];
  u64 follower = 0;
  for_each_run([&](const ParseRun& run, std::span<const Meaning> from_here) {
    if (kAhead < from_here.size()) prefetch(&runs_[starts_[from_here[kAhead].phrase + 1]]);
    const Meaning& meaning = from_here[0];
    Uint48& cursor = starts_[meaning.phrase + 1];
    runs_[cursor] = {
        follower++, run.rows, run.first, run.last, kSeveralSegments, meaning.is_mixed, meaning.is_sole_symbol};
    cursor = cursor + 1;
  });
  u64 rows = 0;
  for (Run& run : runs_) rows += std::exchange(run.rows_before, rows);
}

void Occurrences::find_loci(const std::function<u64(PhraseId)>& length_of, const ReferenceMap& map,
                            const Workers& workers) {
  workers.run_ranges(nullptr, starts_.size() - 2, 1 << 12, [&](PhraseId begin, PhraseId end) {
    for (PhraseId phrase = begin; phrase < end; ++phrase) {
      for (u64 i = starts_[phrase]; i < starts_[phrase + 1]; ++i) {
        const ReferenceMap::Stretch stretch = map.stretch_from({runs_[i].first});
        if (stretch.length >= length_of(phrase) && stretch.locus_key() >> kMostPositionBits == 0)
          runs_[i].locus_key = stretch.locus_key();
      }
    }
  });
}

}  // namespace tseed
