#include <numeric>

#include "core/indexing/bwt_source.hpp"
#include "core/indexing/parsing/parse_sorter.hpp"
#include "core/indexing/parsing/suffix_order.hpp"

namespace tseed {
namespace {

/// Writes the rows of equal phrase suffixes.
class RowWriter {
 public:
  RowWriter(const Occurrences& occurrences, const sdsl::bit_vector& has_several_symbols, const ReferenceMap& map,
            RunStore::Writer& writer)
      : occurrences_(occurrences), has_several_symbols_(has_several_symbols), map_(map), writer_(writer) {}

  void write(std::span<const PhraseSuffix> equal) {
    if (is_one_block(equal)) return add(equal[0], occurrences_.all_rows(equal));
    occurrences_.merge(equal, heap_, [&](const PhraseSuffix& suffix, u64 begin, u64 end) {
      const u64 runs = rows_are_alike(suffix) ? end - begin : 1;
      for (u64 i = begin; i < end; i += runs) add(suffix, occurrences_.rows_in(suffix, i, i + runs));
    });
  }

 private:
  void add(const PhraseSuffix& suffix, Occurrences::Rows rows) {
    writer_.add({rows.count, {rows.first}, {rows.last}, suffix.context(), suffix.letter()});
  }
  [[nodiscard]] bool rows_are_alike(const PhraseSuffix& suffix) const {
    return has_several_symbols_[suffix.phrase] == 0;
  }
  [[nodiscard]] i64 target_of(const PhraseSuffix& suffix) const {
    return map_.locus_key({occurrences_.first_position(suffix.phrase) + suffix.offset});
  }

  [[nodiscard]] bool is_one_block(std::span<const PhraseSuffix> equal) const {
    if (equal.size() == 1) return rows_are_alike(equal[0]);
    const auto is_like_first = [&](const PhraseSuffix& suffix) {
      return rows_are_alike(suffix) && suffix.letter() == equal[0].letter();
    };
    if (equal[0].letter() == kNoBase || !std::all_of(equal.begin(), equal.end(), is_like_first)) return false;
    const i64 target = target_of(equal[0]);
    return std::all_of(equal.begin() + 1, equal.end(), [&](const auto& suffix) { return target_of(suffix) == target; });
  }

  const Occurrences& occurrences_;
  const sdsl::bit_vector& has_several_symbols_;
  const ReferenceMap& map_;
  RunStore::Writer& writer_;
  std::vector<Occurrences::Head> heap_;
};

/// A symbol of the parse is a phrase together with where it maps in R, so the rows of one of its runs share a locus.
/// Symbol s + (their number) is the reverse complement of symbol s.
class ParsingBwtSource final : public BwtSource {
 public:
  ParsingBwtSource(const BuildOptions& options, const Means& means)
      : options_(options), means_(means), parse_(std::make_unique<Spool<PhraseId>>(means.scratch_directory)) {}

  void add_text(const Phrases& phrases, u64 offset, const MapBuilder& map) override {
    std::vector<u64> places(phrases.size());
    means_.workers.run_ranges(nullptr, phrases.size(), 1 << 12, [&](u64 begin, u64 end) {
      MapBuilder::Cursor cursor(map, offset + phrases.start(begin));
      for (u64 i = begin; i < end; ++i) {
        const std::string_view phrase = phrases[i];
        const u64 start = offset + phrases.start(i);
        // A row after a separator needs its own position, on either strand.
        places[i] = phrase.front() == kSeparator || phrase.back() == kSeparator
                        ? start
                        : cursor.signature(start, start + phrase.size());
      }
    });
    const auto hash_of = [&](u64 i) { return phrases.hash(i) ^ ((places[i] * kHashMultiplier) >> 32); };
    PhraseId symbol = 0;
    for (u64 i = 0; i < phrases.size(); ++i) {
      const auto is_same = [&](PhraseId known) {
        return places_[known] == places[i] && dictionary_.is(phrase_of_[known], phrases[i]);
      };
      // Where a haplotype follows an earlier one, its symbols come in the order that they were numbered.
      ++symbol;
      if (symbol >= places_.size() || !is_same(symbol)) {
        if (i + 1 < phrases.size()) symbols_.prefetch_slot(hash_of(i + 1));
        symbol = symbols_.number(hash_of(i), is_same);
      }
      if (symbol == places_.size()) {
        places_.push_back(places[i]);
        phrase_of_.push_back(dictionary_.intern(phrases[i], phrases.hash(i)));
      }
      parse_->push_back(symbol);
    }
  }

  void write_rows(const ReferenceMap& map, RunStore& store) override {
    add_reverse_strand();
    sdsl::bit_vector has_symbol(dictionary_.size(), 0);
    sdsl::bit_vector has_several_symbols(dictionary_.size(), 0);
    for (u64 symbol = 0; symbol < phrase_of_.size(); ++symbol) {
      has_several_symbols[phrase_of_[symbol]] = has_symbol[phrase_of_[symbol]] != 0;
      has_symbol[phrase_of_[symbol]] = true;
    }
    const Occurrences occurrences = list_occurrences();
    const SuffixOrder order(dictionary_, options_.long_phrase, means_);
    store.set_slice_count(order.slice_count());
    means_.workers.run("building the BWT", order.slice_count(), [&](u64 slice) {
      constexpr u64 kAhead = 12;
      const std::vector<PhraseSuffix> suffixes = order.sorted_slice(slice);
      RunStore::Writer writer(store, slice, map);
      RowWriter rows(occurrences, has_several_symbols, map, writer);
      for (u64 first = 0, last = 0; first < suffixes.size(); first = last) {
        do {
          if (last + 2 * kAhead < suffixes.size()) occurrences.prefetch_list(suffixes[last + 2 * kAhead].phrase);
          if (last + kAhead < suffixes.size()) occurrences.prefetch_runs(suffixes[last + kAhead].phrase);
          ++last;
        } while (last < suffixes.size() && suffixes[last].repeats_previous());
        rows.write({&suffixes[first], last - first});
      }
      writer.finish();
    });
  }

 private:
  void add_reverse_strand() {
    symbols_.seal();
    places_.release();
    std::vector<PhraseId> reversed(dictionary_.size());
    for (u64 id = 0; id < reversed.size(); ++id) {
      const std::string phrase = reverse_complement(dictionary_[id]);
      reversed[id] = dictionary_.intern(phrase, hash_bytes(phrase.data(), phrase.size()));
    }
    dictionary_.seal();
    for (u64 symbol = 0; symbol < symbols_.size(); ++symbol) phrase_of_.push_back(reversed[phrase_of_[symbol]]);
  }

  [[nodiscard]] Parse whole_parse() const {
    std::vector<PhraseId> order(dictionary_.size());
    std::iota(order.begin(), order.end(), 0);
    means_.workers.sort("sorting the phrases", order,
                        [&](PhraseId a, PhraseId b) { return dictionary_[a] < dictionary_[b]; });
    std::vector<PhraseId> ranks(order.size());
    for (u64 rank = 0; rank < order.size(); ++rank) ranks[order[rank]] = rank;

    const auto replay = [this](const auto& visit) {
      parse_->for_each_block(visit);
      std::vector<PhraseId> block;
      for (u64 end = parse_->size(); end > 0; end -= block.size()) {
        block.resize(std::min(end, Spool<PhraseId>::kBufferedItems));
        parse_->read(end - block.size(), block);
        std::reverse(block.begin(), block.end());
        for (PhraseId& symbol : block) symbol += symbols_.size();
        visit(block);
      }
    };
    Parse parse{2 * parse_->size(), replay, sdsl::int_vector<>(phrase_of_.size(), 0, bits_for(ranks.size())),
                sdsl::int_vector<>(phrase_of_.size(), 0, 32)};
    for (u64 symbol = 0; symbol < phrase_of_.size(); ++symbol) {
      parse.ranks[symbol] = ranks[phrase_of_[symbol]];
      parse.advances[symbol] = advance_of(dictionary_[phrase_of_[symbol]]);
    }
    sdsl::util::bit_compress(parse.advances);
    return parse;
  }

  Occurrences list_occurrences() {
    Spool<ParseRun> runs(means_.scratch_directory);
    sort_parse(whole_parse(), options_, means_, runs);
    parse_.reset();
    Occurrences occurrences(
        runs, dictionary_.size(), [&](PhraseId symbol) { return phrase_of_[symbol]; }, means_.memory);
    phrase_of_.release();
    return occurrences;
  }

  const BuildOptions& options_;
  const Means& means_;
  Dictionary dictionary_;
  Numbering symbols_;
  /// For each symbol, its phrase and the signature of its place.
  GrowingArray<PhraseId> phrase_of_;
  GrowingArray<u64> places_;
  /// Of the forward strand.
  std::unique_ptr<Spool<PhraseId>> parse_;
};

}  // namespace

std::unique_ptr<BwtSource> make_parsing_bwt_source(const BuildOptions& options, const Means& means) {
  return std::make_unique<ParsingBwtSource>(options, means);
}

}  // namespace tseed
