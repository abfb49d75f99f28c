#include "core/indexing/parsing/occurrences.hpp"

#include <utility>

namespace tseed {

Occurrences::Occurrences(const SliceFile& runs, u64 phrase_count, const std::function<Meaning(PhraseId)>& meaning_of,
                         const MemoryBudget& memory) {
  constexpr u64 kAhead = 16;
  const u64 count = runs.bytes() / sizeof(ParseRun);
  memory.require(phrase_count * sizeof(Uint48) + count * sizeof(Run));
  // Shifted by one, so that each entry can be its phrase's cursor and end as the next phrase's start.
  starts_ = huge_vector<Uint48>(phrase_count + 2);
  runs_ = huge_vector<Run>(count + 1);
  std::vector<ParseRun> slice;
  std::vector<Meaning> meanings;
  const auto for_each_run = [&](auto visit) {
    for (u64 number = 0; number < runs.slice_count(); ++number) {
      runs.read(number, slice);
      meanings.resize(slice.size());
      std::ranges::transform(slice, meanings.begin(), meaning_of, &ParseRun::symbol);
      for (u64 i = 0; i < slice.size(); ++i) {
        if (i + 2 * kAhead < slice.size()) prefetch(&starts_[meanings[i + 2 * kAhead].phrase + 1]);
        visit(i);
      }
    }
  };
  for_each_run([&](u64 i) {
    Uint48& own = starts_[u64{meanings[i].phrase} + 2];
    own = own + 1;
  });
  for (u64 i = 1; i < starts_.size(); ++i) starts_[i] = starts_[i] + starts_[i - 1];
  u64 follower = 0;
  for_each_run([&](u64 i) {
    if (i + kAhead < slice.size()) prefetch(&runs_[starts_[meanings[i + kAhead].phrase + 1]]);
    Uint48& cursor = starts_[meanings[i].phrase + 1];
    runs_[cursor] = {follower++,
                     slice[i].rows,
                     slice[i].first,
                     slice[i].last,
                     kSeveralSegments,
                     meanings[i].is_mixed,
                     meanings[i].is_sole_symbol};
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
