#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "adapters/common/process.hpp"

namespace tseed::app {

/// Throws if `output` is the same file as any of `inputs`, under whatever name. "-" is standard output or input.
void refuse_overwriting(const std::string& output, const std::vector<std::string>& inputs);

/// Where a command writes. A regular file is written under another name and takes its own only in commit(), so a
/// failed run leaves nothing that looks complete. Standard output ("-"), pipes and devices are written directly.
class OutputFile {
 public:
  explicit OutputFile(const std::string& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void write(std::string_view bytes) const;
  void commit();

  [[nodiscard]] int descriptor() const { return descriptor_; }
  [[nodiscard]] const std::string& label() const { return label_; }

 private:
  std::string label_;
  std::string destination_;
  std::string temporary_path_;
  std::optional<RemoveOnSignal> cleanup_;
  int descriptor_ = -1;
};

/// Writes a whole text to a path, or to standard output.
void write_file(const std::string& path, std::string_view text);

}  // namespace tseed::app
