#pragma once

#include <vector>

#include "align/settings.hpp"

namespace tseed::align {

/// Gathers reads, or stretches of them, to chain once more, so that they are searched side by side. Either all of them
/// have a window or none has.
class SecondSearch {
 public:
  SecondSearch(const tseed_index* index, const tseed_chain_options& options)
      : workspace_(create_workspace(index)), options_(options) {}

  void clear() {
    reads_.clear();
    windows_.clear();
  }

  /// The bases must stay until run() returns. Returns the number of their list of chains.
  u64 add(Codes bases) {
    reads_.push_back({bases.data(), bases.size()});
    return reads_.size() - 1;
  }

  u64 add(Codes bases, u32 sequence, i64 begin, i64 end, bool is_reverse) {
    begin = std::clamp<i64>(begin, 0, TSEED_MAX_SEQUENCE_LENGTH);
    end = std::clamp<i64>(end, begin, begin + TSEED_MAX_WINDOW_LENGTH);
    windows_.push_back({static_cast<u64>(begin), static_cast<u64>(end), sequence, is_reverse ? 1U : 0U});
    return add(bases);
  }

  void run() {
    if (reads_.empty()) return;
    check(windows_.empty() ? tseed_chain_batch(workspace_.get(), &options_, reads_.data(), reads_.size(), &found_)
                           : tseed_chain_windows(workspace_.get(), &options_, reads_.data(), windows_.data(),
                                                 reads_.size(), &found_));
  }

  /// Valid until the next run(), if anything was added.
  [[nodiscard]] const tseed_chains& found() const { return *found_; }

 private:
  Workspace workspace_;
  tseed_chain_options options_;
  std::vector<tseed_read> reads_;
  std::vector<tseed_window> windows_;
  const tseed_chains* found_ = nullptr;
};

}  // namespace tseed::align
