#pragma once

#include "core/decide/direct_bound.hpp"
#include "core/decide/learner.hpp"
#include "core/decide/pairing.hpp"
#include "core/emit/view.hpp"
#include "core/extend/extender.hpp"
#include "core/locate/guesser.hpp"
#include "core/locate/locator.hpp"

namespace tseed {

/// What there is to know of a read besides its letters.
struct ReadTraits {
  /// One for each letter, or null.
  const u8* qualities = nullptr;
  u64 dice = 0;
  bool is_first_mate = false;
};

/// How many single reads and pairs took each way.
struct WayCounts {
  u64 direct = 0;
  u64 searched = 0;
};

/// Takes a batch of reads through the stages that locate, extend, decide and emit.
class Aligner {
 public:
  struct Options {
    /// For reads of up to `longest_short_read` bases, and for the others.
    std::array<Profile, 2> profiles;
    i64 longest_short_read = 0;
    Encoding encoding = Encoding::kAscii;
    /// Of a seed.
    i64 min_length = 19;
    bool uses_tunnels = true;
    bool seeks_mates = true;
    /// Otherwise mates are placed each on its own.
    bool pairs_mates = true;
    /// The weight of two mates' being no proper pair.
    float apart = 0;
    /// Over kUsualMostLoci, a read that is not in a proper pair gets about so many extra rivals.
    u64 most_listed = 0;
    /// Every edit is to say whether it is known, even where that decides nothing.
    bool needs_known_edits = false;
  };

  /// A single read, or a first mate with the read after it.
  struct Fragment {
    u32 first;
    bool is_pair;
    Pairing::Choice choice;
  };

  Aligner(const Index& index, ReadBatch& batch, BatchSearch& search);
  Aligner(const Aligner&) = delete;
  Aligner& operator=(const Aligner&) = delete;

  /// Gives the reads their first places, which need nothing that is learnt. The options and the qualities must last
  /// until the batch is finished.
  const Observations& begin(std::span<const Read> reads, std::span<const ReadTraits> traits, const Options& options);
  void finish(const InsertModel& inserts, const SampleRates& sample, View& view);

  /// Instead of those two, places each single read within one window.
  void place_within(std::span<const Read> reads, std::span<const ReadTraits> traits,
                    std::span<const InsertModel::Window> windows, const Options& options, View& view);

  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] const Locator& locator() const { return locator_; }
  [[nodiscard]] WayCounts ways() const { return ways_; }

 private:
  [[nodiscard]] Inquiry read(u64 number) { return {queries_[number], found_[number]}; }
  template <class Visit>
  void for_each_read(const Fragment& fragment, Visit visit) {
    for (u32 number = fragment.first; number <= fragment.first + (fragment.is_pair ? 1 : 0); ++number)
      visit(queries_[number], found_[number]);
  }

  void load(std::span<const Read> reads, std::span<const ReadTraits> traits, const Options& options);
  void extend_guesses();
  void observe();

  bool settle_directly(Fragment& fragment);
  bool settle_pair_directly(Fragment& fragment);
  /// Looks for one mate near a candidate of the other.
  void seek_mate(const Fragment& fragment, u32 known_side, u32 candidate);

  /// The open reads work in memory that each group uses in turn, so that it stays in the cache. The second gives it
  /// back.
  void lend_memory();
  void exchange_memory();

  /// These three take the fragments that are open.
  void seed();
  void seed_uncovered_stretches();
  void find_copies();
  bool shares_phrases(const Fragment& fragment);
  void extend_requested();

  /// Also seeks each mate near the other's places, wherever that could change the choice.
  void weigh_with_mates(const Fragment& fragment);
  void decide(Fragment& fragment);
  void decide_alone(const Query& query, Candidates& found) const;
  void list_more_rivals(std::span<const Fragment> decided);
  void emit(const Fragment& fragment, View& view);

  const Index& index_;
  ReadBatch& batch_;
  const Options* options_ = nullptr;
  Model model_;
  InsertModel inserts_;
  DirectBound bound_;
  Guesser guesser_;
  Locator locator_;
  Extender extender_;
  Pairing pairing_;

  /// For each read. They keep their memory from batch to batch, so there may be more than reads.
  std::vector<Query> queries_;
  std::vector<Candidates> found_;
  std::vector<Fragment> fragments_;
  /// Those that need a search.
  std::vector<Fragment*> open_;
  std::vector<std::pair<Clues, Candidates>> shared_;
  Observations observations_;
  WayCounts ways_;

  std::vector<Request> requests_;
  std::vector<Locator::CopyRequest> copy_requests_;
  /// The batch's bases, with the reference's in place of the new substitutions of some parts.
  std::vector<u64> corrected_;
  std::vector<Range> covered_;
  std::vector<Query> listing_;
  Candidates listed_;
};

}  // namespace tseed
