#include "adapters/bwa/redirect.hpp"

#include <type_traits>

namespace {

tseed::app::SeedTable& table_of(const bwt_t* index) {
  static_assert(std::is_standard_layout_v<tseed::app::StandInIndex>);
  return *reinterpret_cast<const tseed::app::StandInIndex*>(index)->table;
}

}  // namespace

// The linker's --wrap gives these their names.
// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming)
extern "C" {

/// BWA-MEM drops what this call returns below its least seed length, so the seeds come by the next call instead.
int __wrap_bwt_smem1(const bwt_t* /*index*/, int length, const std::uint8_t* /*bases*/, int /*start*/,
                     int /*least_count*/, bwtintv_v* found, bwtintv_v** /*scratch*/) {
  found->n = 0;
  return length;
}

/// BWA-MEM calls this from each position that it returns, until the read's end, and keeps any seed with a count.
int __wrap_bwt_seed_strategy1(const bwt_t* index, int length, const std::uint8_t* bases, int start, int /*least*/,
                              int /*most*/, bwtintv_t* found) {
  *found = {};
  const tseed::app::SeedTable::Piece* piece = table_of(index).take(bases);
  if (piece == nullptr) return length;
  // An interval is its first row, its first row on the other strand, and its size.
  *found = {{piece->first_position, 0, piece->count},
            (static_cast<bwtint_t>(piece->start) << 32) | static_cast<bwtint_t>(piece->end)};
  return start;
}

bwtint_t __wrap_bwt_sa(const bwt_t* index, bwtint_t row) { return table_of(index).position(row); }
}
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming)
