#include "adapters/aligner/numeric_options.hpp"

#include <cmath>
#include <limits>

#include "adapters/common/library.hpp"
#include "adapters/common/pipeline.hpp"
#include "adapters/common/words.hpp"

namespace tseed::app {
namespace {

constexpr std::int64_t kLargestPenalty = TSEED_MAX_PENALTY;

/// As in bwa, any punctuation that is no part of a number parts two numbers.
std::vector<std::string_view> numbers_in(std::string_view text, std::string_view within_numbers) {
  std::vector<std::string_view> fields;
  std::size_t start = 0;
  for (std::size_t at = 1; at < text.size(); ++at) {
    if (at == start || std::ispunct(static_cast<unsigned char>(text[at])) == 0 ||
        within_numbers.find(text[at]) != std::string_view::npos)
      continue;
    fields.push_back(text.substr(start, at - start));
    start = at + 1;
  }
  if (start < text.size() || fields.empty()) fields.push_back(text.substr(start));
  return fields;
}

/// minimap2's numbers may end in k, M or G.
std::optional<std::int64_t> whole_number_in(std::string_view text) {
  const std::size_t unit = text.empty() ? std::string::npos : std::string_view("kKmMgG").find(text.back());
  if (unit == std::string::npos) return number_in<std::int64_t>(text);
  const double number =
      number_in<double>(text.substr(0, text.size() - 1)).value_or(-1) * std::array{1e3, 1e6, 1e9}[unit / 2];
  return number >= 0 && number < 0x1p62 ? std::optional(std::llround(number)) : std::nullopt;
}

/// Sets one value, or two. A second that is not given is the same as the first.
template <class Number>
void take_number(const GivenValues& given, const std::string& name, std::int64_t least, std::int64_t most,
                 Number& first, Number* second = nullptr) {
  const auto entry = given.find(name);
  if (entry == given.end()) return;
  const std::vector<std::string_view> fields = numbers_in(entry->second, name.starts_with("minimap2") ? "." : "");
  const auto parse = [&](std::string_view text) {
    const std::optional<std::int64_t> number = whole_number_in(text);
    if (!number || *number < least || *number > most || fields.size() > (second == nullptr ? 1 : 2)) {
      throw UsageError(name.substr(name.find('-')) + " takes a whole number from " + std::to_string(least) + " to " +
                       std::to_string(most) + ", not '" + entry->second + "'");
    }
    return static_cast<Number>(*number);
  };
  first = parse(fields.front());
  if (second != nullptr) *second = parse(fields.back());
}

tseed_insert_size insert_size_in(const std::string& value) {
  std::vector<double> numbers;
  for (const std::string_view field : numbers_in(value, ".")) numbers.push_back(number_in<double>(field).value_or(-1));
  const auto is_size = [](double number) { return number >= 0 && number <= kLargestPenalty; };
  if (numbers.size() > 4 || !std::all_of(numbers.begin(), numbers.end(), is_size))
    throw UsageError("-I takes MEAN[,SD[,MAX[,MIN]]], not '" + value + "'");
  const double mean = numbers[0];
  const double deviation = numbers.size() > 1 ? numbers[1] : mean / 10;
  const auto bound = [&](std::size_t field, double usual) {
    return static_cast<std::uint32_t>(
        std::clamp<double>(field < numbers.size() ? numbers[field] : usual, 0, kLargestPenalty));
  };
  return {mean, deviation, 0, bound(3, mean - 4 * deviation), bound(2, mean + 4 * deviation)};
}

void take_preset(const std::string& given, tseed_align_options& aligning) {
  std::string name = one_of("-x", given,
                            {"sr", "map-hifi", "lr:hq", "map-ont", "map-pb", "asm5", "asm10", "asm20", "pacbio",
                             "pbref", "ont2d", "intractg"});
  // bwa's names. Its intractg has the mismatch and the gap that asm10 has.
  if (name == "intractg") name = "asm10";
  if (name == "pacbio" || name == "pbref") name = "map-pb";
  if (name == "ont2d") name = "map-ont";
  check(tseed_align_options_preset(&aligning, sizeof aligning, name.c_str()));
}

/// A long read's path follows its anchors across a longer indel than its band holds.
void take_band(const GivenValues& given, tseed_align_options& aligning) {
  const bool is_for_long_reads = (aligning.flags & TSEED_ALIGN_LONG_READS) != 0;
  std::uint32_t band = aligning.band;
  std::uint32_t longest_indel = aligning.max_indel;
  take_number(given, "-w", 0, kLargestPenalty, band, &longest_indel);
  take_number(given, "minimap2 -r", 0, kLargestPenalty, band, &longest_indel);
  aligning.band = is_for_long_reads ? std::min(aligning.band, band) : band;
  // Only minimap2's second number bounds the gaps that it joins across.
  const bool is_only_band = given.contains("minimap2 -r") && numbers_in(given.at("minimap2 -r"), ".").size() == 1;
  if (!is_only_band) aligning.max_indel = longest_indel;
}

/// minimap2's two numbers are the two pieces of every gap's cost, where bwa's are for deletions and insertions.
void take_minimap2s_gaps(const GivenValues& given, tseed_align_options& aligning) {
  if (!given.contains("minimap2 -O") && !given.contains("minimap2 -E")) return;
  tseed_gap_cost& gap = aligning.deletion;
  if (gap.long_extend == 0) gap = {gap.open, gap.extend, gap.open, gap.extend};
  take_number(given, "minimap2 -O", 0, kLargestPenalty, gap.open, &gap.long_open);
  take_number(given, "minimap2 -E", 1, TSEED_MAX_SCORE, gap.extend, &gap.long_extend);
  if (gap.long_open + gap.long_extend < gap.open + gap.extend)
    gap = {gap.long_open, gap.long_extend, gap.open, gap.extend};
  if (gap.long_extend >= gap.extend) gap = {gap.open, gap.extend, 0, 0};
  aligning.insertion = gap;
}

void take_scores(const GivenValues& given, bool has_preset, tseed_align_options& aligning) {
  tseed_gap_cost& insertion = aligning.insertion;
  tseed_gap_cost& deletion = aligning.deletion;
  take_number(given, "-A", 1, TSEED_MAX_SCORE / 4, aligning.match);
  if (!has_preset) {
    for (std::uint32_t* scaled :
         {&aligning.mismatch, &deletion.open, &insertion.open, &deletion.extend, &insertion.extend,
          &aligning.clip_start, &aligning.clip_end, &aligning.unpaired_penalty, &aligning.drop}) {
      *scaled *= aligning.match;
    }
    aligning.min_score *= static_cast<std::int32_t>(aligning.match);
  }
  take_number(given, "-B", 0, TSEED_MAX_SCORE, aligning.mismatch);
  take_number(given, "-O", 0, kLargestPenalty, deletion.open, &insertion.open);
  take_number(given, "-E", 1, TSEED_MAX_SCORE, deletion.extend, &insertion.extend);
  take_number(given, "--long-gap", 0, kLargestPenalty, deletion.long_open, &deletion.long_extend);
  if (deletion.long_extend > TSEED_MAX_SCORE)
    throw UsageError("--long-gap takes OPEN,EXTEND, with an EXTEND of at most 127");
  insertion.long_open = deletion.long_open;
  insertion.long_extend = deletion.long_extend;
  take_minimap2s_gaps(given, aligning);
  for (const char* name : {"-L", "--end-clip"})
    take_number(given, name, 0, kLargestPenalty, aligning.clip_start, &aligning.clip_end);
  take_number(given, "-U", 0, kLargestPenalty, aligning.unpaired_penalty);
  take_number(given, "-T", -kLargestPenalty, std::numeric_limits<int>::max(), aligning.min_score);
  take_number(given, "-d", 0, kLargestPenalty, aligning.drop);
  std::uint32_t drop_for_inversions = 0;
  take_number(given, "minimap2 -z", 0, kLargestPenalty, aligning.drop, &drop_for_inversions);
}

}  // namespace

bool is_minimap2_preset(const std::string& name) {
  tseed_align_options aligning;
  return tseed_align_options_preset(&aligning, sizeof aligning, in_lower_case(name).c_str()) == TSEED_OK;
}

void take_numeric_options(const GivenValues& given, AlignCommand& options) {
  tseed_align_options& aligning = options.aligning;
  tseed_align_options_init(&aligning, sizeof aligning);
  if (given.contains("-x")) take_preset(given.at("-x"), aligning);
  options.has_preset = given.contains("-x") && in_lower_case(given.at("-x")) != "sr";
  take_scores(given, options.has_preset, aligning);
  take_number(given, "-k", 1, kLargestPenalty, aligning.min_length);
  take_band(given, aligning);
  take_number(given, "-K", 0, std::numeric_limits<std::int64_t>::max(), aligning.insert_window);
  std::uint32_t with_alt_contigs = 0;
  take_number(given, "-h", 0, kLargestPenalty, aligning.max_close, &with_alt_contigs);
  if (given.contains("-I")) options.insert_size = insert_size_in(given.at("-I"));
  take_number(given, "-v", 0, kLargestPenalty, options.verbosity);
  // bwa takes no threads to mean one.
  take_number(given, "-t", 0, kMostThreads, options.threads);
  options.threads = std::max(options.threads, 1U);
}

}  // namespace tseed::app
