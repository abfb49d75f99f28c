#pragma once

#include <vector>

#include "align/support.hpp"

namespace tseed::align {

/// The matrices that were filled while a read's ends were on trial. Its alignment then needs most of them again.
class TriedPaths {
 public:
  /// Stretches are told by their addresses, so call forget() before those hold other bases.
  struct Problem {
    const u8* read;
    const u8* reference;
    std::size_t read_bases;
    std::size_t reference_bases;
    /// Whatever else decides the path.
    std::array<int, 4> limits;

    bool operator==(const Problem&) const = default;
  };

  void forget() {
    known_.clear();
    steps_.clear();
  }
  /// Only a trial's paths are kept, since a long read has thousands of others.
  void set_trial(bool is_trial) { is_trial_ = is_trial; }

  /// Valid until the next call.
  template <class Solve>
  dp::Path path_for(const Problem& problem, Solve solve) {
    if (const auto found = std::ranges::find(known_, problem, &Known::problem); found != known_.end()) {
      dp::Path path = found->path;
      path.steps = std::span(steps_).subspan(found->first_step, found->step_count);
      return path;
    }
    const dp::Path path = solve();
    if (!is_trial_) return path;
    known_.push_back({problem, path, steps_.size(), path.steps.size()});
    steps_.insert(steps_.end(), path.steps.begin(), path.steps.end());
    return path;
  }

 private:
  struct Known {
    Problem problem;
    dp::Path path;
    std::size_t first_step;
    std::size_t step_count;
  };

  bool is_trial_ = false;
  std::vector<Known> known_;
  std::vector<Step> steps_;
};

}  // namespace tseed::align
