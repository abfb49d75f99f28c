#include "adapters/bwa/read_batch.hpp"
#include "adapters/bwa/redirect.hpp"
#include "adapters/bwa/sam_lines.hpp"
#include "adapters/common/options.hpp"
#include "adapters/common/pipeline.hpp"

namespace tseed::app {
namespace {

struct AlignCommand {
  std::string index;
  std::vector<std::string> reads;
  std::string output = "-";
  std::string read_group;
  std::string cram_reference;
  unsigned threads = 1;
  std::uint32_t open_flags = 0;
  bool is_interleaved = false;
};

/// Tells BWA-MEM the group's ID and returns its header line.
std::string use_read_group(const std::string& given) {
  if (given.empty()) return {};
  std::string escaped;
  for (const char letter : given) escaped += letter == '\t' ? std::string("\\t") : std::string(1, letter);
  const Owned<char, std::free> line(bwa_set_rg(escaped.c_str()));
  if (!line || std::strpbrk(line.get(), "\r\n") != nullptr) {
    throw UsageError("-R takes one line with an ID of at most 255 bytes, such as '@RG\\tID:run1\\tSM:sample1'");
  }
  return std::string(line.get()) + "\n";
}

void align(const AlignCommand& command, const std::string& command_line) {
  bwa_verbose = 0;
  const std::string read_group = use_read_group(command.read_group);
  std::vector<std::string> inputs = command.reads;
  inputs.insert(inputs.end(), {command.index, command.cram_reference});
  refuse_overwriting(command.output, inputs);

  const IndexHandle index = open_index(command.index, command.open_flags, command.threads);
  const BwaReference reference(index.get());
  const SamLines lines(reference);
  HtsSettings settings(command.cram_reference, command.threads);
  BatchReader reader(command.reads, command.is_interleaved, settings);
  const Owned<mem_opt_t, std::free> options(mem_opt_init());
  if (reader.is_paired()) options->flag |= MEM_F_PE;

  OutputFile output(command.output);
  output.write("@HD\tVN:1.6\tSO:unsorted\tGO:query\n" + reference.sequence_lines() + read_group +
               "@PG\tID:tunnelseed-bwa\tPN:tunnelseed-bwa\tVN:" + tseed_version() + "\tCL:" + command_line + "\n");

  // Each thread aligns whole batches, whose size is fixed, so the output does not depend on their number.
  std::vector<SeedTable> tables;
  tables.reserve(command.threads);
  for (unsigned thread = 0; thread < command.threads; ++thread) tables.emplace_back(index.get(), reference, *options);
  std::vector<BwaBatch> batches(Pipeline::slot_count(command.threads));
  std::vector<ByteBuffer> texts(batches.size());
  const auto align_batch = [&](std::size_t slot, unsigned thread) {
    std::vector<bseq1_t>& reads = batches[slot].reads;
    tables[thread].seed(reads);
    const StandInIndex stand_in{.table = &tables[thread]};
    mem_process_seqs(options.get(), &stand_in.empty, reference.layout(), reference.packed(), batches[slot].first_number,
                     static_cast<int>(reads.size()), reads.data(), nullptr);
    texts[slot].clear();
    for (const bseq1_t& read : reads) lines.append(Owned<char, std::free>(read.sam).get(), texts[slot]);
  };
  const Pipeline pipeline{.fill = [&](std::size_t slot) { return reader.fill(batches[slot]); },
                          .work = align_batch,
                          .drain = [&](std::size_t slot) { output.write(texts[slot].view()); }};
  pipeline.run(command.threads);
  output.commit();
}

int run(std::span<char*> arguments) {
  CLI::App app("Aligns reads to the reference with BWA-MEM, on seeds from the pangenome. Writes SAM.",
               "tunnelseed-bwa");
  app.set_version_flag("--version", std::string("tunnelseed-bwa ") + tseed_version());
  AlignCommand command;
  add_path(app, "index", command.index, "From tunnelseed index")->required();
  app.add_option("reads", command.reads, "The reads, then their mates if any; - is standard input")
      ->type_name("FILE")
      ->expected(1, 2)
      ->required();
  add_path(app, "-o,--output", command.output, "Where to write [standard output]");
  add_number(app, "-t,--threads", command.threads, "Threads; the alignments do not depend on them", 1, kMostThreads);
  app.add_option("-R,--read-group", command.read_group, "A header line such as '@RG\\tID:run1\\tSM:sample1'");
  app.add_flag("-p,--interleaved", command.is_interleaved, "Each read is followed by its mate");
  add_path(app, "-T,--cram-reference", command.cram_reference, "The FASTA for reading CRAM");
  add_bit(app, "--no-verify", command.open_flags, TSEED_OPEN_NO_VERIFY, "Skip the index's checksums");
  app.footer("Example:\n  tunnelseed-bwa -t 8 pan.tsi reads_1.fq.gz reads_2.fq.gz | samtools sort -o out.bam");
  if (!parse_arguments(app, arguments)) return 0;
  if (command.reads.size() > 2) throw UsageError("give one file of reads, and at most one of mates");
  if (command.is_interleaved && command.reads.size() > 1) throw UsageError("-p cannot be used with a file of mates");
  align(command, command_line(arguments));
  return 0;
}

}  // namespace
}  // namespace tseed::app

int main(int argc, char** argv) {
  return tseed::app::run_command("tunnelseed-bwa", [&] { return tseed::app::run({argv, argv + argc}); });
}
