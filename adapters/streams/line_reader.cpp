#include "adapters/streams/line_reader.hpp"

namespace tseed::app {

std::string_view trimmed(std::string_view text) {
  using namespace std::string_view_literals;
  // The last three are DOS's end-of-file mark, a no-break space and a byte-order mark.
  constexpr std::array kBlanks = {" "sv, "\t"sv, "\n"sv, "\f"sv, "\x1A"sv, "\xC2\xA0"sv, "\xEF\xBB\xBF"sv};
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view blank : kBlanks) {
      if (text.starts_with(blank)) text.remove_prefix(blank.size());
      if (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
  }
  return text;
}

LineReader::LineReader(std::unique_ptr<ByteSource> text, std::string label, std::size_t longest_line)
    : text_(std::move(text)), label_(std::move(label)), longest_line_(longest_line) {}

Failure LineReader::failure(const std::string& cause) const {
  return Failure{label_ + ": line " + std::to_string(line_number_) + ": " + cause};
}

std::optional<std::string_view> LineReader::next() {
  while (!is_at_end_ || taken_ < buffer_.size()) {
    ++line_number_;
    try {
      if (const std::string_view line = trimmed(take_line()); !line.empty()) return line;
    } catch (const StreamFault& fault) {
      throw failure(fault.what());
    }
  }
  return std::nullopt;
}

std::string_view LineReader::take_line() {
  constexpr std::size_t kBlock = std::size_t{1} << 16;
  for (std::size_t searched = 0;;) {
    const std::string_view rest = buffer_.view().substr(taken_);
    const std::size_t end = std::min(rest.find('\n', searched), rest.size());
    if (end > longest_line_) throw StreamFault("it is over the limit of " + std::to_string(longest_line_) + " bytes");
    if (end < rest.size() || is_at_end_) {
      taken_ += std::min(end + 1, rest.size());
      return rest.substr(0, end);
    }
    searched = rest.size();
    if (taken_ > 0) std::memmove(buffer_.data(), rest.data(), rest.size());
    taken_ = 0;
    buffer_.clear();
    buffer_.advance(searched);
    const std::size_t count = text_->read({buffer_.room_for(kBlock), kBlock});
    buffer_.advance(count);
    bytes_read_ += count;
    is_at_end_ = count == 0;
  }
}

}  // namespace tseed::app
