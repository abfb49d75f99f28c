#include "adapters/aligner/options.hpp"

#include <getopt.h>

#include <filesystem>

#include "adapters/aligner/help.hpp"
#include "adapters/aligner/numeric_options.hpp"
#include "adapters/aligner/sam_header.hpp"
#include "adapters/common/text_output.hpp"
#include "adapters/common/words.hpp"
#include "adapters/streams/line_reader.hpp"

namespace tseed::app {
namespace {

enum LongOption : int {
  kCramReference = 256,
  kCramVersion,
  kOutputFormat,
  kNoVerify,
  kCopyIndex,
  kStats,
  kProgress,
  kQuiet,
  kKeepMapq,
  kEqx,
  kSecondary,
  kLongGap,
  kVersion,
  kHelpOption
};

constexpr std::array<option, 20> kLongOptions{{{"output", required_argument, nullptr, 'o'},
                                               {"threads", required_argument, nullptr, 't'},
                                               {"read-group", required_argument, nullptr, 'R'},
                                               {"interleaved", no_argument, nullptr, 'p'},
                                               {"preset", required_argument, nullptr, 'x'},
                                               {"cram-reference", required_argument, nullptr, kCramReference},
                                               {"cram-version", required_argument, nullptr, kCramVersion},
                                               {"output-fmt", required_argument, nullptr, kOutputFormat},
                                               {"no-verify", no_argument, nullptr, kNoVerify},
                                               {"copy-index", no_argument, nullptr, kCopyIndex},
                                               {"stats", required_argument, nullptr, kStats},
                                               {"progress", no_argument, nullptr, kProgress},
                                               {"quiet", no_argument, nullptr, kQuiet},
                                               {"keep-mapq", no_argument, nullptr, kKeepMapq},
                                               {"eqx", no_argument, nullptr, kEqx},
                                               {"secondary", required_argument, nullptr, kSecondary},
                                               {"long-gap", required_argument, nullptr, kLongGap},
                                               {"version", no_argument, nullptr, kVersion},
                                               {"help", no_argument, nullptr, kHelpOption},
                                               {}}};
constexpr std::string_view kSharedOptions = "-:o:t:R:H:T:v:K:k:I:x:A:B:O:E:L:U:w:d:h:paMYC5qSP";
constexpr std::string_view kOnlyBwas = "f:jV1c:D:W:m:r:y:s:G:N:Q:X:";

bool is_index(const std::string& path) {
  std::error_code ignored;
  const Owned<std::FILE, std::fclose> file(
      std::filesystem::is_regular_file(path, ignored) ? std::fopen(path.c_str(), "rbe") : nullptr);
  std::array<char, 6> magic{};
  return file && std::fread(magic.data(), magic.size(), 1, file.get()) == 1 &&
         std::memcmp(magic.data(), "TSEED", magic.size()) == 0;
}

class OptionParser {
 public:
  explicit OptionParser(Dialect dialect) : is_bwa_(dialect == Dialect::kBwa), dialect_(dialect) {
    options_.program = is_bwa_ ? "tunnelseed-bwa" : "tunnelseed";
  }

  std::optional<AlignOptions> parse(std::span<char*> arguments) {
    opterr = 0;
    const int count = static_cast<int>(arguments.size());
    const std::string letters = std::string(kSharedOptions).append(is_bwa_ ? kOnlyBwas : "");
    const auto next = [&] {
      // NOLINTNEXTLINE(concurrency-mt-unsafe): no other thread has started.
      return getopt_long(count, arguments.data(), letters.c_str(), kLongOptions.data(), nullptr);
    };
    for (int name = next(); name >= 0; name = next()) {
      const bool lacks_value = name == ':';
      if (name == kHelpOption || (lacks_value && optopt == 'h') ||
          (name == 'h' && std::isdigit(static_cast<unsigned char>(*optarg)) == 0)) {
        write_file("-", align_help(dialect_));
        return std::nullopt;
      }
      if (name == kVersion) {
        write_file("-", options_.program + " " + tseed_version() + "\n");
        return std::nullopt;
      }
      if (lacks_value || name == '?') {
        const std::string_view word = arguments[optind - 1];
        const bool is_long = optopt == 0 || optopt >= kCramReference || (lacks_value && word.starts_with("--"));
        throw UsageError(
            (is_long ? std::string(word) : std::string{'-', static_cast<char>(optopt)}) +
            (lacks_value ? " needs a value" : " is not an option of " + options_.program + (is_bwa_ ? "" : " align")));
      }
      take(name, optarg == nullptr ? "" : optarg);
    }
    words_.insert(words_.end(), arguments.begin() + optind, arguments.end());
    take_words();
    settle();
    return options_;
  }

 private:
  void take(int name, const std::string& value) {
    constexpr int kWord = 1;
    switch (name == 'q' ? (is_bwa_ ? int{kKeepMapq} : int{kQuiet}) : name) {
      case kWord: words_.push_back(value); break;
      case 'o':
      case 'f': options_.output = value; break;
      case 'R': take_read_group(value, options_); break;
      case 'H': take_header_lines(value, options_); break;
      case 'p': options_.is_interleaved = true; break;
      case 'M': options_.marks_parts_secondary = true; break;
      case 'Y': options_.soft_clips_parts = true; break;
      case 'C': options_.copies_comments = true; break;
      case '5': flags_ |= TSEED_ALIGN_FIRST_PART_PRIMARY | TSEED_ALIGN_KEEP_PART_MAPQ; break;
      case 'S': flags_ |= TSEED_ALIGN_NO_RESCUE; break;
      case 'P': flags_ |= TSEED_ALIGN_NO_PAIRING; break;
      case kKeepMapq: flags_ |= TSEED_ALIGN_KEEP_PART_MAPQ; break;
      case kEqx: flags_ |= TSEED_ALIGN_EQX; break;
      case kSecondary: given_["--secondary"] = one_of("--secondary", value, {"yes", "no"}); break;
      case kLongGap: given_["--long-gap"] = value; break;
      case kQuiet: options_.progress = Verbosity::kQuiet; break;
      case kProgress: options_.progress = Verbosity::kAlways; break;
      case kStats: options_.stats = value; break;
      case kNoVerify: options_.open_flags |= TSEED_OPEN_NO_VERIFY; break;
      case kCopyIndex: options_.open_flags |= TSEED_OPEN_COPY; break;
      case kCramReference: options_.cram_reference = value; break;
      case kCramVersion: options_.format.cram_version = one_of("--cram-version", value, {"2.1", "3.0", "3.1"}); break;
      case kOutputFormat: take_format(value); break;
      case 'T':
        (number_in<int>(value) && !std::filesystem::is_regular_file(value) ? given_["-T"] : options_.cram_reference) =
            value;
        break;
      default: given_[{'-', static_cast<char>(name)}] = value;
    }
  }

  /// As in samtools, CRAM may be followed by its version.
  void take_format(std::string_view value) {
    const std::string name = one_of("--output-fmt", std::string(take_field(value, ',')),
                                    {"sam", "sam.gz", "gzip", "gz", "bam", "ubam", "cram", "paf"});
    options_.writes_paf = name == "paf";
    options_.format.name = options_.writes_paf ? "" : (name.starts_with("gz") ? "sam.gz" : name);
    if (value.empty()) return;
    const std::string version =
        one_of("--output-fmt, after a comma,", std::string(value), {"version=2.1", "version=3.0", "version=3.1"});
    options_.format.cram_version = version.substr(version.find('=') + 1);
  }

  void take_words() {
    if (is_bwa_ && !words_.empty() && words_.front() == "mem" && !is_index("mem")) words_.erase(words_.begin());
    if (words_.size() < 2) throw UsageError("give an index and a file of reads");
    if (words_.size() > 3) throw UsageError("give one file of reads, and at most one of mates");
    if (options_.is_interleaved && words_.size() > 2) throw UsageError("-p cannot be used with a file of mates");
    // Scripts give bwa the FASTA that its index files are named after.
    options_.index = !is_index(words_[0]) && is_index(words_[0] + ".tsi") ? words_[0] + ".tsi" : words_[0];
    options_.reads.assign(words_.begin() + 1, words_.end());
    if (std::count(words_.begin(), words_.end(), "-") > 1) throw UsageError("standard input can be read only once");
  }

  /// Applies what depends on several options.
  void settle() {
    take_numeric_options(given_, options_);
    tseed_align_options& aligning = options_.aligning;
    aligning.flags |= flags_;
    if (given_.contains("-a")) aligning.secondaries = TSEED_SECONDARY_ALL;
    if (given_["--secondary"] == "yes" && !given_.contains("-a")) aligning.secondaries = TSEED_SECONDARY_BEST;
    if (given_["--secondary"] == "no")
      aligning.secondaries = options_.is_for_long_reads() ? TSEED_SECONDARY_NONE : TSEED_SECONDARY_FEW;
    // As bwa does, tunnelseed-bwa writes SAM to a file of any such name.
    const std::string name = in_lower_case(options_.output);
    if (!is_bwa_ && options_.format.name.empty() && (name.ends_with(".paf") || name.ends_with(".paf.gz")))
      options_.writes_paf = true;
    if (options_.progress == Verbosity::kQuiet) options_.verbosity = std::min(options_.verbosity, 2);
    if (options_.verbosity < 3 && options_.progress == Verbosity::kUsual) options_.progress = Verbosity::kQuiet;
    // What is left of bwa's options tunes BWA-MEM's own seeding and chaining, or concerns ALT contigs.
    for (const char letter : kOnlyBwas) {
      if (given_.contains(std::string{'-', letter}) && options_.verbosity >= 3)
        note(std::string{'-', letter} + " has no meaning here, and is ignored");
    }
  }

  bool is_bwa_;
  Dialect dialect_;
  AlignOptions options_;
  std::vector<std::string> words_;
  std::uint32_t flags_ = 0;
  GivenValues given_;
};

}  // namespace

std::optional<AlignOptions> parse_align_options(Dialect dialect, std::span<char*> arguments) {
  return OptionParser(dialect).parse(arguments);
}

}  // namespace tseed::app
