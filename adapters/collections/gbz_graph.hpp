#pragma once

#include "adapters/collections/gbwt.hpp"
#include "adapters/collections/graph.hpp"

namespace tseed::app {

/// A graph in the GBZ format (Sirén and Paten, 2022). Its paths are named as its specification maps them to GFA.
class GbzGraph final : public Graph {
 public:
  /// Thousands of haplotypes take little more room than one.
  static constexpr std::uint64_t kLargestRatio = 5000;

  /// Only the names are held in memory, in at most `most_name_bytes`. It follows every path, as GfaGraph does.
  GbzGraph(std::unique_ptr<ByteSource> bytes, std::string file_label, std::size_t most_name_bytes,
           const std::string& scratch_directory, std::uint64_t allowance = kAllowance);

  void spell(const Path& path, ByteBuffer& spelled) override;

 private:
  void read_paths(SimpleSdsReader& in);
  void read_names(SimpleSdsReader& in, std::uint64_t path_count);
  std::vector<std::string> read_strings(SimpleSdsReader& in);
  void read_sequences(SimpleSdsReader& in);
  void add_path(std::string name, std::optional<std::uint64_t> start);
  void hold(std::uint64_t bytes);
  void measure_paths(std::uint64_t most_bases);

  DiskTable::Value bases_of(std::uint32_t record);
  /// Calls visit(a node's bases, whether it is reversed) for each step.
  template <class Visit>
  void follow(const Path& path, Visit visit);

  std::string scratch_directory_;
  std::size_t most_name_bytes_;
  std::uint64_t name_bytes_ = 0;
  /// The strands of the node n are 2n and 2n + 1, and have their records so many places earlier.
  std::uint64_t offset_ = 0;
  Gbwt gbwt_;
  DiskStrings sequences_;
};

}  // namespace tseed::app
