#include "core/index/move_table.hpp"
#include "core/indexing/stages.hpp"

namespace tseed {
namespace {

constexpr const char* kStage = "sampling positions";

struct Keyed {
  Uint40 position;
  Uint40 value;
};

void sort_by_position(std::vector<Keyed>& items, const Workers& workers) {
  workers.sort(kStage, items, [](const Keyed& a, const Keyed& b) { return a.position < b.position; });
}

/// Visits each maximal run with the number of its first piece in the move table.
template <class Visit>
void for_each_numbered_run(const RunStore& runs, const Parameters& parameters, Visit visit) {
  u64 number = 0;
  runs.for_each_run([&](const SampledRun& run) {
    visit(run, number);
    number += ((run.rows - 1) >> parameters.run_length_bits) + 1;
  });
}

void store_head_samples(const RunStore& runs, IndexImage& image, const Workers& workers, std::vector<Keyed>& heads) {
  const Parameters& parameters = image.parameters();
  const MoveTable moves(image.sections());
  const std::span<u64> words = image.records<u64>(Section::kRuns);
  for_each_numbered_run(runs, parameters, [&](const SampledRun& run, u64 number) {
    // A walk cannot go on past the start of a fragment.
    if (run.letter == kNoBase) words[number] |= MoveTable::kSampledFlag;
    heads.push_back({run.first, number});
  });
  sort_by_position(heads, workers);
  u64 last_kept = 0;
  for (const Keyed& head : heads) {
    if (head.position - last_kept <= parameters.sample_spacing) continue;
    words[head.value] |= MoveTable::kSampledFlag;
    last_kept = head.position;
  }

  std::vector<u64> sampled;
  std::vector<u64> positions;
  for_each_numbered_run(runs, parameters, [&](const SampledRun& run, u64 number) {
    if (!moves.is_sampled(number)) return;
    sampled.push_back(number);
    positions.push_back(run.first);
  });
  image.put_rank_index(Section::kSampleBuckets, sampled, moves.run_count());
  image.put(Section::kSamplePositions, positions);
}

void store_phi(const RunStore& runs, IndexImage& image, const Workers& workers, std::vector<Keyed>& tails) {
  const Parameters& parameters = image.parameters();
  // The last row has none below it. It points at itself, which reads as "not stored".
  runs.for_each_run([&](const SampledRun& run) {
    if (!tails.empty()) tails.back().value = run.first;
    tails.push_back({run.last, run.last});
  });
  sort_by_position(tails, workers);
  std::vector<u64> starts{0};
  std::vector<u64> shifts{0};
  for (u64 i = 0; i < tails.size(); ++i) {
    const u64 start = tails[i].position;
    const u64 end = i + 1 < tails.size() ? u64{tails[i + 1].position} : parameters.text_length;
    const bool is_stored = end - start > parameters.sample_spacing;
    const u64 shift = is_stored ? (tails[i].value + parameters.text_length - start) % parameters.text_length : 0;
    if (shift == shifts.back()) continue;
    starts.push_back(start);
    shifts.push_back(shift);
  }
  image.put_rank_index(Section::kPhiBuckets, starts, parameters.text_length);
  image.put(Section::kPhiShifts, shifts);
}

}  // namespace

void build_samples(const RunStore& runs, IndexImage& image, const Workers& workers) {
  auto items = huge_vector<Keyed>(image.parameters().bwt_runs);
  items.clear();
  store_head_samples(runs, image, workers, items);
  items.clear();
  store_phi(runs, image, workers, items);
}

}  // namespace tseed
