#include "adapters/streams/compression.hpp"

#include "adapters/streams/archive_stream.hpp"

namespace tseed::app {
namespace {

using namespace std::string_view_literals;

class FilteredSource final : public ByteSource {
 public:
  FilteredSource(std::unique_ptr<ByteSource> compressed, const std::string& name, int (*add_filter)(archive*))
      : stream_(std::move(compressed)), name_(name), add_filter_(add_filter) {}

  std::size_t read(std::span<char> buffer) override {
    if (state_ == State::kUnopened) open();
    const la_ssize_t count =
        state_ == State::kOpen ? archive_read_data(stream_.reader(), buffer.data(), buffer.size()) : 0;
    if (count < 0) fail();
    if (count > 0) return count;
    state_ = State::kEnded;
    // libarchive takes the stump of a bzip2 stream, or anything else after one, for the end.
    if (stream_.has_unused_bytes()) fail();
    stream_.rethrow_source_failure();
    return 0;
  }

 private:
  enum class State { kUnopened, kOpen, kEnded };

  void open() {
    archive* reader = stream_.reader();
    // Anything less means that libarchive would run another program.
    if (add_filter_(reader) != ARCHIVE_OK) throw StreamFault("this build of libarchive cannot read " + name_);
    archive_read_support_format_raw(reader);
    archive_read_support_format_empty(reader);
    // A stream too short to be told is passed on as it is, with no filter before the source's own.
    if (!stream_.open() || archive_filter_count(reader) < 2) fail();
    archive_entry* entry = nullptr;
    const int status = archive_read_next_header(reader, &entry);
    if (status != ARCHIVE_OK && status != ARCHIVE_EOF) fail();
    state_ = status == ARCHIVE_OK ? State::kOpen : State::kEnded;
  }

  [[noreturn]] void fail() const {
    const char* detail = archive_error_string(stream_.reader());
    if (name_ == "zstd" && detail != nullptr && std::string_view(detail).find("too much memory") != std::string::npos) {
      throw StreamFault("its zstd window is over 128 MiB; pipe it in from zstd -dc --long=31");
    }
    stream_.fail("the " + name_ + " stream is damaged or cut short");
  }

  ArchiveStream stream_;
  std::string name_;
  int (*add_filter_)(archive*);
  State state_ = State::kUnopened;
};

}  // namespace

Compression compression_of(std::string_view start) {
  if (start.starts_with("\x1F\x8B")) return Compression::kGzip;
  // Parallel zstd starts with a frame that is to be skipped.
  const bool is_skippable = start.size() >= 4 && (start[0] & 0xF0) == 0x50 && start.substr(1, 3) == "\x2A\x4D\x18";
  if (start.starts_with("\x28\xB5\x2F\xFD") || is_skippable) return Compression::kZstd;
  if (start.starts_with("\3757zXZ\0"sv)) return Compression::kXz;
  return start.starts_with("BZh") ? Compression::kBzip2 : Compression::kNone;
}

std::unique_ptr<ByteSource> decompress(std::unique_ptr<ByteSource> compressed, Compression compression) {
  const auto filtered = [&](const char* name, int (*add_filter)(archive*)) {
    return std::make_unique<FilteredSource>(std::move(compressed), name, add_filter);
  };
  switch (compression) {
    case Compression::kGzip: return make_gzip_source(std::move(compressed));
    case Compression::kZstd: return filtered("zstd", archive_read_support_filter_zstd);
    case Compression::kXz: return filtered("xz", archive_read_support_filter_xz);
    case Compression::kBzip2: return filtered("bzip2", archive_read_support_filter_bzip2);
    case Compression::kNone: break;
  }
  return compressed;
}

}  // namespace tseed::app
