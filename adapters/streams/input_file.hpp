#pragma once

#include <htslib/hfile.h>
#include <htslib/hts.h>

#include <optional>

#include "adapters/common/crew.hpp"
#include "adapters/common/library.hpp"
#include "adapters/streams/expansion.hpp"
#include "adapters/streams/feeder.hpp"
#include "adapters/streams/peeked_source.hpp"
#include "adapters/streams/unread_formats.hpp"

namespace tseed::app {

/// A local file, a pipe, standard input ("-") or a stream, with its format told from its first bytes.
/// It must outlive what is opened from it.
class InputFile {
 public:
  /// An Expansion, if one is given, watches all that is unpacked.
  explicit InputFile(const std::string& path, Expansion* expansion = nullptr, Help help = {});
  InputFile(std::unique_ptr<ByteSource> stream, std::string label, Expansion* expansion = nullptr, Help help = {});
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;
  ~InputFile();

  [[nodiscard]] const std::string& label() const { return label_; }
  [[nodiscard]] const Help& help() const { return help_; }
  /// SAM, BAM or CRAM.
  [[nodiscard]] bool has_alignments() const;
  [[nodiscard]] bool is_bcf() const { return format_.format == bcf; }
  /// Known once its bytes have been asked for.
  [[nodiscard]] bool is_gbz() const { return is_gbz_; }
  /// Whether opening its path again would start anew.
  [[nodiscard]] bool is_regular() const;
  [[nodiscard]] const std::optional<Refusal>& refusal() const { return refusal_; }

  /// The bytes without their compression, and the text that they spell. Peek at the bytes first, if at all.
  PeekedSource& bytes();
  PeekedSource& text();

  /// Call one of these three, once. htslib's is only for a file whose bytes were not asked for.
  std::unique_ptr<ByteSource> open_bytes();
  std::unique_ptr<ByteSource> open_text();
  Owned<htsFile, hts_close> open_for_htslib();

  /// Ask when htslib reports an end or an error: why its stream stopped early or lacks its end marker, if so.
  [[nodiscard]] std::optional<std::string> why_cut(htsFile* opened, bool is_at_end) const;

  /// How far into the file reading has come, or 0 for a pipe.
  [[nodiscard]] std::uint64_t bytes_read() const;

 private:
  std::unique_ptr<ByteSource> stored_bytes();
  void unwrap(std::unique_ptr<ByteSource> stream);

  std::string label_;
  Expansion* expansion_;
  Help help_;
  /// Only to ask about the file. htslib reads and closes a copy.
  int descriptor_ = -1;
  /// A plain or gzip file stays here until it is known who reads it, since htslib does best with the file itself.
  Owned<hFILE, hclose_abruptly> file_;
  std::unique_ptr<PeekedSource> bytes_;
  std::unique_ptr<PeekedSource> text_;
  std::unique_ptr<Feeder> feeder_;
  htsFormat format_{};
  bool is_gbz_ = false;
  std::optional<Refusal> refusal_;
};

/// The files' sizes added up, or 0 if any is a pipe. Throws if one cannot be read, so that a long run fails early.
std::uint64_t total_bytes(const std::vector<std::string>& paths);

}  // namespace tseed::app
