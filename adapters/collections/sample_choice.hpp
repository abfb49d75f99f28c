#pragma once

#include <map>
#include <string>
#include <vector>

#include "adapters/common/failure.hpp"

namespace tseed::app {

/// Which samples of VCFs and graphs to take: all, only some, or all but some.
class SampleChoice {
 public:
  SampleChoice() = default;
  SampleChoice(const std::vector<std::string>& names, bool leaves_them_out) : takes_others_(leaves_them_out) {
    for (const std::string& name : names) was_met_[name] = false;
  }

  bool takes(std::string_view sample) {
    const auto named = was_met_.find(sample);
    if (named == was_met_.end()) return takes_others_;
    named->second = true;
    return !takes_others_;
  }

  /// Call after the last file, since each may hold only some samples.
  void refuse_unmet() const {
    for (const auto& [name, was_met] : was_met_) {
      if (!was_met) throw Failure("no VCF, BCF or graph has the sample " + name);
    }
  }

 private:
  std::map<std::string, bool, std::less<>> was_met_;
  bool takes_others_ = true;
};

}  // namespace tseed::app
