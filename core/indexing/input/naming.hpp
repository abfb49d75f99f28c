#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "core/support/integers.hpp"

namespace tseed {

/// What a caller knows of a sequence besides its bases.
struct SequenceLabel {
  /// As a source. No file can have this name.
  static constexpr std::string_view kOlderIndex{"\0", 1};

  std::string_view name;
  /// The file that it came from, or empty.
  std::string_view source;
  /// Empty to derive the genome from the name and the source.
  std::string_view genome;
  bool is_reference = false;
  /// For an ALT contig, which is no reference sequence but belongs to that genome: its rank among them all.
  std::optional<u64> alt_rank = std::nullopt;

  [[nodiscard]] bool is_of_reference_genome() const { return is_reference || alt_rank; }
};

/// Hands out names that differ from all that it handed out before.
class DistinctNames {
 public:
  /// `name` if it is free, else with `qualifier` added, else with a number too.
  std::string take(std::string_view name, std::string_view qualifier);

 private:
  /// For each name taken, the last number tried after it, so that many equal names take linear time.
  std::unordered_map<std::string, u64> taken_;
};

/// Gives each sequence a distinct name and a genome, by the rules in docs/commands.md.
class Naming {
 public:
  struct Genomes {
    std::vector<std::string> names;
    std::vector<u64> of_sequence;
  };

  void add(const SequenceLabel& label);

  [[nodiscard]] const std::vector<std::string>& sequence_names() const { return names_; }
  [[nodiscard]] Genomes genomes() const;
  [[nodiscard]] std::optional<std::string> renaming_warning() const;

 private:
  struct Origin {
    /// A number in labels_: the genome if one is stated, else the source.
    u32 label;
    bool is_stated;
    bool is_reference;
  };

  u32 label_number(std::string_view label);

  DistinctNames distinct_;
  std::vector<std::string> names_;
  std::vector<Origin> origins_;
  std::vector<std::string> labels_;
  std::unordered_map<std::string, u32> label_numbers_;
  std::optional<u32> first_collection_source_;
  bool has_several_sources_ = false;
  u64 renamed_ = 0;
  std::string first_renaming_;
};

}  // namespace tseed
