#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "adapters/common/byte_buffer.hpp"
#include "adapters/common/words.hpp"

namespace tseed::app {

struct TextRecord {
  std::string_view name;
  std::string_view bases;
  /// As FASTQ spells them, or empty.
  std::string_view qualities;
  /// What follows the name on the header line, with its blanks.
  std::string_view comment;
};

struct RecordLimits {
  std::size_t bases = TSEED_MAX_READ_LENGTH;
  std::size_t name = TSEED_MAX_NAME_LENGTH;
  std::size_t header = std::size_t{16} << 20;
};

/// Consecutive records of one file, which point into its bytes.
struct Chunk {
  ByteBuffer bytes;
  std::vector<TextRecord> records;
  /// Of the first record in its file, from 1.
  std::uint64_t first_number = 1;
};

/// About how many bytes of text to take for a chunk.
struct ChunkSize {
  std::size_t usual;
  /// Once the records prove to be megabases long, this many are taken, if that is more.
  std::size_t for_long_records = 0;
};

/// An error that names the file, the record and the cause.
inline Failure record_failure(const std::string& file, std::uint64_t number, std::string_view name,
                              const std::string& cause) {
  return Failure{file + ": record " + std::to_string(number) + (name.empty() ? "" : " (" + shown(name) + ")") + ": " +
                 cause};
}

}  // namespace tseed::app
