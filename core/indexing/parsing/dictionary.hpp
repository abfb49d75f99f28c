#pragma once

#include <compare>

#include "core/indexing/parsing/numbering.hpp"
#include "core/indexing/tools/growing_array.hpp"
#include "core/support/bases.hpp"
#include "core/support/workers.hpp"

namespace tseed {

/// Where a phrase lies in some packed text. A separator at either end takes a place, like a base.
struct Phrase {
  i64 start;
  i64 length;
  bool starts_with_separator;
  bool ends_with_separator;

  /// The offset at which its bases end.
  [[nodiscard]] i64 bases_end() const { return length - (ends_with_separator ? 1 : 0); }
};

/// The distinct phrases of the forward strand at two bits a base, numbered as they first come. Once it is sealed,
/// phrase i + (their number) is the reverse complement of phrase i, and may equal another.
class Dictionary {
 public:
  Dictionary();

  void prefetch_slot(u64 hash) const { numbering_.prefetch_slot(hash); }
  PhraseId intern(PackedBases text, const Phrase& phrase, u64 hash);
  [[nodiscard]] bool is(PhraseId id, PackedBases text, const Phrase& phrase) const {
    const Phrase own = (*this)[id];
    return own.length == phrase.length && (starts_[id] & kFlags) == flags_of(phrase) &&
           common_prefix(bases(), own.start, text, phrase.start, own.length) == own.length;
  }

  /// Adds the other strand. No phrase can be added afterwards.
  void seal(const Workers& workers);

  [[nodiscard]] u64 forward_count() const { return starts_.size() - 1; }
  [[nodiscard]] u64 size() const { return 2 * forward_count(); }
  /// Of both strands, once it is sealed. The bases are then their own reverse complement.
  [[nodiscard]] i64 letters() const { return letters_; }
  [[nodiscard]] PackedBases bases() const { return PackedBases(words_.data()); }

  /// Either strand is as likely, so these take no branch.
  Phrase operator[](u64 id) const {
    const u64 strand = u64{id >= forward_count()};
    const u64* entry = entry_of(id);
    const auto start = static_cast<i64>(entry[0] >> kFlagBits);
    const auto end = static_cast<i64>(entry[1] >> kFlagBits);
    return {start + ((letters_ - end - start) & -static_cast<i64>(strand)), end - start,
            ((entry[0] >> strand) & 1) != 0, ((entry[0] >> (1 - strand)) & 1) != 0};
  }
  void prefetch_start(u64 id) const { prefetch(entry_of(id)); }

  // As SuffixComparer needs.
  [[nodiscard]] u64 length(PhraseId id) const { return (*this)[id].bases_end(); }
  [[nodiscard]] std::strong_ordering compare(PhrasePlace a, PhrasePlace b, u64 limit) const {
    const Phrase first = (*this)[a.phrase];
    const Phrase second = (*this)[b.phrase];
    const i64 first_left = std::min<u64>(first.bases_end() - a.offset, limit);
    const i64 second_left = std::min<u64>(second.bases_end() - b.offset, limit);
    const i64 i = first.start + a.offset;
    const i64 j = second.start + b.offset;
    const i64 common = common_prefix(bases(), i, bases(), j, std::min(first_left, second_left));
    return common == std::min(first_left, second_left) ? first_left <=> second_left
                                                       : bases()[i + common] <=> bases()[j + common];
  }

 private:
  static constexpr u32 kFlagBits = 2;
  static constexpr u64 kFlags = low_mask(kFlagBits);
  static u64 flags_of(const Phrase& phrase) {
    return (phrase.starts_with_separator ? 1 : 0) | (phrase.ends_with_separator ? 2 : 0);
  }

  [[nodiscard]] const u64* entry_of(u64 id) const { return &starts_[std::min(id, id - forward_count())]; }
  void pad_for(i64 letters);

  GrowingArray<u64> words_;
  i64 letters_ = 0;
  /// Each above the flags of its phrase.
  GrowingArray<u64> starts_;
  Numbering numbering_;
};

}  // namespace tseed
