#pragma once

#include "adapters/bwa/seed_table.hpp"

namespace tseed::app {

/// Stands where BWA-MEM expects its FM-index. The linker sends the three calls by which it reads one to this table.
struct StandInIndex {
  bwt_t empty{};
  SeedTable* table = nullptr;
};

}  // namespace tseed::app
