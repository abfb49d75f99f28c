#include <zlib.h>

#ifdef TSEED_HAVE_ISAL
#include <isa-l/igzip_lib.h>
#endif

#include <algorithm>
#include <cstring>
#include <vector>

#include "adapters/common/failure.hpp"
#include "adapters/streams/byte_source.hpp"

namespace tseed::app {
namespace {

using Bytes = std::span<unsigned char>;

/// Each inflater moves both spans past what it used.
enum class Outcome { kMore, kMemberEnded, kDamaged };

class ZlibInflater {
 public:
  ZlibInflater() {
    constexpr int kGzipOnly = MAX_WBITS + 16;
    if (inflateInit2(&stream_, kGzipOnly) != Z_OK) throw std::bad_alloc();
  }
  ZlibInflater(const ZlibInflater&) = delete;
  ZlibInflater& operator=(const ZlibInflater&) = delete;
  ~ZlibInflater() { inflateEnd(&stream_); }

  void start_member() { inflateReset(&stream_); }

  Outcome run(Bytes& in, Bytes& out) {
    stream_.next_in = in.data();
    stream_.avail_in = static_cast<uInt>(in.size());
    stream_.next_out = out.data();
    stream_.avail_out = static_cast<uInt>(out.size());
    const int result = inflate(&stream_, Z_NO_FLUSH);
    in = in.last(stream_.avail_in);
    out = out.last(stream_.avail_out);
    if (result == Z_STREAM_END) return Outcome::kMemberEnded;
    return result == Z_OK || result == Z_BUF_ERROR ? Outcome::kMore : Outcome::kDamaged;
  }

 private:
  z_stream stream_{};
};

#ifdef TSEED_HAVE_ISAL
class IsalInflater {
 public:
  IsalInflater() { isal_inflate_init(&state_); }

  void start_member() {
    isal_inflate_reset(&state_);
    isal_gzip_header_init(&header_);
    state_.crc_flag = ISAL_GZIP_NO_HDR_VER;
    is_in_header_ = true;
  }

  Outcome run(Bytes& in, Bytes& out) {
    state_.next_in = in.data();
    state_.avail_in = static_cast<std::uint32_t>(in.size());
    state_.next_out = out.data();
    state_.avail_out = static_cast<std::uint32_t>(out.size());
    // isal_inflate can read the header itself, but forgets its flags if the input ends inside it.
    int result = is_in_header_ ? isal_read_gzip_header(&state_, &header_) : ISAL_DECOMP_OK;
    if (result == ISAL_DECOMP_OK) {
      is_in_header_ = false;
      result = isal_inflate(&state_);
    }
    in = in.last(state_.avail_in);
    out = out.last(state_.avail_out);
    if (result < 0) return Outcome::kDamaged;
    return state_.block_state == ISAL_BLOCK_FINISH ? Outcome::kMemberEnded : Outcome::kMore;
  }

 private:
  inflate_state state_{};
  isal_gzip_header header_{};
  bool is_in_header_ = true;
};
using FastestInflater = IsalInflater;
#else
using FastestInflater = ZlibInflater;
#endif

template <class Engine>
class GzipSource final : public ByteSource {
 public:
  explicit GzipSource(std::unique_ptr<ByteSource> compressed) : compressed_(std::move(compressed)) {}

  std::size_t read(std::span<char> buffer) override {
    const std::size_t wanted = std::min<std::size_t>(buffer.size(), 1U << 30);
    Bytes out(reinterpret_cast<unsigned char*>(buffer.data()), wanted);
    while (out.size() == wanted) {
      if (!is_in_member_ && !start_member()) return 0;
      const bool has_input = !in_.empty() || refill(1);
      const Outcome outcome = engine_.run(in_, out);
      // What a damaged member gave in this call is not to be trusted.
      if (outcome == Outcome::kDamaged) throw StreamFault("the gzip data are damaged");
      is_in_member_ = outcome == Outcome::kMore;
      member_is_empty_ &= out.size() == wanted;
      if (is_in_member_ && !has_input && out.size() == wanted) throw StreamFault("the gzip stream is cut short");
    }
    return wanted - out.size();
  }

 private:
  /// Reads until `count` bytes wait, and returns whether they do.
  bool refill(std::size_t count) {
    while (in_.size() < count) {
      if (!in_.empty()) std::memmove(storage_.data(), in_.data(), in_.size());
      const std::size_t added = compressed_->read(std::span(storage_).subspan(in_.size()));
      in_ = {reinterpret_cast<unsigned char*>(storage_.data()), in_.size() + added};
      if (added == 0) return false;
    }
    return true;
  }

  bool start_member() {
    // Tapes and some archivers pad a file with zeros, which gzip ignores.
    while (refill(1) && in_[0] == 0) in_ = in_.subspan(1);
    if (in_.empty()) {
      // A BGZF file that is cut between blocks is valid gzip. Only its empty last block shows that it is whole.
      if (member_is_bgzf_ && !member_is_empty_)
        throw StreamFault("the BGZF end marker is missing; the file is cut short");
      return false;
    }
    constexpr std::size_t kBgzfTagEnd = 14;
    constexpr unsigned kHasExtraField = 4;
    member_is_bgzf_ = refill(kBgzfTagEnd) && (in_[3] & kHasExtraField) != 0 && in_[12] == 'B' && in_[13] == 'C';
    if (in_[0] != 0x1F) throw StreamFault("the gzip data are followed by something else");
    engine_.start_member();
    is_in_member_ = member_is_empty_ = true;
    return true;
  }

  std::unique_ptr<ByteSource> compressed_;
  Engine engine_;
  std::vector<char> storage_ = std::vector<char>(std::size_t{1} << 17);
  Bytes in_;
  bool is_in_member_ = false;
  bool member_is_bgzf_ = false;
  bool member_is_empty_ = false;
};

}  // namespace

std::unique_ptr<ByteSource> make_gzip_source(std::unique_ptr<ByteSource> compressed, Inflater inflater) {
  if (inflater == Inflater::kZlib) return std::make_unique<GzipSource<ZlibInflater>>(std::move(compressed));
  return std::make_unique<GzipSource<FastestInflater>>(std::move(compressed));
}

}  // namespace tseed::app
