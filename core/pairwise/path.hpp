#pragma once

#include <span>
#include <vector>

#include "core/pairwise/comparison.hpp"

namespace tseed {

/// One difference of a read from the reference.
struct Edit {
  /// The gaps have the numbers of BAM's operations.
  enum Kind : u32 { kSubstitution, kInsertion, kDeletion };

  Edit() = default;
  Edit(Kind what, Point at, i64 bases, i64 decibels)
      : read(at.read), reference(at.reference), length(bases), kind(what), is_known(false), loss(decibels) {}

  static Edit substitution(const Comparison& comparison, Point at) {
    return {kSubstitution, at, 1, comparison.substitution(at)};
  }
  static Edit gap(const Costs& costs, Kind kind, Point at, i64 length) {
    return {kind, at, length, kind == kInsertion ? costs.insertion(length) : costs.deletion(length)};
  }

  [[nodiscard]] bool is_gap() const { return kind != kSubstitution; }
  [[nodiscard]] Point begin() const { return {read, reference}; }
  [[nodiscard]] Point end() const {
    return {i64{read} + (kind == kDeletion ? 0 : length), i64{reference} + (kind == kInsertion ? 0 : length)};
  }
  /// Without a branch, since known and new edits alternate at random.
  [[nodiscard]] i64 charge() const { return loss & (static_cast<int>(is_known) - 1); }

  u32 read;
  u32 reference;
  u32 length : 29;
  Kind kind : 2;
  /// A haplotype has it there.
  bool is_known : 1;
  /// What it loses unless a haplotype has it.
  std::int32_t loss;
};
static_assert(sizeof(Edit) == 16);

/// An alignment. Its bases match wherever it has no edit, and it neither begins nor ends with a gap.
struct Path {
  Point begin;
  Point end;
  std::span<Edit> edits;

  [[nodiscard]] Range read() const { return {begin.read, end.read}; }
  [[nodiscard]] Range reference() const { return {begin.reference, end.reference}; }

  /// Those that end past a base of the read.
  [[nodiscard]] std::span<Edit> edits_from(i64 base) const {
    return {std::ranges::partition_point(edits, [&](const Edit& edit) { return edit.end().read <= base; }),
            edits.end()};
  }
  /// Where it goes on from before the first of some of its last edits.
  [[nodiscard]] Point point_before(std::span<const Edit> last) const {
    return last.size() == edits.size() ? begin : edits[edits.size() - last.size() - 1].end();
  }

  /// Calls visit(stripe) for each stretch without a gap, as far as it lies in some bases of the read.
  template <class Visit>
  void for_each_stripe(Range bases, Visit visit) const {
    bases = bases.intersection(read());
    const std::span<const Edit> rest = edits_from(bases.begin);
    i64 diagonal = point_before(rest).diagonal();
    for (const Edit& edit : rest) {
      if (edit.read >= bases.end) break;
      if (!edit.is_gap()) continue;
      if (edit.read > bases.begin) visit(Stripe{{bases.begin, edit.read}, diagonal});
      bases.begin = edit.end().read;
      diagonal = edit.end().diagonal();
    }
    if (bases.length() > 0) visit(Stripe{bases, diagonal});
  }

  /// Calls visit(stripe, the number of edits before it) for the bases between each two edits or ends, which may be
  /// none, until it returns false.
  template <class Visit>
  void for_each_match(Visit visit) const {
    Point from = begin;
    for (u64 i = 0; visit(Stripe{{from.read, i < edits.size() ? edits[i].read : end.read}, from.diagonal()}, i) &&
                    i < edits.size();
         ++i)
      from = edits[i].end();
  }

  /// From the first to the last base of the read that it pairs as a stripe does. Empty if there is none.
  [[nodiscard]] Range shared_with(const Stripe& stripe) const {
    Range shared;
    for_each_stripe(stripe.read, [&](const Stripe& own) {
      if (own.diagonal == stripe.diagonal) shared = shared.length() == 0 ? own.read : shared.hull(own.read);
    });
    return shared;
  }

  [[nodiscard]] bool shares_a_pair_with(const Path& other) const;

  /// On some bases of the read, without clips.
  [[nodiscard]] i64 gain_within(Range bases) const;
  [[nodiscard]] i64 gain() const { return gain_within(read()); }

  /// Its part that lies in some bases of the read. It may be empty.
  [[nodiscard]] Path within(Range bases) const;

  /// Its part that gains most, if stopping short of its left or its right end loses so much. An indel that is longer
  /// than `longest_indel` is never passed.
  [[nodiscard]] Path best_part(std::array<int, 2> clips, i64 longest_indel) const;
};

}  // namespace tseed
