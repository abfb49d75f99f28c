#include <numeric>

#include "core/indexing/parsing/parse_sorter.hpp"
#include "core/indexing/parsing/suffix_order.hpp"
#include "core/indexing/runs/bwt_source.hpp"
#include "core/indexing/runs/run_writer.hpp"
#include "core/indexing/tools/spool.hpp"

namespace tseed {
namespace {

/// Writes the rows of equal phrase suffixes.
class RowWriter {
 public:
  RowWriter(const Occurrences& occurrences, RunWriter& writer) : occurrences_(occurrences), writer_(writer) {}

  void write(std::span<const PhraseSuffix> equal) {
    if (is_one_block(equal))
      return add(equal[0], occurrences_.first_run(equal[0].phrase), occurrences_.all_rows(equal));
    occurrences_.merge(equal, heap_, [&](const PhraseSuffix& suffix, u64 begin, u64 end) {
      const u64 runs = occurrences_.is_sole_symbol(begin) ? end - begin : 1;
      for (u64 i = begin; i < end; i += runs) add(suffix, i, occurrences_.rows_in(suffix, i, i + runs));
    });
  }

 private:
  void add(const PhraseSuffix& suffix, u64 run, Occurrences::Rows rows) {
    writer_.add({rows.count,
                 {rows.first},
                 {rows.last},
                 suffix.context(),
                 suffix.letter(),
                 occurrences_.is_mixed(run),
                 occurrences_.locus_key(run, suffix.offset)});
  }

  [[nodiscard]] bool is_one_block(std::span<const PhraseSuffix> equal) const {
    const u64 first_run = occurrences_.first_run(equal[0].phrase);
    if (equal.size() == 1) return occurrences_.is_sole_symbol(first_run);
    const std::optional<i64> key = occurrences_.locus_key(first_run, equal[0].offset);
    return key && equal[0].letter() != kNoBase && std::ranges::all_of(equal, [&](const PhraseSuffix& suffix) {
             const u64 run = occurrences_.first_run(suffix.phrase);
             return occurrences_.is_sole_symbol(run) && suffix.letter() == equal[0].letter() &&
                    occurrences_.locus_key(run, suffix.offset) == key;
           });
  }

  const Occurrences& occurrences_;
  RunWriter& writer_;
  std::vector<Occurrences::Head> heap_;
};

/// A symbol of the parse is a phrase together with where it maps in R, so the rows of one of its runs share a locus.
/// But the places of a satellite's phrase interleave, and would cut the runs down to single rows. So once a phrase is
/// crowded with places, the haplotypes have one mixed symbol for it.
/// Symbol s + (their number) is the reverse complement of symbol s.
class ParsingBwtSource final : public BwtSource {
 public:
  ParsingBwtSource(const BuildOptions& options, const Means& means)
      : options_(options), means_(means), parse_(std::make_unique<Spool<PhraseId>>(means.scratch_directory)) {}

  void add_text(Phrases phrases, u64 offset, bool is_reference, const MapBuilder& map) override {
    settle();
    std::vector<u64> places(phrases.size());
    means_.workers.run_ranges(nullptr, phrases.size(), 1 << 12, [&](u64 begin, u64 end) {
      MapBuilder::Cursor cursor(map, offset + phrases[begin].start);
      for (u64 i = begin; i < end; ++i) {
        const Phrase phrase = phrases[i];
        const u64 start = offset + phrase.start;
        // A row after a separator needs its own position, on either strand.
        places[i] = has_separator(phrase) ? start + 1 : cursor.signature(start, start + phrase.length) | 1;
      }
    });
    batch_ = Batch{std::move(phrases), std::move(places), is_reference};
    numbering_ = means_.workers.start([this] { number_symbols(*batch_); });
  }

  void settle() override {
    if (numbering_.valid()) numbering_.get();
    batch_.reset();
  }

  [[nodiscard]] u64 scratch_bytes() override {
    settle();
    return parse_->size() * sizeof(PhraseId);
  }

  void write_rows(const ReferenceMap& map, RunStore& store) override {
    settle();
    dictionary_.seal(means_.workers);
    symbols_.seal();
    Occurrences occurrences = list_occurrences();
    occurrences.find_loci([&](PhraseId id) { return dictionary_[id].length; }, map, means_.workers);
    const SuffixOrder order(dictionary_, options_, means_);
    store.set_slice_count(order.slice_count());
    std::vector<RunWriter> writers(means_.workers.threads(), RunWriter(store, map));
    order.sort([&](u64 slice, std::span<const PhraseSuffix> suffixes, u32 thread) {
      RowWriter rows(occurrences, writers[thread]);
      for (u64 first = 0, last = 0; first < suffixes.size(); first = last) {
        do {
          occurrences.prefetch_ahead(suffixes, last++);
        } while (last < suffixes.size() && suffixes[last].repeats_previous());
        rows.write(suffixes.subspan(first, last - first));
      }
      writers[thread].end_slice(slice);
    });
    for (RunWriter& writer : writers) writer.finish();
  }

 private:
  /// The place of a mixed symbol. No other is 0.
  static constexpr u64 kAnyPlace = 0;

  struct Batch {
    Phrases phrases;
    std::vector<u64> places;
    bool is_reference;
  };

  static bool has_separator(const Phrase& phrase) { return phrase.starts_with_separator || phrase.ends_with_separator; }
  static u64 symbol_hash(u64 phrase_hash, u64 place) { return phrase_hash ^ ((place * kHashMultiplier) >> 32); }

  /// Numbers are given in the text's order, so this is work for one thread.
  void number_symbols(const Batch& batch) {
    const auto& [phrases, places, is_reference] = batch;
    constexpr u64 kAhead = 8;
    PhraseId symbol = 0;
    for (u64 i = 0; i < phrases.size(); ++i) {
      const Phrase phrase = phrases[i];
      // Where a haplotype follows an earlier one, its symbols come in the order that they were numbered.
      ++symbol;
      const bool has_next_phrase =
          symbol < places_.size() && dictionary_.is(phrase_of_[symbol], phrases.bases(), phrase);
      if (symbol >= places_.size() && i + kAhead < phrases.size()) {
        dictionary_.prefetch_slot(phrases.hash(i + kAhead));
        symbols_.prefetch_slot(symbol_hash(phrases.hash(i + kAhead), places[i + kAhead]));
      }
      const PhraseId id =
          has_next_phrase ? phrase_of_[symbol] : dictionary_.intern(phrases.bases(), phrase, phrases.hash(i));
      if (id == symbol_counts_.size()) symbol_counts_.push_back(0);
      const bool is_mixed = !is_reference && symbol_counts_[id] > options_.crowded_phrase && !has_separator(phrase);
      const u64 place = is_mixed ? kAnyPlace : places[i];
      if (!has_next_phrase || places_[symbol] != place) symbol = intern_symbol(id, place, phrases.hash(i));
      parse_->push_back(symbol);
    }
  }

  PhraseId intern_symbol(PhraseId phrase, u64 place, u64 phrase_hash) {
    const PhraseId symbol = symbols_.number(symbol_hash(phrase_hash, place), [&](PhraseId known) {
      return places_[known] == place && phrase_of_[known] == phrase;
    });
    if (symbol == places_.size()) {
      places_.push_back(place);
      phrase_of_.push_back(phrase);
      symbol_counts_.data()[phrase] += symbol_counts_[phrase] < 255 ? 1 : 0;
    }
    return symbol;
  }

  [[nodiscard]] PhraseId phrase_of(u64 symbol) const {
    return symbol < symbols_.size() ? phrase_of_[symbol]
                                    : phrase_of_[symbol - symbols_.size()] + dictionary_.forward_count();
  }

  [[nodiscard]] Parse whole_parse() const {
    const auto first_base = [&](PhraseId id) {
      return PhrasePlace{id, dictionary_[id].starts_with_separator ? 1U : 0U};
    };
    const std::vector<PhraseId> ranks = rank_phrases(
        dictionary_.size(),
        [&](PhraseId id) {
          const u64 offset = first_base(id).offset;
          return ((1 - offset) << 63) | (PhraseSuffix::key_at(dictionary_, dictionary_[id], offset) >> 1);
        },
        [&](PhraseId a, PhraseId b) { return dictionary_.compare(first_base(a), first_base(b), ~u64{0}); }, means_);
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
    const u64 count = 2 * symbols_.size();
    Parse parse{2 * parse_->size(), replay, huge_vector<PhraseId>(count), sdsl::int_vector<>(count, 0, 32)};
    for (u64 symbol = 0; symbol < count; ++symbol) {
      parse.ranks[symbol] = ranks[phrase_of(symbol)];
      parse.advances[symbol] = advance_of(dictionary_[phrase_of(symbol)]);
    }
    sdsl::util::bit_compress(parse.advances);
    return parse;
  }

  Occurrences list_occurrences() {
    sdsl::bit_vector is_mixed(symbols_.size(), 0);
    sdsl::bit_vector is_sole(symbols_.size(), 0);
    for (u64 symbol = 0; symbol < symbols_.size(); ++symbol) {
      is_mixed[symbol] = places_[symbol] == kAnyPlace;
      is_sole[symbol] = symbol_counts_[phrase_of_[symbol]] == 1;
    }
    places_.release();
    symbol_counts_.release();
    SliceFile runs(means_.scratch_directory);
    sort_parse(whole_parse(), options_, means_, runs);
    parse_.reset();
    const auto meaning_of = [&](PhraseId symbol) {
      const u64 forward = symbol - (symbol < symbols_.size() ? 0 : symbols_.size());
      return Occurrences::Meaning{phrase_of(symbol), is_mixed[forward] != 0, is_sole[forward] != 0};
    };
    Occurrences occurrences(runs, dictionary_.size(), meaning_of, means_);
    phrase_of_.release();
    return occurrences;
  }

  const BuildOptions& options_;
  const Means& means_;
  Dictionary dictionary_;
  /// For each phrase of the forward strand, up to 255.
  GrowingArray<u8> symbol_counts_;
  Numbering symbols_;
  /// For each symbol of the forward strand, its phrase and the signature of its place.
  GrowingArray<PhraseId> phrase_of_;
  GrowingArray<u64> places_;
  /// Of the forward strand.
  std::unique_ptr<Spool<PhraseId>> parse_;
  std::optional<Batch> batch_;
  /// Last, so that its work ends before anything that it uses is destroyed.
  std::future<void> numbering_;
};

}  // namespace

std::unique_ptr<BwtSource> make_parsing_bwt_source(const BuildOptions& options, const Means& means) {
  return std::make_unique<ParsingBwtSource>(options, means);
}

}  // namespace tseed
