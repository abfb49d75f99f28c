#pragma once

#include <cmath>
#include <compare>
#include <unordered_map>
#include <vector>

#include "core/indexing/means.hpp"
#include "core/indexing/parsing/numbering.hpp"

namespace tseed {

/// Compares suffixes of phrases, in bounded time.
///
/// A long phrase is a tandem repeat or a run of one letter, whose suffixes would take quadratic time to compare. So
/// those that start at a difference cover of offsets are ranked beforehand (Burkhardt and Kärkkäinen, 2003). Any two
/// suffixes come to ranked ones together, within one period of the cover.
///
/// The phrases must have size(), length(id), and compare(place, place, limit), which looks at that many letters or up
/// to the ends. Of two suffixes that agree as far as one goes, that one is the less.
template <class AnyPhrases>
class SuffixComparer {
 public:
  SuffixComparer(const AnyPhrases& phrases, u64 long_phrase, const Means& means)
      : phrases_(phrases),
        long_phrase_(long_phrase),
        side_(std::min(static_cast<u32>(std::sqrt(long_phrase)), kLargestSide)) {
    u64 count = 0;
    for (PhraseId id = 0; id < phrases.size(); ++id) {
      if (phrases.length(id) <= long_phrase) continue;
      first_samples_[id] = count;
      count += divide_up(phrases.length(id), period()) * per_period();
    }
    if (count >> 32 != 0) throw Error(Fault::kLimit, "the collection's exact tandem repeats are over the limit");
    means.memory.require(count * kBytesPerSample);
    ranks_.resize(count);
    rank_samples(means.workers);
  }

  /// While they are ranked. One letter in eight is a sample.
  static constexpr u64 kBytesPerSample = 24;

  std::strong_ordering operator()(PhrasePlace a, PhrasePlace b) const {
    const std::strong_ordering order = phrases_.compare(a, b, period());
    const u64 shorter = order != 0 ? 0 : std::min(letters_from(a), letters_from(b));
    if (shorter < period()) return order;
    if (shorter <= long_phrase_) return phrases_.compare(a, b, long_phrase_ + 1);
    // One comes to the first side of a period as the other comes to a multiple of the side.
    const u32 apart = (b.offset % period() + period() - a.offset % period()) % period();
    const u32 skipped = ((side_ - apart % side_) % side_ + period() - a.offset % period()) % period();
    return ranks_[sample_at({a.phrase, a.offset + skipped})] <=> ranks_[sample_at({b.phrase, b.offset + skipped})];
  }

 private:
  static constexpr u32 kLargestSide = 16;

  struct Sample {
    u64 key;
    PhrasePlace place;
  };

  [[nodiscard]] u32 period() const { return side_ * side_; }
  [[nodiscard]] u32 per_period() const { return 2 * side_ - 1; }
  [[nodiscard]] u64 letters_from(PhrasePlace place) const { return phrases_.length(place.phrase) - place.offset; }
  [[nodiscard]] u64 sample_at(PhrasePlace place) const {
    const u32 within = place.offset % period();
    return first_samples_.at(place.phrase) + u64{place.offset / period()} * per_period() +
           (within < side_ ? within : side_ - 1 + within / side_);
  }

  /// By prefix doubling (Manber and Myers), until a round tells no more of them apart.
  void rank_samples(const Workers& workers) {
    std::vector<Sample> samples;
    samples.reserve(ranks_.size());
    for (const auto& [id, first] : first_samples_) {
      for (u64 offset = 0; offset < phrases_.length(id); offset += offset % period() < side_ ? 1 : side_)
        samples.push_back({0, {id, static_cast<u32>(offset)}});
    }
    const auto rank_by = [&](auto less) {
      workers.sort(nullptr, samples, less);
      u32 rank = 0;
      for (u64 i = 0; i < samples.size(); ++i)
        ranks_[sample_at(samples[i].place)] = rank += i == 0 || less(samples[i - 1], samples[i]) ? 1 : 0;
      return rank;
    };
    u32 distinct =
        rank_by([&](const Sample& a, const Sample& b) { return phrases_.compare(a.place, b.place, period()) < 0; });
    for (u64 known = period(), before = 0; distinct != before && distinct != samples.size(); known *= 2) {
      for (Sample& sample : samples) {
        const u64 own = sample_at(sample.place);
        sample.key = (u64{ranks_[own]} << 32) |
                     (letters_from(sample.place) > known ? ranks_[own + known / period() * per_period()] : 0);
      }
      before = std::exchange(distinct, rank_by([](const Sample& a, const Sample& b) { return a.key < b.key; }));
    }
  }

  const AnyPhrases& phrases_;
  u64 long_phrase_;
  u32 side_;
  std::unordered_map<PhraseId, u64> first_samples_;
  /// From 1 up. Equal suffixes have equal ranks.
  std::vector<u32> ranks_;
};

/// Along a tandem repeat, suffixes that start alike only rise or only fall. So such stretches are found and merged.
template <class Suffix, class Less>
void sort_many_ties(std::span<Suffix> ties, Less less) {
  std::sort(ties.begin(), ties.end(), [](const Suffix& a, const Suffix& b) {
    return std::pair{a.place().phrase, a.place().offset} < std::pair{b.place().phrase, b.place().offset};
  });
  // The starts of sorted stretches, each over twice as long as the next.
  std::vector<decltype(ties.begin())> starts;
  for (auto end = ties.begin(); end != ties.end();) {
    starts.push_back(end);
    end = std::is_sorted_until(end, ties.end(), [&](const Suffix& a, const Suffix& b) { return less(b, a); });
    std::reverse(starts.back(), end);
    end = std::is_sorted_until(end - 1, ties.end(), less);
    for (; starts.size() > 1 && (end == ties.end() || starts.back() - starts.end()[-2] <= 2 * (end - starts.back()));
         starts.pop_back())
      std::inplace_merge(starts.end()[-2], starts.back(), end, less);
  }
}

/// Takes suffixes that agree in their first letters, and calls visit(some) for the equal ones, in order.
template <class Suffix, class Compare, class Visit>
void for_each_equal(std::span<Suffix> ties, const Compare& compare, Visit visit) {
  const auto equals = [&](const Suffix& a, const Suffix& b) { return compare(a.place(), b.place()) == 0; };
  // Most often they come from versions of one phrase.
  if (std::all_of(ties.begin() + 1, ties.end(), [&](const Suffix& other) { return equals(ties[0], other); }))
    return visit(ties);
  const auto less = [&](const Suffix& a, const Suffix& b) { return compare(a.place(), b.place()) < 0; };
  constexpr u64 kManyTies = 256;
  if (ties.size() < kManyTies) {
    std::sort(ties.begin(), ties.end(), less);
  } else {
    sort_many_ties(ties, less);
  }
  for (u64 first = 0, end = 1; first < ties.size(); first = end++) {
    while (end < ties.size() && equals(ties[first], ties[end])) ++end;
    visit(ties.subspan(first, end - first));
  }
}

/// Each phrase's place in the order of them all. Equal ones share it. `key_of` must agree with `compare`.
template <class KeyOf, class Compare>
std::vector<PhraseId> rank_phrases(u64 count, KeyOf key_of, Compare compare, const Means& means) {
  struct Keyed {
    u64 key;
    PhraseId id;
    bool is_new;
  };
  constexpr u64 kPiece = 1 << 14;
  means.memory.require(count * (sizeof(Keyed) + sizeof(PhraseId)));
  std::vector<Keyed> order = huge_vector<Keyed>(count);
  means.workers.run_ranges(nullptr, count, kPiece, [&](PhraseId begin, PhraseId end) {
    for (PhraseId id = begin; id < end; ++id) order[id] = {key_of(id), id, false};
  });
  const auto less = [&](const Keyed& a, const Keyed& b) {
    return a.key != b.key ? a.key < b.key : compare(a.id, b.id) < 0;
  };
  means.workers.sort("sorting the parse", order, less);
  means.workers.run_ranges(nullptr, count, kPiece, [&](u64 begin, u64 end) {
    for (u64 i = std::max<u64>(begin, 1); i < end; ++i) order[i].is_new = less(order[i - 1], order[i]);
  });
  std::vector<PhraseId> ranks = huge_vector<PhraseId>(count);
  PhraseId rank = 0;
  for (const Keyed& phrase : order) ranks[phrase.id] = rank += phrase.is_new ? 1 : 0;
  return ranks;
}

}  // namespace tseed
