#pragma once

#include <vector>

#include "core/support/error.hpp"
#include "core/support/memory.hpp"

namespace tseed {

using PhraseId = u32;

/// Numbers distinct things as they first come. The things themselves are kept elsewhere.
class Numbering {
 public:
  /// So that both strands' numbers fit in a PhraseId.
  static constexpr u64 kMost = (u64{1} << 31) - 2;

  [[nodiscard]] u64 size() const { return size_; }
  void prefetch_slot(u64 hash) const { prefetch(slots_.data() + home(static_cast<u32>(hash))); }

  /// The number of the thing for which is_same(number) holds. If there is none, it is size() before the call.
  template <class IsSame>
  PhraseId number(u64 hash, IsSame is_same) {
    if (4 * size_ >= 3 * slots_.size()) grow();
    const auto short_hash = static_cast<u32>(hash);
    u64 at = home(short_hash);
    for (; slots_[at].entry != 0; at = (at + 1) & (slots_.size() - 1)) {
      if (slots_[at].hash == short_hash && is_same(slots_[at].entry - 1)) return slots_[at].entry - 1;
    }
    if (size_ == kMost)
      throw Error(Fault::kLimit, "the collection's distinct content is over the limit of 2^31 phrases");
    slots_[at] = {short_hash, static_cast<u32>(++size_)};
    return size_ - 1;
  }

  /// Frees the table. Nothing can be numbered afterwards.
  void seal() { release(slots_); }

 private:
  struct Slot {
    u32 hash;
    /// One more than the number; 0 when empty.
    u32 entry;
  };

  [[nodiscard]] u64 home(u32 hash) const { return scale_hash(u64{hash} << 32, slots_.size()); }

  void grow() {
    std::vector<Slot> old = huge_vector<Slot>(std::max<u64>(1024, 2 * slots_.size()));
    slots_.swap(old);
    for (const Slot& slot : old) {
      if (slot.entry == 0) continue;
      u64 at = home(slot.hash);
      while (slots_[at].entry != 0) at = (at + 1) & (slots_.size() - 1);
      slots_[at] = slot;
    }
  }

  std::vector<Slot> slots_;
  u64 size_ = 0;
};

/// A place in a phrase, where a suffix of it starts.
struct PhrasePlace {
  PhraseId phrase;
  u32 offset;
};

}  // namespace tseed
