#pragma once

#include <optional>

#include "core/index/sections.hpp"
#include "core/support/bases.hpp"
#include "core/support/dispatch.hpp"

namespace tseed {

struct Minimizer {
  u64 slot;
  u64 fingerprint;
  /// Where the k-mer starts in the sequence that it was taken from.
  i64 start;
  /// Whether the canonical k-mer is its reverse complement.
  bool flipped;
  /// A sparse table has only the minimizers whose hash is small.
  bool is_stored;
};

struct MinimizerHit {
  /// Added to a position in the sequence, gives the position in R.
  i64 diagonal;
  bool repeated;
};

/// A hash table from the minimizers (Roberts and others, 2004) of the reference to a position in R.
/// It may drop or confuse keys: a hit is only a hint, which its user checks against R.
///
/// A slot holds, from the lowest bit: repeated (1), fingerprint (7), and the position in R of the canonical k-mer.
/// R starts with a separator, so an empty slot is 0.
class MinimizerTable {
 public:
  /// This suits seeds. A wider window would miss more of them.
  static constexpr i64 kKmersPerWindow = 12;
  static constexpr i64 kLargestK = kBasesPerWord - kKmersPerWindow + 1;
  static constexpr u64 kSlotsPerKey = 4;
  static constexpr u64 kRepeatedFlag = 1;
  static constexpr u32 kPositionShift = 8;
  /// A k-mer's number in its window rides in the low bits of its hash, so that finding the least takes no branch.
  static constexpr u32 kNumberBits = bits_for(kKmersPerWindow - 1);

  MinimizerTable() = default;
  MinimizerTable(const PackedArray& slots, const Parameters& parameters, Kernels kernels = chosen_kernels())
      : least_hash_(least_hash_kernel(kernels)),
        slots_(slots),
        k_(static_cast<i64>(parameters.minimizer_k)),
        reference_length_(static_cast<i64>(parameters.reference_length)),
        largest_stored_(~u64{0} / std::max<u64>(parameters.minimizer_spacing, 1)) {
    require_consistent(k_ >= 1 && k_ <= kLargestK && k_ % 2 == 1 && slots_.size() > kSlotsPerKey, "anchors");
  }

  [[nodiscard]] i64 k() const { return k_; }
  [[nodiscard]] i64 window() const { return k_ + kKmersPerWindow - 1; }

  /// Of the window() bases from `start` on.
  [[nodiscard]] Minimizer minimizer(PackedBases bases, i64 start) const {
    const u64 forward = bases.word_at(start);
    const u64 backward = reverse_complement_word(forward) >> (2 * (kBasesPerWord - window()));
    const u64 mask = low_mask(2 * k_);
    const u64 least = least_hash_(forward, backward, mask);
    const auto chosen = static_cast<i64>(least & low_mask(kNumberBits));
    const u64 kmer = (forward >> (2 * chosen)) & mask;
    const u64 reverse = (backward >> (2 * (kKmersPerWindow - 1 - chosen))) & mask;
    return keyed(least, start + chosen, reverse < kmer, least <= largest_stored_);
  }

  /// Of the last window in some bases whose minimizer is stored, or else of an early one. They must hold a window.
  [[nodiscard]] Minimizer last_stored(PackedBases bases, Range among) const {
    for (i64 start = among.end - window();; start -= kKmersPerWindow) {
      const Minimizer found = minimizer(bases, start);
      if (found.is_stored || start - kKmersPerWindow < among.begin) return found;
    }
  }

  /// The same minimizer, keyed by the word of bases around it. That tells apart most copies of a repeated one.
  [[nodiscard]] Minimizer widened(PackedBases bases, const Minimizer& minimizer) const {
    const i64 margin = (kBasesPerWord - k_) / 2;
    const u64 key = canonical_kmer(bases.word_at(minimizer.start - margin), k_ + 2 * margin);
    return keyed((key + 1) * kHashMultiplier, minimizer.start, minimizer.flipped, minimizer.is_stored);
  }

  template <class Fetch = FetchNow>
  void prefetch_slots(const Minimizer& minimizer, Fetch&& fetch = {}) const {
    slots_.prefetch_item(minimizer.slot, fetch);
    slots_.prefetch_item(minimizer.slot + kSlotsPerKey, fetch);
  }

  /// The slot that holds the minimizer, else the empty one where it belongs, else nothing.
  [[nodiscard]] std::optional<u64> slot_for(const Minimizer& minimizer) const {
    u32 fitting = 0;
#pragma GCC unroll 4
    for (u64 i = 0; i < kSlotsPerKey; ++i) {
      const u64 value = slots_[minimizer.slot + i];
      fitting |= (u32{value == 0} | u32{(value & kFingerprintMask) == minimizer.fingerprint}) << i;
    }
    return fitting == 0 ? std::nullopt : std::optional(minimizer.slot + std::countr_zero(fitting));
  }

  [[nodiscard]] std::optional<MinimizerHit> find(const Minimizer& minimizer) const {
    const std::optional<u64> slot = slot_for(minimizer);
    const u64 value = slot ? slots_[*slot] : 0;
    if (value == 0) return std::nullopt;
    const auto position = static_cast<i64>(value >> kPositionShift);
    return MinimizerHit{(minimizer.flipped ? reference_length_ - position - k_ : position) - minimizer.start,
                        (value & kRepeatedFlag) != 0};
  }

 private:
  /// Of a window's k-mers, given its bases, their reverse complement, and the bits of a k-mer.
  using LeastHash = u64 (*)(u64 forward, u64 backward, u64 mask);
  static LeastHash least_hash_kernel(Kernels kernels);

  [[nodiscard]] Minimizer keyed(u64 key, i64 start, bool flipped, bool is_stored) const {
    const u64 hash = ((key >> kNumberBits) ^ (key >> 35)) * kHashMultiplier;
    return {scale_hash(hash, slots_.size() - kSlotsPerKey), (hash >> 16) & kFingerprintMask, start, flipped, is_stored};
  }

  static constexpr u64 kFingerprintMask = 0xFE;

  LeastHash least_hash_ = nullptr;
  PackedArray slots_;
  i64 k_ = 0;
  i64 reference_length_ = 0;
  u64 largest_stored_ = 0;
};

}  // namespace tseed
