#include "adapters/alignments/alignment_writer.hpp"

#include <htslib/bgzf.h>
#include <htslib/cram.h>

#include <cerrno>

namespace tseed::app {
namespace {

std::string write_mode(const std::string& path, const AlignmentFormat& format) {
  const bool is_uncompressed = format.name == "ubam" || (format.name.empty() && path.ends_with(".ubam"));
  const std::string level = format.level ? std::to_string(*format.level) : (is_uncompressed ? "0" : "");
  switch (format.kind_of(path)) {
    case NamedFormat::kBam: return "wb" + level;
    case NamedFormat::kCram: return "wc" + level;
    case NamedFormat::kGzip: return "wz" + level;
    case NamedFormat::kPlain: break;
  }
  return "w";
}

}  // namespace

// Having delegated, this is destroyed if it throws, so that even then the output gets no end marker.
AlignmentWriter::AlignmentWriter(const std::string& path, const AlignmentFormat& format, Header header,
                                 HtsSettings& settings)
    : AlignmentWriter(path, std::move(header)) {
  const bool is_cram = format.kind_of(path) == NamedFormat::kCram;
  const int descriptor = is_cram ? relay_.emplace(output_).inlet() : output_.lend_descriptor();
  hFILE* stream = hdopen(descriptor, "w");
  if (stream != nullptr) file_.reset(hts_hopen(stream, "-", write_mode(path, format).c_str()));
  if (!file_) {
    const int code = errno;
    stream != nullptr ? hclose_abruptly(stream) : static_cast<void>(close(descriptor));
    throw system_failure(output_.label(), "create", code);
  }
  if (file_->is_cram != 0) prepare_cram(format.cram_version, settings);
  errno = 0;
  if (sam_hdr_write(file_.get(), header_.get()) != 0) throw write_failure();
  if (cram_) cram_->after_header(file_.get());
  if (file_->is_cram != 0) settings.share_threads(file_.get());
  if (format.kind_of(path) != NamedFormat::kBam) return;
  bam_level_ = int{file_->fp.bgzf->compress_level};
  flush_htslib();
}

void AlignmentWriter::prepare_cram(const std::string& version, HtsSettings& settings) {
  if (!version.empty() && hts_set_opt(file_.get(), CRAM_OPT_VERSION, version.c_str()) != 0) {
    throw UsageError("this htslib cannot write CRAM " + version);
  }
  cram_.emplace(file_.get(), header_.get(), settings.cram_fasta());
  // Otherwise these two tags are dropped, to be worked out again by the reader.
  hts_set_opt(file_.get(), CRAM_OPT_STORE_MD, 1);
  hts_set_opt(file_.get(), CRAM_OPT_STORE_NM, 1);
}

AlignmentWriter::~AlignmentWriter() {
  // Plain SAM has no end marker, and keeps its whole lines.
  if (file_ && file_->is_bgzf != 0) output_.cut_off_borrower();
  if (relay_) relay_->cut_off();
}

Failure AlignmentWriter::write_failure() const {
  // With threads the error arose on another one, and only the stream knows its code.
  hFILE* stream = file_->is_bgzf != 0 ? file_->fp.bgzf->fp : nullptr;
  const int code = stream != nullptr && herrno(stream) != 0 ? herrno(stream) : errno;
  if (code != 0 && code != EINVAL) return system_failure(output_.label(), "write", code);
  return record_failure(output_.label(), records_written_ + 1, {},
                        "it or one just before cannot be written in this format");
}

void AlignmentWriter::prepare(const AlignmentList& records, BamBlocks& blocks) const {
  if (bam_level_) blocks.pack(records.all(), *bam_level_);
}

void AlignmentWriter::write(const AlignmentList& records, const BamBlocks& blocks) {
  if (!blocks.bytes().empty()) {
    records_written_ += records.size();
    return output_.write(blocks.bytes());
  }
  end_if_index_changed();
  if (relay_) relay_->throw_if_failed();
  for (const Alignment& record : records.all()) write_by_htslib(record.get());
  if (bam_level_) flush_htslib();
}

/// Blocks of our own go past htslib, so it must hold nothing back.
void AlignmentWriter::flush_htslib() {
  errno = 0;
  if (bgzf_flush(file_->fp.bgzf) != 0 || hflush(file_->fp.bgzf->fp) != 0) throw write_failure();
}

void AlignmentWriter::write_by_htslib(const bam1_t* record) {
  if (const char* objection = cram_ ? cram_->objection(record) : nullptr) {
    throw record_failure(output_.label(), records_written_ + 1, bam_get_qname(record), objection);
  }
  errno = 0;
  if (sam_write1(file_.get(), header_.get(), record) < 0) throw write_failure();
  ++records_written_;
}

void AlignmentWriter::commit() {
  errno = 0;
  // htslib 1.16 keeps a CRAM container that it has flushed, and crashes when closing encodes it again.
  if (file_->is_cram == 0 && hts_flush(file_.get()) != 0) throw write_failure();
  if (hts_close(file_.release()) != 0) throw system_failure(output_.label(), "write", errno != 0 ? errno : EIO);
  if (relay_) relay_->finish();
  output_.commit();
}

}  // namespace tseed::app
