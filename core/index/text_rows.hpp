#pragma once

#include "core/index/index.hpp"

namespace tseed {

/// Rows at known places of T's forward strand, from which its bases can be read leftward: that of each fragment's last
/// base, and then that of each multiple of the spacing which is a base.
class TextRows {
 public:
  explicit TextRows(const Sections& sections)
      : fragments_(sections.parameters.fragments), spacing_(sections.parameters.text_row_spacing) {
    require_consistent(spacing_ >= 1, "text_rows");
    rows_ = sections.sized(Section::kTextRows, count(sections.parameters));
  }

  static u64 count(const Parameters& parameters) {
    return parameters.fragments + forward_length(parameters.text_length) / parameters.text_row_spacing + 1;
  }

  [[nodiscard]] u64 spacing() const { return spacing_; }

  /// Writes bases of any sequence as codes, with kNoBase wherever it had another letter. The time follows their number,
  /// plus at most a walk over one spacing.
  void copy(const Index& index, u64 sequence, u64 offset, std::span<u8> codes) const;

 private:
  void copy_part(const Index& index, const Catalog::Fragment& fragment, u64 begin, std::span<u8> codes) const;

  u64 fragments_;
  u64 spacing_;
  PackedArray rows_;
};

}  // namespace tseed
