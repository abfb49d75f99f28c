#include "adapters/aligner/options.hpp"

#include <cstring>
#include <filesystem>
#include <fstream>

#include "adapters/aligner/help.hpp"
#include "adapters/aligner/minimap2_letters.hpp"
#include "adapters/aligner/numeric_options.hpp"
#include "adapters/aligner/sam_header.hpp"
#include "adapters/common/text_output.hpp"
#include "adapters/common/words.hpp"

namespace tseed::app {
namespace {

constexpr std::string_view kSharedLetters = "o:t:R:H:T:v:K:k:I:x:A:B:O:E:L:U:w:d:h:paMYC5qSP";
/// They tune BWA-MEM's own seeding and chaining, or concern ALT contigs.
constexpr std::string_view kIgnoredOfBwa = "jV1c:D:W:m:r:y:s:G:N:Q:X:";

std::vector<Argument> arguments_as_bwas(Dialect dialect, std::span<char*> arguments) {
  std::string letters(kSharedLetters);
  if (dialect == Dialect::kBwa) letters.append("f:").append(kIgnoredOfBwa);
  std::vector<Argument> scanned = scan_arguments(arguments, letters);
  for (Argument& argument : scanned) {
    if (argument.kind != Argument::Kind::kOption || argument.name.size() != 2) continue;
    if (argument.name == "-f") argument.name = "-o";
    if (kIgnoredOfBwa.find(argument.name[1]) != std::string::npos)
      argument = {argument.kind, kIgnoredOption, argument.name};
  }
  return scanned;
}

/// The library tells what is wrong with a file that was meant to be an index.
void refuse_unbuilt_index(const std::string& given, Dialect dialect) {
  std::error_code ignored;
  const bool exists = std::filesystem::exists(given, ignored);
  const bool is_named_as_index = given.ends_with(".tsi");
  if (exists && (is_named_as_index || std::ifstream(given).peek() != '>') &&
      format_named_by(given) != NamedFormat::kGzip)
    return;
  const std::string reference = exists ? given : "REFERENCE.fa";
  const std::string prefix = is_named_as_index ? given.substr(0, given.rfind('.')) : given;
  const std::string command = dialect == Dialect::kOwn
                                  ? "tunnelseed index -o " + prefix + ".tsi -r " + reference
                                  : "tunnelseed-bwa index " + (exists ? "" : "-p " + prefix + " ") + reference;
  throw Failure(given +
                (exists ? ": this is not a tunnelseed index, and has none beside it"
                        : ": cannot open: No such file or directory") +
                "; to build the index, run: " + command);
}

/// bwa's -h takes a number.
bool asks_for_help(const Argument& argument) {
  return argument.name == "--help" ||
         (argument.name == "-h" && std::isdigit(static_cast<unsigned char>(argument.value[0])) == 0);
}

class OptionParser {
 public:
  explicit OptionParser(Dialect dialect) : is_bwa_(dialect == Dialect::kBwa), dialect_(dialect) {
    options_.program = is_bwa_ ? "tunnelseed-bwa" : "tunnelseed";
  }

  std::optional<AlignCommand> parse(const std::vector<Argument>& arguments) {
    for (const Argument& argument : arguments) {
      if (asks_for_help(argument) || argument.name == "--version") {
        write_file("-",
                   asks_for_help(argument) ? align_help(dialect_) : options_.program + " " + tseed_version() + "\n");
        return std::nullopt;
      }
      switch (argument.kind) {
        case Argument::Kind::kOption: take(argument.name, argument.value); break;
        case Argument::Kind::kWord: words_.push_back(argument.value); break;
        case Argument::Kind::kOptionWithoutValue: throw UsageError(argument.name + " needs a value");
        case Argument::Kind::kUnknownOption:
          throw UsageError(argument.name + " is not an option of " + options_.program + (is_bwa_ ? "" : " align"));
      }
    }
    take_numeric_options(given_, options_);
    settle_messages();
    take_words();
    settle_records();
    settle_output();
    return options_;
  }

 private:
  /// Takes those that may be given twice, or mean two things. For the others, the last value counts.
  void take(const std::string& name, const std::string& value) {
    if (name == "-R") {
      take_read_group(value, options_);
    } else if (name == "-H" || name == "--header") {
      take_header_lines(value, options_);
    } else if (name == kIgnoredOption) {
      ignored_.push_back(value);
    } else if (name == "-q") {
      given_[is_bwa_ ? "--keep-mapq" : "--quiet"];
    } else {
      given_[name == "-T" && !number_in<double>(value) ? "--cram-reference" : name] = value;
    }
  }

  [[nodiscard]] bool has(std::string_view name) const { return given_.contains(name); }
  [[nodiscard]] std::string value_of(const std::string& name, const std::string& usual = "") const {
    return has(name) ? given_.at(name) : usual;
  }

  void settle_messages() {
    if (has("--progress")) options_.progress = Verbosity::kAlways;
    if (has("--quiet")) options_.verbosity = std::min(options_.verbosity, 2);
    if (options_.verbosity < 3 && !has("--progress")) options_.progress = Verbosity::kQuiet;
    options_.logs_alt_contigs = has("-v");
    set_verbosity(options_.verbosity >= 2, options_.verbosity >= 3);
    for (const std::string& name : ignored_) note(name + " has no meaning here, and is ignored");
  }

  void take_words() {
    if (is_bwa_ && !words_.empty() && words_.front() == "mem" && !is_index("mem")) words_.erase(words_.begin());
    if (words_.size() < 2) throw UsageError("give an index and a file of reads");
    if (words_.size() > 3) throw UsageError("give one file of reads, and at most one of mates");
    options_.is_interleaved = has("-p") || has("--interleaved");
    if (options_.is_interleaved && words_.size() > 2) {
      if (!is_bwa_) throw UsageError("-p cannot be used with a file of mates");
      warn("when '-p' is in use, the second query file is ignored");
      words_.pop_back();
    }
    options_.is_interleaved |= has(kPairsNeighbours) && words_.size() == 2;
    if (std::count(words_.begin(), words_.end(), "-") > 1) throw UsageError("standard input can be read only once");
    options_.reads.assign(words_.begin() + 1, words_.end());
    take_index(words_[0]);
  }

  /// Scripts give bwa the FASTA that its index files are named after.
  void take_index(const std::string& given) {
    const bool is_named_after = !is_index(given) && is_index(given + ".tsi");
    if (!is_named_after && !is_index(given)) refuse_unbuilt_index(given, dialect_);
    options_.index = is_named_after ? given + ".tsi" : given;
    options_.index_prefix = is_named_after ? given : "";
    if (has("--no-verify")) options_.open_flags |= TSEED_OPEN_NO_VERIFY;
    if (has("--copy-index")) options_.open_flags |= TSEED_OPEN_COPY;
  }

  void settle_records() {
    tseed_align_options& aligning = options_.aligning;
    for (const auto& [name, flags] : {std::pair<const char*, unsigned>{"-S", TSEED_ALIGN_NO_RESCUE},
                                      {"-P", TSEED_ALIGN_NO_PAIRING},
                                      {"-5", TSEED_ALIGN_FIRST_PART_PRIMARY | TSEED_ALIGN_KEEP_PART_MAPQ},
                                      {"--keep-mapq", TSEED_ALIGN_KEEP_PART_MAPQ},
                                      {"--eqx", TSEED_ALIGN_EQX}}) {
      aligning.flags |= has(name) ? flags : 0;
    }
    const std::string secondaries =
        has("--secondary") ? one_of("--secondary", value_of("--secondary"), {"yes", "no", "all"}) : "";
    if (secondaries == "yes") aligning.secondaries = TSEED_SECONDARY_BEST;
    if (secondaries == "all" || has("-a")) aligning.secondaries = TSEED_SECONDARY_ALL;
    if (secondaries == "no")
      aligning.secondaries = options_.is_for_long_reads() ? TSEED_SECONDARY_NONE : TSEED_SECONDARY_FEW;
    options_.marks_parts_secondary = has("-M");
    options_.soft_clips_parts = has("-Y");
    options_.copies_comments = has("-C");
    options_.has_md_in_paf = has("--MD");
    options_.moves_long_cigars = has("minimap2 -L");
    if (has("--cs")) {
      const std::string form = value_of("--cs");
      const std::string known = form.empty() ? "short" : one_of("--cs", form, {"short", "long"});
      options_.differences = known == "long" ? DifferenceForm::kLong : DifferenceForm::kShort;
    }
  }

  void settle_output() {
    options_.output = value_of("-o", "-");
    options_.stats = value_of("--stats");
    options_.cram_reference = value_of("--cram-reference");
    AlignmentFormat& format = options_.format;
    if (has("--cram-version"))
      format.cram_version = one_of("--cram-version", value_of("--cram-version"), {"2.1", "3.0", "3.1"});
    const std::string name = in_lower_case(options_.output);
    if (has("--output-fmt")) {
      format.take("--output-fmt", value_of("--output-fmt"), true);
      options_.writes_paf = format.name == "paf";
      if (options_.writes_paf) format.name.clear();
    } else if (!has("minimap2 -a")) {
      // As bwa does, tunnelseed-bwa writes SAM to a file of any such name.
      options_.writes_paf = has("minimap2 -c") || (!is_bwa_ && (name.ends_with(".paf") || name.ends_with(".paf.gz")));
    }
  }

  bool is_bwa_;
  Dialect dialect_;
  AlignCommand options_;
  std::vector<std::string> words_;
  std::vector<std::string> ignored_;
  GivenValues given_;
};

}  // namespace

bool is_index(const std::string& path) {
  std::error_code ignored;
  const Owned<std::FILE, std::fclose> file(
      std::filesystem::is_regular_file(path, ignored) ? std::fopen(path.c_str(), "rbe") : nullptr);
  std::array<char, 6> magic{};
  return file && std::fread(magic.data(), magic.size(), 1, file.get()) == 1 &&
         std::memcmp(magic.data(), "TSEED", magic.size()) == 0;
}

std::optional<AlignCommand> parse_align_command(Dialect dialect, std::span<char*> arguments) {
  const std::optional<std::vector<Argument>> minimap2s = arguments_as_minimap2s(arguments);
  return OptionParser(dialect).parse(minimap2s ? *minimap2s : arguments_as_bwas(dialect, arguments));
}

}  // namespace tseed::app
