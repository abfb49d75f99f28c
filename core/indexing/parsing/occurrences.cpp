#include "core/indexing/parsing/occurrences.hpp"

#include <utility>

namespace tseed {

Occurrences::Occurrences(const Spool<ParseRun>& runs, u64 phrase_count,
                         const std::function<PhraseId(PhraseId)>& phrase_of, const MemoryBudget& memory) {
  memory.require(phrase_count * sizeof(Uint48) + runs.size() * sizeof(Run));
  // Shifted by one, so that each entry can be its phrase's cursor and end as the next phrase's start.
  starts_ = huge_vector<Uint48>(phrase_count + 2);
  runs_ = huge_vector<Run>(runs.size() + 1);
  runs.for_each([&](const ParseRun& run) {
    Uint48& count = starts_[phrase_of(run.symbol) + 2];
    count = count + 1;
  });
  for (u64 i = 1; i < starts_.size(); ++i) starts_[i] = starts_[i] + starts_[i - 1];
  u64 follower = 0;
  runs.for_each([&](const ParseRun& run) {
    Uint48& cursor = starts_[phrase_of(run.symbol) + 1];
    runs_[cursor] = {follower++, run.rows, run.first, run.last};
    cursor = cursor + 1;
  });
  u64 rows = 0;
  for (Run& run : runs_) rows += std::exchange(run.rows_before, rows);
}

}  // namespace tseed
