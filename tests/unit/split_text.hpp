#pragma once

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

struct SplitText {
  /// A line of name, bases and qualities for each record.
  std::string records;
  /// Empty if the text ended well.
  std::string failure;
};

inline SplitText split_text(std::string_view text, std::size_t chunk_bytes, bool takes_shortcut,
                            app::RecordSplitter::Limits limits = {}) {
  app::RecordSplitter splitter(app::make_text_source(std::make_unique<PortionedBytes>(text, chunk_bytes)), "text",
                               limits, takes_shortcut);
  SplitText result;
  try {
    for (app::Chunk chunk; splitter.fill(chunk, {chunk_bytes});) {
      for (const app::Record& record : chunk.records) {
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
