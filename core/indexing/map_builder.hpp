#pragma once

#include <string_view>

#include "core/support/workers.hpp"
#include "core/writing/index_image.hpp"

namespace tseed {

/// Collects the ReferenceMap as the text streams past.
class MapBuilder {
 public:
  /// Each `text` starts and ends with a separator. The reference starts T; a piece of the collection is at `offset`.
  /// Both need the reference's catalog in `sections`.
  void add_reference(std::string_view text, const Sections& sections, const Workers& workers);
  void add_collection(std::string_view text, u64 offset, const Sections& sections, const Workers& workers);

  /// Needs the final text length in the image.
  void store(IndexImage& image);

 private:
  void add_segment(u64 start, u64 end, u64 target);

  PackedVector anchor_slots_;
  /// Always ends with an unmapped segment that runs to the end of the text.
  std::vector<u64> starts_{0};
  std::vector<u64> targets_{0};
};

}  // namespace tseed
