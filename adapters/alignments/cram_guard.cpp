#include "adapters/alignments/cram_guard.hpp"

#include <strings.h>

#include <limits>

#include "adapters/alignments/header.hpp"

namespace tseed::app {

CramGuard::CramGuard(htsFile* cram, sam_hdr_t* header, const CramFasta* fasta)
    : header_(header), fasta_(fasta), unchecked_md5_(std::max(sam_hdr_nref(header), 0)) {
  std::vector<int> given;
  for (int sequence = 0; sequence < sam_hdr_nref(header) && uses_reference_; ++sequence) {
    const std::string name = sam_hdr_tid2name(header, sequence);
    const auto length = static_cast<std::uint64_t>(sam_hdr_tid2len(header, sequence));
    const std::optional<std::string> md5 = sequence_tag(header, sequence, "M5");
    if (const auto found = fasta != nullptr ? fasta->length_of(name.c_str()) : std::nullopt) {
      if (*found != length) {
        throw Failure(fasta->label() + ": this is not the reference of the alignments: its " + name + " has " +
                      std::to_string(*found) + " bases, not " + std::to_string(length));
      }
      given.push_back(sequence);
    } else if (!md5 || !is_in_reference_store(*md5, length)) {
      uses_reference_ = false;
      if (fasta != nullptr) warn(fasta->label() + " lacks " + name + ", so the CRAM holds its bases in full");
    }
  }
  if (!uses_reference_) {
    hts_set_opt(cram, CRAM_OPT_NO_REF, 1);
    return;
  }
  for (const int sequence : given) {
    const std::string name = sam_hdr_tid2name(header, sequence);
    unchecked_md5_[sequence] = sequence_tag(header, sequence, "M5").value_or("");
    const std::string md5 = unchecked_md5_[sequence].empty() ? fasta->md5_of(name.c_str()) : unchecked_md5_[sequence];
    if (sam_hdr_update_line(header, "SQ", "SN", name.c_str(), "M5", md5.c_str(), "UR", fasta->path().c_str(),
                            nullptr) != 0) {
      throw std::bad_alloc();
    }
  }
}

void CramGuard::after_header(htsFile* cram) const {
  forget_remote_references(cram);
  if (uses_reference_ && fasta_ != nullptr) fasta_->attach_to(cram);
}

const char* CramGuard::objection(const bam1_t* record) {
  constexpr hts_pos_t kLargest = std::numeric_limits<std::int32_t>::max();
  const bam1_core_t& core = record->core;
  if (bam_endpos(record) >= kLargest || core.mpos >= kLargest || std::abs(core.isize) > kLargest) {
    return "CRAM cannot hold a position of 2^31 or more; write SAM";
  }
  const bool is_mapped = (core.flag & BAM_FUNMAP) == 0;
  if (is_mapped && (core.tid < 0 || core.pos < 0)) return "CRAM cannot hold a mapped record that has no position";
  if (core.tid < 0 || !uses_reference_) return nullptr;
  if (is_mapped && core.pos >= sam_hdr_tid2len(header_, core.tid)) {
    return "it starts past the end of its reference sequence, which CRAM cannot hold; write BAM";
  }
  if (std::string& md5 = unchecked_md5_[core.tid]; !md5.empty()) {
    const char* name = sam_hdr_tid2name(header_, core.tid);
    if (strcasecmp(fasta_->md5_of(name).c_str(), md5.c_str()) != 0) {
      throw Failure(fasta_->label() + ": this is not the reference of the alignments: its " + name +
                    " does not have the header's M5 checksum");
    }
    md5.clear();
  }
  return nullptr;
}

}  // namespace tseed::app
