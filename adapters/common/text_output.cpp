#include "adapters/common/text_output.hpp"

#include <htslib/hfile.h>

namespace tseed::app {
namespace {

std::string checked_name(const std::string& path, NamedFormat format) {
  if (format >= NamedFormat::kBam)
    throw UsageError(path + ": this output is text, and cannot be written as BAM or CRAM");
  for (const char* ending : {".zst", ".xz", ".bz2"}) {
    if (path.ends_with(ending)) warn(path + ": only .gz is compressed, so this file is plain text");
  }
  return path;
}

}  // namespace

TextOutput::TextOutput(const std::string& path, NamedFormat format, unsigned threads, std::optional<int> level)
    : file_(checked_name(path, format)) {
  if (format != NamedFormat::kGzip) return;
  compressor_.reset(bgzf_dopen(file_.lend_descriptor(), ("w" + (level ? std::to_string(*level) : "")).c_str()));
  if (!compressor_) throw system_failure(file_.label(), "create", errno);
  if (threads > 1 && bgzf_mt(compressor_.get(), static_cast<int>(threads), 0) != 0) {
    throw Failure("cannot start threads for compression");
  }
}

TextOutput::~TextOutput() {
  if (compressor_) file_.cut_off_borrower();
}

Failure TextOutput::compression_failure() const {
  // With threads the error arose on another one, and only the stream knows its code.
  const int code = compressor_ ? herrno(compressor_->fp) : errno;
  return system_failure(file_.label(), "write", code != 0 ? code : EIO);
}

void TextOutput::write(std::string_view text) {
  if (!compressor_) return file_.write(text);
  end_if_index_changed();
  if (bgzf_write(compressor_.get(), text.data(), text.size()) < 0) throw compression_failure();
}

void TextOutput::commit() {
  if (compressor_ && (bgzf_flush(compressor_.get()) != 0 || bgzf_close(compressor_.release()) != 0)) {
    throw compression_failure();
  }
  file_.commit();
}

void write_file(const std::string& path, std::string_view text) {
  TextOutput file(path);
  file.write(text);
  file.commit();
}

}  // namespace tseed::app
