#include "adapters/bwa/options.hpp"

#include <getopt.h>

#include <filesystem>
#include <map>

#include "adapters/bwa/sam_header.hpp"
#include "adapters/common/pipeline.hpp"
#include "adapters/common/text_output.hpp"
#include "adapters/common/words.hpp"
#include "adapters/streams/line_reader.hpp"

namespace tseed::app {
namespace {

constexpr const char* kHelp =
    R"(Aligns reads to the reference, placed by the pangenome. It takes the options of bwa mem.
Usage: tunnelseed-bwa [mem] [OPTIONS] index reads [mates]

Reads are FASTA, FASTQ, SAM, BAM or CRAM; - is standard input.

Input and output:
  -o, --output FILE         Where to write [standard output]
  --output-fmt FORMAT       sam, sam.gz, bam, ubam or cram [by the name's ending, else sam]
  --cram-version V          2.1, 3.0 or 3.1 [3.0]
  -T, --cram-reference FILE The FASTA for reading or writing CRAM
  -t, --threads N           Threads; the records do not depend on them [1]
  -p, --interleaved         Neighbours with one name are mates
  -R, --read-group LINE     A header line such as '@RG\tID:run1\tSM:sample1'
  -H LINE|FILE              More header lines
  -C                        Copy the tags in FASTA and FASTQ comments
  -v N                      1: errors only; 2: warnings too; 3: notes too [3]
  --no-verify               Skip the index's checksums

Records:
  -T N                      Least score of an alignment [30]
  -a                        Write the other places of a read that is not properly paired
  -h N                      Most other places for the XA tag [5]
  -M                        Mark the other parts of a split read as secondary
  -Y                        Soft-clip those parts
  -5                        The part nearest the read's start is primary; implies -q
  -q                        Do not lower the MAPQ of the other parts

Pairs:
  -I MEAN[,SD[,MAX[,MIN]]]  The insert size [learnt]
  -K N                      Learn it from about this many of the latest bases [10000000]
  -U N                      Penalty for mates that are no proper pair [17]
  -S                        Do not look for a mate near its read
  -P                        Place mates each on its own

Alignment:
  -k N                      Least length of a seed [19]
  -A N, -B N                Match score, which scales the others, and mismatch penalty [1, 4]
  -O N[,N], -E N[,N]        Gap open and extension penalties, for deletions and insertions [6, 1]
  -L N[,N]                  Penalties for clipping the 5' and the 3' end [5]
  -w N                      Band width; if it is given, a longer indel splits a read [100]
  -d N                      Stop extending once the score has dropped this far [100]
  -x TYPE                   The scores for pacbio, ont2d or intractg

Example:
  tunnelseed-bwa -t 8 pan.tsi reads_1.fq.gz reads_2.fq.gz | samtools sort -o out.bam
)";

enum LongOption : int { kCramReference = 256, kCramVersion, kOutputFormat, kNoVerify, kVersion, kHelpOption };

constexpr std::array<option, 11> kLongOptions{{{"output", required_argument, nullptr, 'o'},
                                               {"threads", required_argument, nullptr, 't'},
                                               {"read-group", required_argument, nullptr, 'R'},
                                               {"interleaved", no_argument, nullptr, 'p'},
                                               {"cram-reference", required_argument, nullptr, kCramReference},
                                               {"cram-version", required_argument, nullptr, kCramVersion},
                                               {"output-fmt", required_argument, nullptr, kOutputFormat},
                                               {"no-verify", no_argument, nullptr, kNoVerify},
                                               {"version", no_argument, nullptr, kVersion},
                                               {"help", no_argument, nullptr, kHelpOption},
                                               {}}};
constexpr const char* kShortOptions = "-:o:f:t:R:H:T:v:K:k:I:x:A:B:O:E:L:U:w:d:h:paMYC5qSPjV1c:D:W:m:r:y:s:G:N:Q:X:";
/// They tune BWA-MEM's own seeding and chaining, or concern ALT contigs.
constexpr std::string_view kMeaningless = "jV1cDWmrysGNQX";
/// bwa's kernels hold a score in a byte.
constexpr int kLargestScore = 127;
constexpr int kLargestPenalty = 1'000'000;

class OptionParser {
 public:
  std::optional<AlignOptions> parse(std::span<char*> arguments) {
    opterr = 0;
    const int count = static_cast<int>(arguments.size());
    // NOLINTNEXTLINE(concurrency-mt-unsafe): no other thread has started.
    const auto next = [&] { return getopt_long(count, arguments.data(), kShortOptions, kLongOptions.data(), nullptr); };
    for (int name = next(); name >= 0; name = next()) {
      const bool lacks_value = name == ':';
      if (name == kHelpOption || (lacks_value && optopt == 'h') ||
          (name == 'h' && std::isdigit(static_cast<unsigned char>(*optarg)) == 0)) {
        write_file("-", kHelp);
        return std::nullopt;
      }
      if (name == kVersion) {
        write_file("-", std::string("tunnelseed-bwa ") + tseed_version() + "\n");
        return std::nullopt;
      }
      if (lacks_value || name == '?') {
        const std::string_view word = arguments[optind - 1];
        const bool is_long = optopt == 0 || optopt >= kCramReference || (lacks_value && word.starts_with("--"));
        throw UsageError((is_long ? std::string(word) : std::string{'-', static_cast<char>(optopt)}) +
                         (lacks_value ? " needs a value" : " is not an option of tunnelseed-bwa"));
      }
      take(name, optarg == nullptr ? "" : optarg);
    }
    words_.insert(words_.end(), arguments.begin() + optind, arguments.end());
    take_words();
    take_numbers();
    for (const char name : kMeaningless) {
      if (given_.contains(name) && options_.verbosity >= 3)
        note(std::string{'-', name} + " has no meaning here, and is ignored");
    }
    return options_;
  }

 private:
  void take(int name, const std::string& value) {
    constexpr int kWord = 1;
    switch (name) {
      case kWord: words_.push_back(value); break;
      case 'o':
      case 'f': options_.output = value; break;
      case 'R': take_read_group(value, options_); break;
      case 'H': take_header_lines(value, options_); break;
      case 'p': options_.is_interleaved = true; break;
      case 'a': options_.prints_rivals = true; break;
      case 'M': options_.marks_parts_secondary = true; break;
      case 'Y': options_.soft_clips_parts = true; break;
      case 'C': options_.copies_comments = true; break;
      case '5': options_.first_part_is_primary = options_.keeps_part_mapq = true; break;
      case 'q': options_.keeps_part_mapq = true; break;
      case 'S': options_.skips_rescue = true; break;
      case 'P': options_.skips_pairing = true; break;
      case 'I': take_insert_size(value); break;
      case kNoVerify: options_.open_flags |= TSEED_OPEN_NO_VERIFY; break;
      case kCramReference: options_.cram_reference = value; break;
      case kCramVersion: options_.format.cram_version = one_of("--cram-version", value, {"2.1", "3.0", "3.1"}); break;
      case kOutputFormat: take_format(value); break;
      case 'T':
        (number_in<int>(value) && !std::filesystem::is_regular_file(value) ? given_['T'] : options_.cram_reference) =
            value;
        break;
      default: given_[static_cast<char>(name)] = value;
    }
  }

  static std::string one_of(const std::string& name, std::string value,
                            std::initializer_list<std::string_view> choices) {
    value = in_lower_case(std::move(value));
    if (std::find(choices.begin(), choices.end(), value) != choices.end()) return value;
    std::string list;
    for (const std::string_view choice : choices) list.append(list.empty() ? "" : ", ").append(choice);
    throw UsageError(name + " takes one of " + list + ", not '" + value + "'");
  }

  /// As in samtools, CRAM may be followed by its version.
  void take_format(std::string_view value) {
    const std::string name = one_of("--output-fmt", std::string(take_field(value, ',')),
                                    {"sam", "sam.gz", "gzip", "gz", "bam", "ubam", "cram"});
    options_.format.name = name.starts_with("gz") ? "sam.gz" : name;
    if (value.empty()) return;
    const std::string version =
        one_of("--output-fmt, after a comma,", std::string(value), {"version=2.1", "version=3.0", "version=3.1"});
    options_.format.cram_version = version.substr(version.find('=') + 1);
  }

  void take_insert_size(const std::string& value) {
    std::vector<double> numbers;
    for (std::string_view rest = value; !rest.empty();)
      numbers.push_back(number_in<double>(take_field(rest, ',')).value_or(-1));
    const auto is_size = [](double number) { return number >= 0 && number <= kLargestPenalty; };
    if (numbers.empty() || numbers.size() > 4 || !std::all_of(numbers.begin(), numbers.end(), is_size)) {
      throw UsageError("-I takes MEAN[,SD[,MAX[,MIN]]], not '" + value + "'");
    }
    const auto given_or = [&](std::size_t field, double usual) {
      return field < numbers.size() ? numbers[field] : usual;
    };
    const double deviation = given_or(1, numbers[0] / 10);
    options_.insert_size = {numbers[0], deviation, static_cast<std::int64_t>(given_or(2, numbers[0] + 4 * deviation)),
                            static_cast<std::int64_t>(given_or(3, numbers[0] - 4 * deviation))};
  }

  void take_words() {
    if (!words_.empty() && words_.front() == "mem" && !is_index("mem")) words_.erase(words_.begin());
    if (words_.size() < 2) throw UsageError("give an index and a file of reads");
    if (words_.size() > 3) throw UsageError("give one file of reads, and at most one of mates");
    if (options_.is_interleaved && words_.size() > 2) throw UsageError("-p cannot be used with a file of mates");
    // Scripts give bwa the FASTA that its index files are named after.
    options_.index = !is_index(words_[0]) && is_index(words_[0] + ".tsi") ? words_[0] + ".tsi" : words_[0];
    options_.reads.assign(words_.begin() + 1, words_.end());
    if (std::count(words_.begin(), words_.end(), "-") > 1) throw UsageError("standard input can be read only once");
  }

  static bool is_index(const std::string& path) {
    std::error_code ignored;
    const Owned<std::FILE, std::fclose> file(
        std::filesystem::is_regular_file(path, ignored) ? std::fopen(path.c_str(), "rbe") : nullptr);
    std::array<char, 6> magic{};
    return file && std::fread(magic.data(), magic.size(), 1, file.get()) == 1 &&
           std::memcmp(magic.data(), "TSEED", magic.size()) == 0;
  }

  /// Sets one value, or two that may be given apart with a comma between.
  template <class Number>
  void take_number(char name, std::int64_t least, std::int64_t most, Number& first, Number* second = nullptr) {
    const auto given = given_.find(name);
    if (given == given_.end()) return;
    const auto parse = [&](std::string_view text) {
      const std::optional<std::int64_t> number = number_in<std::int64_t>(text);
      if (!number || *number < least || *number > most) {
        throw UsageError(std::string{'-', name} + " takes a whole number from " + std::to_string(least) + " to " +
                         std::to_string(most) + ", not '" + given->second + "'");
      }
      return static_cast<Number>(*number);
    };
    std::string_view rest = given->second;
    first = parse(second == nullptr ? rest : take_field(rest, ','));
    if (second != nullptr) *second = rest.empty() ? first : parse(rest);
  }

  /// A preset or a match score changes the defaults, whatever the order of the options.
  void change_defaults() {
    Scores& scores = options_.scores;
    if (given_.contains('x')) {
      const std::string preset = one_of("-x", given_['x'], {"pacbio", "pbref", "ont2d", "intractg"});
      scores = preset == "intractg" ? Scores{1, 9, 16, 16, 1, 1, 5, 5} : Scores{1, 1, 1, 1, 1, 1, 0, 0};
      if (preset != "intractg") options_.seed_length = preset == "ont2d" ? 14 : 17;
    }
    take_number('A', 1, kLargestScore / Scores().mismatch, scores.match);
    if (given_.contains('x')) return;
    for (int* scaled : {&scores.mismatch, &scores.deletion_open, &scores.insertion_open, &scores.deletion_extend,
                        &scores.insertion_extend, &scores.clip_start, &scores.clip_end, &options_.least_score,
                        &options_.unpaired_penalty, &options_.drop_off}) {
      *scaled *= scores.match;
    }
  }

  void take_numbers() {
    change_defaults();
    Scores& scores = options_.scores;
    take_number('B', 0, kLargestScore, scores.mismatch);
    take_number('O', 0, kLargestPenalty, scores.deletion_open, &scores.insertion_open);
    take_number('E', 1, kLargestScore, scores.deletion_extend, &scores.insertion_extend);
    take_number('L', 0, kLargestPenalty, scores.clip_start, &scores.clip_end);
    take_number('U', 0, kLargestPenalty, options_.unpaired_penalty);
    take_number('T', -kLargestPenalty, std::numeric_limits<int>::max(), options_.least_score);
    take_number('k', 1, kLargestPenalty, options_.seed_length);
    take_number('w', 0, kLargestPenalty, options_.band);
    take_number('d', 0, kLargestPenalty, options_.drop_off);
    take_number('t', 1, kMostThreads, options_.threads);
    take_number('v', 0, kLargestPenalty, options_.verbosity);
    take_number('K', 0, std::numeric_limits<std::int64_t>::max(), options_.insert_window);
    int with_alt_contigs = 0;
    take_number('h', 0, kLargestPenalty, options_.most_alternatives, &with_alt_contigs);
    options_.is_band_given = given_.contains('w');
  }

  AlignOptions options_;
  std::vector<std::string> words_;
  /// The last value of each option that is read only once all are known.
  std::map<char, std::string> given_;
};

}  // namespace

std::optional<AlignOptions> parse_align_options(std::span<char*> arguments) { return OptionParser().parse(arguments); }

}  // namespace tseed::app
