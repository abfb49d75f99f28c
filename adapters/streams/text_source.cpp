#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <string>

#include "adapters/common/library.hpp"
#include "adapters/streams/byte_source.hpp"

namespace tseed::app {
namespace {

using namespace std::string_view_literals;

/// The iconv name of a wide encoding, told by a byte-order mark or by the zeros of a first letter in ASCII.
const char* wide_encoding(std::string_view start) {
  const auto is_ascii = [&](std::size_t at) { return start[at] >= '\t' && start[at] <= '~'; };
  if (start.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (start.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (start.starts_with("\xFF\xFE") || (start.size() >= 2 && is_ascii(0) && start[1] == 0)) return "UTF-16LE";
  if (start.starts_with("\xFE\xFF") || (start.size() >= 2 && start[0] == 0 && is_ascii(1))) return "UTF-16BE";
  return nullptr;
}

class TextSource final : public ByteSource {
 public:
  explicit TextSource(std::unique_ptr<ByteSource> bytes) : bytes_(std::move(bytes)) {}

  std::size_t read(std::span<char> buffer) override {
    if (!has_started_) choose_encoding();
    while (true) {
      const std::size_t count = converter_ ? convert(buffer) : copy(buffer);
      const std::size_t kept = unify_line_ends(buffer.first(count));
      if (kept > 0 || count == 0) return kept;
    }
  }

 private:
  bool read_ahead(std::size_t count) {
    const std::size_t old_size = waiting_.size();
    waiting_.resize(old_size + count);
    waiting_.resize(old_size + bytes_->read(std::span(waiting_).subspan(old_size)));
    return waiting_.size() > old_size;
  }

  void choose_encoding() {
    has_started_ = true;
    while (waiting_.size() < 4 && read_ahead(kSmallestRead)) {
    }
    const char* encoding = wide_encoding(waiting_);
    if (encoding == nullptr) return;
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (reinterpret_cast<std::intptr_t>(converter) == -1) throw StreamFault(std::string("cannot decode ") + encoding);
    converter_.reset(converter);
  }

  std::size_t copy(std::span<char> buffer) {
    if (waiting_.empty()) return bytes_->read(buffer);
    const std::size_t count = waiting_.copy(buffer.data(), buffer.size());
    waiting_.erase(0, count);
    return count;
  }

  std::size_t convert(std::span<char> buffer) {
    while (true) {
      char* in = waiting_.data();
      std::size_t in_left = waiting_.size();
      char* out = buffer.data();
      std::size_t out_left = buffer.size();
      const bool is_invalid =
          iconv(converter_.get(), &in, &in_left, &out, &out_left) == std::size_t(-1) && errno == EILSEQ;
      waiting_.erase(0, waiting_.size() - in_left);
      if (out_left < buffer.size()) return buffer.size() - out_left;
      if (is_invalid) throw StreamFault("the text starts as UTF-16 or UTF-32 but is not valid as such");
      if (read_ahead(std::min<std::size_t>(buffer.size(), 1 << 16))) continue;
      if (!waiting_.empty()) throw StreamFault("the text is cut short inside a character");
      return 0;
    }
  }

  std::size_t unify_line_ends(std::span<char> text) {
    if (text.empty() || (!follows_return_ && std::memchr(text.data(), '\r', text.size()) == nullptr))
      return text.size();
    std::size_t kept = 0;
    for (const char letter : text) {
      if (letter != '\n' || !follows_return_) text[kept++] = letter == '\r' ? '\n' : letter;
      follows_return_ = letter == '\r';
    }
    return kept;
  }

  std::unique_ptr<ByteSource> bytes_;
  Owned<void, iconv_close> converter_;
  /// Bytes read and not yet passed on.
  std::string waiting_;
  bool has_started_ = false;
  bool follows_return_ = false;
};

}  // namespace

std::unique_ptr<ByteSource> make_text_source(std::unique_ptr<ByteSource> bytes) {
  return std::make_unique<TextSource>(std::move(bytes));
}

}  // namespace tseed::app
