#include "adapters/aligner/minimap2_letters.hpp"

#include <map>

#include "adapters/aligner/numeric_options.hpp"
#include "adapters/common/failure.hpp"
#include "adapters/common/words.hpp"

namespace tseed::app {
namespace {

using enum Argument::Kind;

constexpr std::string_view kSameAsBwas = "o:t:R:T:v:k:x:A:B:d:h:Y5q";
constexpr std::string_view kOfItsOwnKind = "acLO:E:r:z:";
constexpr std::string_view kRenamed = "yN:s:V";
/// They tune minimap2's index, its seeds and its batches.
constexpr std::string_view kIgnored = "w:f:g:n:m:e:U:I:K:H2";
/// They ask for spliced alignments, overlaps or records that are not made here.
constexpr std::string_view kRefused = "uGJjbFDXPSQ";
/// minimap2's take a number, and bwa's none.
constexpr std::string_view kToldByANumber = "pMC";

bool is_among(std::string_view letters, const Argument& argument) {
  return argument.kind == kOption && argument.name.size() == 2 && letters.find(argument.name[1]) != std::string::npos;
}

/// getopt takes a number that is joined to a letter for more letters.
bool starts_number(const Argument& argument) {
  return argument.kind == kWord ? number_in<double>(argument.value).has_value()
                                : argument.kind == kUnknownOption && argument.name.find_first_of(".0123456789") == 1;
}

}  // namespace

std::optional<std::vector<Argument>> arguments_as_minimap2s(std::span<char*> arguments) {
  std::string letters;
  for (const std::string_view some : {kSameAsBwas, kOfItsOwnKind, kRenamed, kIgnored, kRefused, kToldByANumber})
    letters += some;
  const std::vector<Argument> scanned = scan_arguments(arguments, letters);
  const auto preset = std::find_if(scanned.rbegin(), scanned.rend(), [](auto& one) { return is_among("x", one); });
  if (preset == scanned.rend() || !is_minimap2_preset(preset->value)) return std::nullopt;

  const std::map<std::string, std::string> new_names = {{"-y", "-C"}, {"-N", "-h"}, {"-s", "-T"}, {"-V", "--version"}};
  std::vector<Argument> taken;
  for (std::size_t at = 0; at < scanned.size(); ++at) {
    Argument argument = scanned[at];
    const Argument* next = at + 1 < scanned.size() ? &scanned[at + 1] : nullptr;
    if (is_among(kRefused, argument) || (is_among(kToldByANumber, argument) && next != nullptr && starts_number(*next)))
      throw UsageError("with -x " + preset->value + ", " + argument.name + " is minimap2's, which has no meaning here");
    if (is_among("H", argument) && next != nullptr && next->value.starts_with('@')) {
      argument.value = scanned[++at].value;
    } else if (is_among(kIgnored, argument)) {
      argument = {kOption, kIgnoredOption, argument.name};
    } else if (is_among(kOfItsOwnKind, argument)) {
      argument.name = "minimap2 " + argument.name;
    } else if (is_among(kRenamed, argument)) {
      if (is_among("Ns", argument) && !number_in<int>(argument.value))
        throw UsageError(argument.name + " takes a whole number, not '" + argument.value + "'");
      argument.name = new_names.at(argument.name);
    }
    taken.push_back(std::move(argument));
  }
  if (in_lower_case(preset->value) == "sr") taken.push_back({kOption, kPairsNeighbours, ""});
  return taken;
}

}  // namespace tseed::app
