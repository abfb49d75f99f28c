#pragma once

#include <string>
#include <vector>

#include "adapters/alignments/alignment_format.hpp"
#include "adapters/common/library.hpp"
#include "adapters/common/progress.hpp"

namespace tseed::app {

struct IndexCommand {
  /// At most one of these three is given.
  std::string reference;
  std::string reference_sample;
  std::string older_index;
  std::string alt_list;
  std::vector<std::string> collection;
  std::string list;
  std::string samples;
  std::string samples_file;
  std::string output;
  std::string tmp_dir;
  std::string stats;
  tseed_build_options options{};
  bool has_summary = true;
  Verbosity verbosity = Verbosity::kUsual;
};

struct ExtractCommand {
  std::string index;
  std::vector<std::string> regions;
  std::vector<std::string> genomes;
  std::string output = "-";
  unsigned threads = 1;
  std::uint32_t open_flags = 0;
  bool only_lists = false;
};

enum class SearchKind { kSmems, kKmers, kLongestSuffix, kChains };
enum class Format { kBed, kPaf, kFastmap, kMatchingStatistics, kGaps, kCoverage };

/// chain, seed, kmers, find and annotate.
struct SearchCommand {
  std::string index;
  std::vector<std::string> reads;
  std::string output = "-";
  std::string stats;
  std::string cram_reference;
  unsigned threads = 1;
  std::uint32_t open_flags = 0;
  Verbosity verbosity = Verbosity::kUsual;

  SearchKind query = SearchKind::kSmems;
  tseed_search_options options = default_search_options();
  /// Its flags and least length are taken from `options`.
  tseed_chain_options chaining = default_chain_options();
  std::uint32_t k = 31;
  std::uint32_t step = 1;
  Format format = Format::kBed;
  std::uint64_t shortest_gap = 0;

  /// For annotate.
  bool tags_chains = false;
  AlignmentFormat alignment_format;
  std::string command_line;

  [[nodiscard]] bool has(std::uint32_t flag) const { return (options.flags & flag) != 0; }
};

struct ImputeCommand {
  std::string index;
  std::string panel;
  std::vector<std::string> reads;
  std::vector<std::string> outputs;
  std::string blocks;
  std::string stats;
  std::string cram_reference;
  std::string sample = "sample";
  std::vector<std::string> regions;
  std::vector<std::string> haploid;
  std::uint32_t ploidy = 2;
  unsigned threads = 1;
  std::uint32_t open_flags = 0;
  bool only_prepares = false;
  Verbosity verbosity = Verbosity::kUsual;
};

void run_impute(ImputeCommand command);
void run_index(IndexCommand command);
void run_upgrade(IndexCommand command);
void run_extract(const ExtractCommand& command);
void run_search(const SearchCommand& command);
void run_annotate(const SearchCommand& command);
void run_info(const std::string& index, bool as_json_text);
void run_verify(const std::string& index, unsigned threads);

}  // namespace tseed::app
