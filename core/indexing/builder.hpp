#pragma once

#include <memory>
#include <optional>

#include "core/index/text_rows.hpp"
#include "core/indexing/input/alt_contigs.hpp"
#include "core/indexing/input/catalog_builder.hpp"
#include "core/indexing/input/reference_packer.hpp"
#include "core/indexing/planning/disk_space.hpp"
#include "core/indexing/runs/bwt_source.hpp"

namespace tseed {

/// Builds an index from sequences that it sees once each, the reference's first.
class Builder {
 public:
  using Warn = std::function<void(const std::string&)>;

  /// Tries its paths and its memory limit at once, so that what cannot work fails before the work.
  Builder(const std::string& path, BuildOptions options, Workers::Observer observer = {}, Warn warn = {});

  void add(const SequenceLabel& label, std::span<const u8> letters, Encoding encoding);

  /// Adds an ALT contig. It comes in its place among the reference's sequences, and is indexed as a haplotype.
  void add_alt(const SequenceLabel& label, std::span<const u8> letters, Encoding encoding);

  /// Adds all that an index holds, under the same names and genomes. Must come first.
  /// `mapped_bytes` is the memory that the index takes.
  void add_index(const Index& index, const TextRows& text, u64 mapped_bytes);

  /// Writes the index and gives it its name. Call once.
  void finish();
  /// Instead of that, says what the build needs.
  Needs estimate();

 private:
  /// All that grows with the input.
  struct Collected {
    Collected(const BuildOptions& options, const Means& means);

    IndexImage image;
    CatalogBuilder catalog;
    ReferencePacker reference;
    MapBuilder map;
    std::unique_ptr<BwtSource> bwt;
  };

  void end_reference();
  void store_reference();
  void fit_batch(u64 letters);
  void flush();
  void map_batch(PackedBases bases);
  /// Where the batch starts in T.
  [[nodiscard]] u64 batch_offset() const { return collected_->catalog.forward_length() - batch_.size(); }
  Needs needs();
  Needs read_to_end();
  void check_means(const Needs& so_far);

  BuildOptions options_;
  Means means_;
  Warn warn_;
  std::string path_;
  BuildDisks disks_;
  u64 resident_before_;
  Census census_;
  /// All the letters, and the longest sequence, when the means were last checked.
  u64 checked_letters_ = 0;
  u64 checked_length_ = 0;
  u64 least_memory_ = 0;
  u64 waiting_letters_ = 0;
  std::exception_ptr disk_refusal_;
  /// Null for an estimate, and once the input is known to need more than there is. The rest is then only counted.
  std::unique_ptr<Collected> collected_;
  /// Forward text that is not parsed yet, from a separator to a separator.
  std::string batch_{kSeparator};
  /// Where the sequences of the collection lie in it.
  std::vector<Range> batch_sequences_;
  bool has_reference_ = false;
  u64 reference_sequences_ = 0;
  std::optional<AltContigs> alts_;
  /// While an index is being added: its map, if that spares aligning its sequences again.
  const ReferenceMap* known_map_ = nullptr;
};

}  // namespace tseed
