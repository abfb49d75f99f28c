#pragma once

#include <htslib/sam.h>

#include <optional>
#include <string>

#include "adapters/common/library.hpp"

namespace tseed::app {

using Header = Owned<sam_hdr_t, sam_hdr_destroy>;

/// A string that htslib grows.
struct HtsText : kstring_t {
  HtsText() : kstring_t KS_INITIALIZE {}
  HtsText(const HtsText&) = delete;
  HtsText& operator=(const HtsText&) = delete;
  ~HtsText() { ks_free(this); }

  [[nodiscard]] std::string_view view() const { return {s, l}; }

  void assign(std::string_view text) {
    if (kputsn(text.data(), text.size(), ks_clear(this)) < 0 && s == nullptr) throw std::bad_alloc();
  }
};

/// The first such tag of a sequence's @SQ line.
inline std::optional<std::string> sequence_tag(sam_hdr_t* header, int sequence, const char* tag) {
  HtsText value;
  if (sam_hdr_find_tag_id(header, "SQ", "SN", sam_hdr_tid2name(header, sequence), tag, &value) != 0)
    return std::nullopt;
  return std::string(value.view());
}

/// A copy of a header, or a new one, with a @PG line at the end of each chain of programs. Null if it is malformed.
inline Header with_program_line(const sam_hdr_t* header, const char* program, const std::string& command_line) {
  constexpr std::string_view kUnaligned = "@HD\tVN:1.6\tSO:unsorted\n";
  Header copy(header != nullptr ? sam_hdr_dup(header) : sam_hdr_parse(kUnaligned.size(), kUnaligned.data()));
  if (!copy || sam_hdr_add_pg(copy.get(), program, "PN", program, "VN", tseed_version(), "CL", command_line.c_str(),
                              nullptr) != 0) {
    return nullptr;
  }
  return copy;
}

}  // namespace tseed::app
