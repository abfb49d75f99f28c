#include "adapters/aligner/align_command.hpp"
#include "adapters/cli/command_line.hpp"

namespace tseed::app {
namespace {

int run(std::span<char*> arguments) {
  // The aligner shares its parser with tunnelseed-bwa.
  if (arguments.size() > 1 && std::string_view(arguments[1]) == "align") {
    run_align(Dialect::kOwn, arguments.subspan(1), command_line(arguments));
    return 0;
  }
  CLI::App app("Alignments, places and exact seeds of reads, from a pangenome.", "tunnelseed");
  app.set_version_flag("--version", std::string("tunnelseed ") + tseed_version());
  app.require_subcommand(0, 1);
  app.footer(
      "Example:\n"
      "  tunnelseed index -r ref.fa -o pan.tsi pan.fa\n"
      "  tunnelseed align pan.tsi reads.fq\n\n"
      "'tunnelseed COMMAND --help' gives a command's options.");
  IndexCommand index;
  SearchCommand search;
  ImputeCommand impute;
  ExtractCommand upkeep;
  search.command_line = command_line(arguments);
  add_index_command(app, index);
  add_bwa_index_command(app, index);
  app.add_subcommand("align", "Align short or long reads, as SAM, BAM, CRAM or PAF");
  add_impute_command(app, impute);
  add_search_commands(app, search);
  add_upkeep_commands(app, upkeep);

  if (!parse_arguments(app, arguments) || !app.get_subcommands().empty()) return 0;
  std::cerr << app.help();
  return 2;
}

}  // namespace
}  // namespace tseed::app

int main(int argc, char** argv) {
  return tseed::app::run_command("tunnelseed", [&] { return tseed::app::run({argv, argv + argc}); });
}
