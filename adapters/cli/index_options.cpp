#include "adapters/aligner/alt_names.hpp"
#include "adapters/cli/command_line.hpp"

namespace tseed::app {
namespace {

CLI::App& add_command_on_index(CLI::App& parent, const char* name, const char* summary, std::string& index) {
  CLI::App& app = *parent.add_subcommand(name, summary);
  add_path(app, "index", index, "From tunnelseed index")->required();
  return app;
}

void add_collection(CLI::App& app, IndexCommand& command) {
  app.add_option("collection", command.collection,
                 "Other genomes, as FASTA, phased VCF or BCF, GFA, GBZ or tar; - is standard input")
      ->type_name("FILE");
}

/// The options that index and upgrade share.
void add_means(CLI::App& app, IndexCommand& command) {
  tseed_build_options& options = command.options;
  add_number(app, "-t,--threads", options.threads, "Threads", 1, kMostThreads);
  add_size(app, "--max-memory", options.max_memory, "Bound on resident memory, such as 8G [what is available]");
  add_path(app, "--tmp-dir", command.tmp_dir, "Where temporary files go [beside the index]")->type_name("DIR");
  const auto set_favour = [&options](const std::string& word) {
    if (word != "speed" && word != "size") throw UsageError("--favour takes speed or size, not '" + word + "'");
    options.favour = word == "speed" ? TSEED_FAVOUR_SPEED : TSEED_FAVOUR_SIZE;
  };
  app.add_option_function<std::string>("--favour,--favor", set_favour,
                                       "speed or size [speed for a reference under 32 Mb]")
      ->type_name("WHICH");
  add_verbosity(app, command.verbosity);
}

void add_extract_command(CLI::App& parent, ExtractCommand& command) {
  CLI::App& app = add_command_on_index(parent, "extract", "Print an index's sequences, or regions of them, as FASTA",
                                       command.index);
  app.add_option("regions", command.regions, "NAME or NAME:FROM-TO, counted from 1 [every sequence]")
      ->type_name("REGION");
  app.add_option("--genome", command.genomes, "All the sequences of this genome")
      ->type_name("NAME")
      ->allow_extra_args(false);
  app.add_flag("--list", command.only_lists, "Print only each name, length and genome");
  add_path(app, "-o,--output", command.output, "Where to write [standard output]");
  add_number(app, "-t,--threads", command.threads, "Threads", 1, kMostThreads);
  add_bit(app, "--no-verify", command.open_flags, TSEED_OPEN_NO_VERIFY, "Skip the index's checksums");
  app.footer(
      "Examples:\n"
      "  tunnelseed extract pan.tsi 'HG002#1#chr6:1001-2000'\n"
      "  tunnelseed extract --genome 'HG002#1' -o HG002.1.fa.gz pan.tsi");
  app.callback([&] { run_extract(command); });
}

}  // namespace

void add_index_command(CLI::App& parent, IndexCommand& command) {
  CLI::App& app = *parent.add_subcommand("index", "Index a reference and a collection of genomes");
  tseed_build_options& options = command.options;
  tseed_build_options_init(&options, sizeof options);
  add_path(app, "-r,--reference", command.reference, "The reference, as FASTA [a graph's]");
  add_path(app, "-o,--output", command.output, "The index to write; not needed for --estimate");
  add_collection(app, command);
  add_path(app, "--list", command.list, "More collection files, one path to a line");
  add_path(app, "--add", command.older_index, "Start from all that this index holds; -o may name it too")
      ->excludes("-r");
  add_path(app, "--alt", command.alt_list, "Its first column names the reference's ALT contigs [REFERENCE.alt]")
      ->excludes("--add");
  app.add_option("--ref-sample", command.reference_sample, "The graph's sample that is the reference [the first in RS]")
      ->type_name("NAME")
      ->excludes("-r")
      ->excludes("--add");
  app.add_option("--samples", command.samples, "Take only these samples of a VCF or a graph; after ^, all but these")
      ->type_name("A,B");
  add_path(app, "--samples-file", command.samples_file, "The same, one name to a line")->excludes("--samples");
  add_means(app, command);
  add_bit(app, "--estimate", options.flags, TSEED_BUILD_ESTIMATE, "Only print the memory, disk and index size needed");
  add_path(app, "--stats", command.stats, "Write each stage's time there, as JSON");
  const std::string tuning = "Tuning (derived from the input; no seed depends on it)";
  add_number(app, "--tunnel-length", options.tunnel_length, "Bases in a jump")->group(tuning);
  add_number(app, "--stride", options.stride, "Bases between nodes; it divides the tunnel length")->group(tuning);
  add_number(app, "--depth", options.depth, "Least length of an entrance's string")->group(tuning);
  add_number(app, "--copies", options.copies, "How often that string may occur in a genome")->group(tuning);
  add_number(app, "--table-k", options.table_k, "Length of the k-mers that start a search")->group(tuning);
  app.footer(
      "Examples:\n"
      "  tunnelseed index -r ref.fa -o pan.tsi panel.vcf.gz\n"
      "  tunnelseed index --ref-sample GRCh38 -o pan.tsi graph.gfa.gz\n"
      "  tunnelseed index -t 8 --max-memory 8G --add pan.tsi -o pan.tsi genomes.tar.xz");
  app.callback([&] { run_index(command); });

  CLI::App& upgrade =
      add_command_on_index(parent, "upgrade", "Bring an index of an earlier release up to date", command.older_index);
  add_path(upgrade, "-o,--output", command.output, "The index to write; it may be the same")->required();
  add_means(upgrade, command);
  upgrade.footer("Example:\n  tunnelseed upgrade old.tsi -o new.tsi");
  upgrade.callback([&] { run_upgrade(command); });
}

void add_bwa_index_command(CLI::App& parent, IndexCommand& command) {
  CLI::App& app = *parent.add_subcommand("bwa-index", "Index a reference and a collection, for tunnelseed-bwa mem");
  app.group("");
  add_path(app, "reference", command.reference, "As FASTA")->required();
  add_collection(app, command);
  app.add_option("-p", command.output, "Write PREFIX.tsi [the reference's name]")->type_name("PREFIX");
  add_means(app, command);
  const std::string ignored = "bwa's, which change nothing here";
  app.add_option("-a")->check(CLI::IsMember({"is", "bwtsw", "rb2", "div"}))->group(ignored);
  app.add_option("-b")->type_name("SIZE")->group(ignored);
  app.add_option("-v")->type_name("N")->group(ignored);
  app.add_flag("-6")->group(ignored);
  app.footer("Example:\n  tunnelseed-bwa index ref.fa panel.vcf.gz");
  app.callback([&] {
    const std::string prefix = command.output.empty() ? command.reference : command.output;
    if (prefix == "-") throw UsageError("a reference from standard input needs -p");
    command.output = prefix + ".tsi";
    command.alt_list = AltNames::list_for("", prefix);
    run_index(command);
  });
}

void add_upkeep_commands(CLI::App& parent, ExtractCommand& command) {
  add_extract_command(parent, command);

  CLI::App& info = add_command_on_index(parent, "info", "Describe an index", command.index);
  info.add_flag("--json")->description("Print JSON");
  info.footer("Example:\n  tunnelseed info --json pan.tsi");
  info.callback([&] { run_info(command.index, info.count("--json") > 0); });

  CLI::App& verify = add_command_on_index(parent, "verify", "Check every checksum of an index", command.index);
  add_number(verify, "-t,--threads", command.threads, "Threads", 1, kMostThreads);
  verify.footer("Example:\n  tunnelseed verify pan.tsi");
  verify.callback([&] { run_verify(command.index, command.threads); });
}

}  // namespace tseed::app
