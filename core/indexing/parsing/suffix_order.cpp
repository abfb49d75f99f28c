#include "core/indexing/parsing/suffix_order.hpp"

#include "core/indexing/parsing/phrases.hpp"
#include "core/support/dispatch.hpp"

namespace tseed {
namespace {

constexpr u32 kMostCellBits = 20;
/// A word of bases has the cells of this many suffixes.
constexpr i64 kSuffixesPerWord = 16;
static_assert(2 * (kSuffixesPerWord - 1) + kMostCellBits <= 2 * kBasesPerLoad);

/// Makes the suffixes of a dictionary, for a Distribution.
struct SuffixMaker {
  const Dictionary& dictionary;
  u32 cell_bits;

  template <class Emit>
  [[gnu::flatten]] void operator()(u64 first, u64 end, Range cells, Emit emit) const {
    const auto least = static_cast<u32>(cells.begin << (32 - cell_bits));
    const auto width = static_cast<u32>((cells.length() << (32 - cell_bits)) - 1);
    for (u64 id = first; id < end; ++id) {
      const Phrase phrase = dictionary[id];
      const i64 last = last_owned_offset(phrase);
      for (i64 from = 1; from <= last; from += kSuffixesPerWord) {
        const u64 bases = ~dictionary.bases().some_before(dictionary.letters() - phrase.start - from);
        // Most lie in other cells, and are passed over without a branch. Those near a separator are cut short.
        u64 chosen = phrase.ends_with_separator ? ~u64{0} : 0;
#pragma GCC unroll 16
        for (i64 i = 0; i < kSuffixesPerWord; ++i)
          chosen |= u64{static_cast<u32>(bases >> (32 - 2 * i)) - least <= width} << i;
        for (chosen &= low_mask(std::min(last + 1 - from, kSuffixesPerWord)); chosen != 0; chosen &= chosen - 1) {
          const i64 offset = from + std::countr_zero(chosen);
          const u64 key = PhraseSuffix::key_at(dictionary, phrase, offset);
          if (static_cast<u32>(key >> 32) - least > width) continue;
          const u64 letter =
              offset == 1 && phrase.starts_with_separator ? kNoBase : dictionary.bases()[phrase.start + offset - 1];
          emit(key >> (64 - cell_bits),
               PhraseSuffix{key | (letter << 1), static_cast<PhraseId>(id), static_cast<u32>(offset)});
        }
      }
    }
  }
};

}  // namespace

SuffixOrder::SuffixOrder(const Dictionary& dictionary, const BuildOptions& options, const Means& means)
    : dictionary_(dictionary),
      means_(means),
      // Cells differ much in size, so a slice has several.
      cell_bits_(std::clamp(bits_for(16 * dictionary.letters() / options.bin_items), 4U, kMostCellBits)),
      slices_(count_cells(u64{1} << cell_bits_, dictionary.size(), means.workers, SuffixMaker{dictionary, cell_bits_}),
              options.bin_items, kFewestPasses),
      comparer_(dictionary, options.long_phrase, means) {}

void SuffixOrder::sort(const std::function<void(u64, std::span<const PhraseSuffix>, u32)>& use) const {
  slices_.sort<PhraseSuffix>("building the BWT", dictionary_.size(), means_, SuffixMaker{dictionary_, cell_bits_},
                             [&](u64 slice, std::span<PhraseSuffix> suffixes, u32 thread) {
                               sort_ties(suffixes);
                               use(slice, suffixes, thread);
                             });
}

TSEED_HOT_LOOP void SuffixOrder::sort_ties(std::span<PhraseSuffix> suffixes) const {
  constexpr u64 kAhead = 24;
  const auto is_tied = [&](u64 i) {
    return i + 1 < suffixes.size() &&
           (suffixes[i].order() == suffixes[i + 1].order() || suffixes[i].order() == suffixes[i - 1].order());
  };
  const auto note_equal = [](std::span<PhraseSuffix> equal) {
    for (PhraseSuffix& suffix : equal.subspan(1)) suffix.key |= 1;
  };
  for (u64 first = 0, last = 0; first < suffixes.size(); first = last) {
    for (; last < suffixes.size() && suffixes[last].order() == suffixes[first].order(); ++last) {
      if (is_tied(last + 2 * kAhead)) dictionary_.prefetch_start(suffixes[last + 2 * kAhead].phrase);
      if (is_tied(last + kAhead)) {
        const Phrase coming = dictionary_[suffixes[last + kAhead].phrase];
        dictionary_.bases().prefetch_base(coming.start + suffixes[last + kAhead].offset);
        dictionary_.bases().prefetch_base(coming.start + coming.length);
      }
    }
    if (last - first == 1) continue;
    const std::span<PhraseSuffix> ties = suffixes.subspan(first, last - first);
    if (ties[0].key_length() < PhraseSuffix::kKeyBases) {
      note_equal(ties);
    } else {
      for_each_equal(ties, comparer_, note_equal);
    }
  }
}

}  // namespace tseed
