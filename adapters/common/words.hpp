#pragma once

#include <algorithm>
#include <cctype>
#include <charconv>
#include <optional>
#include <string>
#include <string_view>

#include "adapters/common/failure.hpp"

namespace tseed::app {

/// Nothing unless the whole text spells a number that fits the type.
template <class Number>
std::optional<Number> number_in(std::string_view text) {
  Number number{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(number) : std::nullopt;
}

inline std::string in_lower_case(std::string text) {
  for (char& letter : text) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return text;
}

/// In lower case. Throws unless it is one of the choices of the option.
inline std::string one_of(const std::string& option, std::string value,
                          std::initializer_list<std::string_view> choices) {
  value = in_lower_case(std::move(value));
  if (std::find(choices.begin(), choices.end(), value) != choices.end()) return value;
  std::string list;
  for (const std::string_view choice : choices) list.append(list.empty() ? "" : ", ").append(choice);
  throw UsageError(option + " takes one of " + list + ", not '" + value + "'");
}

/// As much of a name as a message shows.
inline std::string shown(std::string_view name) {
  constexpr std::size_t kLongest = 60;
  std::string start(name.substr(0, kLongest));
  std::replace_if(start.begin(), start.end(), [](unsigned char letter) { return letter < ' '; }, '?');
  return name.size() > kLongest ? start + "..." : start;
}

/// With '_' for each blank or control character, which a name in an index may not hold.
inline std::string as_one_word(std::string name) {
  std::replace_if(name.begin(), name.end(), [](unsigned char letter) { return letter <= ' '; }, '_');
  return name;
}

}  // namespace tseed::app
