#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "adapters/common/process.hpp"
#include "core/platform/files.hpp"

namespace tseed::app {

/// Throws if `output` is the same file as any of `inputs`, under whatever name. "-" is standard output or input.
void refuse_overwriting(const std::string& output, const std::vector<std::string>& inputs);

/// The format that a file's name promises, in either case.
enum class NamedFormat { kPlain, kGzip, kBam, kCram };
NamedFormat format_named_by(const std::string& path);
inline bool promises_alignments(const std::string& path) { return format_named_by(path) >= NamedFormat::kBam; }

/// Where a command writes. A regular file takes its name only in commit(), so a failed run leaves nothing that looks
/// complete. Standard output ("-"), pipes and devices are written directly.
class OutputFile {
 public:
  explicit OutputFile(const std::string& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void write(std::string_view bytes);
  void commit();

  /// Another descriptor, for a library to write to and close.
  [[nodiscard]] int lend_descriptor();
  /// Sends what the library still writes elsewhere. Closing a stream always writes its end marker, which the output of
  /// a failed run must lack.
  void cut_off_borrower() const;

  [[nodiscard]] const std::string& label() const { return label_; }

 private:
  std::string label_;
  std::optional<platform::Replacement> replacement_;
  std::optional<RemoveOnSignal> cleanup_;
  int descriptor_ = -1;
  int lent_descriptor_ = -1;
  std::uint64_t unsynced_bytes_ = 0;
};

}  // namespace tseed::app
