#include "adapters/alignments/cram_reference.hpp"

#include <htslib/cram.h>
#include <unistd.h>

#include <array>
#include <charconv>
#include <cstdlib>
#include <filesystem>
#include <mutex>

#include "adapters/alignments/header.hpp"
#include "adapters/streams/line_reader.hpp"

namespace tseed::app {
namespace {

/// REF_CACHE and REF_PATH as the user set them, joined.
std::string& user_stores() {
  static std::string stores;
  return stores;
}

std::string environment(const char* name) {
  const char* value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe)
  return value == nullptr ? "" : value;
}

/// htslib takes a word before a colon for a scheme, even after "file:", and what follows "##idx##" for a second name.
bool is_local_path(std::string_view url) {
  if (url.starts_with("file:")) url.remove_prefix(5);
  return url.substr(0, url.find('/')).find(':') == std::string_view::npos &&
         url.find(HTS_IDX_DELIM) == std::string_view::npos;
}

/// In a store's pattern, %2s takes the next two digits of the checksum, and %s the rest.
std::string path_in_store(std::string_view pattern, std::string_view md5) {
  std::string path;
  while (!pattern.empty()) {
    std::size_t digits = md5.size();
    const char* end = pattern.data() + pattern.size();
    const char* letter = pattern[0] == '%' ? std::from_chars(pattern.data() + 1, end, digits).ptr : end;
    if (letter != end && *letter == 's') {
      path += md5.substr(0, digits);
      md5.remove_prefix(std::min(digits, md5.size()));
      pattern = {letter + 1, end};
    } else {
      path += pattern[0];
      pattern.remove_prefix(1);
    }
  }
  return md5.empty() ? path : path.append("/").append(md5);
}

}  // namespace

void forbid_default_reference_server() {
  static std::once_flag once;
  std::call_once(once, [] { user_stores() = environment("REF_CACHE") + ":" + environment("REF_PATH"); });
  if (!environment("REF_PATH").empty()) return;
  // Where htslib's default would have cached what it fetched.
  const std::string cache =
      environment("XDG_CACHE_HOME").empty() ? environment("HOME") + "/.cache" : environment("XDG_CACHE_HOME");
  setenv("REF_PATH", (cache + "/hts-ref/%2s/%2s/%s").c_str(), 1);  // NOLINT(concurrency-mt-unsafe)
}

void forget_remote_references(htsFile* cram) {
  sam_hdr_t* header = cram_fd_get_header(cram->fp.cram);
  for (int sequence = 0; sequence < sam_hdr_nref(header); ++sequence) {
    // A line may have several, and the first is the one that is followed.
    while (!is_local_path(sequence_tag(header, sequence, "UR").value_or(""))) {
      if (sam_hdr_remove_tag_id(header, "SQ", "SN", sam_hdr_tid2name(header, sequence), "UR") <= 0) {
        throw Failure("a CRAM header has a UR tag that is not a local path");
      }
    }
  }
}

bool is_in_reference_store(const std::string& md5, std::uint64_t length) {
  for (std::string_view stores = user_stores(); !stores.empty();) {
    const std::string_view pattern = take_field(stores, ':');
    std::error_code is_absent;
    // What is left of a URL starts with two slashes.
    if (!pattern.empty() && !pattern.starts_with("//") &&
        std::filesystem::file_size(path_in_store(pattern, md5), is_absent) == length) {
      return true;
    }
  }
  return false;
}

CramFasta::CramFasta(const std::string& path) : CramFasta() {
  label_ = path;
  const std::size_t split = std::min(path.find(HTS_IDX_DELIM), path.size());
  // htslib never takes a full path for a URL.
  opened_path_ = path_ = std::filesystem::absolute(path.substr(0, split));
  if (access(path_.c_str(), R_OK) != 0) throw system_failure(label_, "open", errno);
  const std::string given_index = split < path.size() ? path.substr(split + std::strlen(HTS_IDX_DELIM)) : "";
  const bool has_index = access((path_ + ".fai").c_str(), R_OK) == 0;
  if (!given_index.empty() || (!has_index && access(std::filesystem::path(path_).parent_path().c_str(), W_OK) != 0)) {
    link_in_temporary_folder();
    if (!given_index.empty()) std::filesystem::copy(given_index, opened_path_ + ".fai");
    if (std::filesystem::exists(path_ + ".gzi")) std::filesystem::copy(path_ + ".gzi", opened_path_ + ".gzi");
  }
  index_.reset(fai_load(opened_path_.c_str()));
  if (!index_) throw unusable();
}

CramFasta::~CramFasta() {
  std::error_code ignored;
  if (!temporary_folder_.empty()) std::filesystem::remove_all(temporary_folder_, ignored);
}

void CramFasta::link_in_temporary_folder() {
  std::string folder = temporary_directory() + "/tunnelseed-XXXXXX";
  if (mkdtemp(folder.data()) == nullptr) {
    throw Failure(label_ + ": it has no .fai, and neither its folder nor TMPDIR can be written to; run samtools faidx");
  }
  temporary_folder_ = std::filesystem::absolute(folder);
  opened_path_ = temporary_folder_ + "/reference";
  std::filesystem::create_symlink(path_, opened_path_);
}

Failure CramFasta::unusable() const {
  return Failure{
      label_ + ": cannot be used as a CRAM reference; it must be FASTA, plain or BGZF, that samtools faidx can index"};
}

void CramFasta::attach_to(htsFile* cram) const {
  if (hts_set_fai_filename(cram, opened_path_.c_str()) != 0) throw unusable();
}

std::optional<std::uint64_t> CramFasta::length_of(const char* name) const {
  if (faidx_has_seq(index_.get(), name) == 0) return std::nullopt;
  return static_cast<std::uint32_t>(faidx_seq_len(index_.get(), name));
}

std::string CramFasta::md5_of(const char* name) const {
  constexpr hts_pos_t kPiece = 1 << 20;
  const Owned<hts_md5_context, hts_md5_destroy> md5(hts_md5_init());
  if (!md5) throw std::bad_alloc();
  const auto length = static_cast<hts_pos_t>(length_of(name).value_or(0));
  for (hts_pos_t start = 0; start < length; start += kPiece) {
    hts_pos_t count = 0;
    const Owned<char, std::free> bases(faidx_fetch_seq64(index_.get(), name, start, start + kPiece - 1, &count));
    if (!bases) throw Failure(label_ + ": cannot read " + name + "; its .fai may be out of date");
    for (char& letter : std::span(bases.get(), count)) letter = static_cast<char>(letter >= 'a' ? letter - 32 : letter);
    hts_md5_update(md5.get(), bases.get(), count);
  }
  std::array<unsigned char, 16> digest{};
  std::array<char, 33> text{};
  hts_md5_final(digest.data(), md5.get());
  hts_md5_hex(text.data(), digest.data());
  return text.data();
}

}  // namespace tseed::app
