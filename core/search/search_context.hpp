#pragma once

#include "core/index/index.hpp"
#include "core/search/match.hpp"
#include "core/search/read_batch.hpp"
#include "core/search/search_options.hpp"
#include "core/search/step_queue.hpp"

namespace tseed {

/// What all the searches of a batch share.
struct SearchContext {
  /// Which matches need their rows, and so must leave a tunnel and take their last steps.
  enum class RowsFor { kNone, kRepeats, kSeveral, kAll };

  SearchContext(const Index& searched, const SearchOptions& options, const ReadBatch& batch)
      : index(searched),
        query(batch.query()),
        query_length(batch.query_length()),
        min_count(options.min_count),
        keeps_toehold(options.wants_places()),
        rows_for(rows_wanted_by(options)),
        steps(searched.runs) {}

  /// Whether the caller needs the rows of a match of this length, which has so many. Nothing if that depends on whether
  /// the filter of repeats holds the match's first context.
  [[nodiscard]] std::optional<bool> needs_rows(i64 length, u64 count) const {
    if (rows_for == RowsFor::kNone || rows_for == RowsFor::kAll) return rows_for == RowsFor::kAll;
    if (count == 1) return false;
    return rows_for == RowsFor::kSeveral || length < index.breaks.context_length() ? std::optional(true) : std::nullopt;
  }

  /// A copy, so that the tables' addresses are one load away.
  Index index;
  PackedBases query;
  i64 query_length;
  u64 min_count;
  bool keeps_toehold;
  RowsFor rows_for;
  SearchCounters counters;
  FetchQueue fetch;
  StepQueue steps;

 private:
  static RowsFor rows_wanted_by(const SearchOptions& options) {
    if (options.task == Task::kLongestSuffix) return RowsFor::kAll;
    if (options.max_positions > 1 || options.genomes) return RowsFor::kSeveral;
    return options.loci || options.reseed ? RowsFor::kRepeats : RowsFor::kNone;
  }
};

/// What a backward search has matched so far: query[at, end), which may grow down to `limit`.
struct Suffix {
  i64 at = 0;
  i64 limit = 0;
  i64 end = 0;
  /// Its interval, except while it is in a tunnel.
  Interval rows;
  Toehold toehold;
  /// If not, only the number of its rows is right.
  bool has_rows = true;
  /// False if only its length matters.
  bool is_reported = true;

  [[nodiscard]] i64 room() const { return at - limit; }
};

}  // namespace tseed
