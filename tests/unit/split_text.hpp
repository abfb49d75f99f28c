#pragma once

#include <zlib.h>

#include "adapters/sequences/record_splitter.hpp"

namespace tseed::test {

/// Gives bytes at most `portion` at a time, as a pipe may.
class PortionedBytes final : public app::ByteSource {
 public:
  PortionedBytes(std::string_view bytes, std::size_t portion) : bytes_(bytes), portion_(portion) {}

  std::size_t read(std::span<char> buffer) override {
    const std::size_t count = bytes_.copy(buffer.data(), std::min(buffer.size(), portion_));
    bytes_.remove_prefix(count);
    return count;
  }

 private:
  std::string_view bytes_;
  std::size_t portion_;
};

inline std::string gzipped(std::string text) {
  z_stream stream{};
  constexpr int kGzipWindow = 31;
  deflateInit2(&stream, 6, Z_DEFLATED, kGzipWindow, 8, Z_DEFAULT_STRATEGY);
  std::string packed(deflateBound(&stream, text.size()), '\0');
  stream.next_in = reinterpret_cast<Bytef*>(text.data());
  stream.avail_in = text.size();
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = packed.size();
  deflate(&stream, Z_FINISH);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

/// The bytes, and the fault that ended them, if any.
inline std::pair<std::string, std::string> read_all(app::ByteSource& source, std::size_t portion) {
  std::string text;
  std::string buffer(portion + app::ByteSource::kSmallestRead, '\0');
  try {
    while (const std::size_t count = source.read(buffer)) text.append(buffer, 0, count);
  } catch (const app::StreamFault& fault) {
    return {text, fault.what()};
  }
  return {text, ""};
}

struct SplitText {
  /// A line of name, bases and qualities for each record.
  std::string records;
  /// Empty if the text ended well.
  std::string failure;
};

inline SplitText split_text(std::string_view text, std::size_t chunk_bytes, bool takes_shortcut,
                            app::RecordLimits limits = {}, const app::Help& help = {}) {
  app::RecordSplitter splitter(app::make_text_source(std::make_unique<PortionedBytes>(text, chunk_bytes)), "text",
                               limits, help, takes_shortcut);
  SplitText result;
  try {
    for (app::Chunk chunk; splitter.fill(chunk, {chunk_bytes});) {
      for (const app::TextRecord& record : chunk.records) {
        result.records.append(record.name).append(" ").append(record.bases).append(" ").append(record.qualities) +=
            '\n';
      }
    }
  } catch (const app::Failure& failure) {
    result.failure = failure.what();
  }
  return result;
}

}  // namespace tseed::test
