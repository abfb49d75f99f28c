#include "core/indexing/parsing/parse_sorter.hpp"

#include <optional>
#include <sdsl/qsufsort.hpp>
#include <sdsl/rank_support_v5.hpp>
#include <utility>

#include "core/indexing/parsing/phrases.hpp"

namespace tseed {
namespace {

constexpr const char* kStage = "sorting the parse";

/// A suffix that a phrase of symbols owns, with the symbol before it.
struct OwnedSuffix {
  PhraseId phrase;
  PhraseId letter;
  /// Of that symbol.
  Uint48 offset;
  bool repeats_previous;
};

/// One level: a parse is cut after each trigger, a symbol that a hash of its rank picks, and ends with a symbol of its
/// own that sorts first. A phrase starts with the trigger that ended the one before.
class Level {
 public:
  Level(Parse parse, const BuildOptions& options, const Means& means)
      : parse_(std::move(parse)),
        options_(options),
        means_(means),
        end_symbol_(parse_.ranks.size()),
        phrases_(means.scratch_directory),
        suffixes_(means.scratch_directory) {}

  void sort(Spool<ParseRun>& runs) {
    Parse next = sort_dictionary(cut());
    sdsl::util::clear(parse_.ranks);
    sdsl::util::clear(parse_.advances);
    const u64 phrase_count = next.ranks.size();
    std::optional<Spool<ParseRun>> next_runs(means_.scratch_directory);
    if (phrases_.size() == 1) {
      next_runs->push_back({0, 1, 0, 0});
    } else {
      next.length = phrases_.size();
      next.replay = [&](const auto& visit) { phrases_.for_each_block(visit); };
      sort_parse(std::move(next), options_, means_, *next_runs);
    }
    const Occurrences occurrences(*next_runs, phrase_count, [](PhraseId symbol) { return symbol; }, means_.memory);
    next_runs.reset();
    write_runs(occurrences, runs);
  }

 private:
  /// In the text that is sorted, 0 ends the text and 1 a phrase.
  static constexpr u64 kPhraseEnd = 1;
  [[nodiscard]] u64 sort_key(PhraseId symbol) const { return symbol == end_symbol_ ? 2 : parse_.ranks[symbol] + 3; }
  [[nodiscard]] u64 advance(PhraseId symbol) const { return symbol == end_symbol_ ? 0 : parse_.advances[symbol]; }

  BasicDictionary<PhraseId> cut() {
    sdsl::bit_vector is_trigger(end_symbol_, 0);
    for (u64 symbol = 0; symbol < end_symbol_ && parse_.length > options_.whole_parse; ++symbol) {
      const u64 mixed = (parse_.ranks[symbol] + parse_.length) * kHashMultiplier;
      is_trigger[symbol] = scale_hash((mixed ^ (mixed >> 29)) * kHashMultiplier, options_.symbol_spacing) == 0;
    }
    BasicDictionary<PhraseId> dictionary;
    std::vector<PhraseId> phrase;
    const auto end_phrase = [&] {
      phrases_.push_back(dictionary.intern(phrase, hash_bytes(phrase.data(), phrase.size() * sizeof(PhraseId))));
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
    phrase.push_back(end_symbol_);
    end_phrase();
    dictionary.seal();
    return dictionary;
  }

  /// Lists the owned suffixes in order, and returns the next level's symbols.
  Parse sort_dictionary(const BasicDictionary<PhraseId>& dictionary) {
    // The faster sort keeps a sign in each number.
    const u64 largest = std::max<u64>(dictionary.letters() + dictionary.size(), end_symbol_) + 4;
    return largest < u64{1} << 30 && options_.position_bits <= 32
               ? sort_dictionary<sdsl::int_vector<32>>(dictionary, 32)
               : sort_dictionary<sdsl::int_vector<>>(dictionary, bits_for(largest) + 1);
  }

  template <class Numbers>
  Parse sort_dictionary(const BasicDictionary<PhraseId>& dictionary, u8 width) {
    const u64 size = dictionary.letters() + dictionary.size() + 1;
    means_.memory.require(size * (3 * width + 4) / 8 + dictionary.size() * 2 * sizeof(u64));
    Numbers text(size, 0, width);
    sdsl::bit_vector starts(size, 0);
    for (u64 id = 0, at = 0; id < dictionary.size(); ++id) {
      starts[at] = true;
      for (const PhraseId symbol : dictionary[id]) text[at++] = sort_key(symbol);
      text[at++] = kPhraseEnd;
    }
    Numbers order;
    sdsl::bit_vector repeats;
    {
      Numbers inverse = text;
      sdsl::qsufsort::sorter<Numbers>().do_sort(order, inverse);
      repeats = find_repeats(text, order, inverse);
    }
    sdsl::util::clear(text);
    return list_suffixes(dictionary, order, repeats, starts);
  }

  /// For each rank, whether that suffix equals the one before up to its phrase's end. This is Kasai and others' scan.
  template <class Numbers>
  static sdsl::bit_vector find_repeats(const Numbers& text, const Numbers& order, const Numbers& inverse) {
    sdsl::bit_vector repeats(text.size(), 0);
    for (u64 start = 0, common = 0; start + 1 < text.size(); ++start) {
      const u64 other = order[inverse[start] - 1];
      while (text[start + common] == text[other + common] && text[start + common] != kPhraseEnd) ++common;
      repeats[inverse[start]] = text[start + common] == text[other + common];
      common -= common > 0 ? 1 : 0;
    }
    return repeats;
  }

  template <class Numbers>
  Parse list_suffixes(const BasicDictionary<PhraseId>& dictionary, const Numbers& order,
                      const sdsl::bit_vector& repeats, const sdsl::bit_vector& starts) {
    Parse next;
    next.ranks = sdsl::int_vector<>(dictionary.size(), 0, bits_for(dictionary.size()));
    next.advances = sdsl::int_vector<>(dictionary.size(), 0, kMostPositionBits);
    // At each place in the sorted text, how far into its phrase the symbol before it starts.
    sdsl::int_vector<> offsets(order.size(), 0, kMostPositionBits);
    for (u64 id = 0, at = 0; id < dictionary.size(); ++id, at += 2) {
      u64 offset = 0;
      for (const PhraseId symbol : dictionary[id].first(dictionary[id].size() - 1)) {
        offsets[++at] = offset;
        offset += advance(symbol);
      }
      next.advances[id] = offset;
    }
    sdsl::util::bit_compress(next.advances);

    const sdsl::rank_support_v5<> starts_before(&starts);
    u64 rank = 0;
    bool repeats_phrase = false;
    bool repeats_suffix = false;
    for (u64 i = 1; i < order.size(); ++i) {
      if (i % (1 << 20) == 0) means_.workers.report(kStage, i, order.size());
      repeats_phrase = repeats_phrase && repeats[i];
      repeats_suffix = repeats_suffix && repeats[i];
      const u64 at = order[i];
      const auto id = static_cast<PhraseId>(starts_before(at + 1) - 1);
      const std::span<const PhraseId> phrase = dictionary[id];
      const u64 index = at - id - (phrase.data() - dictionary[0].data());
      if (index == 0) {
        next.ranks[id] = std::exchange(repeats_phrase, true) ? rank - 1 : rank++;
      } else if (index < phrase.size()) {
        suffixes_.push_back({id, phrase[index - 1], u64{offsets[at]}, std::exchange(repeats_suffix, true)});
      }
    }
    return next;
  }

  void write_runs(const Occurrences& occurrences, Spool<ParseRun>& runs) const {
    ParseRun open{end_symbol_, 0, 0, 0};
    const auto add = [&](PhraseId letter, Occurrences::Rows rows) {
      if (letter != open.symbol) {
        if (open.rows > 0) runs.push_back(open);
        open = {letter, 0, rows.first, 0};
      }
      open.rows = open.rows + rows.count;
      open.last = rows.last;
    };
    std::vector<OwnedSuffix> equal;
    std::vector<Occurrences::Head> heap;
    const auto write_equal = [&] {
      if (std::all_of(equal.begin(), equal.end(),
                      [&](const OwnedSuffix& one) { return one.letter == equal[0].letter; })) {
        add(equal[0].letter, occurrences.all_rows<OwnedSuffix>(equal));
      } else {
        occurrences.merge<OwnedSuffix>(equal, heap, [&](const OwnedSuffix& one, u64 begin, u64 end) {
          add(one.letter, occurrences.rows_in(one, begin, end));
        });
      }
      equal.clear();
    };
    u64 done = 0;
    suffixes_.for_each_block([&](std::span<const OwnedSuffix> block) {
      means_.workers.report(kStage, done += block.size(), suffixes_.size());
      for (const OwnedSuffix& suffix : block) {
        if (!suffix.repeats_previous && !equal.empty()) write_equal();
        equal.push_back(suffix);
      }
    });
    write_equal();
    runs.push_back(open);
  }

  Parse parse_;
  const BuildOptions& options_;
  const Means& means_;
  PhraseId end_symbol_;
  /// The next level's parse.
  Spool<PhraseId> phrases_;
  Spool<OwnedSuffix> suffixes_;
};

}  // namespace

void sort_parse(Parse parse, const BuildOptions& options, const Means& means, Spool<ParseRun>& runs) {
  Level(std::move(parse), options, means).sort(runs);
}

}  // namespace tseed
