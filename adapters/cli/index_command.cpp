#include <sys/resource.h>

#include <array>
#include <cstdio>

#include "adapters/aligner/alt_names.hpp"
#include "adapters/cli/commands.hpp"
#include "adapters/cli/stage_clock.hpp"
#include "adapters/collections/pangenome_reader.hpp"
#include "adapters/common/output_file.hpp"
#include "adapters/common/progress.hpp"
#include "adapters/common/stats_file.hpp"

namespace tseed::app {
namespace {

/// The lines of a list of paths or of samples. Those that start with '#' are skipped.
std::vector<std::string> read_list(const std::string& path, const std::string& item) {
  InputFile input(path);
  LineReader lines(input.open_text(), input.label(), std::size_t{1} << 20);
  std::vector<std::string> items;
  while (const std::optional<std::string_view> line = lines.next()) {
    if (items.empty() && line->starts_with('>'))
      throw Failure(input.label() + ": this is FASTA, not a list with a " + item + " to a line");
    if (!line->starts_with('#')) items.emplace_back(*line);
  }
  if (items.empty()) throw Failure(input.label() + ": the list names no " + item);
  return items;
}

/// As in bcftools, a '^' before the names or the file leaves those samples out.
SampleChoice choose_samples(const IndexCommand& command) {
  std::string_view given = command.samples.empty() ? command.samples_file : command.samples;
  if (given.empty()) return {};
  const bool leaves_out = given.starts_with('^');
  given.remove_prefix(leaves_out ? 1 : 0);
  if (command.samples.empty()) {
    refuse_overwriting(command.output, {std::string(given)});
    return {read_list(std::string(given), "sample"), leaves_out};
  }
  std::vector<std::string> names;
  while (!given.empty()) names.emplace_back(trimmed(take_field(given, ',')));
  return {names, leaves_out};
}

void refuse_misleading_name(const std::string& output) {
  if (output == "-") throw UsageError("an index cannot be written to standard output; give -o a file name");
  if (format_named_by(output) != NamedFormat::kPlain) {
    throw UsageError(output +
                     ": an index is searched in place, so it cannot be gzip, BAM or CRAM; end its name with .tsi");
  }
}

class IndexRun {
 public:
  explicit IndexRun(const IndexCommand& command)
      : command_(command),
        progress_(command.verbosity),
        alts_(AltNames::list_for(command.alt_list, command.reference)) {
    tseed_build_options options = command.options;
    options.tmp_dir = command.tmp_dir.empty() ? nullptr : command.tmp_dir.c_str();
    options.user_data = this;
    options.progress = [](void* self, const char* stage, std::uint64_t done, std::uint64_t total) {
      static_cast<IndexRun*>(self)->show(stage, done, total);
      return DeferredInterrupt::is_pending() ? 1 : 0;
    };
    options.warning = [](void* self, const char* message) {
      static_cast<IndexRun*>(self)->progress_.erase();
      warn(message);
    };
    tseed_builder* builder = nullptr;
    const tseed_status status = tseed_builder_create(command.output.c_str(), &options, &builder);
    if (status == TSEED_ERROR_ARGUMENT) throw UsageError(tseed_last_error());
    check_build(status);
    builder_.reset(builder);
  }

  void run(std::vector<std::string> collection, StatsFile& stats) {
    read(std::move(collection));
    const bool only_estimates = (command_.options.flags & TSEED_BUILD_ESTIMATE) != 0;
    if (only_estimates) {
      print_needs();
    } else {
      const DeferredInterrupt interrupt;
      check_build(tseed_builder_finish(builder_.get()));
      progress_.erase();
    }
    stats.write(clock_.json_members(command_.options.threads), progress_.seconds());
    if (!only_estimates && command_.verbosity != Verbosity::kQuiet && command_.has_summary) summarise();
  }

 private:
  void read(std::vector<std::string> collection) {
    bytes_in_all_ = total_bytes(collection);
    PangenomeReader::Settings settings{
        std::move(collection), choose_samples(command_),
        command_.tmp_dir.empty() ? platform::directory_of(command_.output) : command_.tmp_dir};
    if (command_.options.max_memory > 0)
      settings.longest_line = std::min(settings.longest_line, command_.options.max_memory / 4);
    reader_.emplace(std::move(settings), [this](const GenomeSequence& sequence, const std::string& source,
                                                bool is_reference) { add(sequence, source, is_reference); });
    if (!command_.older_index.empty()) {
      const IndexHandle older = open_index(command_.older_index, 0, command_.options.threads);
      reader_->recall_reference(older.get());
      check_build(tseed_builder_add_index(builder_.get(), older.get()));
      end_if_index_changed();
    } else if (!command_.reference.empty()) {
      reader_->read_reference(command_.reference);
    } else {
      reader_->read_reference_from_graphs(command_.reference_sample);
    }
    progress_.erase();
    alts_.report();
    reader_->read_collection();
    reader_.reset();
  }

  void add(const GenomeSequence& sequence, const std::string& source, bool is_reference) {
    const std::string name(sequence.name);
    const std::string genome(sequence.genome);
    const auto [bases, length] = std::pair{sequence.bases.data(), sequence.bases.size()};
    const auto add_to_reference =
        is_reference && alts_.is_alt(name) ? tseed_builder_add_alt : tseed_builder_add_reference;
    const tseed_status status =
        is_reference
            ? add_to_reference(builder_.get(), name.c_str(), source.c_str(), bases, length)
            : tseed_builder_add_sequence(builder_.get(), name.c_str(), source.c_str(), genome.c_str(), bases, length);
    if (status == TSEED_ERROR_ARGUMENT || status == TSEED_ERROR_LIMIT) throw StreamFault(tseed_last_error());
    check_build(status);
  }

  /// While reading, the files' sizes tell what the library cannot: how much is left.
  void show(const char* stage, std::uint64_t done, std::uint64_t total) {
    clock_.enter(stage);
    const std::optional<std::uint64_t> bytes_read = reader_ ? reader_->bytes_read() : std::nullopt;
    if (total == 0 && bytes_read && bytes_in_all_ > 0) {
      progress_.update(stage, *bytes_read, bytes_in_all_);
    } else {
      progress_.update(stage, done, total);
    }
  }

  void check_build(tseed_status status) const {
    if (status == TSEED_ERROR_DATA && !command_.reference.empty())
      throw Failure(command_.reference + ": " + tseed_last_error());
    if (status == TSEED_ERROR_MEMORY) throw Failure(command_.output + ": " + tseed_last_error());
    check(status);
  }

  void print_needs() {
    tseed_build_needs needs{};
    needs.size = sizeof needs;
    check_build(tseed_builder_estimate(builder_.get(), &needs));
    progress_.erase();
    TextOutput out("-");
    for (const auto& [key, bytes] : {std::pair{"memory", needs.memory}, std::pair{"least_memory", needs.least_memory},
                                     std::pair{"disk", needs.disk}, std::pair{"index", needs.index}}) {
      std::array<char, 80> line{};
      const auto amount = static_cast<double>(bytes);
      std::snprintf(line.data(), line.size(), "%s\t%s\t%.1f %s\n", key, std::to_string(bytes).c_str(),
                    amount / (amount < 1e9 ? 1e6 : 1e9), amount < 1e9 ? "MB" : "GB");
      out.write(line.data());
    }
    out.commit();
  }

  void summarise() const {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    const IndexHandle index = open_index(command_.output, TSEED_OPEN_NO_VERIFY, 1);
    const tseed_info& info = *tseed_index_info(index.get());
    std::fprintf(stderr,
                 "%s: %s sequences, %s bases, %s runs; %.1f MB, built in %.1f s with a peak memory of %.0f MB\n",
                 command_.output.c_str(), std::to_string(info.sequences).c_str(), std::to_string(info.bases).c_str(),
                 std::to_string(info.runs).c_str(), static_cast<double>(info.file_bytes) / 1e6, progress_.seconds(),
                 static_cast<double>(usage.ru_maxrss) * 1024 / 1e6);
  }

  const IndexCommand& command_;
  Progress progress_;
  StageClock clock_;
  AltNames alts_;
  std::uint64_t bytes_in_all_ = 0;
  Owned<tseed_builder, tseed_builder_destroy> builder_;
  std::optional<PangenomeReader> reader_;
};

}  // namespace

void run_index(IndexCommand command) {
  if (command.output.empty() && (command.options.flags & TSEED_BUILD_ESTIMATE) == 0)
    throw UsageError("--output is required");
  // Only its directory then matters.
  if (command.output.empty()) command.output = "estimate";
  refuse_misleading_name(command.output);
  std::vector<std::string> collection = command.collection;
  if (!command.list.empty()) {
    const std::vector<std::string> listed = read_list(command.list, "file");
    collection.insert(collection.end(), listed.begin(), listed.end());
  }
  std::vector<std::string> inputs = collection;
  inputs.insert(inputs.end(),
                {command.reference, command.list, AltNames::list_for(command.alt_list, command.reference)});
  if (std::count(inputs.begin(), inputs.end(), "-") > 1) throw UsageError("standard input can be read only once");
  refuse_overwriting(command.output, inputs);
  inputs.push_back(command.older_index);
  StatsFile stats(command.stats, command.output, inputs);
  IndexRun(command).run(std::move(collection), stats);
}

void run_upgrade(IndexCommand command) {
  refuse_misleading_name(command.output);
  if (command.options.favour != TSEED_FAVOUR_SPEED && command.options.favour != TSEED_FAVOUR_SIZE) {
    const IndexHandle older = open_index(command.older_index, 0, command.options.threads);
    // A build would differ only in the notes.
    if (tseed_index_info(older.get())->format_version == TSEED_FORMAT_VERSION)
      return check(tseed_index_upgrade(older.get(), command.output.c_str()));
  }
  command.has_summary = false;
  run_index(command);
}

}  // namespace tseed::app
