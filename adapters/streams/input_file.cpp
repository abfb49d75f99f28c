#include "adapters/streams/input_file.hpp"

#include <fcntl.h>
#include <htslib/bgzf.h>
#include <htslib/cram.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>

#include "adapters/streams/unpacking_source.hpp"

namespace tseed::app {
namespace {

class HtsBytes final : public ByteSource {
 public:
  explicit HtsBytes(Owned<hFILE, hclose_abruptly> file) : file_(std::move(file)) {}

  std::size_t read(std::span<char> buffer) override {
    const ssize_t count = hread(file_.get(), buffer.data(), buffer.size());
    if (count < 0) throw StreamFault("cannot read: " + std::generic_category().message(errno));
    return count;
  }

 private:
  Owned<hFILE, hclose_abruptly> file_;
};

/// As much as htslib looks at.
constexpr std::size_t kTellingBytes = 1024;

htsFormat format_of(hFILE* file) {
  htsFormat format{};
  return hts_detect_format(file, &format) == 0 ? format : htsFormat{};
}

/// The bytes go through a pipe, which holds that many, because htslib's files in memory load all its plugins.
htsFormat format_of(std::string_view start, const std::string& label) {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) throw system_failure(label, "open", errno);
  std::ignore = write(ends[1], start.data(), std::min(start.size(), kTellingBytes));
  close(ends[1]);
  const Owned<hFILE, hclose_abruptly> file(hdopen(ends[0], "r"));
  if (!file) throw std::bad_alloc();
  return format_of(file.get());
}

}  // namespace

// hopen would take some names for URLs. A descriptor is always local.
InputFile::InputFile(const std::string& path, Expansion* expansion, Help help)
    : InputFile(nullptr, path == "-" ? "standard input" : path, expansion, std::move(help)) {
  descriptor_ = path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path.c_str(), O_RDONLY | O_CLOEXEC);
  const int copy = descriptor_ < 0 ? -1 : fcntl(descriptor_, F_DUPFD_CLOEXEC, 0);
  if (copy >= 0) file_.reset(hdopen(copy, "r"));
  if (!file_) throw system_failure(label_, "open", errno);
  std::array<char, ByteSource::kSmallestRead> start{};
  const ssize_t count = hpeek(file_.get(), start.data(), start.size());
  if (count < 0) throw system_failure(label_, "read", errno);
  const std::string_view magic(start.data(), count);
  if (compression_of(magic) > Compression::kGzip) {
    unwrap(stored_bytes());
    format_ = format_of(bytes_->peek(kTellingBytes), label_);
  } else {
    refusal_ = refusal_for(magic, descriptor_, label_);
    format_ = format_of(file_.get());
  }
}

InputFile::InputFile(std::unique_ptr<ByteSource> stream, std::string label, Expansion* expansion, Help help)
    : label_(std::move(label)), expansion_(expansion), help_(std::move(help)) {
  if (!stream) return;
  unwrap(std::move(stream));
  format_ = format_of(bytes_->peek(kTellingBytes), label_);
}

InputFile::~InputFile() {
  if (descriptor_ >= 0) close(descriptor_);
}

std::unique_ptr<ByteSource> InputFile::stored_bytes() {
  std::unique_ptr<ByteSource> stored = std::make_unique<HtsBytes>(std::move(file_));
  return expansion_ == nullptr ? std::move(stored) : expansion_->watch_stored(std::move(stored));
}

void InputFile::unwrap(std::unique_ptr<ByteSource> stream) {
  // Two are met with, as in a BAM in xz. A stream can also be made to unpack to itself.
  constexpr int kMostLayers = 2;
  for (int layers = 0;; ++layers) {
    bytes_ = std::make_unique<PeekedSource>(std::move(stream));
    const Compression compression = compression_of(bytes_->peek(ByteSource::kSmallestRead));
    if (compression == Compression::kNone) break;
    if (layers == kMostLayers) throw Failure(label_ + ": it is compressed more than twice over; unpack it first");
    stream = unpack(std::move(bytes_), compression, help_);
    if (expansion_ != nullptr) stream = expansion_->watch_unpacked(std::move(stream));
  }
  is_gbz_ = bytes_->peek(kGbzStart.size()).starts_with(kGbzStart);
  if (!refusal_) refusal_ = refusal_for(bytes_->peek(ByteSource::kSmallestRead), -1, label_);
}

bool InputFile::has_alignments() const {
  return format_.format == sam || format_.format == bam || format_.format == cram;
}

bool InputFile::is_regular() const {
  struct stat status{};
  return fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode) && label_ != "standard input" &&
         !label_.starts_with("/dev/");
}

PeekedSource& InputFile::bytes() {
  if (file_) unwrap(stored_bytes());
  if (refusal_) throw Failure(label_ + ": " + refusal_->cause);
  return *bytes_;
}

std::unique_ptr<ByteSource> InputFile::open_bytes() {
  bytes();
  return std::move(bytes_);
}

PeekedSource& InputFile::text() {
  if (text_) return *text_;
  std::unique_ptr<ByteSource> bytes = open_bytes();
  if (is_gbz_)
    throw Failure(label_ + ": this is a GBZ graph, which only the collection of 'tunnelseed index' may hold");
  text_ = std::make_unique<PeekedSource>(make_text_source(std::move(bytes)));
  return *text_;
}

std::unique_ptr<ByteSource> InputFile::open_text() {
  text();
  return std::move(text_);
}

Owned<htsFile, hts_close> InputFile::open_for_htslib() {
  if (!file_) {
    feeder_ = std::make_unique<Feeder>(open_bytes());
    file_.reset(hdopen(feeder_->outlet(), "r"));
    if (!file_) throw std::bad_alloc();
  }
  Owned<htsFile, hts_close> opened(hts_hopen(file_.get(), "-", "r"));
  if (!opened) throw Failure(label_ + ": " + why_cut(nullptr, false).value_or("the header is damaged or cut short"));
  std::ignore = file_.release();
  return opened;
}

std::optional<std::string> InputFile::why_cut(htsFile* opened, bool is_at_end) const {
  if (feeder_ && feeder_->fault() != nullptr) return feeder_->fault();
  if (!is_at_end) return std::nullopt;
  // Asked at the end rather than by seeking, so that it works on a pipe.
  constexpr int kEndedWithoutMarker = 2;
  const bool lacks_marker =
      opened->format.format == cram
          ? cram_eof(opened->fp.cram) == kEndedWithoutMarker
          : opened->format.compression == bgzf && (opened->fp.bgzf->no_eof_block != 0 || opened->fp.bgzf->errcode != 0);
  if (lacks_marker) return "the end marker is missing; the file is cut short";
  return std::nullopt;
}

std::uint64_t InputFile::bytes_read() const { return std::max<off_t>(lseek(descriptor_, 0, SEEK_CUR), 0); }

std::uint64_t total_bytes(const std::vector<std::string>& paths) {
  std::uint64_t total = 0;
  bool is_known = true;
  for (const std::string& path : paths) {
    struct stat status{};
    if (path != "-" && (stat(path.c_str(), &status) != 0 || access(path.c_str(), R_OK) != 0)) {
      throw system_failure(path, "open", errno);
    }
    is_known &= S_ISREG(status.st_mode);
    total += status.st_size;
  }
  return is_known ? total : 0;
}

}  // namespace tseed::app
