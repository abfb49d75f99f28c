#pragma once

#include <optional>

#include "adapters/cli/commands.hpp"
#include "adapters/common/place_text.hpp"
#include "adapters/sequences/records.hpp"

namespace tseed::app {

/// Spells results in the command's format. Threads may share it.
class SeedPrinter {
 public:
  SeedPrinter(const SearchCommand& command, const tseed_index* index);

  void print(std::span<const TextRecord> reads, const tseed_results& results, ByteBuffer& text) const;

 private:
  /// One read with its seeds.
  struct Item {
    std::string_view name;
    std::string_view bases;
    std::uint64_t length;
    std::span<const tseed_seed> seeds;
    const tseed_results& results;

    [[nodiscard]] std::uint64_t number_of(const tseed_seed& seed) const { return &seed - results.seeds; }
  };

  void print_bed(const Item& read, ByteBuffer& text) const;
  void print_suffix(const Item& read, ByteBuffer& text) const;
  void print_added_columns(const tseed_results& results, std::uint64_t seed, ByteBuffer& text) const;
  void print_paf(const Item& read, ByteBuffer& text) const;
  /// On the one diagonal of an inferred locus.
  [[nodiscard]] std::uint64_t count_matches(std::string_view bases, const tseed_place& place) const;
  void print_fastmap(const Item& read, ByteBuffer& text) const;
  static void print_matching_statistics(const Item& read, ByteBuffer& text);
  void print_gaps(const Item& read, ByteBuffer& text) const;
  static void print_coverage(const Item& read, ByteBuffer& text);

  const SearchCommand& command_;
  const tseed_index* index_;
  bool has_added_columns_;
  std::optional<LocusText> loci_;
  std::vector<SequenceInfo> sequences_;
  /// Each name with a comma before it.
  std::string genome_names_;
  std::vector<std::size_t> genome_starts_{0};
};

}  // namespace tseed::app
