#pragma once

#include <span>
#include <string>
#include <vector>

namespace tseed::app {

/// An option with its value, or a word that is no option.
struct Argument {
  enum class Kind { kOption, kWord, kUnknownOption, kOptionWithoutValue };

  Kind kind;
  /// Such as "-k" or "--eqx". A long option that has a letter in every dialect is named by that.
  std::string name;
  std::string value;
};

/// The name of an option that has no meaning here. Its value is the name that was given.
inline constexpr const char* kIgnoredOption = "ignored";

/// Splits an aligner's command line, whose first word is the command. `letters` is spelled as for getopt.
/// It is getopt that bwa and minimap2 follow, in "-ax map-ont" and "-5SP", and CLI11 would put its code and its notice
/// into tunnelseed-bwa.
std::vector<Argument> scan_arguments(std::span<char*> arguments, const std::string& letters);

}  // namespace tseed::app
