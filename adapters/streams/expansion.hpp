#pragma once

#include <cstdint>
#include <string>

#include "adapters/common/failure.hpp"
#include "adapters/streams/byte_source.hpp"

namespace tseed::app {

/// Bounds what one file may unpack to, over all its layers and members, so that a few crafted bytes cannot keep a
/// build busy for days. It must outlive the sources that it watches.
class Expansion {
 public:
  static constexpr std::uint64_t kAllowance = std::uint64_t{256} << 20;
  /// Collections of near-identical genomes reach about 2,000.
  static constexpr std::uint64_t kLargestRatio = 5000;

  std::unique_ptr<ByteSource> watch_stored(std::unique_ptr<ByteSource> source) {
    return std::make_unique<Counted>(std::move(source), *this, stored_);
  }
  std::unique_ptr<ByteSource> watch_unpacked(std::unique_ptr<ByteSource> source) {
    return std::make_unique<Counted>(std::move(source), *this, unpacked_);
  }

 private:
  class Counted final : public ByteSource {
   public:
    Counted(std::unique_ptr<ByteSource> source, const Expansion& expansion, std::uint64_t& tally)
        : source_(std::move(source)), expansion_(expansion), tally_(tally) {}

    std::size_t read(std::span<char> buffer) override {
      if (expansion_.unpacked_ > kAllowance + kLargestRatio * expansion_.stored_) {
        throw StreamFault("it expands past the limit of 256 MiB and " + std::to_string(kLargestRatio) +
                          " times its size; if that is right, unpack it first");
      }
      const std::size_t count = source_->read(buffer);
      tally_ += count;
      return count;
    }

   private:
    std::unique_ptr<ByteSource> source_;
    const Expansion& expansion_;
    std::uint64_t& tally_;
  };

  std::uint64_t stored_ = 0;
  std::uint64_t unpacked_ = 0;
};

}  // namespace tseed::app
