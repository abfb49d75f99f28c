#include <deque>
#include <future>
#include <utility>

#include "adapters/bwa/batch_aligner.hpp"
#include "adapters/bwa/fragment_reader.hpp"
#include "adapters/bwa/sam_header.hpp"
#include "adapters/bwa/sam_output.hpp"
#include "adapters/common/pipeline.hpp"

namespace tseed::app {
namespace {

/// Each batch learns the insert size from itself and those before it, whichever threads have them.
struct alignas(64) Slot {
  ReadStore reads;
  std::shared_future<InsertCounts> earlier_counts;
  std::promise<InsertCounts> counts;
  InsertModel model;
  SamOutput::Piece output;
};

InsertModel chain_and_learn(Slot& slot, BatchAligner& aligner, const AlignOptions& options) {
  // Should this fail, the promise is broken, so that the next batch does not wait for ever.
  std::promise<InsertCounts> promise = std::move(slot.counts);
  InsertCounts counts = aligner.chain(slot.reads);
  double bases = 0;
  for (std::size_t read = 0; read < slot.reads.size(); ++read)
    bases += static_cast<double>(slot.reads[read].bases.size());
  const auto window = static_cast<double>(options.insert_window);
  if (slot.earlier_counts.valid()) counts.add_faded(slot.earlier_counts.get(), window / (window + bases + 1));
  promise.set_value(counts);
  return options.insert_size ? InsertModel(*options.insert_size) : counts.model();
}

void align(const AlignOptions& options, const std::string& command_line) {
  set_verbosity(options.verbosity >= 2, options.verbosity >= 3);
  if (options.verbosity < 2) hts_set_log_level(HTS_LOG_ERROR);
  std::vector<std::string> inputs = options.reads;
  inputs.insert(inputs.end(), {options.index, options.cram_reference});
  refuse_overwriting(options.output, inputs);

  const IndexHandle index = open_index(options.index, options.open_flags, options.threads);
  suggest_upgrade(options.index, index.get());
  const std::vector<SequenceInfo> reference =
      list_sequences(index.get(), tseed_index_info(index.get())->reference_sequences);
  HtsSettings settings(options.cram_reference, options.threads);
  FragmentReader reader(options, settings);
  SamOutput output(options.output, options.format, make_header(options, index.get(), reader.headers(), command_line),
                   settings, options.threads);

  std::deque<BatchAligner> aligners;
  for (unsigned thread = 0; thread < options.threads; ++thread) aligners.emplace_back(index.get(), reference, options);
  std::vector<Slot> slots(Pipeline::slot_count(options.threads));
  std::shared_future<InsertCounts> latest_counts;
  bool has_told_insert_size = options.insert_size.has_value();
  const auto fill = [&](std::size_t number) {
    Slot& slot = slots[number];
    if (!reader.fill(slot.reads)) return false;
    slot.counts = {};
    slot.earlier_counts = std::exchange(latest_counts, slot.counts.get_future().share());
    return true;
  };
  const auto work = [&](std::size_t number, unsigned thread) {
    Slot& slot = slots[number];
    slot.model = chain_and_learn(slot, aligners[thread], options);
    slot.output.text.clear();
    aligners[thread].align(slot.reads, slot.model, slot.output.text);
    output.prepare(slot.output);
  };
  const auto drain = [&](std::size_t number) {
    output.write(slots[number].output);
    if (const std::string learnt = has_told_insert_size ? "" : slots[number].model.describe(); !learnt.empty()) {
      note(learnt);
      has_told_insert_size = true;
    }
  };
  Pipeline{fill, work, drain}.run(options.threads);
  output.commit();
}

}  // namespace
}  // namespace tseed::app

int main(int argc, char** argv) {
  using namespace tseed::app;
  return run_command("tunnelseed-bwa", [&] {
    const std::span<char*> arguments(argv, argc);
    if (const std::optional<AlignOptions> options = parse_align_options(arguments))
      align(*options, command_line(arguments));
    return 0;
  });
}
