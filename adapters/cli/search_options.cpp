#include "adapters/cli/command_line.hpp"

namespace tseed::app {
namespace {

/// As many as bwa fastmap lists.
constexpr std::uint64_t kUsualPositions = 20;

/// With a name that promises BAM or CRAM, the results become tags of the reads.
void run_as_named(SearchCommand& command) {
  if (!promises_alignments(command.output)) return run_search(command);
  if (command.format != Format::kBed || command.has(TSEED_SEARCH_GENOMES) || command.options.max_positions > 0) {
    throw UsageError(command.output + ": BAM and CRAM have no place for --format, --gap, --cov, --genomes or -p");
  }
  if (command.reads.size() > 1) throw UsageError(command.output + ": BAM and CRAM are written from one input");
  command.tags_chains = command.query == SearchKind::kChains;
  if (command.tags_chains) command.query = SearchKind::kSmems;
  run_annotate(command);
}

/// The options of every command that searches.
CLI::App& add_searching_command(CLI::App& parent, const char* name, const char* summary, SearchCommand& command) {
  CLI::App& app = *parent.add_subcommand(name, summary);
  add_path(app, "index", command.index, "From tunnelseed index")->required();
  app.add_option("reads", command.reads, "FASTA, FASTQ, SAM, BAM or CRAM; - is standard input")
      ->type_name("FILE")
      ->required();
  add_path(app, "-o,--output", command.output, "Where to write [standard output]");
  add_number(app, "-t,--threads", command.threads, "Threads; the output does not depend on them", 1, kMostThreads);
  add_path(app, "-T,--cram-reference", command.cram_reference, "The FASTA for reading or writing CRAM");
  add_cram_version(app, command.alignment_format.cram_version);
  add_path(app, "--stats", command.stats, "Write counts of reads, seeds, steps and jumps as JSON");
  add_bit(app, "--no-tunnels", command.options.flags, TSEED_SEARCH_NO_TUNNELS, "Step only; the output is the same");
  add_opening_flags(app, command.open_flags);
  add_verbosity(app, command.verbosity);
  return app;
}

/// The options of every command that lists seeds.
CLI::App& add_seeding_command(CLI::App& parent, const char* name, const char* summary, SearchCommand& command) {
  CLI::App& app = add_searching_command(parent, name, summary, command);
  add_number(app, "-c,--min-count", command.options.min_count, "Least number of occurrences");
  add_bit(app, "--ref", command.options.flags, TSEED_SEARCH_LOCI, "Add each seed's reference loci");
  add_number(app, "--max-loci", command.options.max_loci, "Most loci to list for a seed");
  return app;
}

void add_chain_command(CLI::App& parent, SearchCommand& command) {
  CLI::App& app = add_searching_command(parent, "chain", "Place each read on the reference, as PAF", command);
  add_number(app, "-l,--min-length", command.options.min_length, "Least length of a seed");
  add_number(app, "-N,--max-rivals", command.chaining.max_rivals, "Most secondary chains to print for a read", 0);
  add_number(app, "-m,--min-score", command.chaining.min_score, "Least score of a chain");
  app.footer(
      "Examples:\n"
      "  tunnelseed chain pan.tsi reads.fq.gz > places.paf\n"
      "  tunnelseed chain -t 4 -l 31 -o places.paf pan.tsi hifi.bam");
  app.callback([&] {
    command.query = SearchKind::kChains;
    run_as_named(command);
  });
}

void add_smem_options(CLI::App& app, SearchCommand& command) {
  add_number(app, "-l,--min-length", command.options.min_length, "Least length of a seed");
  add_bit(app, "--reseed", command.options.flags, TSEED_SEARCH_RESEED,
          "Add matches inside long seeds that reach further loci");
}

void add_column_options(CLI::App& app, SearchCommand& command) {
  add_bit(app, "--genomes", command.options.flags, TSEED_SEARCH_GENOMES, "Add the genomes that hold each seed");
  add_number(app, "-p,--positions", command.options.max_positions, "Add up to N occurrences of each seed", 0);
}

void add_format_option(CLI::App& app, SearchCommand& command, const std::map<std::string, Format>& formats) {
  const auto choose = [&command, formats](const std::string& name) { command.format = formats.at(name); };
  app.add_option_function<std::string>("--format", choose, "Output format [bed]")
      ->check(CLI::IsMember(formats))
      ->type_name("");
}

/// Refuses options that the format has no place for, and sets those that it needs.
void fit_options_to_format(const CLI::App& app, SearchCommand& command) {
  const auto refuse = [&](const char* format, std::initializer_list<const char*> names) {
    for (const char* name : names) {
      if (app.count(name) > 0) throw UsageError(std::string(name) + " cannot be used with " + format);
    }
  };
  tseed_search_options& options = command.options;
  switch (command.format) {
    case Format::kBed: break;
    case Format::kPaf:
      refuse("--format paf", {"--genomes"});
      if (command.has(TSEED_SEARCH_LOCI)) {
        refuse("--format paf --ref", {"-p"});
        options.flags |= TSEED_SEARCH_OVERHANGS;
      } else if (options.max_positions == 0) {
        options.max_positions = kUsualPositions;
      }
      break;
    case Format::kFastmap:
      refuse("--format fastmap", {"--ref", "--genomes"});
      if (app.count("-p") == 0) options.max_positions = kUsualPositions;
      break;
    case Format::kMatchingStatistics:
      refuse("--format ms", {"--ref", "--genomes", "-p", "--reseed"});
      if (app.count("-l") == 0) options.min_length = 1;
      break;
    case Format::kGaps:
    case Format::kCoverage: refuse("--gap or --cov", {"--ref", "--genomes", "-p"}); break;
  }
}

void add_seed_command(CLI::App& parent, SearchCommand& command) {
  CLI::App& app = add_seeding_command(parent, "seed", "Find each read's SMEMs: name, start, end, count", command);
  add_smem_options(app, command);
  add_column_options(app, command);
  add_format_option(app, command,
                    {{"bed", Format::kBed},
                     {"paf", Format::kPaf},
                     {"fastmap", Format::kFastmap},
                     {"ms", Format::kMatchingStatistics}});
  add_number(app, "--gap", command.shortest_gap, "Print uncovered stretches of N or more bases instead")
      ->excludes("--format");
  app.add_flag("--cov")
      ->description("Print each read's covered bases instead")
      ->excludes("--format")
      ->excludes("--gap");
  app.footer(
      "Examples:\n"
      "  tunnelseed seed pan.tsi reads.fq.gz > seeds.tsv\n"
      "  tunnelseed seed -t 4 -l 31 --ref -o seeds.tsv pan.tsi long.bam");
  app.callback([&] {
    if (app.count("--gap") > 0) command.format = Format::kGaps;
    if (app.count("--cov") > 0) command.format = Format::kCoverage;
    fit_options_to_format(app, command);
    run_as_named(command);
  });
}

void add_kmers_command(CLI::App& parent, SearchCommand& command) {
  CLI::App& app = add_seeding_command(parent, "kmers", "Find each k-mer of each read, in seed's columns", command);
  add_number(app, "-k", command.k, "Length of a k-mer");
  add_number(app, "--step", command.step, "Bases from one k-mer's start to the next's");
  add_column_options(app, command);
  add_format_option(app, command, {{"bed", Format::kBed}, {"paf", Format::kPaf}});
  app.footer("Example:\n  tunnelseed kmers -k 31 --step 5 --genomes pan.tsi reads.fq");
  app.callback([&] {
    command.query = SearchKind::kKmers;
    fit_options_to_format(app, command);
    run_as_named(command);
  });
}

void add_find_command(CLI::App& parent, SearchCommand& command) {
  CLI::App& app = add_seeding_command(
      parent, "find", "Find each pattern's longest suffix: name, length, suffix length, count, first BWT row", command);
  add_column_options(app, command);
  app.footer("Example:\n  tunnelseed find -p 5 pan.tsi patterns.fa");
  app.callback([&] {
    command.query = SearchKind::kLongestSuffix;
    run_as_named(command);
  });
}

void add_annotate_command(CLI::App& parent, SearchCommand& command) {
  CLI::App& app = add_seeding_command(parent, "annotate", "Write each record's seeds as SAM tags", command);
  add_smem_options(app, command);
  app.add_flag("--chain", command.tags_chains, "Add each record's best place and its MAPQ");
  app.add_option_function<std::string>(
         "-O,--output-format",
         [&](const std::string& spelling) { command.alignment_format.take("-O", spelling, false); },
         "sam, sam.gz, bam, ubam or cram, and perhaps ,level=N [by the name's ending, else sam]")
      ->type_name("FORMAT");
  app.footer(
      "Examples:\n"
      "  tunnelseed annotate --ref pan.tsi in.bam -o out.bam\n"
      "  samtools view -u in.bam chr1 | tunnelseed annotate -O ubam pan.tsi - | samtools sort -o out.bam");
  app.callback([&] {
    if (command.reads.size() > 1) throw UsageError("annotate takes one input; name the output with -o");
    run_annotate(command);
  });
}

}  // namespace

void add_search_commands(CLI::App& parent, SearchCommand& command) {
  add_chain_command(parent, command);
  add_seed_command(parent, command);
  add_kmers_command(parent, command);
  add_find_command(parent, command);
  add_annotate_command(parent, command);
}

}  // namespace tseed::app
