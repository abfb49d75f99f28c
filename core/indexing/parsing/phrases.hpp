#pragma once

#include <string_view>
#include <vector>

#include "core/index/text.hpp"
#include "core/indexing/forward_text.hpp"
#include "core/support/workers.hpp"

namespace tseed {

// Prefix-free parsing (Boucher and others, 2019). The text is cut at every separator and at every trigger: a window of
// kContextLength bases that a hash picks. A phrase runs from one cut to the next and holds both, so neighbours overlap.
//
// A phrase owns the rows that start at its second letter or later, up to the start of its last cut. Each such
// suffix ends with the only cut that it holds, so none is a prefix of another, and rows are ordered by their phrase
// suffix first and by the phrases that follow it second. The hash treats a window and its reverse complement alike,
// so the parse of the reverse strand is the mirror image of the forward strand's.

/// How far the next phrase starts from this one.
inline u64 advance_of(std::string_view phrase) {
  return phrase.size() - (phrase.back() == kSeparator ? 1 : kContextLength);
}

/// The phrase owns the rows at offsets 1 to this, inclusive.
inline u64 last_owned_offset(std::string_view phrase) {
  return advance_of(phrase) - (phrase.back() == kSeparator ? 1 : 0);
}

/// The phrases of a text that starts and ends with a separator. The text must outlive them.
class Phrases {
 public:
  /// One window in about `spacing` is a trigger.
  Phrases(std::string_view text, u64 spacing, const Workers& workers);

  [[nodiscard]] std::string_view text() const { return text_; }
  [[nodiscard]] u64 size() const { return hashes_.size(); }
  [[nodiscard]] u64 start(u64 i) const { return ends_[i] - (text_[ends_[i] - 1] == kSeparator ? 1 : kContextLength); }
  std::string_view operator[](u64 i) const { return text_.substr(start(i), ends_[i + 1] - start(i)); }
  [[nodiscard]] u64 hash(u64 i) const { return hashes_[i]; }

 private:
  std::string_view text_;
  /// Where each cut ends.
  std::vector<u64> ends_;
  std::vector<u64> hashes_;
};

u64 hash_bytes(const void* data, u64 bytes);

}  // namespace tseed
