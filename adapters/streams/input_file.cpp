#include "adapters/streams/input_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>

namespace tseed::app {
namespace {

using namespace std::string_view_literals;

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

struct Compression {
  std::string_view magic;
  const char* name;
  const char* command;
};

constexpr std::array kUnreadCompressions = {
    Compression{"BZh", "bzip2", "bzip2 -dc"},
    Compression{"\xFD"
                "7zXZ\0"sv,
                "xz", "xz -dc"},
    Compression{"\x28\xB5\x2F\xFD", "zstd", "zstd -dc"},
    Compression{"\x04\x22\x4D\x18", "lz4", "lz4 -dc"},
    Compression{"PK\3\4", "zip", "unzip -p"},
    Compression{"7z\xBC\xAF", "7-Zip", "7z e -so"},
    Compression{"\x1F\x9D", "compress", "gzip -dc"},
};

}  // namespace

InputFile::InputFile(const std::string& path)
    : label_(path == "-" ? "standard input" : path),
      // hopen would take some names for URLs. A descriptor is always local.
      descriptor_(path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
  if (descriptor_ < 0) throw system_failure(label_, "open", errno);
  file_.reset(hdopen(descriptor_, "r"));
  if (!file_) throw system_failure(label_, "open", errno);
  std::array<char, 8> start{};
  const ssize_t count = hpeek(file_.get(), start.data(), start.size());
  if (count < 0) throw system_failure(label_, "read", errno);
  const std::string_view magic(start.data(), count);
  refuse_unreadable(magic);
  if (hts_detect_format(file_.get(), &format_) != 0) format_ = {};
  // htslib does not call a stream gzip if it is too short or too damaged to look into.
  if (magic.starts_with("\x1F\x8B") && format_.compression == no_compression) format_.compression = gzip;
}

void InputFile::refuse_unreadable(std::string_view start) const {
  if (start.starts_with("TSEED\0"sv)) {
    throw Failure(label_ + ": this is a tunnelseed index, not sequences; check the order of the arguments");
  }
  for (const Compression& compression : kUnreadCompressions) {
    if (!start.starts_with(compression.magic)) continue;
    throw Failure(label_ + ": compressed with " + compression.name + ", which is not read directly; pipe it in: " +
                  compression.command + " " + label_ + " | tunnelseed ... -");
  }
}

bool InputFile::has_alignments() const {
  return format_.format == sam || format_.format == bam || format_.format == cram;
}

std::unique_ptr<ByteSource> InputFile::open_text() {
  std::unique_ptr<ByteSource> bytes = std::make_unique<HtsBytes>(std::move(file_));
  if (format_.compression != no_compression) bytes = make_gzip_source(std::move(bytes), Inflater::kFastest);
  return make_text_source(std::move(bytes));
}

htsFile* InputFile::open_alignments() {
  htsFile* opened = hts_hopen(file_.get(), "-", "r");
  if (opened == nullptr) throw Failure(label_ + ": the header is damaged or cut short");
  std::ignore = file_.release();
  return opened;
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
