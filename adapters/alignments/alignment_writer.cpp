#include "adapters/alignments/alignment_writer.hpp"

#include <fcntl.h>
#include <htslib/bgzf.h>
#include <htslib/cram.h>
#include <unistd.h>

#include <cerrno>

#include "adapters/alignments/cram_reference.hpp"

namespace tseed::app {
namespace {

const char* write_mode(std::string path, const std::string& format) {
  std::transform(path.begin(), path.end(), path.begin(), [](unsigned char letter) { return std::tolower(letter); });
  const auto is = [&](const std::string& name) { return format.empty() ? path.ends_with("." + name) : format == name; };
  if (is("bam")) return "wb";
  if (is("ubam")) return "wb0";
  if (is("cram")) return "wc";
  return is("sam.gz") ? "wz" : "w";
}

}  // namespace

AlignmentWriter::AlignmentWriter(const std::string& path, const std::string& format, Header header,
                                 HtsSettings& settings)
    : output_(path), header_(std::move(header)), descriptor_(fcntl(output_.descriptor(), F_DUPFD_CLOEXEC, 0)) {
  hFILE* stream = descriptor_ < 0 ? nullptr : hdopen(descriptor_, "w");
  if (stream != nullptr) file_.reset(hts_hopen(stream, "-", write_mode(path, format)));
  if (!file_) throw system_failure(output_.label(), "create", errno);
  if (file_->is_cram != 0) {
    set_reference_for_writing(file_.get(), header_.get(), settings.cram_reference());
    // Otherwise these two tags are dropped, to be worked out again by the reader.
    hts_set_opt(file_.get(), CRAM_OPT_STORE_MD, 1);
    hts_set_opt(file_.get(), CRAM_OPT_STORE_NM, 1);
  }
  errno = 0;
  if (sam_hdr_write(file_.get(), header_.get()) != 0) throw write_failure();
  if (file_->is_cram != 0 || file_->is_bin != 0) settings.share_threads(file_.get());
}

AlignmentWriter::~AlignmentWriter() {
  if (!file_) return;
  // Closing always writes an end marker, so that is sent elsewhere. Plain SAM has none, and keeps its whole lines.
  if (file_->is_cram == 0 && file_->is_bgzf == 0) return;
  const int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
  dup2(nowhere, descriptor_);
  close(nowhere);
}

Failure AlignmentWriter::write_failure() const {
  // With threads the error arose on another one, and only the stream knows its code.
  hFILE* stream = file_->is_bgzf != 0 ? file_->fp.bgzf->fp : nullptr;
  if (file_->is_cram != 0) stream = cram_fd_get_fp(file_->fp.cram);
  const int code = stream != nullptr && herrno(stream) != 0 ? herrno(stream) : errno;
  if (code != 0 && code != EINVAL) return system_failure(output_.label(), "write", code);
  return record_failure(output_.label(), records_written_ + 1, {},
                        "it or one just before cannot be written in this format");
}

void AlignmentWriter::write(const bam1_t* record) {
  errno = 0;
  if (sam_write1(file_.get(), header_.get(), record) < 0) throw write_failure();
  ++records_written_;
}

void AlignmentWriter::commit() {
  errno = 0;
  // htslib 1.16 keeps a CRAM container that it has flushed, and crashes when closing encodes it again.
  if (file_->is_cram == 0 && hts_flush(file_.get()) != 0) throw write_failure();
  if (hts_close(file_.release()) != 0) throw system_failure(output_.label(), "write", errno != 0 ? errno : EIO);
  output_.commit();
}

Header with_program_line(const sam_hdr_t* header, const std::string& command_line) {
  constexpr std::string_view kUnaligned = "@HD\tVN:1.6\tSO:unsorted\n";
  Header copy(header != nullptr ? sam_hdr_dup(header) : sam_hdr_parse(kUnaligned.size(), kUnaligned.data()));
  if (!copy || sam_hdr_add_pg(copy.get(), "tunnelseed", "PN", "tunnelseed", "VN", tseed_version(), "CL",
                              command_line.c_str(), nullptr) != 0) {
    return nullptr;
  }
  return copy;
}

}  // namespace tseed::app
