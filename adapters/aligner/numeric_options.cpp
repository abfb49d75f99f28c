#include "adapters/aligner/numeric_options.hpp"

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

/// Sets one value, or two. A second that is not given is the same as the first.
template <class Number>
void take_number(const GivenValues& given, const std::string& name, std::int64_t least, std::int64_t most,
                 Number& first, Number* second = nullptr) {
  const auto entry = given.find(name);
  if (entry == given.end()) return;
  const std::vector<std::string_view> fields = numbers_in(entry->second, "");
  const auto parse = [&](std::string_view text) {
    const std::optional<std::int64_t> number = number_in<std::int64_t>(text);
    if (!number || *number < least || *number > most || fields.size() > (second == nullptr ? 1 : 2)) {
      throw UsageError(name + " takes a whole number from " + std::to_string(least) + " to " + std::to_string(most) +
                       ", not '" + entry->second + "'");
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
  if (!given.contains("-w")) return;
  take_number(given, "-w", 0, kLargestPenalty, aligning.max_indel);
  const bool is_for_long_reads = (aligning.flags & TSEED_ALIGN_LONG_READS) != 0;
  aligning.band = is_for_long_reads ? std::min(aligning.band, aligning.max_indel) : aligning.max_indel;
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
  take_number(given, "-L", 0, kLargestPenalty, aligning.clip_start, &aligning.clip_end);
  take_number(given, "-U", 0, kLargestPenalty, aligning.unpaired_penalty);
  take_number(given, "-T", -kLargestPenalty, std::numeric_limits<int>::max(), aligning.min_score);
  take_number(given, "-d", 0, kLargestPenalty, aligning.drop);
}

}  // namespace

std::string one_of(const std::string& name, std::string value, std::initializer_list<std::string_view> choices) {
  value = in_lower_case(std::move(value));
  if (std::find(choices.begin(), choices.end(), value) != choices.end()) return value;
  std::string list;
  for (const std::string_view choice : choices) list.append(list.empty() ? "" : ", ").append(choice);
  throw UsageError(name + " takes one of " + list + ", not '" + value + "'");
}

void take_numeric_options(const GivenValues& given, AlignOptions& options) {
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
