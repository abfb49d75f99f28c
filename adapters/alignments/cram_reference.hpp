#pragma once

#include <htslib/faidx.h>
#include <htslib/sam.h>

#include <optional>
#include <string>
#include <vector>

#include "adapters/common/library.hpp"

namespace tseed::app {

// Left alone, htslib 1.16 fetches a CRAM's reference from a public server, or from a URL in the file's header.
// These keep it to the FASTA that the user gave, the user's own REF_PATH and REF_CACHE, and local files.

/// Call before any thread starts: it may change the environment.
void forbid_default_reference_server();

/// Takes from an open CRAM's own header each UR tag that is not a local path.
void forget_remote_references(htsFile* cram);

/// Whether a local directory of REF_PATH or REF_CACHE, as the user set them, has this sequence.
bool is_in_reference_store(const std::string& md5, std::uint64_t length);

/// The FASTA of -T. If it has no index and its folder is read-only, one is made among the temporary files.
class CramFasta {
 public:
  explicit CramFasta(const std::string& path);
  CramFasta(const CramFasta&) = delete;
  CramFasta& operator=(const CramFasta&) = delete;
  ~CramFasta();

  /// As it was given, and in full.
  [[nodiscard]] const std::string& label() const { return label_; }
  [[nodiscard]] const std::string& path() const { return path_; }

  void attach_to(htsFile* cram) const;
  [[nodiscard]] std::optional<std::uint64_t> length_of(const char* name) const;
  /// As an M5 tag has it.
  [[nodiscard]] std::string md5_of(const char* name) const;

 private:
  CramFasta() = default;
  void link_in_temporary_folder();
  [[nodiscard]] Failure unusable() const;

  std::string label_;
  std::string path_;
  /// The name under which htslib finds both the FASTA and its index.
  std::string opened_path_;
  std::string temporary_folder_;
  Owned<faidx_t, fai_destroy> index_;
};

}  // namespace tseed::app
