#include <sys/resource.h>

#include <cstdio>

#include "adapters/cli/commands.hpp"
#include "adapters/cli/progress.hpp"
#include "adapters/common/output_file.hpp"
#include "adapters/reads/read_source.hpp"

namespace tseed::app {
namespace {

/// The paths in a list, one to a line. Blank lines and those that start with '#' are skipped.
std::vector<std::string> read_list(const std::string& path) {
  InputFile input(path);
  const std::unique_ptr<ByteSource> source = input.open_text();
  ByteBuffer buffer;
  constexpr std::size_t kBlock = 1 << 16;
  try {
    while (const std::size_t count = source->read({buffer.room_for(kBlock), kBlock})) {
      buffer.advance(count);
      if (buffer.view().starts_with('>')) throw StreamFault("this is FASTA, but --list takes a file of paths");
    }
  } catch (const StreamFault& fault) {
    throw Failure(input.label() + ": " + fault.what());
  }
  std::string_view text = buffer.view();
  if (text.starts_with("\xEF\xBB\xBF")) text.remove_prefix(3);
  std::vector<std::string> paths;
  while (!text.empty()) {
    std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(text.size(), line.size() + 1));
    line = line.substr(0, line.find_last_not_of(" \t") + 1);
    if (!line.empty()) line.remove_prefix(line.find_first_not_of(" \t"));
    if (!line.empty() && line[0] != '#') paths.emplace_back(line);
  }
  if (paths.empty()) throw Failure(input.label() + ": the list names no file");
  return paths;
}

class IndexRun {
 public:
  IndexRun(const IndexCommand& command, std::vector<std::string> paths)
      : command_(command),
        paths_(std::move(paths)),
        progress_(command.verbosity),
        source_(std::make_unique<ReadSource>(paths_, settings_,
                                             RecordSplitter::Limits{.bases = TSEED_MAX_SEQUENCE_LENGTH})) {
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
    check(status);
    builder_.reset(builder);
  }

  void run() {
    add_sequences();
    source_.reset();
    {
      const DeferredInterrupt interrupt;
      check_build(tseed_builder_finish(builder_.get()));
      progress_.erase();
    }
    if (command_.verbosity != Verbosity::kQuiet) summarise();
  }

 private:
  /// While reading, the files' sizes tell what the library cannot: how much is left.
  void show(const char* stage, std::uint64_t done, std::uint64_t total) {
    if (total == 0 && source_ && source_->bytes_in_all() > 0) {
      progress_.update(stage, source_->bytes_read(), source_->bytes_in_all());
    } else {
      progress_.update(stage, done, total);
    }
  }

  void check_build(tseed_status status) const {
    if (status == TSEED_ERROR_DATA) throw Failure(command_.reference + ": " + tseed_last_error());
    if (status == TSEED_ERROR_MEMORY) throw Failure(command_.output + ": cannot build it: out of memory");
    check(status);
  }

  void add_sequences() {
    Chunk chunk;
    std::vector<bool> has_records(paths_.size());
    while (source_->fill(chunk, std::size_t{1} << 20)) {
      const bool is_reference = source_->file_number() == 0;
      has_records[source_->file_number()] = true;
      const std::string& path = paths_[source_->file_number()];
      const char* file = path == "-" ? "stdin" : path.c_str();
      std::uint64_t number = chunk.first_number;
      for (const Record& record : chunk.records) {
        const std::string name(record.name);
        const auto [bases, length] = std::pair{record.bases.data(), record.bases.size()};
        const tseed_status status =
            is_reference ? tseed_builder_add_reference(builder_.get(), name.c_str(), file, bases, length)
                         : tseed_builder_add_sequence(builder_.get(), name.c_str(), file, nullptr, bases, length);
        if (status == TSEED_ERROR_ARGUMENT || status == TSEED_ERROR_LIMIT) {
          throw record_failure(source_->label(), number, name, tseed_last_error());
        }
        check_build(status);
        ++number;
      }
    }
    for (std::size_t file = 1; file < paths_.size(); ++file) {
      if (!has_records[file]) warn(paths_[file] + ": the file has no sequences");
    }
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
  std::vector<std::string> paths_;
  Progress progress_;
  HtsSettings settings_{"", 1};
  std::unique_ptr<ReadSource> source_;
  Owned<tseed_builder, tseed_builder_destroy> builder_;
};

}  // namespace

void run_index(const IndexCommand& command) {
  std::vector<std::string> paths{command.reference};
  paths.insert(paths.end(), command.collection.begin(), command.collection.end());
  if (!command.list.empty()) {
    const std::vector<std::string> listed = read_list(command.list);
    paths.insert(paths.end(), listed.begin(), listed.end());
    refuse_overwriting(command.output, {command.list});
  }
  if (command.output == "-") throw UsageError("an index cannot be written to standard output; give -o a file name");
  if (std::count(paths.begin(), paths.end(), "-") > 1) throw UsageError("standard input can be read only once");
  refuse_overwriting(command.output, paths);
  IndexRun(command, std::move(paths)).run();
}

}  // namespace tseed::app
