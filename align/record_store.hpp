#pragma once

#include "align/insert_sizes.hpp"
#include "align/outcome.hpp"

namespace tseed::align {

/// A batch's records, as the C ABI gives them.
class RecordStore {
 public:
  explicit RecordStore(bool tells_mismatches) : tells_mismatches_(tells_mismatches) {}

  void clear();
  /// Appends one read's. `mates_outcome` is null for a single read. `flags` says which mate it is, and if it is proper.
  void add(const Mate& read, const Outcome& outcome, const Outcome* mates_outcome, unsigned flags);
  /// Valid until the next clear().
  const tseed_records& publish(const InsertModel& model);

 private:
  void add_record(const Outcome::Hit& hit, i64 read_length, const Outcome::Hit* mate, unsigned flags);

  bool tells_mismatches_;
  std::vector<u64> first_record_;
  std::vector<tseed_record> records_;
  /// Those of all the records in turn. Each MD ends with a NUL.
  std::vector<u32> operations_;
  std::string differences_;
  std::vector<u64> first_difference_;
  std::vector<u64> first_haplotype_place_;
  std::vector<tseed_place> haplotype_places_;
  InsertModel model_;
  tseed_records published_{};
};

}  // namespace tseed::align
