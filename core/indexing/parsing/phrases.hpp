#pragma once

#include <string_view>
#include <vector>

#include "core/index/text.hpp"
#include "core/indexing/input/forward_text.hpp"
#include "core/indexing/parsing/dictionary.hpp"
#include "core/support/workers.hpp"

namespace tseed {

// Prefix-free parsing (Boucher and others, 2019). The text is cut at every separator and at every trigger: a window of
// kTriggerLength bases that a hash picks. A phrase runs from one cut to the next and holds both, so neighbours overlap.
//
// A phrase owns the rows that start at its second letter or later, up to the start of its last cut. Each such
// suffix ends with the only cut that it holds, so none is a prefix of another, and rows are ordered by their phrase
// suffix first and by the phrases that follow it second. The hash treats a window and its reverse complement alike,
// so the parse of the reverse strand is the mirror image of the forward strand's.

/// A phrase's suffix then holds the whole context of its rows.
inline constexpr i64 kTriggerLength = kLongestContext;

/// How far the next phrase starts from this one.
inline i64 advance_of(const Phrase& phrase) {
  return phrase.length - (phrase.ends_with_separator ? 1 : kTriggerLength);
}

/// The phrase owns the rows at offsets 1 to this, inclusive.
inline i64 last_owned_offset(const Phrase& phrase) { return advance_of(phrase) - (phrase.ends_with_separator ? 1 : 0); }

/// The phrases of a text that starts and ends with a separator. Only text() needs that text to last.
class Phrases {
 public:
  /// One window in about `spacing` is a trigger.
  Phrases(std::string_view text, u64 spacing, const Workers& workers);

  [[nodiscard]] std::string_view text() const { return text_; }
  [[nodiscard]] u64 size() const { return hashes_.size(); }
  [[nodiscard]] PackedBases bases() const { return PackedBases(words_.data()); }
  Phrase operator[](u64 i) const {
    const bool starts_with_separator = (ends_[i] & 1) != 0;
    const auto start = static_cast<i64>(ends_[i] / 2) - (starts_with_separator ? 1 : kTriggerLength);
    return {start, static_cast<i64>(ends_[i + 1] / 2) - start, starts_with_separator, (ends_[i + 1] & 1) != 0};
  }
  [[nodiscard]] u64 hash(u64 i) const { return hashes_[i]; }

 private:
  std::string_view text_;
  std::vector<u64> words_;
  /// Twice where each cut ends, plus 1 for a separator.
  std::vector<u64> ends_;
  std::vector<u64> hashes_;
};

u64 hash_bytes(const void* data, u64 bytes);

}  // namespace tseed
