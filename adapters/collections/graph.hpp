#pragma once

#include <tunnelseed.h>

#include <map>
#include <optional>
#include <vector>

#include "adapters/common/byte_buffer.hpp"
#include "adapters/common/words.hpp"

namespace tseed::app {

/// The paths of a graph, whatever its format. Its segments are on disk.
class Graph {
 public:
  struct Path {
    std::string name;
    /// Its name is SAMPLE#HAPLOTYPE#CONTIG, as that of a W line is. Otherwise it is free text, as a P line's is.
    bool is_walk;
    /// On its contig, if they are stated.
    std::optional<std::uint64_t> start;
    std::optional<std::uint64_t> end;
    /// Its line, or its rank in the file.
    std::uint64_t number;
    /// Known once it has been followed.
    std::uint64_t length = 0;
  };

  /// What the paths of any graph may spell, besides a multiple of the file's size.
  static constexpr std::uint64_t kAllowance = std::uint64_t{256} << 20;

  Graph(std::string file_label, const char* name_of_numbers)
      : label(std::move(file_label)), name_of_numbers_(name_of_numbers) {}
  Graph(const Graph&) = delete;
  Graph& operator=(const Graph&) = delete;
  virtual ~Graph() = default;

  /// Appends the bases of one of `paths`.
  virtual void spell(const Path& path, ByteBuffer& spelled) = 0;

  [[nodiscard]] Failure failure(const Path& path, const std::string& cause) const {
    return Failure{label + ": " + name_of_numbers_ + " " + std::to_string(path.number) + " (" + shown(path.name) +
                   "): " + cause};
  }

  std::string label;
  /// From the header's RS tag.
  std::vector<std::string> reference_samples;
  std::vector<Path> paths;
  /// The first line of each kind that is not known, and so may hold a path.
  std::map<char, std::uint64_t> unknown_lines;

 protected:
  static StreamFault expansion_fault(std::uint64_t ratio) {
    return StreamFault{"the paths expand past the limit of 256 MiB and " + std::to_string(ratio) +
                       " times the graph's size; if that is right, give them as FASTA"};
  }
  static void lengthen(Path& path, std::uint64_t bases) {
    path.length += bases;
    if (path.length > TSEED_MAX_SEQUENCE_LENGTH)
      throw StreamFault("it is over the limit of " + std::to_string(TSEED_MAX_SEQUENCE_LENGTH) + " bases");
  }

 private:
  const char* name_of_numbers_;
};

}  // namespace tseed::app
