#pragma once

#include <tunnelseed_align.h>

#include <memory>
#include <span>

#include "dp/path.hpp"
#include "plugin/boundary/rules.hpp"

/// The alignment library reaches the search through its C ABI only.
namespace tseed::align {

using i64 = std::int64_t;
using u8 = std::uint8_t;
using u32 = std::uint32_t;
using u64 = std::uint64_t;
using dp::Codes;
using dp::Step;

inline constexpr u8 kNoBase = dp::Scores::kOtherLetter;

/// What a substitution takes from a chain's score, as tunnelseed.h states it.
inline constexpr i64 kPointsPerDifference = 5;

/// A longer indel splits a long read. It is the longest that a chain has, too.
inline constexpr i64 kLongestIndel = 20000;

/// Passes on a failure of the search library.
inline void check(tseed_status status) {
  if (status != TSEED_OK) throw boundary::Refusal(status, tseed_last_error());
}

using Workspace = std::unique_ptr<tseed_workspace, void (*)(tseed_workspace*)>;

inline Workspace create_workspace(const tseed_index* index) {
  tseed_workspace* workspace = nullptr;
  check(tseed_workspace_create(index, &workspace));
  return {workspace, tseed_workspace_destroy};
}

template <class T>
std::span<const T> list_of(const T* items, const u64* firsts, u64 owner) {
  return {items + firsts[owner], items + firsts[owner + 1]};
}

/// An exact match of a read, as SAM stores it, to the reference.
using Anchors = std::span<const tseed_anchor>;

inline i64 start_of(const tseed_anchor& anchor) { return static_cast<i64>(anchor.offset); }
inline i64 end_of(const tseed_anchor& anchor) { return start_of(anchor) + anchor.length; }
inline i64 read_end_of(const tseed_anchor& anchor) { return i64{anchor.read_start} + anchor.length; }
inline i64 diagonal_of(const tseed_anchor& anchor) { return start_of(anchor) - anchor.read_start; }
/// The length of the indel between two anchors.
inline i64 shift_between(const tseed_anchor& a, const tseed_anchor& b) {
  return std::abs(diagonal_of(b) - diagonal_of(a));
}

}  // namespace tseed::align
