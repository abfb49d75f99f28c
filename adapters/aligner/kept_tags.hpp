#pragma once

#include <string_view>

#include "adapters/common/byte_buffer.hpp"

namespace tseed::app {

// The tags that a read brings along are held as the output will have them: as SAM's text, each after a tab, or as
// BAM's bytes.

/// Takes a tag's name and its SAM type. A name may mean different things to different programs, so the type counts
/// too: XM:i counts mismatches, but XM:Z is a barcode.
bool describes_alignment(std::string_view name, char type);

/// Whether a string has a letter for each base, in the order of SEQ. Those of E2 are bases.
inline bool follows_strand(std::string_view name, char type) {
  return type == 'Z' && (name == "OQ" || name == "U2" || name == "E2");
}

inline bool tells_modifications(std::string_view name) {
  return name == "MM" || name == "ML" || name == "MN" || name == "Mm" || name == "Ml";
}

struct KeptTag {
  std::string_view name;
  /// As SAM has it.
  char type;
  /// With its tab, or its NUL.
  std::string_view whole;
  bool is_binary;

  /// Whether it would be wrong on a record that holds only some of the read's bases.
  [[nodiscard]] bool needs_whole_read(std::size_t read_length) const;
  /// Appends it for the other strand, if it follows the strand.
  void append(bool is_turned, ByteBuffer& tags) const;
};

/// Takes the first off some tags. `whole` is empty if BAM's bytes are malformed.
KeptTag take_tag(std::string_view& tags, bool is_binary);

/// These append BAM's bytes. An integer gets the smallest type that holds it, as htslib would give it.
void append_binary_integer(std::int64_t number, ByteBuffer& tags);
/// From the text of a well-formed tag.
void append_binary_tag(std::string_view text, ByteBuffer& tags);

}  // namespace tseed::app
