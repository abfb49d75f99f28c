#pragma once

#include <optional>

#include "core/pairwise/costs.hpp"
#include "core/support/bases.hpp"

namespace tseed {

/// How many bases of the read and of the reference lie before it.
struct Point {
  i64 read = 0;
  i64 reference = 0;

  [[nodiscard]] i64 diagonal() const { return reference - read; }
  /// Along its diagonal.
  Point operator+(i64 bases) const { return {read + bases, reference + bases}; }
  bool operator==(const Point&) const = default;
};

/// Some bases of a read, and those that lie opposite on one diagonal.
struct Stripe {
  Range read;
  i64 diagonal = 0;

  [[nodiscard]] Range reference() const { return {read.begin + diagonal, read.end + diagonal}; }
  [[nodiscard]] Point begin() const { return {read.begin, read.begin + diagonal}; }
  [[nodiscard]] Point end() const { return {read.end, read.end + diagonal}; }
};

/// A read or a part of a reference sequence, in its own offsets.
struct Letters {
  PackedBases bases;
  /// Added to an offset, gives its position in `bases`.
  i64 shift = 0;
  Range offsets;
  /// If it has letters that are not bases, those have 3 here and the others 0.
  std::optional<PackedBases> holes = std::nullopt;

  [[nodiscard]] bool is_hole(i64 at) const { return holes && (*holes)[at + shift] != 0; }
  u8 operator[](i64 at) const { return is_hole(at) ? kNoBase : bases[at + shift]; }
};

struct Qualities {
  const u8* first = &Costs::kNoQuality;
  /// 0 for a read that has none, and -1 for its reverse strand.
  i64 step = 0;

  u8 operator[](i64 at) const { return first[at * step]; }
};

/// The sign of a direction along both sequences.
enum Direction : int { kLeftward = -1, kRightward = 1 };

/// One strand of a read beside the forward strand of the reference.
struct Comparison {
  Letters read;
  Letters reference;
  const Costs& costs;
  Qualities qualities = {};
  /// For its left end and its right.
  std::array<int, 2> clips = {};

  [[nodiscard]] static i64 room_in(const Letters& letters, i64 at, Direction direction) {
    return direction == kRightward ? letters.offsets.end - at : at - letters.offsets.begin;
  }
  /// The pairs of bases beyond a point.
  [[nodiscard]] i64 room(Point at, Direction direction) const {
    return std::min(room_in(read, at.read, direction), room_in(reference, at.reference, direction));
  }
  /// What a path loses for ending there.
  [[nodiscard]] int clip(Point at, Direction direction) const {
    return room_in(read, at.read, direction) == 0 ? 0 : clips[direction == kRightward ? 1 : 0];
  }

  /// How many pairs match in a row beyond a point, up to `most`, for which there must be room.
  [[nodiscard]] i64 matches(Point at, Direction direction, i64 most) const {
    const auto common = [&](PackedBases a, i64 i, PackedBases b, i64 j) {
      return direction == kRightward ? common_prefix(a, i, b, j, most) : common_suffix(a, i, b, j, most);
    };
    most = common(read.bases, at.read + read.shift, reference.bases, at.reference + reference.shift);
    if (read.holes) most = bases_before_hole(*read.holes, at.read + read.shift, direction, most);
    if (reference.holes) most = bases_before_hole(*reference.holes, at.reference + reference.shift, direction, most);
    return most;
  }
  [[nodiscard]] i64 matches(Point at, Direction direction) const { return matches(at, direction, room(at, direction)); }

  /// The low bit of each of the next kBasesPerLoad pairs that differ, if both are bases. Others may have any.
  [[nodiscard]] u64 differences(Point at) const {
    const u64 bits = read.bases.some_at(at.read + read.shift) ^ reference.bases.some_at(at.reference + reference.shift);
    return (bits | (bits >> 1)) & kLowBitOfEachBase & low_mask(2 * kBasesPerLoad);
  }

  /// Calls visit(how many pairs lie before it, what it loses) for each pair that differs, among so many beyond a point,
  /// until that returns false. Returns whether it never did.
  template <Direction kDirection, class Visit>
  bool for_each_difference(Point from, i64 pairs, Visit visit) const {
    constexpr bool kIsRightward = kDirection == kRightward;
    constexpr u64 kEachPair = kLowBitOfEachBase & low_mask(2 * kBasesPerLoad);
    const Point first = from + (kIsRightward ? 0 : -kBasesPerLoad);
    Loads own(read.bases, first.read + read.shift);
    Loads opposite(reference.bases, first.reference + reference.shift);
    const bool has_holes = read.holes || reference.holes;
    const u8* const quality = qualities.first + (from.read - (kIsRightward ? 0 : 1)) * qualities.step;
    const i64 quality_step = kDirection * qualities.step;
    for (i64 done = 0; done < pairs; done += kBasesPerLoad) {
      u64 unlike = own.next(kDirection) ^ opposite.next(kDirection);
      u64 holes = 0;
      if (has_holes) [[unlikely]] {
        holes = holes_at(first + kDirection * done);
        unlike |= holes;
      } else {
        for (; unlike << (64 - 2 * kBasesPerLoad) == 0; unlike = own.next(kDirection) ^ opposite.next(kDirection)) {
          done += kBasesPerLoad;
          if (done >= pairs) return true;
        }
      }
      for (u64 bits = (unlike | (unlike >> 1)) & kEachPair; bits != 0;) {
        const u64 bit = kIsRightward ? std::countr_zero(bits) : 63 - std::countl_zero(bits);
        const i64 before = done + static_cast<i64>(kIsRightward ? bit / 2 : kBasesPerLoad - 1 - bit / 2);
        if (before >= pairs) return true;
        bits ^= u64{1} << bit;
        const int loss =
            ((holes >> bit) & 1) != 0 ? costs.other_letter() : costs.substitution(quality[before * quality_step]);
        if (!visit(before, loss)) return false;
      }
    }
    return true;
  }

  /// What the pair of bases just right of a point loses, given that they differ.
  [[nodiscard]] int substitution(Point at) const {
    return read.is_hole(at.read) || reference.is_hole(at.reference) ? costs.other_letter()
                                                                    : costs.substitution(qualities[at.read]);
  }
  /// 1 if that pair differs, and else 0.
  [[nodiscard]] int mismatches_at(Point at) const {
    const u8 base = read[at.read];
    return base == reference[at.reference] && base != kNoBase ? 0 : 1;
  }

 private:
  /// Gives kBasesPerLoad bases at a time. Those are whole bytes, so the shift stays the same.
  class Loads {
   public:
    Loads(PackedBases bases, i64 at) : byte_(bases.byte_of(at)), shift_(2 * (at & 3)) {}
    u64 next(Direction direction) {
      u64 bases = 0;
      std::memcpy(&bases, std::exchange(byte_, byte_ + direction * kBasesPerLoad / 4), sizeof bases);
      return bases >> shift_;
    }

   private:
    const u8* byte_;
    u64 shift_;
  };

  [[nodiscard]] u64 holes_at(Point at) const {
    return (read.holes ? read.holes->some_at(at.read + read.shift) : 0) |
           (reference.holes ? reference.holes->some_at(at.reference + reference.shift) : 0);
  }

  static i64 bases_before_hole(PackedBases marks, i64 at, Direction direction, i64 most) {
    for (i64 done = 0; done < most; done += kBasesPerWord) {
      const u64 holes = marks.word_at(direction == kRightward ? at + done : at - done - kBasesPerWord);
      if (holes == 0) continue;
      return std::min(most, done + (direction == kRightward ? std::countr_zero(holes) : std::countl_zero(holes)) / 2);
    }
    return most;
  }
};

}  // namespace tseed
