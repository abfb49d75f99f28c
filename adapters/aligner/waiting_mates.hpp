#pragma once

#include <limits>
#include <list>
#include <optional>
#include <unordered_map>

#include "adapters/aligner/read.hpp"
#include "adapters/common/scratch_file.hpp"

namespace tseed::app {

/// A read with the store that its bytes lie in.
struct HeldRead {
  const InputRead* read;
  SharedStore store;
};

/// Flagged reads whose mates lie elsewhere in the file, as they do in one that is sorted by position. Those that do not
/// fit in memory go to scratch files by their names, so that mates meet again in one file.
class WaitingMates {
 public:
  static constexpr std::size_t kUsualBytes = std::size_t{128} << 20;

  explicit WaitingMates(std::size_t most_bytes = kUsualBytes) : most_bytes_(most_bytes) {}

  /// Returns the read's mate if that waits in memory. Otherwise the read waits.
  std::optional<HeldRead> meet(const InputRead& read);

  struct Leaver {
    HeldRead read;
    std::optional<HeldRead> mate;
  };
  /// For after the last read. It gives the pairs that had not met, and the reads that have no mate; then nothing.
  std::optional<Leaver> next_leaver();

 private:
  static constexpr unsigned kBitsOfAFile = 4;

  struct Spill {
    std::unique_ptr<ScratchFile> file;
    /// Its reads' names agree in so many bits of their hashes.
    unsigned shared_bits = 0;
    std::uint64_t bytes_taken = 0;
  };

  [[nodiscard]] bool can_spill() const { return source_.shared_bits < std::numeric_limits<std::size_t>::digits; }
  void spill();
  HeldRead take_oldest();

  std::size_t most_bytes_;
  std::size_t bytes_ = 0;
  /// Each is packed as in the files. The oldest comes first.
  std::list<std::string> waiting_;
  /// By the mate's flag and the name.
  std::unordered_multimap<std::string_view, std::list<std::string>::iterator> by_key_;
  std::string key_;
  /// The file that is being read again, if any; those that its reads go to; and those still to be read.
  Spill source_;
  std::vector<Spill> filling_;
  std::vector<Spill> filled_;
};

}  // namespace tseed::app
