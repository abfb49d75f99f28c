#pragma once

#include "adapters/cli/commands.hpp"
#include "adapters/common/options.hpp"

namespace tseed::app {

// Each adds subcommands, which fill the struct and run when the line has been parsed.

void add_index_command(CLI::App& parent, IndexCommand& command);
/// What `tunnelseed-bwa index` runs. The help does not list it.
void add_bwa_index_command(CLI::App& parent, IndexCommand& command);
/// chain, seed, kmers, find and annotate.
void add_search_commands(CLI::App& parent, SearchCommand& command);
void add_impute_command(CLI::App& parent, ImputeCommand& command);
/// extract, info and verify.
void add_upkeep_commands(CLI::App& parent, ExtractCommand& command);

inline void add_opening_flags(CLI::App& app, std::uint32_t& flags) {
  add_bit(app, "--no-verify", flags, TSEED_OPEN_NO_VERIFY, "Skip the index's checksums");
  add_bit(app, "--copy-index", flags, TSEED_OPEN_COPY, "Read the index into huge pages instead of mapping it");
}

inline void add_verbosity(CLI::App& app, Verbosity& verbosity) {
  app.add_flag_callback("-q,--quiet", [&] { verbosity = Verbosity::kQuiet; }, "Show only warnings and errors");
  app.add_flag_callback(
      "--progress", [&] { verbosity = Verbosity::kAlways; }, "Show progress even when not on a terminal");
}

}  // namespace tseed::app
