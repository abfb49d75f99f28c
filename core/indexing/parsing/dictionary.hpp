#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/index/text.hpp"
#include "core/indexing/forward_text.hpp"

namespace tseed {

// Prefix-free parsing (Boucher and others, 2019). The text is cut at every separator and at every trigger: a window of
// kContextLength bases that a hash picks. A phrase runs from one cut to the next and holds both, so neighbours overlap.
//
// A phrase owns the rows that start at its second letter or later, up to the start of its last cut. Each such
// suffix ends with the only cut that it holds, so none is a prefix of another, and rows are ordered by their phrase
// suffix first and by the phrases that follow it second. The hash treats a window and its reverse complement alike,
// so the parse of the reverse strand is the mirror image of the forward strand's.

using PhraseId = u32;

/// How far the next phrase starts from this one.
inline u64 advance_of(std::string_view phrase) {
  return phrase.size() - (phrase.back() == kSeparator ? 1 : kContextLength);
}

/// The phrase owns the rows at offsets 1 to this, inclusive.
inline u64 last_owned_offset(std::string_view phrase) {
  return advance_of(phrase) - (phrase.back() == kSeparator ? 1 : 0);
}

/// The distinct phrases, numbered as they first come.
class Dictionary {
 public:
  static u64 hash(std::string_view phrase);

  PhraseId intern(std::string_view phrase, u64 hash);
  /// Frees the hash table. No phrase can be added afterwards.
  void seal();

  [[nodiscard]] u64 size() const { return starts_.size() - 1; }
  [[nodiscard]] u64 letters() const { return letters_.size(); }
  std::string_view operator[](u64 id) const { return {&letters_[starts_[id]], starts_[id + 1] - starts_[id]}; }
  void prefetch_start(u64 id) const { prefetch(&starts_[id]); }

 private:
  struct Slot {
    u32 hash;
    /// One more than the phrase's number; 0 when empty.
    u32 entry;
  };

  [[nodiscard]] u64 home(u32 hash) const { return scale_hash(u64{hash} << 32, slots_.size()); }
  void grow();

  std::string letters_;
  std::vector<u64> starts_{0};
  std::vector<Slot> slots_;
};

}  // namespace tseed
