#pragma once

#include "adapters/collections/simple_sds.hpp"

namespace tseed::app {

/// The paths of a GBWT (Sirén and others, 2020), as runs of a fixed size on disk. A step is then a binary search,
/// however many paths cross a node. Its functions throw StreamFault.
class Gbwt {
 public:
  /// One path's visit to one strand of a node. Record 0 is where paths start and end.
  struct Visit {
    std::uint32_t record;
    std::uint32_t rank;
  };

  explicit Gbwt(const std::string& directory) : directory_(directory), first_runs_(directory), runs_(directory) {}

  /// Reads the structure that the specification calls the BWT. A node's record is its number less `offset`.
  void read(SimpleSdsReader& in, std::uint64_t offset);

  [[nodiscard]] std::uint64_t record_count() const { return first_runs_.size() - 1; }
  std::uint32_t visit_count(std::uint32_t record);
  Visit next(Visit visit);

 private:
  /// Visits that go on to one record. The last of them leads to just before `end_there`.
  struct Run {
    std::uint32_t end;
    Visit end_there;
  };

  void read_record(SimpleSdsReader& in, std::uint64_t end, std::uint64_t offset);

  std::string directory_;
  /// For each record, and then the number of runs.
  DiskArray<std::uint64_t> first_runs_;
  DiskArray<Run> runs_;
  /// Of the record that is being read: where the next visit along each edge leads.
  std::vector<Visit> edges_;
};

}  // namespace tseed::app
