#pragma once

#include "adapters/common/byte_buffer.hpp"

namespace tseed::app {

/// A name with each of `reserved`, and with `ascii_only` each byte past ASCII, spelled %XX. Reserve '%' itself too.
std::string escaped(std::string_view name, std::string_view reserved, bool ascii_only);

inline void append_place(ByteBuffer& text, std::string_view name, const tseed_place& place) {
  text << name << (place.reverse != 0 ? ":-:" : ":+:") << place.offset;
}

/// A place on any sequence of an index, as the value of a SAM or PAF tag.
void append_tag_place(ByteBuffer& text, const tseed_index* index, const tseed_place& place);

/// Spells a seed's loci: `name:strand:offset` joined by commas, then `,...` if there are more; `.` for none.
class LocusText {
 public:
  enum class Use { kColumn, kTag };

  LocusText(const tseed_index* index, Use use);

  void append(ByteBuffer& text, const tseed_results& results, std::uint64_t seed) const;

 private:
  std::vector<std::string> names_;
};

}  // namespace tseed::app
