#pragma once

#include <functional>

#include "adapters/collections/disk_table.hpp"
#include "adapters/streams/byte_source.hpp"

namespace tseed::app {

/// Plain values on disk. They are all added before any is read.
template <class Value>
class DiskArray {
 public:
  explicit DiskArray(const std::string& directory) : file_(directory) {}

  void push_back(const Value& value) { file_.append({reinterpret_cast<const char*>(&value), sizeof value}); }
  [[nodiscard]] std::uint64_t size() const { return file_.size() / sizeof(Value); }
  Value operator[](std::uint64_t at) {
    Value value{};
    file_.read(at * sizeof value, &value, sizeof value);
    return value;
  }

 private:
  PagedFile file_;
};

struct DiskStrings {
  explicit DiskStrings(const std::string& directory) : starts(directory), letters(directory) {}

  [[nodiscard]] std::uint64_t size() const { return starts.size() - 1; }

  /// Of each string, and then the end of the last.
  DiskArray<std::uint64_t> starts;
  PagedFile letters;
};

/// Reads the structures of Jouni Sirén's simple-sds format from a stream, as its SERIALIZATION.md and that of the GBWT
/// specify them. No length in the file is trusted: each value is handed on as it is read. It throws StreamFault.
class SimpleSdsReader {
 public:
  using Take = std::function<void(std::uint64_t)>;

  SimpleSdsReader(std::unique_ptr<ByteSource> bytes, std::string scratch_directory)
      : source_(std::move(bytes)), scratch_directory_(std::move(scratch_directory)) {}

  [[nodiscard]] std::uint64_t bytes_read() const { return bytes_read_; }

  std::uint8_t byte();
  std::uint64_t element();
  /// Up to the next element.
  void skip_padding();
  void skip_optional();

  void integer_vector(const Take& take);
  /// Gives the positions of the set bits, which may repeat.
  void sparse_vector(const Take& take);
  void string_array(DiskStrings& strings);

  /// Unless it holds, the file is damaged.
  static void require(bool holds, const char* otherwise);

 private:
  std::unique_ptr<ByteSource> source_;
  std::string scratch_directory_;
  std::vector<char> buffer_ = std::vector<char>(std::size_t{1} << 16);
  std::span<const char> waiting_;
  std::uint64_t bytes_read_ = 0;
  /// Of the integer vector that is being read.
  unsigned width_ = 0;
};

}  // namespace tseed::app
