#pragma once

#include <memory>

#include "core/indexing/build_options.hpp"
#include "core/indexing/input/map_builder.hpp"
#include "core/indexing/means.hpp"
#include "core/indexing/parsing/phrases.hpp"
#include "core/indexing/runs/run_store.hpp"

namespace tseed {

/// Turns the forward strand into the run-length BWT of T with its suffix-array samples.
class BwtSource {
 public:
  virtual ~BwtSource() = default;

  /// The phrases' text starts at `offset` in T, with the separator that ended the text before. It has been mapped.
  /// Part of the work may go on while the caller reads more, but that part needs neither the text nor the map.
  virtual void add_text(Phrases phrases, u64 offset, bool is_reference, const MapBuilder& map) = 0;
  /// Ends that work, frees its memory and throws its failure. The other functions start with this.
  virtual void settle() {}

  /// What it has written to temporary files so far.
  [[nodiscard]] virtual u64 scratch_bytes() { return 0; }

  /// Writes every row, in order. A block with the letter kNoBase has one row.
  virtual void write_rows(const ReferenceMap& map, RunStore& store) = 0;
};

/// Holds T and its suffix array: nine bytes for each row.
std::unique_ptr<BwtSource> make_plain_bwt_source();

/// Holds the distinct phrases of T and the runs of its parse.
std::unique_ptr<BwtSource> make_parsing_bwt_source(const BuildOptions& options, const Means& means);

}  // namespace tseed
