#pragma once

#include <CLI/CLI.hpp>
#include <charconv>
#include <cmath>
#include <span>

#include "adapters/common/output_file.hpp"
#include "adapters/common/pipeline.hpp"
#include "adapters/common/words.hpp"

namespace tseed::app {

// The kinds of option that the subcommands share.

/// CLI11's own parsing would take "-1" for a huge number and "010" for eight.
template <class T>
CLI::Option* add_number(CLI::App& app, const std::string& names, T& value, const std::string& help,
                        std::uint64_t least = 1, std::uint64_t most = std::numeric_limits<T>::max()) {
  const auto parse = [&value, names, least, most](const std::string& text) {
    const std::optional<std::uint64_t> number = number_in<std::uint64_t>(text);
    if (!number || *number < least || *number > most) {
      throw UsageError(names.substr(0, names.find(',')) + " takes a whole number from " + std::to_string(least) +
                       " to " + std::to_string(most) + ", not '" + text + "'");
    }
    value = static_cast<T>(*number);
  };
  const std::string usual = value == 0 ? "" : " [" + std::to_string(value) + "]";
  return app.add_option_function<std::string>(names, parse, help + usual)->type_name("N");
}

/// A number of bytes, such as 600M or 1.5G.
inline CLI::Option* add_size(CLI::App& app, const std::string& name, std::uint64_t& bytes, const std::string& help) {
  const auto parse = [&bytes, name](const std::string& text) {
    double number = 0;
    const char* end = std::from_chars(text.data(), text.data() + text.size(), number, std::chars_format::fixed).ptr;
    const std::string unit = in_lower_case(end);
    bool is_known = unit.empty() || unit == "b";
    for (const char prefix : {'k', 'm', 'g', 't'}) {
      if (is_known) break;
      number *= 1024;
      is_known = unit[0] == prefix && (unit.size() == 1 || unit.substr(1) == "b" || unit.substr(1) == "ib");
    }
    if (!is_known || std::isnan(number) || number < 1 || number >= 0x1p62)
      throw UsageError(name + " takes a size such as 600M or 8G, not '" + text + "'");
    bytes = static_cast<std::uint64_t>(number);
  };
  return app.add_option_function<std::string>(name, parse, help)->type_name("SIZE");
}

inline void add_cram_version(CLI::App& app, std::string& version) {
  app.add_option("--cram-version", version, "Of CRAM output [3.0]")
      ->check(CLI::IsMember({"2.1", "3.0", "3.1"}))
      ->type_name("");
}

inline CLI::Option* add_bit(CLI::App& app, const std::string& name, std::uint32_t& flags, std::uint32_t bit,
                            const std::string& help) {
  return app.add_flag_callback(name, [&flags, bit] { flags |= bit; }, help);
}

inline CLI::Option* add_path(CLI::App& app, const std::string& names, std::string& path, const std::string& help) {
  return app.add_option(names, path, help)->type_name("FILE");
}

/// Returns false if the arguments asked only for the help or the version, which has been printed.
inline bool parse_arguments(CLI::App& app, std::span<char*> arguments) {
  try {
    app.parse(static_cast<int>(arguments.size()), arguments.data());
  } catch (const CLI::Success& request) {
    app.exit(request);
    return false;
  } catch (const CLI::ParseError& error) {
    throw UsageError(error.what());
  }
  return true;
}

}  // namespace tseed::app
