#pragma once

#include <htslib/hfile.h>
#include <htslib/hts.h>

#include <optional>

#include "adapters/common/library.hpp"
#include "adapters/streams/byte_source.hpp"

namespace tseed::app {

/// A local file, a pipe or standard input ("-"), with its format told from its first bytes.
class InputFile {
 public:
  /// Throws for a format or a compression that cannot be read, saying what it is.
  explicit InputFile(const std::string& path);

  [[nodiscard]] const std::string& label() const { return label_; }
  /// SAM, BAM or CRAM. Anything else is taken for FASTA or FASTQ.
  [[nodiscard]] bool has_alignments() const;

  /// Call one of these two, once.
  std::unique_ptr<ByteSource> open_text();
  htsFile* open_alignments();

  /// How far into the file reading has come, or 0 for a pipe. Valid while what was opened is.
  [[nodiscard]] std::uint64_t bytes_read() const;

 private:
  void refuse_unreadable(std::string_view start) const;

  std::string label_;
  int descriptor_ = -1;
  Owned<hFILE, hclose_abruptly> file_;
  htsFormat format_{};
};

/// The files' sizes added up, or 0 if any is a pipe. Throws if one cannot be read, so that a long run fails early.
std::uint64_t total_bytes(const std::vector<std::string>& paths);

}  // namespace tseed::app
