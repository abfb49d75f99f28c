#pragma once

#include <string_view>

namespace tseed::app {

/// The last is the end-of-file mark that DOS tools append.
inline bool is_blank(char letter) { return letter == ' ' || (letter >= '\t' && letter <= '\r') || letter == '\x1A'; }

/// The length of a blank at the front: one of the above, a no-break space or a byte-order mark, which files that
/// were joined have in the middle.
inline std::size_t blank_length(std::string_view text) {
  if (text.empty()) return 0;
  if (is_blank(text[0])) return 1;
  if (text.starts_with("\xC2\xA0")) return 2;
  return text.starts_with("\xEF\xBB\xBF") ? 3 : 0;
}

inline std::string_view without_leading_blanks(std::string_view text) {
  while (const std::size_t length = blank_length(text)) text.remove_prefix(length);
  return text;
}

/// After its '+', the line is empty or starts with the read's name.
inline bool fits_plus_line(std::string_view name, std::string_view line) {
  line = without_leading_blanks(line);
  if (!line.starts_with(name)) return line.empty();
  line.remove_prefix(name.size());
  return line.empty() || static_cast<unsigned char>(line[0]) <= ' ' || blank_length(line) > 0;
}

}  // namespace tseed::app
