#include "adapters/alignments/cram_reference.hpp"

#include <htslib/cram.h>
#include <htslib/faidx.h>

#include <cstdlib>

#include "adapters/common/library.hpp"

namespace tseed::app {
namespace {

bool user_has_reference_settings = false;

std::string environment(const char* name) {
  const char* value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe)
  return value == nullptr ? "" : value;
}

/// A colon after "file:" could start a scheme again, as in "file:preload:http://".
bool has_remote_url(sam_hdr_t* header, int sequence) {
  kstring_t value = KS_INITIALIZE;
  const bool has_url = sam_hdr_find_tag_pos(header, "SQ", sequence, "UR", &value) == 0;
  std::string_view url = has_url ? value.s : "";
  if (url.starts_with("file:")) url.remove_prefix(5);
  const bool is_remote = url.substr(0, url.find('/')).find(':') != std::string_view::npos;
  ks_free(&value);
  return is_remote;
}

void use_fasta(htsFile* cram, const std::string& fasta) {
  if (hts_set_fai_filename(cram, fasta.c_str()) != 0) {
    throw Failure(
        fasta + ": cannot be used as a CRAM reference; it must be FASTA, plain or BGZF, that samtools faidx can index");
  }
}

}  // namespace

void forbid_default_reference_server() {
  user_has_reference_settings = !environment("REF_PATH").empty() || !environment("REF_CACHE").empty();
  if (!environment("REF_PATH").empty()) return;
  // Where htslib's default would have cached what it fetched.
  const std::string cache =
      environment("XDG_CACHE_HOME").empty() ? environment("HOME") + "/.cache" : environment("XDG_CACHE_HOME");
  setenv("REF_PATH", (cache + "/hts-ref/%2s/%2s/%s").c_str(), 1);  // NOLINT(concurrency-mt-unsafe)
}

void set_reference_for_reading(htsFile* cram, const std::string& fasta) {
  // This is the decoder's own header. The caller's copy keeps its tags.
  sam_hdr_t* header = cram_fd_get_header(cram->fp.cram);
  for (int sequence = 0; sequence < sam_hdr_nref(header); ++sequence) {
    if (has_remote_url(header, sequence) &&
        sam_hdr_remove_tag_id(header, "SQ", "SN", sam_hdr_tid2name(header, sequence), "UR") < 0) {
      throw std::bad_alloc();
    }
  }
  if (!fasta.empty()) use_fasta(cram, fasta);
}

void set_reference_for_writing(htsFile* cram, sam_hdr_t* header, const std::string& fasta) {
  if (!fasta.empty()) use_fasta(cram, fasta);
  const Owned<faidx_t, fai_destroy> given(fasta.empty() ? nullptr : fai_load(fasta.c_str()));
  bool has_every_sequence = true;
  for (int sequence = 0; sequence < sam_hdr_nref(header); ++sequence) {
    const bool is_given = given && faidx_has_seq(given.get(), sam_hdr_tid2name(header, sequence)) != 0;
    has_every_sequence &= is_given || (user_has_reference_settings && !has_remote_url(header, sequence));
  }
  if (!has_every_sequence) hts_set_opt(cram, CRAM_OPT_NO_REF, 1);
}

}  // namespace tseed::app
