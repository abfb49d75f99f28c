#pragma once

#include <memory>
#include <span>

namespace tseed::app {

class ByteSource {
 public:
  virtual ~ByteSource() = default;

  /// Returns how many bytes it wrote, which is 0 only at the end. `buffer` holds at least kSmallestRead.
  /// Throws StreamFault, but only once every good byte before the fault has been returned.
  virtual std::size_t read(std::span<char> buffer) = 0;

  static constexpr std::size_t kSmallestRead = 8;
};

/// Decompresses gzip of any number of members, BGZF included.
std::unique_ptr<ByteSource> make_gzip_source(std::unique_ptr<ByteSource> compressed);

/// Gives UTF-8 with LF line ends, from UTF-8, UTF-16 or UTF-32 with LF, CRLF or CR.
/// The first four bytes tell which. uchardet cannot stand in for that: it takes UTF-16 without a byte-order mark for
/// ASCII.
std::unique_ptr<ByteSource> make_text_source(std::unique_ptr<ByteSource> bytes);

}  // namespace tseed::app
