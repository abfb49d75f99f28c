#pragma once

#include <optional>

#include "adapters/streams/archive_stream.hpp"
#include "adapters/streams/expansion.hpp"

namespace tseed::app {

/// The members of a tar archive, or of several end to end, in one pass. Its faults are StreamFaults.
class TarReader {
 public:
  struct Member {
    std::string name;
    /// Null for a link or a device. It is valid until the next member is asked for.
    std::unique_ptr<ByteSource> bytes;
  };

  static constexpr std::size_t kHeaderBytes = 512;
  /// By the header's checksum, since the oldest archives have no magic.
  static bool starts_archive(std::string_view start);

  TarReader(std::unique_ptr<ByteSource> bytes, Expansion& expansion);

  /// Passes over directories.
  std::optional<Member> next();

 private:
  ArchiveStream stream_;
  Expansion& expansion_;
};

}  // namespace tseed::app
