#pragma once

#include <optional>

#include "adapters/common/byte_buffer.hpp"
#include "adapters/streams/byte_source.hpp"

namespace tseed::app {

/// The lines of text with LF line ends that are not blank, without blanks or byte-order marks at either end.
class LineReader {
 public:
  LineReader(std::unique_ptr<ByteSource> text, std::string label, std::size_t longest_line);

  /// Valid until the next call.
  std::optional<std::string_view> next();

  /// An error that names the file and the last line.
  [[nodiscard]] Failure failure(const std::string& cause) const;
  [[nodiscard]] std::uint64_t line_number() const { return line_number_; }
  [[nodiscard]] std::uint64_t bytes_read() const { return bytes_read_; }

 private:
  std::string_view take_line();

  std::unique_ptr<ByteSource> text_;
  std::string label_;
  std::size_t longest_line_;
  ByteBuffer buffer_;
  /// Of the buffer's bytes, those that were given out.
  std::size_t taken_ = 0;
  std::uint64_t line_number_ = 0;
  std::uint64_t bytes_read_ = 0;
  bool is_at_end_ = false;
};

/// Takes the text up to the next `mark`, and the mark, from the front.
inline std::string_view take_field(std::string_view& text, char mark = '\t') {
  const std::string_view field = text.substr(0, text.find(mark));
  text.remove_prefix(std::min(text.size(), field.size() + 1));
  return field;
}

/// Without blanks or byte-order marks at either end.
std::string_view trimmed(std::string_view text);

}  // namespace tseed::app
