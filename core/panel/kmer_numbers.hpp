#pragma once

#include <vector>

#include "core/panel/panel.hpp"
#include "core/support/bases.hpp"

namespace tseed {

/// Calls visit(offset, k-mer) for each k-mer of a marker's length. It is the same number for both strands.
template <class Visit>
void for_each_kmer(std::span<const u8> codes, Visit visit) {
  u64 forward = 0;
  u64 backward = 0;
  for (i64 at = 0; at < std::ssize(codes); ++at) {
    forward = (forward >> 2) | u64{codes[at]} << (2 * kMarkerLength - 2);
    backward = ((backward << 2) | (3 - codes[at])) & low_mask(2 * kMarkerLength);
    if (at >= kMarkerLength - 1) visit(at - kMarkerLength + 1, std::min(forward, backward));
  }
}

/// Numbers the k-mers that are added, from 0.
class KmerNumbers {
 public:
  static constexpr u32 kAbsent = ~u32{0};

  void clear() {
    kmers_.clear();
    slots_.assign(kFewestSlots, kAbsent);
  }

  [[nodiscard]] u64 size() const { return kmers_.size(); }
  [[nodiscard]] u64 kmer(u32 number) const { return kmers_[number]; }
  [[nodiscard]] u32 find(u64 kmer) const { return slots_[slot_of(kmer)]; }

  u32 add(u64 kmer) {
    if (kSlotsPerKmer * kmers_.size() >= slots_.size()) {
      slots_.assign(2 * slots_.size(), kAbsent);
      for (u32 number = 0; number < kmers_.size(); ++number) slots_[slot_of(kmers_[number])] = number;
    }
    u32& slot = slots_[slot_of(kmer)];
    if (slot == kAbsent) {
      slot = static_cast<u32>(kmers_.size());
      kmers_.push_back(kmer);
    }
    return slot;
  }

 private:
  static constexpr u64 kFewestSlots = 2048;
  static constexpr u64 kSlotsPerKmer = 3;

  [[nodiscard]] u64 slot_of(u64 kmer) const {
    u64 slot = scale_hash((kmer ^ kmer >> 29) * kHashMultiplier, slots_.size());
    while (slots_[slot] != kAbsent && kmers_[slots_[slot]] != kmer) slot = (slot + 1) & (slots_.size() - 1);
    return slot;
  }

  std::vector<u64> kmers_;
  std::vector<u32> slots_ = std::vector<u32>(kFewestSlots, kAbsent);
};

}  // namespace tseed
