#pragma once

#include <vector>

#include "align/settings.hpp"

namespace tseed::align {

/// Gathers stretches of reads to chain once more, so that they are searched side by side.
class WindowSearch {
 public:
  WindowSearch(const tseed_index* index, const tseed_chain_options& options)
      : workspace_(create_workspace(index)), options_(options) {}

  void clear() {
    reads_.clear();
    windows_.clear();
  }

  /// The bases must stay until run() returns.
  void add(Codes bases, u32 sequence, i64 begin, i64 end, bool is_reverse) {
    begin = std::clamp<i64>(begin, 0, TSEED_MAX_SEQUENCE_LENGTH);
    end = std::clamp<i64>(end, begin, begin + TSEED_MAX_WINDOW_LENGTH);
    reads_.push_back({bases.data(), bases.size()});
    windows_.push_back({static_cast<u64>(begin), static_cast<u64>(end), sequence, is_reverse ? 1U : 0U});
  }

  /// Has a list of chains for each add(), and is valid until the next run().
  const tseed_chains& run() {
    const tseed_chains* found = nullptr;
    check(tseed_chain_windows(workspace_.get(), &options_, reads_.data(), windows_.data(), reads_.size(), &found));
    return *found;
  }

 private:
  Workspace workspace_;
  tseed_chain_options options_;
  std::vector<tseed_read> reads_;
  std::vector<tseed_window> windows_;
};

}  // namespace tseed::align
