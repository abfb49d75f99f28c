#pragma once

#include <unordered_map>

#include "adapters/bwa/reference.hpp"
#include "adapters/common/byte_buffer.hpp"

namespace tseed::app {

/// Passes on BWA-MEM's SAM lines, mending the two things that it gets wrong: it takes the filling of a gap in the
/// reference for real bases in NM and MD, and it leaves the SEQ of an empty read blank. Threads may share it.
class SamLines {
 public:
  explicit SamLines(const BwaReference& reference);

  void append(std::string_view lines, ByteBuffer& text) const;

 private:
  void append_line(std::string_view line, ByteBuffer& text) const;

  const BwaReference& reference_;
  /// Where each sequence starts. Empty if the reference has no gaps.
  std::unordered_map<std::string_view, std::int64_t> origins_;
};

}  // namespace tseed::app
