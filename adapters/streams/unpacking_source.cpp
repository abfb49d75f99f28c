#include "adapters/streams/unpacking_source.hpp"

#include "adapters/common/byte_buffer.hpp"
#include "adapters/common/conveyor.hpp"
#include "adapters/streams/inflater.hpp"

namespace tseed::app {
namespace {

/// Enough to repay handing it from thread to thread, and little enough to stay in the cache.
constexpr std::size_t kPortionBytes = std::size_t{128} << 10;

struct Portion {
  struct Block {
    std::size_t packed;
    std::size_t unpacked;
  };

  /// Blocks of BGZF that are still to be inflated, end to end.
  ByteBuffer packed;
  std::vector<Block> blocks;
  ByteBuffer bytes;
};

std::size_t little_endian(std::string_view bytes) {
  std::size_t number = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i) number |= std::size_t{static_cast<unsigned char>(bytes[i])} << (8 * i);
  return number;
}

bool is_bgzf(std::string_view bytes) {
  return starts_bgzf_block({reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size()});
}

void inflate_blocks(Portion& portion) {
  if (portion.blocks.empty()) return;
  const auto inflater = std::make_unique_for_overwrite<Inflater>();
  char* packed = portion.packed.data();
  for (const Portion::Block& block : portion.blocks) {
    // The spare byte lets an inflater see the end of an empty block.
    InflaterBytes out(reinterpret_cast<unsigned char*>(portion.bytes.room_for(block.unpacked + 1)), block.unpacked + 1);
    InflaterBytes in(reinterpret_cast<unsigned char*>(std::exchange(packed, packed + block.packed)), block.packed);
    inflater->start_member();
    if (inflater->run(in, out) != Inflated::kMemberEnded || !in.empty() || out.size() != 1)
      throw StreamFault(kDamagedGzip);
    portion.bytes.advance(block.unpacked);
  }
}

class UnpackingSource final : public ByteSource {
 public:
  UnpackingSource(std::unique_ptr<PeekedSource> compressed, Compression compression, const Help& help)
      : compressed_(std::move(compressed)),
        compression_(compression),
        portions_(help, "inflating", [this](Portion& portion) { return produce(portion); }, inflate_blocks) {}

  std::size_t read(std::span<char> buffer) override {
    while (given_ == portion_.bytes.size()) {
      if (!portions_.has_helpers() && stream_) {
        const StageTimer timer(portions_.stage());
        return stream_->read(buffer);
      }
      given_ = 0;
      portion_.bytes.clear();
      if (!portions_.take(portion_)) return 0;
    }
    const std::size_t count = portion_.bytes.view().copy(buffer.data(), buffer.size(), given_);
    given_ += count;
    return count;
  }

 private:
  bool produce(Portion& portion) {
    portion.packed.clear();
    portion.blocks.clear();
    portion.bytes.clear();
    if (!stream_) {
      for (std::size_t size = 0; size + portion.packed.size() < kPortionBytes && take_block(portion);)
        size += portion.blocks.back().unpacked;
      if (!portion.blocks.empty()) return true;
      stream_ = decompress(std::move(compressed_), compression_);
    }
    portion.bytes.advance(stream_->read({portion.bytes.room_for(kPortionBytes), kPortionBytes}));
    return portion.bytes.size() > 0;
  }

  /// Only one that another follows. The last is left to the stream, which knows every way in which a file can end.
  bool take_block(Portion& portion) {
    constexpr std::size_t kLargestBlock = std::size_t{1} << 16;
    if (compression_ != Compression::kGzip || !is_bgzf(compressed_->peek(kBgzfHeaderBytes))) return false;
    const std::size_t packed = little_endian(compressed_->peek(kBgzfHeaderBytes).substr(kBgzfHeaderBytes - 2, 2)) + 1;
    const std::string_view bytes = compressed_->peek(packed + kBgzfHeaderBytes);
    if (packed < kBgzfHeaderBytes || bytes.size() < packed || !is_bgzf(bytes.substr(packed))) return false;
    const std::size_t unpacked = little_endian(bytes.substr(packed - 4, 4));
    if (unpacked > kLargestBlock) return false;
    portion.packed << bytes.substr(0, packed);
    portion.blocks.push_back({packed, unpacked});
    compressed_->skip(packed);
    return true;
  }

  /// The stream takes it over at the first thing that is no block of BGZF.
  std::unique_ptr<PeekedSource> compressed_;
  std::unique_ptr<ByteSource> stream_;
  Compression compression_;
  Portion portion_;
  std::size_t given_ = 0;
  Conveyor<Portion> portions_;
};

}  // namespace

std::unique_ptr<ByteSource> unpack(std::unique_ptr<PeekedSource> compressed, Compression compression,
                                   const Help& help) {
  return std::make_unique<UnpackingSource>(std::move(compressed), compression, help);
}

}  // namespace tseed::app
