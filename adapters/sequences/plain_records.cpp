#include "adapters/sequences/plain_records.hpp"

#include "adapters/sequences/blanks.hpp"

namespace tseed::app {

std::optional<TextRecord> PlainRecords::take(std::string_view& text) const {
  if (text.empty() || (text[0] != '@' && text[0] != '>')) return std::nullopt;
  std::size_t name_end = 1;
  for (std::size_t more = sizeof(ByteVector); more == sizeof(ByteVector); name_end += more) {
    if (name_end + sizeof(ByteVector) >= text.size()) return std::nullopt;
    more = count_leading_set(reinterpret_cast<ByteVector>(load_bytes(&text[name_end]) - '!' < 0x80 - '!'));
  }
  const std::size_t header_end = text[name_end] == '\n' ? name_end : text.find('\n', name_end);
  if (name_end == 1 || !is_blank(text[name_end]) || header_end > std::min(limits_.name, limits_.header))
    return std::nullopt;

  std::string_view rest = text.substr(header_end + 1);
  TextRecord record{text.substr(1, name_end - 1),
                    rest.substr(0, scan_bases_(rest)),
                    {},
                    text.substr(name_end, header_end - name_end)};
  rest.remove_prefix(record.bases.size());
  if (record.bases.empty() || record.bases.size() > limits_.bases) return std::nullopt;
  if (text[0] == '>' ? !rest.starts_with("\n>") : !take_qualities(rest, record)) return std::nullopt;
  text = rest.substr(1);
  return record;
}

/// From the end of the line of bases to that of the qualities.
inline bool PlainRecords::take_qualities(std::string_view& text, TextRecord& record) const {
  if (!text.starts_with("\n+")) return false;
  const std::size_t plus_end = text.starts_with("\n+\n") ? 2 : text.find('\n', 2);
  if (plus_end > limits_.header) return false;
  if (plus_end > 2 && !fits_plus_line(record.name, text.substr(2, plus_end - 2))) return false;
  record.qualities = text.substr(plus_end + 1, record.bases.size());
  text.remove_prefix(plus_end + 1 + record.qualities.size());
  return text.starts_with('\n') && is_printable(record.qualities);
}

std::string_view PlainRecords::guess_unfinished(std::string_view text) const {
  // Those of a whole record and an unfinished one.
  constexpr int kMostLines = 8;
  std::size_t end = text.size();
  for (int lines = 0; lines < kMostLines; ++lines) {
    const auto* line_end = static_cast<const char*>(memrchr(text.data(), '\n', end));
    std::string_view rest = line_end == nullptr ? text : text.substr(line_end + 1 - text.data());
    if (take(rest)) return rest;
    if (line_end == nullptr) break;
    end = line_end - text.data();
  }
  return {};
}

}  // namespace tseed::app
