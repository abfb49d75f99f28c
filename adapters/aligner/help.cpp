#include "adapters/aligner/help.hpp"

namespace tseed::app {
namespace {

constexpr const char* kUpToQuiet = R"(
Reads are FASTA, FASTQ, SAM, BAM or CRAM; - is standard input.

  -x, --preset NAME         sr for short reads, or map-hifi, lr:hq, map-ont, map-pb, asm5, asm10 or asm20 [sr]
                            It sets the defaults of the other options. Those below are for no -x.

Input and output:
  -o, --output FILE         Where to write [standard output]
  --output-fmt FORMAT       sam, sam.gz, bam, ubam, cram or paf [by the name's ending, else sam]
                            ,level=N after it sets the compression, from 0 to 9
  --cram-version V          2.1, 3.0 or 3.1 [3.0]
  -T, --cram-reference FILE The FASTA for reading or writing CRAM
  -t, --threads N           Threads; the records do not depend on them [1]
  -p, --interleaved         Neighbours with one name are mates
  -R, --read-group LINE     A header line such as '@RG\tID:run1\tSM:sample1'
  -H, --header LINE|FILE    More header lines
  -C                        Copy the tags in FASTA and FASTQ comments
  --stats FILE              Write counts of reads, MAPQs, errors and the insert sizes as JSON
  --no-verify               Skip the index's checksums
  --copy-index              Read the index into huge pages instead of mapping it
  --progress                Show progress even when not on a terminal
)";

constexpr const char* kUpToPartMapq = R"(Show only warnings and errors
  -v N                      1: errors only; 2: warnings too; 3: notes too [3]

Records:
  -T N                      Least score of an alignment [30]
  -h N                      Most close other places, for the XA tag or --secondary [5]
  --secondary yes|no|all    Write those as secondary records; all is -a [no; yes for long reads]
  -a                        Write up to 1000 other places of a read that is not properly paired
  --eqx                     Write = and X in place of M
  --cs[=long], --MD         Write minimap2's cs tag in SAM too, or MD in PAF too
  -M                        Mark the other parts of a split read as secondary
  -Y                        Soft-clip those parts
  -5                        The part nearest the read's start is primary; implies --keep-mapq
)";

constexpr const char* kUpToExamples = R"(Do not lower the MAPQ of the other parts

Pairs:
  -I MEAN[,SD[,MAX[,MIN]]]  The insert size of mates that face inwards [learnt]
  -K N                      Learn it from about this many of the latest bases [10000000]
  -U N                      Penalty for mates that are no proper pair [17]
  -S                        Do not look for a mate near its read
  -P                        Place mates each on its own

Alignment:
  -k N                      Least length of a seed [19]
  -A N, -B N                Match score, which scales the others, and mismatch penalty [1, 4]
  -O N[,N], -E N[,N]        Gap open and extension penalties, for deletions and insertions [6, 1]
  --long-gap OPEN,EXTEND    A second cost, for the gaps that it makes cheaper [none]
  -L, --end-clip N[,N]      Penalties for clipping the 5' and the 3' end [5]
  -w N                      A longer indel splits a read [100; 20000 for long reads]
  -d N                      Stop extending once the score has dropped this far; 0 for never [100]

With -x sr, map-*, lr:hq or asm*, these letters are minimap2's:
  -a, -c                    Write SAM, or PAF
  -y, -N N, -s N, -z N      As -C, -h, -T and -d above
  -O N[,N], -E N[,N]        The two pieces of a gap's cost
  -r N[,N]                  The band, and the longest indel that does not split a read
  -L                        Put a CIGAR of over 65535 operations in the CG tag in SAM too
  -w -H -f -g -n -m -e -U -I -K -2  Ignored

Examples:
)";

constexpr const char* kCommandsOfBwa = R"(
Usage: tunnelseed-bwa index [-p PREFIX] ref.fa [collection ...]
       tunnelseed-bwa mem [OPTIONS] ref.fa reads [mates]

'tunnelseed-bwa COMMAND --help' gives a command's options.
)";

}  // namespace

std::string bwa_overview() {
  return std::string("Program: tunnelseed-bwa (alignment to a reference, placed by a pangenome)\nVersion: ") +
         tseed_version() + "\n" + kCommandsOfBwa;
}

std::string align_help(Dialect dialect) {
  const bool is_bwa = dialect == Dialect::kBwa;
  const std::string command = is_bwa ? "tunnelseed-bwa" : "tunnelseed align";
  std::string text = "Aligns reads to the reference, placed by the pangenome.";
  text += is_bwa ? " It takes the options of bwa mem, and its\npresets pacbio, ont2d and intractg.\n" : "\n";
  text += "Usage: " + command + (is_bwa ? " [mem]" : "") + " [OPTIONS] index reads [mates]\n" + kUpToQuiet;
  text += is_bwa ? "  --quiet                   " : "  -q, --quiet               ";
  text += kUpToPartMapq;
  text += is_bwa ? "  -q, --keep-mapq           " : "  --keep-mapq               ";
  return text + kUpToExamples + "  " + command +
         " -t 8 pan.tsi reads_1.fq.gz reads_2.fq.gz | samtools sort -o out.bam\n  " + command +
         " -t 8 -x map-hifi -o out.bam pan.tsi hifi.bam\n";
}

}  // namespace tseed::app
