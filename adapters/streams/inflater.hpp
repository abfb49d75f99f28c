#pragma once

#include <isa-l/igzip_lib.h>

#include <cstdint>
#include <span>

namespace tseed::app {

using InflaterBytes = std::span<unsigned char>;

/// An inflater moves both spans past what it used.
enum class Inflated { kMore, kMemberEnded, kDamaged };

class Inflater {
 public:
  Inflater() { isal_inflate_init(&state_); }

  void start_member() {
    isal_inflate_reset(&state_);
    isal_gzip_header_init(&header_);
    state_.crc_flag = ISAL_GZIP_NO_HDR_VER;
    is_in_header_ = true;
  }

  Inflated run(InflaterBytes& in, InflaterBytes& out) {
    state_.next_in = in.data();
    state_.avail_in = static_cast<std::uint32_t>(in.size());
    state_.next_out = out.data();
    state_.avail_out = static_cast<std::uint32_t>(out.size());
    // isal_inflate can read the header itself, but forgets its flags if the input ends inside it.
    int result = is_in_header_ ? isal_read_gzip_header(&state_, &header_) : ISAL_DECOMP_OK;
    if (result == ISAL_DECOMP_OK) {
      is_in_header_ = false;
      result = isal_inflate(&state_);
    }
    in = in.last(state_.avail_in);
    out = out.last(state_.avail_out);
    if (result < 0) return Inflated::kDamaged;
    return state_.block_state == ISAL_BLOCK_FINISH ? Inflated::kMemberEnded : Inflated::kMore;
  }

 private:
  inflate_state state_{};
  isal_gzip_header header_{};
  bool is_in_header_ = true;
};

inline constexpr const char* kDamagedGzip = "the gzip data are damaged";

/// Tells whether a gzip member is a block of BGZF, and then has its size.
inline constexpr std::size_t kBgzfHeaderBytes = 18;

inline bool starts_bgzf_block(std::span<const unsigned char> bytes) {
  constexpr unsigned kHasExtraField = 4;
  return bytes.size() >= kBgzfHeaderBytes && bytes[0] == 0x1F && (bytes[3] & kHasExtraField) != 0 && bytes[12] == 'B' &&
         bytes[13] == 'C';
}

}  // namespace tseed::app
