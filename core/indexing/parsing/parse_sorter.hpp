#pragma once

#include <sdsl/int_vector.hpp>
#include "core/indexing/build_options.hpp"
#include "core/indexing/means.hpp"
#include "core/indexing/parsing/occurrences.hpp"

namespace tseed {

/// A text as a sequence of symbols, on disk.
struct Parse {
  u64 length = 0;
  /// Gives the symbols in order, some at a time.
  std::function<void(const std::function<void(std::span<const PhraseId>)>&)> replay;
  /// For each symbol: its place in the order of their strings, which several may share, and how far it advances in T.
  std::vector<PhraseId> ranks;
  sdsl::int_vector<> advances;
};

/// The run-length BWT of a parse, with a row for each symbol: the one for the suffix that follows it.
/// It is written as ParseRuns, which need not be maximal.
///
/// A collection's parse is as repetitive as the collection, so it is parsed again, and so on until it is small
/// (recursive prefix-free parsing: Oliva and others). No level holds more than its distinct phrases and its runs.
void sort_parse(Parse parse, const BuildOptions& options, const Means& means, SliceFile& runs);

}  // namespace tseed
