#pragma once

#include <filesystem>

#include "core/query/open_index.hpp"
#include "core/query/workspace.hpp"
#include "tests/unit/brute_force.hpp"

namespace tseed::test {

/// How many seeded cases a property is tried on: `usual`, or the number in TUNNELSEED_CASES.
u64 case_count(u64 usual);

class TemporaryDirectory {
 public:
  TemporaryDirectory();
  TemporaryDirectory(const TemporaryDirectory&) = delete;
  TemporaryDirectory& operator=(const TemporaryDirectory&) = delete;
  ~TemporaryDirectory();

  [[nodiscard]] std::string file(const char* name) const { return path_ / name; }
  [[nodiscard]] u64 file_count() const;

 private:
  std::filesystem::path path_;
};

std::string read_file(const std::string& path);
std::span<const u8> bytes_of(std::string_view text);

std::vector<Read> views_of(const std::vector<std::string>& reads);

/// The bytes of an index file.
std::string build_index(const Pangenome& pangenome, const BuildOptions& options);

/// An index in memory, with a workspace.
class BuiltIndex {
 public:
  explicit BuiltIndex(std::string_view file, bool checks_sections = true);
  BuiltIndex(const Pangenome& pangenome, const BuildOptions& options) : BuiltIndex(build_index(pangenome, options)) {}

  [[nodiscard]] const Index& index() const { return opened_.index(); }
  [[nodiscard]] const OpenIndex& opened() const { return opened_; }
  /// The one that chain() uses.
  [[nodiscard]] const Aligner& aligner() { return workspace_.chaining().aligner(); }
  const Results& search(const std::vector<std::string>& reads, const SearchOptions& options);
  const ChainResults& chain(const std::vector<std::string>& reads, const ChainOptions& options);

 private:
  PackedVector bytes_;
  OpenIndex opened_;
  Workspace workspace_;
};

/// What most properties are tried on: a random pangenome, its index with random options, its oracle and some reads.
struct Case {
  explicit Case(u64 seed, u64 read_count = 150)
      : random(seed),
        pangenome(random_pangenome(random)),
        oracle(pangenome),
        options(random_options(random)),
        built(pangenome, options),
        reads(random_reads(random, pangenome, read_count)) {}

  Random random;
  Pangenome pangenome;
  BruteForce oracle;
  BuildOptions options;
  BuiltIndex built;
  std::vector<std::string> reads;
};

std::vector<Stretch> stretches_of(std::span<const Seed> seeds);
/// Sorted.
std::vector<Occurrence> occurrences_of(std::span<const Place> places);

}  // namespace tseed::test
