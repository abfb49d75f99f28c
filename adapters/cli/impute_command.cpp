#include <set>

#include "adapters/cli/mosaic_outputs.hpp"
#include "adapters/cli/region_parser.hpp"
#include "adapters/common/pipeline.hpp"
#include "adapters/common/stats_file.hpp"
#include "adapters/reads/read_source.hpp"

namespace tseed::app {
namespace {

using PanelHandle = Owned<tseed_panel, tseed_panel_close>;
using SampleHandle = Owned<tseed_sample, tseed_sample_destroy>;

int show_progress(void* progress, const char* stage, std::uint64_t done, std::uint64_t total) {
  static_cast<Progress*>(progress)->update(stage, done, total);
  return 0;
}

void check_outputs(const ImputeCommand& command, const std::vector<std::string>& inputs) {
  std::set<std::filesystem::path> seen;
  std::vector<std::string> outputs = command.outputs;
  outputs.insert(outputs.end(), {command.blocks, command.stats});
  for (const std::string& path : outputs) {
    if (path.empty()) continue;
    refuse_overwriting(path, inputs);
    if (!seen.insert(std::filesystem::absolute(path).lexically_normal()).second && !path.starts_with("/dev/"))
      throw UsageError((path == "-" ? "standard output" : path) + " is named for two outputs");
  }
}

PanelHandle open_panel(const ImputeCommand& command, const tseed_index* index, Progress& progress) {
  tseed_panel_options options;
  tseed_panel_options_init(&options, sizeof options);
  options.threads = command.threads;
  options.path = command.panel.c_str();
  options.progress = show_progress;
  options.user_data = &progress;
  tseed_panel* opened = nullptr;
  const tseed_status status = tseed_panel_open(index, &options, &opened);
  if (status == TSEED_ERROR_DATA) throw Failure(command.index + ": " + tseed_last_error());
  check(status);
  PanelHandle panel(opened);
  progress.erase();
  const tseed_panel_info& info = *tseed_panel_describe(opened);
  if (info.why_unsaved != nullptr) {
    warn(std::string(info.why_unsaved) +
         "; the panel is worked out on each run, unless --panel names another file for it");
  } else if (info.was_built != 0) {
    note(command.panel + ": the panel is saved for later runs");
  } else {
    watch_index(command.panel);
  }
  return panel;
}

void add_reads(ReadSource& source, Crew& crew, unsigned threads, tseed_sample* sample, Progress& progress) {
  constexpr std::size_t kChunkBytes = std::size_t{512} << 10;
  std::vector<Chunk> chunks(Pipeline::slot_count(threads));
  const auto add = [&](std::size_t slot, unsigned /*thread*/) {
    std::vector<tseed_read> reads;
    reads.reserve(chunks[slot].records.size());
    for (const TextRecord& record : chunks[slot].records) reads.push_back({record.bases.data(), record.bases.size()});
    check(tseed_sample_add_reads(sample, reads.data(), reads.size(), TSEED_ASCII));
  };
  Pipeline{.fill = [&](std::size_t slot) { return source.fill(chunks[slot], {kChunkBytes}); },
           .work = add,
           .drain =
               [&](std::size_t /*slot*/) {
                 progress.update("counting markers", source.bytes_read(), source.bytes_in_all());
               }}
      .run(crew);
}

/// The options' lists, by the numbers of the sequences.
struct Choice {
  Choice(const ImputeCommand& command, std::span<const SequenceInfo> reference) {
    RegionParser parser(command.index + ": in its reference", reference);
    for (const std::string& text : command.regions) {
      const RegionParser::Region region = parser.parse(text);
      regions.push_back({region.begin, region.end, static_cast<std::uint32_t>(region.sequence), 0});
    }
    for (const std::string& name : command.haploid) {
      if (parser.number_of(name) < 0)
        throw Failure(command.index + ": --haploid names " + name + ", which the reference lacks");
      haploid.push_back(parser.number_of(name));
    }
  }

  std::vector<tseed_region> regions;
  std::vector<std::uint32_t> haploid;
};

}  // namespace

void run_impute(ImputeCommand command) {
  if (command.reads.empty() != command.only_prepares)
    throw UsageError(command.only_prepares ? "--prepare takes no reads" : "give reads, or --prepare");
  if (command.sample.empty() || std::ranges::any_of(command.sample, [](unsigned char letter) { return letter < ' '; }))
    throw UsageError("--sample takes a name without tabs or line ends");
  if (command.panel.empty()) command.panel = command.index + ".panel";
  if (command.outputs.empty() && !command.only_prepares) command.outputs = {"-"};
  set_verbosity(true, command.verbosity != Verbosity::kQuiet);
  std::vector<std::string> inputs = command.reads;
  inputs.insert(inputs.end(), {command.index, command.panel, command.cram_reference});
  check_outputs(command, inputs);
  Progress progress(command.verbosity);
  StatsFile stats(command.stats, "-", inputs);
  const IndexHandle index = open_index(command.index, command.open_flags, command.threads);
  if (command.only_prepares) {
    const PanelHandle panel = open_panel(command, index.get(), progress);
    const tseed_panel_info& info = *tseed_panel_describe(panel.get());
    return stats.write(
        "  \"markers\": " + std::to_string(info.markers) + ",\n  \"bytes\": " + std::to_string(info.bytes) + ",\n",
        progress.seconds());
  }
  const std::vector<SequenceInfo> reference =
      list_sequences(index.get(), tseed_index_info(index.get())->reference_sequences);
  const Choice choice(command, reference);
  MosaicOutputs outputs(command, index.get(), reference);
  HtsSettings settings(command.cram_reference, command.threads);
  Crew crew(command.threads, !command.stats.empty());
  ReadSource source(command.reads, settings, crew);

  tseed_sample* created = nullptr;
  check(tseed_sample_create(open_panel(command, index.get(), progress).get(), &created));
  const SampleHandle sample(created);
  add_reads(source, crew, command.threads, sample.get(), progress);
  const tseed_impute_options options{sizeof options,        command.ploidy,
                                     command.threads,       0,
                                     choice.haploid.data(), choice.haploid.size(),
                                     choice.regions.data(), choice.regions.size(),
                                     show_progress,         &progress};
  const tseed_mosaics* mosaics = nullptr;
  const tseed_status status = tseed_impute(sample.get(), &options, &mosaics);
  if (status == TSEED_ERROR_DATA) throw Failure(command.reads[0] + ": " + tseed_last_error());
  check(status);
  progress.erase();
  for (const char* warning : std::span(mosaics->warnings, mosaics->warning_count)) warn(warning);
  outputs.write(sample.get(), *mosaics);
  stats.write(outputs.as_json_members(*mosaics) + crew.times().as_json_members(), progress.seconds());
}

}  // namespace tseed::app
