#pragma once

#include <memory>
#include <string_view>

#include "core/indexing/build_options.hpp"
#include "core/indexing/run_store.hpp"
#include "core/support/workers.hpp"

namespace tseed {

/// Turns the forward strand into the run-length BWT of T with its suffix-array samples.
class BwtSource {
 public:
  virtual ~BwtSource() = default;

  /// `text` starts and ends with a separator. The first is the one that ended the text before.
  virtual void add_text(std::string_view text) = 0;

  /// Writes every row, in order. A block with the letter kNoBase has one row.
  virtual void write_rows(const ReferenceMap& map, RunStore& store) = 0;
};

/// Holds T and its suffix array: nine bytes for each row.
std::unique_ptr<BwtSource> make_plain_bwt_source();

/// Holds the distinct phrases of T and an entry for each phrase's occurrence.
std::unique_ptr<BwtSource> make_parsing_bwt_source(const BuildOptions& options, const Workers& workers);

}  // namespace tseed
