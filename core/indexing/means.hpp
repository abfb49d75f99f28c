#pragma once

#include <string>

#include "core/indexing/planning/memory_budget.hpp"
#include "core/support/workers.hpp"

namespace tseed {

/// What a stage of a build may use.
struct Means {
  Workers workers;
  std::string scratch_directory;
  MemoryBudget memory;
};

}  // namespace tseed
