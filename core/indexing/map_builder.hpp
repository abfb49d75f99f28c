#pragma once

#include <string_view>

#include "core/indexing/index_image.hpp"
#include "core/support/workers.hpp"

namespace tseed {

/// Collects the ReferenceMap as the text streams past.
class MapBuilder {
 public:
  /// Each `text` starts and ends with a separator. The reference starts T; a piece of the collection is at `offset`.
  void add_reference(std::string_view text);
  /// Needs the reference's catalog and the anchors in `sections`.
  void add_collection(std::string_view text, u64 offset, const Sections& sections, const Workers& workers);

  /// Needs the final text length in the image.
  void store(IndexImage& image);

 private:
  void add_segment(u64 start, u64 end, u64 target);

  /// Always ends with an unmapped segment that runs to the end of the text.
  std::vector<u64> starts_{0};
  std::vector<u64> targets_{0};
};

}  // namespace tseed
