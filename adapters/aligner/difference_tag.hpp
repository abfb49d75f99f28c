#pragma once

#include "adapters/aligner/aligned_read.hpp"
#include "adapters/aligner/options.hpp"

namespace tseed::app {

/// A record's differences from the reference, as minimap2 tells them.
class DifferenceTag {
 public:
  explicit DifferenceTag(const tseed_index* index) : index_(index) {}

  /// Call this first. `bases` are the whole read's.
  void take(std::string_view bases, const tseed_record& record);

  /// The columns that have an ambiguous base.
  [[nodiscard]] std::uint64_t ambiguous_columns() const;
  /// The text of a cs tag.
  void append(DifferenceForm form, ByteBuffer& text) const;

 private:
  /// Calls visit(the read's letters, the reference's) for each operation. One of them is empty for a gap.
  template <class Visit>
  void for_each_operation(Visit visit) const;

  const tseed_index* index_;
  std::span<const std::uint32_t> cigar_;
  /// Both in lower case, with n for whatever is no base.
  std::string read_letters_;
  std::string reference_letters_;
};

}  // namespace tseed::app
