#include <algorithm>
#include <cstring>
#include <vector>

#include "adapters/common/failure.hpp"
#include "adapters/streams/byte_source.hpp"
#include "adapters/streams/inflater.hpp"

namespace tseed::app {
namespace {

class GzipSource final : public ByteSource {
 public:
  explicit GzipSource(std::unique_ptr<ByteSource> compressed) : compressed_(std::move(compressed)) {}

  std::size_t read(std::span<char> buffer) override {
    const std::size_t wanted = std::min<std::size_t>(buffer.size(), 1U << 30);
    InflaterBytes out(reinterpret_cast<unsigned char*>(buffer.data()), wanted);
    while (out.size() == wanted) {
      if (!is_in_member_ && !start_member()) return 0;
      const bool has_input = !in_.empty() || refill(1);
      const Inflated outcome = inflater_.run(in_, out);
      // What a damaged member gave in this call is not to be trusted.
      if (outcome == Inflated::kDamaged) throw StreamFault(kDamagedGzip);
      is_in_member_ = outcome == Inflated::kMore;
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
      if (member_is_bgzf_ && !member_is_empty_) throw MissingEndBlock();
      return false;
    }
    member_is_bgzf_ = refill(kBgzfHeaderBytes) && starts_bgzf_block(in_);
    if (in_[0] != 0x1F) throw StreamFault("the gzip data are followed by something else");
    inflater_.start_member();
    is_in_member_ = member_is_empty_ = true;
    return true;
  }

  std::unique_ptr<ByteSource> compressed_;
  Inflater inflater_;
  std::vector<char> storage_ = std::vector<char>(std::size_t{1} << 17);
  InflaterBytes in_;
  bool is_in_member_ = false;
  bool member_is_bgzf_ = false;
  bool member_is_empty_ = false;
};

}  // namespace

std::unique_ptr<ByteSource> make_gzip_source(std::unique_ptr<ByteSource> compressed) {
  return std::make_unique<GzipSource>(std::move(compressed));
}

}  // namespace tseed::app
