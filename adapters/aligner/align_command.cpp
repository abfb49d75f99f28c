#include "adapters/aligner/align_command.hpp"

#include <future>
#include <utility>

#include "adapters/aligner/alt_names.hpp"
#include "adapters/aligner/molecule_reader.hpp"
#include "adapters/aligner/record_output.hpp"
#include "adapters/aligner/tally.hpp"
#include "adapters/common/pipeline.hpp"
#include "adapters/common/read_names.hpp"
#include "adapters/common/stats_file.hpp"

namespace tseed::app {
namespace {

using AlignerHandle = Owned<tseed_aligner, tseed_aligner_destroy>;
using LearnerHandle = Owned<tseed_learner, tseed_learner_destroy>;

struct alignas(64) AlignSlot {
  MoleculeBatch reads;
  std::uint64_t bytes_read = 0;
  std::vector<tseed_query> queries;
  std::vector<const void*> qualities;
  /// Batches learn the insert size in their order, whichever threads have them.
  std::future<void> earlier_has_learnt;
  std::promise<void> has_learnt;
  OutputPiece output;
  Tally tally;
};

AlignerHandle create_aligner(const tseed_index* index, const AlignCommand& options) {
  tseed_aligner* created = nullptr;
  check(tseed_aligner_create(index, &options.aligning, &created));
  AlignerHandle aligner(created);
  if (options.insert_size) check(tseed_aligner_set_insert_size(created, TSEED_PAIR_FR, &*options.insert_size));
  return aligner;
}

LearnerHandle create_learner() {
  tseed_learner* learner = nullptr;
  check(tseed_learner_create(&learner));
  return LearnerHandle(learner);
}

const tseed_records& align_batch(AlignSlot& slot, tseed_aligner* aligner, tseed_learner* learner,
                                 SerialTimes::Nanoseconds* learning) {
  // Should this fail, the promise is broken, so that the next batch does not wait for ever.
  std::promise<void> has_learnt = std::move(slot.has_learnt);
  slot.queries.clear();
  slot.qualities.clear();
  for (std::size_t number = 0; number < slot.reads.size(); ++number) {
    slot.reads.fetch_ahead_of(number, &InputRead::name);
    const InputRead read = slot.reads[number];
    const bool is_first_mate = (read.flags & BAM_FREAD1) != 0;
    slot.queries.push_back({read.bases.data(), read.bases.size(), dice_for(read.name),
                            is_first_mate ? unsigned{TSEED_QUERY_FIRST_MATE} : 0U, 0});
    slot.qualities.push_back(read.qualities.empty() ? nullptr : read.qualities.data());
  }
  check(tseed_align_begin_with_qualities(aligner, slot.queries.data(), slot.qualities.data(), slot.queries.size()));
  if (slot.earlier_has_learnt.valid()) slot.earlier_has_learnt.get();
  {
    const StageTimer timer(learning);
    check(tseed_align_learn(aligner, learner));
  }
  has_learnt.set_value();
  const tseed_records* records = nullptr;
  check(tseed_align_finish(aligner, &records));
  return *records;
}

/// Says each thing once, as soon as the batches show it.
class Remarks {
 public:
  Remarks(const AlignCommand& options, Progress& progress) : options_(options), progress_(progress) {}

  void make(const Tally& total) {
    // No sequencer of short reads makes any so long.
    constexpr std::uint64_t kPlainlyLong = 1000;
    if (!options_.has_preset && total.bases > kPlainlyLong * total.reads)
      say(has_told_length_, note, "these reads are long; give a preset for them, such as -x map-hifi or -x map-ont");
    if (total.paired > 0 && !total.has_unlike_mates)
      say(has_told_twins_, warn,
          "each read is identical to its mate, so none is a proper pair; was one file given twice?");
    if (!has_told_insert_size_) say(has_told_insert_size_, note, total.describe_insert_sizes());
  }

 private:
  void say(bool& has_told, void (*tell)(const std::string&), const std::string& message) {
    if (message.empty() || std::exchange(has_told, true)) return;
    progress_.erase();
    tell(message);
  }

  const AlignCommand& options_;
  Progress& progress_;
  bool has_told_length_ = false;
  bool has_told_twins_ = false;
  bool has_told_insert_size_ = false;
};

/// The GATK's workflows look for bwa's words in the log. bwa reads the .alt file only now, so it may have come too
/// late.
void report_alt_contigs(const AlignCommand& options, const tseed_index* index) {
  const tseed_info& info = *tseed_index_info(index);
  if (info.alt_sequences > 0 || options.logs_alt_contigs)
    note("read " + std::to_string(info.alt_sequences) + " ALT contigs");
  const std::string list = AltNames::list_for("", options.index_prefix);
  const AltNames alts(list);
  for (const SequenceInfo& sequence : list_sequences(index, list.empty() ? 0 : info.reference_sequences)) {
    if (!alts.lists(sequence.name)) continue;
    return warn(list + " lists " + std::string(sequence.name) +
                ", which is no ALT contig in the index; build the index again");
  }
}

void align(const AlignCommand& options, const std::string& command_line) {
  if (options.verbosity < 2) hts_set_log_level(HTS_LOG_ERROR);
  Progress progress(options.progress, options.output);
  std::vector<std::string> inputs = options.reads;
  inputs.insert(inputs.end(), {options.index, options.cram_reference});
  refuse_overwriting(options.output, inputs);
  StatsFile stats(options.stats, options.output, inputs);

  const IndexHandle index = open_index(options.index, options.open_flags, options.threads);
  suggest_upgrade(options.index, index.get());
  report_alt_contigs(options, index.get());
  HtsSettings settings(options.cram_reference, options.threads);
  Crew crew(options.threads, !options.stats.empty());
  MoleculeReader reader(options, settings, crew);
  const std::uint64_t bytes_in_all = total_bytes(options.reads);
  RecordOutput output(options, index.get(), reader.headers(), command_line, settings);

  std::vector<AlignerHandle> aligners(options.threads);
  for (AlignerHandle& aligner : aligners) aligner = create_aligner(index.get(), options);
  const LearnerHandle learner = create_learner();
  SerialTimes::Nanoseconds* const learning = crew.times().of("learning");
  std::vector<AlignSlot> slots(Pipeline::slot_count(options.threads));
  std::future<void> latest_has_learnt;
  Tally total;
  Remarks remarks(options, progress);
  const auto fill = [&](std::size_t number) {
    AlignSlot& slot = slots[number];
    if (!reader.fill(slot.reads)) return false;
    slot.bytes_read = reader.bytes_read();
    slot.has_learnt = {};
    slot.earlier_has_learnt = std::exchange(latest_has_learnt, slot.has_learnt.get_future());
    return true;
  };
  const auto work = [&](std::size_t number, unsigned thread) {
    AlignSlot& slot = slots[number];
    const tseed_records& records = align_batch(slot, aligners[thread].get(), learner.get(), learning);
    output.prepare(slot.reads, records, slot.output);
    slot.tally = Tally(slot.reads, records);
  };
  const auto drain = [&](std::size_t number) {
    output.write(slots[number].output);
    total.add(slots[number].tally);
    remarks.make(total);
    progress.update("aligning", bytes_in_all > 0 ? slots[number].bytes_read : total.bases, bytes_in_all);
  };
  Pipeline{fill, work, drain}.run(crew);
  output.commit();
  progress.erase();
  stats.write(total.as_json_members() + crew.times().as_json_members(), progress.seconds());
}

}  // namespace

void run_align(Dialect dialect, std::span<char*> arguments, const std::string& command_line) {
  if (const std::optional<AlignCommand> options = parse_align_command(dialect, arguments))
    align(*options, command_line);
}

}  // namespace tseed::app
