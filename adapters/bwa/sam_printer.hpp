#pragma once

#include "adapters/bwa/outcome.hpp"
#include "adapters/bwa/read.hpp"

namespace tseed::app {

/// Spells the records of a read as SAM, with the flags and tags of bwa mem.
class SamPrinter {
 public:
  struct Subject {
    const Read& read;
    Mate& placed;
    const Outcome& outcome;
    /// Null for a lone read.
    const Outcome* mates_outcome;
    bool is_proper;
    /// As secondary records, and not in XA.
    bool shows_every_rival;
  };

  SamPrinter(const tseed_index* index, std::span<const SequenceInfo> reference, const AlignOptions& options)
      : index_(index), reference_(reference), options_(options) {}

  void print(const Subject& subject, ByteBuffer& text) const;

 private:
  using Hit = Outcome::Hit;
  enum class Role { kPrimary, kOtherPart, kRival };

  /// `hit` is null for an unmapped read.
  void print_record(const Subject& subject, const Hit* hit, Role role, ByteBuffer& text) const;
  [[nodiscard]] unsigned flags_of(const Subject& subject, const Hit* hit, const Hit* mate, Role role) const;
  void print_mate_columns(const Subject& subject, const Hit* hit, const Hit* mate, ByteBuffer& text) const;
  void print_other_places(const Subject& subject, const Hit& hit, ByteBuffer& text) const;
  [[nodiscard]] std::string_view name_of(const Hit& hit) const { return reference_[hit.place->sequence].name; }

  const tseed_index* index_;
  std::span<const SequenceInfo> reference_;
  const AlignOptions& options_;
};

}  // namespace tseed::app
