#include "adapters/alignments/comment_tags.hpp"

#include <algorithm>
#include <cctype>
#include <cstdint>
#include <limits>

#include "adapters/common/words.hpp"
#include "adapters/streams/line_reader.hpp"

namespace tseed::app {
namespace {

constexpr std::size_t kValueAt = 5;

bool starts_like_a_tag(std::string_view text) {
  return text.size() >= kValueAt && std::isalpha(static_cast<unsigned char>(text[0])) != 0 &&
         std::isalnum(static_cast<unsigned char>(text[1])) != 0 && text[2] == ':' && text[4] == ':' &&
         std::string_view("AifZHB").find(text[3]) != std::string_view::npos;
}

template <class Number>
bool spells(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  return number_in<Number>(text).has_value();
}

bool is_number_of_type(char type, std::string_view text) {
  switch (type) {
    case 'c': return spells<std::int8_t>(text);
    case 'C': return spells<std::uint8_t>(text);
    case 's': return spells<std::int16_t>(text);
    case 'S': return spells<std::uint16_t>(text);
    case 'i': return spells<std::int32_t>(text);
    case 'I': return spells<std::uint32_t>(text);
    case 'f': return spells<float>(text);
    default: return false;
  }
}

bool is_array(std::string_view value) {
  if (value.ends_with(',')) return false;
  const std::string_view type = take_field(value, ',');
  bool is_sound = type.size() == 1 && is_number_of_type(type[0], "0");
  while (is_sound && !value.empty()) is_sound = is_number_of_type(type[0], take_field(value, ','));
  return is_sound;
}

bool is_tag(std::string_view field) {
  if (!starts_like_a_tag(field)) return false;
  const std::string_view value = field.substr(kValueAt);
  const auto all = [&](auto holds) { return std::all_of(value.begin(), value.end(), holds); };
  switch (field[3]) {
    case 'A': return value.size() == 1 && value[0] > ' ' && value[0] <= '~';
    case 'i': return is_number_of_type('i', value) || is_number_of_type('I', value);
    case 'f': return is_number_of_type('f', value);
    case 'H': return value.size() % 2 == 0 && all([](unsigned char digit) { return std::isxdigit(digit) != 0; });
    case 'B': return is_array(value);
    default: return all([](unsigned char letter) { return letter >= ' '; });
  }
}

std::string_view take_until_next_tag(std::string_view& comment) {
  std::size_t end = comment.find(' ');
  // Only a string may hold a space.
  const bool may_go_on = !starts_like_a_tag(comment) || comment[3] == 'Z';
  while (may_go_on && end != std::string_view::npos && !starts_like_a_tag(comment.substr(end + 1))) {
    end = comment.find(' ', end + 1);
  }
  const std::string_view field = comment.substr(0, end);
  comment.remove_prefix(std::min(comment.size(), field.size() + 1));
  return field;
}

}  // namespace

void CommentFields::split(std::string_view comment) {
  tags.clear();
  others.clear();
  comment = trimmed(comment);
  const bool has_tabs = comment.find('\t') != std::string_view::npos;
  while (!comment.empty()) {
    const std::string_view field = trimmed(has_tabs ? take_field(comment) : take_until_next_tag(comment));
    const auto has_its_name = [&](std::string_view tag) { return tag.substr(0, 2) == field.substr(0, 2); };
    if (!field.empty())
      (is_tag(field) && std::none_of(tags.begin(), tags.end(), has_its_name) ? tags : others).push_back(field);
  }
}

}  // namespace tseed::app
