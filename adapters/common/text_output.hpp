#pragma once

#include <htslib/bgzf.h>

#include "adapters/common/library.hpp"
#include "adapters/common/output_file.hpp"

namespace tseed::app {

/// Text, which is compressed as BGZF if the file's name promises gzip. Throws if it promises BAM or CRAM.
class TextOutput {
 public:
  explicit TextOutput(const std::string& path, unsigned threads = 1)
      : TextOutput(path, format_named_by(path), threads) {}
  TextOutput(const std::string& path, NamedFormat format, unsigned threads, std::optional<int> level = std::nullopt);
  TextOutput(const TextOutput&) = delete;
  TextOutput& operator=(const TextOutput&) = delete;
  ~TextOutput();

  void write(std::string_view text);
  void commit();

 private:
  [[nodiscard]] Failure compression_failure() const;

  OutputFile file_;
  Owned<BGZF, bgzf_close> compressor_;
};

/// Writes a whole text to a path, or to standard output.
void write_file(const std::string& path, std::string_view text);

}  // namespace tseed::app
