#include "core/indexing/parsing/suffix_order.hpp"

#include <numeric>

#include "core/indexing/suffix_array.hpp"

namespace tseed {
namespace {

/// Visits the suffixes of phrases [first, last) whose bases, as the high bits of a word, are `wanted`.
template <class Wanted, class Visit>
void for_each_suffix(const Dictionary& dictionary, u64 first, u64 last, Wanted wanted, Visit visit) {
  for (u64 id = first; id < last; ++id) {
    const std::string_view phrase = dictionary[id];
    const u64 end = phrase.size() - (phrase.back() == kSeparator ? 1 : 0);
    const u64 owned = last_owned_offset(phrase);
    u64 bases = 0;
    for (u64 offset = end - 1; offset >= 1; --offset) {
      bases = (bases >> 2) | (u64{base_of(phrase[offset])} << 62);
      if (!wanted(bases) || offset > owned) continue;
      const u64 key = (bases & ~low_mask(64 - 2 * PhraseSuffix::kKeyBases)) |
                      (std::min(end - offset, PhraseSuffix::kKeyBases) << 4) | (u64{base_of(phrase[offset - 1])} << 1);
      visit(PhraseSuffix{key, static_cast<PhraseId>(id), static_cast<u32>(offset)});
    }
  }
}

}  // namespace

SuffixOrder::SuffixOrder(const Dictionary& dictionary, u64 long_phrase, const Means& means)
    : dictionary_(dictionary),
      long_phrase_(long_phrase),
      bucket_bits_(std::clamp(bits_for(dictionary.letters() / 1024), 4U, 22U)),
      bucket_starts_((u64{1} << bucket_bits_) + 1) {
  for_each_suffix(
      dictionary, 0, dictionary.size(), [](u64) { return true; },
      [&](const PhraseSuffix& suffix) { ++bucket_starts_[(suffix.key >> (64 - bucket_bits_)) + 1]; });
  std::partial_sum(bucket_starts_.begin(), bucket_starts_.end(), bucket_starts_.begin());

  rank_long_phrases(means.memory);
  cut_slices(means);
}

/// Each slice costs a scan of the dictionary, so they are as large as the memory allows, up to 3 bytes a letter in all.
void SuffixOrder::cut_slices(const Means& means) {
  constexpr u64 kFewestPerThread = 6;
  constexpr u64 kMostPerThread = 64;
  // For a writer's buffers, and for sorting ties.
  constexpr u64 kBytesPerThread = u64{4} << 20;
  constexpr u64 kBytesPerSuffix = sizeof(PhraseSuffix) + 2;
  const u64 threads = means.workers.threads();
  const u64 share = bucket_starts_.back() / threads;
  const u64 spare = means.memory.spare() / threads;
  const u64 size = std::clamp((spare - std::min(spare, kBytesPerThread)) / kBytesPerSuffix, share / kMostPerThread + 1,
                              share / kFewestPerThread + 1);
  u64 largest = 0;
  slice_buckets_.push_back(0);
  for (u64 bucket = 1; bucket < bucket_starts_.size(); ++bucket) {
    const u64 start = bucket_starts_[slice_buckets_.back()];
    if (bucket + 1 < bucket_starts_.size() && bucket_starts_[bucket + 1] - start <= size) continue;
    largest = std::max(largest, bucket_starts_[bucket] - start);
    slice_buckets_.push_back(bucket);
  }
  means.memory.require((largest + (threads - 1) * std::min(largest, size)) * sizeof(PhraseSuffix));
}

void SuffixOrder::rank_long_phrases(const MemoryBudget& memory) {
  constexpr char kPhraseEnd = '\0';
  std::string text;
  for (u64 id = 0; id < dictionary_.size(); ++id) {
    if (dictionary_[id].size() <= long_phrase_) continue;
    long_starts_[static_cast<PhraseId>(id)] = text.size();
    text.append(dictionary_[id]).push_back(kPhraseEnd);
  }
  memory.require(text.size() * (sizeof(i64) + sizeof(Uint48)));
  const sdsl::int_vector<> suffixes = suffix_array(text);
  long_ranks_.resize(text.size());
  for (u64 rank = 0; rank < suffixes.size(); ++rank) long_ranks_[suffixes[rank]] = rank;

  // Kasai and others' linear-time scan of common prefixes, stopped at the ends of phrases.
  std::vector<bool> equals_previous(text.size());
  for (u64 start = 0, common = 0; start < text.size(); ++start) {
    const u64 rank = long_ranks_[start];
    if (rank == 0) continue;
    const u64 other = suffixes[rank - 1];
    while (text[start + common] == text[other + common] && text[start + common] != kPhraseEnd) ++common;
    equals_previous[rank] = text[start + common] == text[other + common];
    common -= common > 0 ? 1 : 0;
  }
  for (u64 rank = 1; rank < suffixes.size(); ++rank) {
    if (equals_previous[rank]) long_ranks_[suffixes[rank]] = long_ranks_[suffixes[rank - 1]];
  }
}

int SuffixOrder::compare_past_key(const PhraseSuffix& a, const PhraseSuffix& b) const {
  const std::string_view first = dictionary_[a.phrase].substr(a.offset);
  const std::string_view second = dictionary_[b.phrase].substr(b.offset);
  if (std::min(first.size(), second.size()) <= long_phrase_) return first.compare(second);
  const u64 first_rank = long_rank(a);
  const u64 second_rank = long_rank(b);
  return first_rank < second_rank ? -1 : static_cast<int>(first_rank > second_rank);
}

/// A tandem repeat ties millions of suffixes. Each rank is looked up once and held in the key, whose order is common
/// to them all, instead of twice for every comparison.
void SuffixOrder::sort_by_rank(std::span<PhraseSuffix> long_ties) const {
  if (long_ties.empty()) return;
  const u64 order = long_ties[0].order();
  for (PhraseSuffix& suffix : long_ties) suffix.set_order(long_rank(suffix));
  // Ranks rise and fall in long stretches, which drive std::sort to its slow fallback.
  std::stable_sort(long_ties.begin(), long_ties.end(), [](const auto& a, const auto& b) { return a.key < b.key; });
  for (PhraseSuffix& suffix : long_ties) suffix.set_order(order);
}

void SuffixOrder::sort_ties(std::span<PhraseSuffix> ties) const {
  const auto equals_first = [&](const PhraseSuffix& other) { return compare_past_key(ties[0], other) == 0; };
  const bool all_equal =
      ties[0].key_length() < PhraseSuffix::kKeyBases || std::all_of(ties.begin() + 1, ties.end(), equals_first);
  if (!all_equal) {
    const auto less = [&](const PhraseSuffix& a, const PhraseSuffix& b) { return compare_past_key(a, b) < 0; };
    const auto first_long = std::partition(ties.begin(), ties.end(), [&](const PhraseSuffix& suffix) {
      return dictionary_[suffix.phrase].size() - suffix.offset <= long_phrase_;
    });
    std::sort(ties.begin(), first_long, less);
    sort_by_rank({first_long, ties.end()});
    std::inplace_merge(ties.begin(), first_long, ties.end(), less);
  }
  for (u64 i = 1; i < ties.size(); ++i) ties[i].key |= all_equal || compare_past_key(ties[i - 1], ties[i]) == 0 ? 1 : 0;
}

std::vector<PhraseSuffix> SuffixOrder::sorted_slice(u64 slice) const {
  const u64 first_bucket = slice_buckets_[slice];
  const u64 bucket_count = slice_buckets_[slice + 1] - first_bucket;
  const u32 shift = 64 - bucket_bits_;
  std::vector<u64> ends(bucket_count);
  for (u64 i = 0; i < bucket_count; ++i) ends[i] = bucket_starts_[first_bucket + i] - bucket_starts_[first_bucket];
  auto suffixes = huge_vector<PhraseSuffix>(bucket_starts_[first_bucket + bucket_count] - bucket_starts_[first_bucket]);
  for_each_suffix(
      dictionary_, 0, dictionary_.size(), [=](u64 bases) { return (bases >> shift) - first_bucket < bucket_count; },
      [&](const PhraseSuffix& suffix) { suffixes[ends[(suffix.key >> shift) - first_bucket]++] = suffix; });

  PhraseSuffix* begin = suffixes.data();
  for (const u64 end : ends) {
    std::sort(begin, suffixes.data() + end, [](const auto& a, const auto& b) { return a.key < b.key; });
    begin = suffixes.data() + end;
  }

  constexpr u64 kAhead = 16;
  const auto is_tied = [&](u64 i) {
    return i + 1 < suffixes.size() &&
           (suffixes[i].order() == suffixes[i + 1].order() || suffixes[i].order() == suffixes[i - 1].order());
  };
  for (u64 first = 0, last = 0; first < suffixes.size(); first = last) {
    for (; last < suffixes.size() && suffixes[last].order() == suffixes[first].order(); ++last) {
      if (is_tied(last + 2 * kAhead)) dictionary_.prefetch_start(suffixes[last + 2 * kAhead].phrase);
      if (is_tied(last + kAhead)) {
        const PhraseSuffix& coming = suffixes[last + kAhead];
        prefetch(dictionary_[coming.phrase].data() + coming.offset);
        prefetch(&dictionary_[coming.phrase].back());
      }
    }
    if (last - first > 1) sort_ties({&suffixes[first], last - first});
  }
  return suffixes;
}

}  // namespace tseed
