#include "adapters/cli/command_line.hpp"

namespace tseed::app {

void add_impute_command(CLI::App& parent, ImputeCommand& command) {
  CLI::App& app = *parent.add_subcommand("impute", "Infer a sample's haplotypes, as mosaics of those in the index");
  add_path(app, "index", command.index, "From tunnelseed index, with a collection")->required();
  app.add_option("reads", command.reads,
                 "Short or accurate long reads of one sample, as FASTA, FASTQ, SAM, BAM or CRAM")
      ->type_name("FILE");
  const auto add_list = [&](const char* names, std::vector<std::string>& values, const char* type, const char* help) {
    return app.add_option(names, values, help)->type_name(type)->allow_extra_args(false);
  };
  add_list("-o,--output", command.outputs, "FILE",
           "VCF, or .vcf.gz, .bcf, .fa or .fa.gz; may be repeated [standard output]");
  add_path(app, "--blocks", command.blocks, "Write the genome that each haplotype follows, as BED");
  app.add_option("--sample", command.sample, "Its name in the output [sample]")->type_name("NAME");
  add_number(app, "--ploidy", command.ploidy, "1 or 2", 1, 2);
  add_list("--haploid", command.haploid, "A,B", "Sequences that have one haplotype, such as chrX,chrY,chrM")
      ->delimiter(',');
  add_list("--region", command.regions, "REGION", "NAME or NAME:FROM-TO, counted from 1; may be repeated [all]");
  app.add_flag("--prepare", command.only_prepares, "Only work out the panel, which depends on the index alone");
  add_path(app, "--panel", command.panel, "Where that is kept [INDEX.panel]");
  add_number(app, "-t,--threads", command.threads, "Threads; the output does not depend on them", 1, kMostThreads);
  add_path(app, "-T,--cram-reference", command.cram_reference, "The FASTA for reading CRAM");
  add_path(app, "--stats", command.stats, "Write the depth and the closest genomes as JSON");
  add_opening_flags(app, command.open_flags);
  add_verbosity(app, command.verbosity);
  app.footer(
      "It finds only variants that the index's haplotypes have.\n\n"
      "Examples:\n"
      "  tunnelseed impute -t 8 --sample HG002 --haploid chrX,chrY -o HG002.vcf.gz pan.tsi reads_1.fq.gz "
      "reads_2.fq.gz\n"
      "  tunnelseed impute --ploidy 1 --stats closest.json -o isolate.fa pan.tsi reads.fq.gz");
  app.callback([&] { run_impute(command); });
}

}  // namespace tseed::app
