#include "core/indexing/parsing/parse_sorter.hpp"

#include <optional>
#include "core/indexing/parsing/phrases.hpp"
#include "core/indexing/parsing/suffix_comparer.hpp"
#include "core/indexing/tools/distribution.hpp"
#include "core/indexing/tools/spool.hpp"

namespace tseed {
namespace {

constexpr const char* kStage = "sorting the parse";

/// The distinct phrases of a parse's symbols, numbered as they first come. A last symbol of its own sorts first.
class SymbolPhrases {
 public:
  explicit SymbolPhrases(const std::vector<PhraseId>& ranks) : ranks_(ranks) { starts_.push_back(0); }

  [[nodiscard]] PhraseId end_symbol() const { return ranks_.size(); }

  PhraseId intern(std::span<const PhraseId> phrase) {
    const PhraseId id = numbering_.number(hash_bytes(phrase.data(), phrase.size_bytes()),
                                          [&](PhraseId known) { return std::ranges::equal((*this)[known], phrase); });
    if (id == size()) {
      symbols_.append(phrase);
      starts_.push_back(symbols_.size());
    }
    return id;
  }
  /// No phrase can be added afterwards.
  void seal() { numbering_.seal(); }

  [[nodiscard]] u64 size() const { return starts_.size() - 1; }
  [[nodiscard]] u64 letters() const { return symbols_.size(); }
  [[nodiscard]] u64 length(PhraseId id) const { return starts_[id + 1] - starts_[id]; }
  std::span<const PhraseId> operator[](PhraseId id) const { return {symbols_.data() + starts_[id], length(id)}; }

  /// Of a suffix's first two symbols.
  [[nodiscard]] u64 key_of(std::span<const PhraseId> suffix) const {
    return (rank(suffix[0]) << 32) | (suffix.size() > 1 ? rank(suffix[1]) + 1 : 0);
  }

  [[nodiscard]] std::strong_ordering compare(PhrasePlace a, PhrasePlace b, u64 limit) const {
    const auto suffix = [&](PhrasePlace place) {
      return (*this)[place.phrase].subspan(place.offset, std::min(length(place.phrase) - place.offset, limit));
    };
    const std::span<const PhraseId> first = suffix(a);
    const std::span<const PhraseId> second = suffix(b);
    for (u64 i = 0; i < std::min(first.size(), second.size()); ++i) {
      if (first[i] != second[i] && rank(first[i]) != rank(second[i])) return rank(first[i]) <=> rank(second[i]);
    }
    return first.size() <=> second.size();
  }

 private:
  [[nodiscard]] u64 rank(PhraseId symbol) const { return symbol == end_symbol() ? 0 : u64{ranks_[symbol]} + 1; }

  const std::vector<PhraseId>& ranks_;
  GrowingArray<PhraseId> symbols_;
  GrowingArray<u64> starts_;
  Numbering numbering_;
};

/// A suffix that a phrase of symbols owns, with the symbol before it.
struct OwnedSuffix {
  u64 key;
  PhraseId phrase;
  u32 index;
  PhraseId letter;
  /// Where that symbol starts, in bases.
  Uint48 offset;

  [[nodiscard]] PhrasePlace place() const { return {phrase, index}; }
};

/// One level: a parse is cut after each trigger, a symbol that a hash of its rank picks. A phrase starts with the
/// trigger that ended the one before.
class Level {
 public:
  Level(Parse parse, const BuildOptions& options, const Means& means)
      : parse_(std::move(parse)), options_(options), means_(means), phrases_(parse_.ranks) {}

  void sort(SliceFile& runs) {
    std::optional<SliceFile> next_runs(means_.scratch_directory);
    sort_next_level(*next_runs);
    const Occurrences occurrences(
        *next_runs, phrases_.size(), [](PhraseId symbol) { return Occurrences::Meaning{symbol}; }, means_);
    next_runs.reset();

    const u32 shift = 32 + bits_for(parse_.ranks.size()) -
                      std::min(bits_for(parse_.ranks.size()), bits_for(16 * phrases_.letters() / options_.bin_items));
    const auto make = [&](u64 first, u64 end, Range cells, auto emit) {
      for (u64 id = first; id < end; ++id) make_suffixes(id, shift, cells, emit);
    };
    constexpr u64 kFewestPasses = 4;
    const Distribution slices(
        count_cells((parse_.ranks.size() >> (shift - 32)) + 1, phrases_.size(), means_.workers, make),
        options_.bin_items / 2 + 1, kFewestPasses);
    const SuffixComparer comparer(phrases_, options_.long_phrase, means_);
    runs.set_slice_count(slices.bin_count());
    slices.sort<OwnedSuffix>(kStage, phrases_.size(), means_, make,
                             [&](u64 slice, std::span<OwnedSuffix> suffixes, u32) {
                               runs.write(slice, runs_of(suffixes, comparer, occurrences));
                             });
  }

 private:
  void sort_next_level(SliceFile& runs) {
    Spool<PhraseId> symbols(means_.scratch_directory);
    cut(symbols);
    if (symbols.size() == 1) {
      runs.set_slice_count(1);
      return runs.write(0, std::vector<ParseRun>{{0, 1, 0, 0}});
    }
    Parse next{symbols.size(), [&](const auto& visit) { symbols.for_each_block(visit); },
               rank_phrases(
                   phrases_.size(), [&](PhraseId id) { return phrases_.key_of(phrases_[id]); },
                   [&](PhraseId a, PhraseId b) { return phrases_.compare({a, 0}, {b, 0}, ~u64{0}); }, means_),
               sdsl::int_vector<>(phrases_.size(), 0, kMostPositionBits)};
    for (PhraseId id = 0; id < phrases_.size(); ++id) {
      u64 advance = 0;
      for (const PhraseId symbol : phrases_[id].first(phrases_.length(id) - 1)) advance += parse_.advances[symbol];
      next.advances[id] = advance;
    }
    sdsl::util::bit_compress(next.advances);
    sort_parse(std::move(next), options_, means_, runs);
  }

  void cut(Spool<PhraseId>& next) {
    sdsl::bit_vector is_trigger(parse_.ranks.size(), 0);
    for (u64 symbol = 0; symbol < is_trigger.size() && parse_.length > options_.whole_parse; ++symbol) {
      const u64 mixed = (parse_.ranks[symbol] + parse_.length) * kHashMultiplier;
      is_trigger[symbol] = scale_hash((mixed ^ (mixed >> 29)) * kHashMultiplier, options_.symbol_spacing) == 0;
    }
    std::vector<PhraseId> phrase;
    PhraseId id = 0;
    const auto end_phrase = [&] {
      // Where a haplotype follows an earlier one, its phrases come in the order that they were numbered.
      ++id;
      if (id >= phrases_.size() || !std::ranges::equal(phrases_[id], phrase)) id = phrases_.intern(phrase);
      next.push_back(id);
      phrase.erase(phrase.begin(), phrase.end() - 1);
    };
    u64 done = 0;
    parse_.replay([&](std::span<const PhraseId> symbols) {
      means_.workers.report(kStage, done += symbols.size(), parse_.length);
      for (const PhraseId symbol : symbols) {
        phrase.push_back(symbol);
        if (is_trigger[symbol] && phrase.size() > 1) end_phrase();
      }
    });
    phrase.push_back(phrases_.end_symbol());
    end_phrase();
    phrases_.seal();
  }

  template <class Emit>
  void make_suffixes(PhraseId id, u32 shift, Range cells, Emit& emit) const {
    const std::span<const PhraseId> phrase = phrases_[id];
    u64 offset = 0;
    for (u32 index = 1; index < phrase.size(); offset += parse_.advances[phrase[index++ - 1]]) {
      const u64 key = phrases_.key_of(phrase.subspan(index));
      const auto cell = static_cast<i64>(key >> shift);
      if (cells.holds({cell, cell + 1})) emit(cell, OwnedSuffix{key, id, index, phrase[index - 1], offset});
    }
  }

  static std::vector<ParseRun> runs_of(std::span<OwnedSuffix> suffixes, const SuffixComparer<SymbolPhrases>& comparer,
                                       const Occurrences& occurrences) {
    std::vector<ParseRun> runs;
    const auto add = [&](PhraseId letter, Occurrences::Rows rows) {
      if (runs.empty() || letter != runs.back().symbol) runs.push_back({letter, 0, rows.first, 0});
      runs.back().rows = runs.back().rows + rows.count;
      runs.back().last = rows.last;
    };
    std::vector<Occurrences::Head> heap;
    const auto add_equal = [&](std::span<const OwnedSuffix> equal) {
      if (std::ranges::all_of(equal, [&](const OwnedSuffix& one) { return one.letter == equal[0].letter; }))
        return add(equal[0].letter, occurrences.all_rows(equal));
      occurrences.merge(equal, heap, [&](const OwnedSuffix& one, u64 begin, u64 end) {
        add(one.letter, occurrences.rows_in(one, begin, end));
      });
    };
    for (u64 first = 0, end = 0; first < suffixes.size(); first = end) {
      for (; end < suffixes.size() && suffixes[end].key == suffixes[first].key; ++end)
        occurrences.prefetch_ahead<OwnedSuffix>(suffixes, end);
      for_each_equal(suffixes.subspan(first, end - first), comparer, add_equal);
    }
    return runs;
  }

  const Parse parse_;
  const BuildOptions& options_;
  const Means& means_;
  SymbolPhrases phrases_;
};

}  // namespace

void sort_parse(Parse parse, const BuildOptions& options, const Means& means, SliceFile& runs) {
  Level(std::move(parse), options, means).sort(runs);
}

}  // namespace tseed
