#include "core/indexing/parsing/occurrences.hpp"

#include <atomic>
#include <numeric>

namespace tseed {
namespace {

constexpr u64 kPiece = 1 << 16;

/// Sorts the suffixes of the parse by prefix doubling (Manber and Myers, 1993), which threads can share: a group of
/// suffixes that agree so far is split by the ranks found that far ahead.
class ParseSorter {
 public:
  ParseSorter(const Parse& parse, std::vector<Occurrences::List>& lists, const Workers& workers)
      : suffixes(huge_vector<Uint48>(parse.phrases.size())),
        ranks(huge_vector<Uint48>(parse.phrases.size())),
        borders_(parse.phrases.size() + 1) {
    group_by_phrase(parse, lists, workers);
    for (u64 ahead = 1; true; ahead *= 2) {
      // Ranks are only read in the first pass and only written in the second.
      std::atomic<u64> unsorted{0};
      workers.report("sorting the parse", suffixes.size() - last_unsorted_, suffixes.size());
      workers.run(nullptr, pieces_.size() - 1, [&](u64 i) { unsorted += split(pieces_[i], pieces_[i + 1], ahead); });
      if (unsorted == 0) break;
      workers.run(nullptr, pieces_.size() - 1, [&](u64 i) { rerank(pieces_[i], pieces_[i + 1]); });
      last_unsorted_ = unsorted;
    }
  }

  std::vector<Uint48> suffixes;
  /// One more than the start of the suffix's group, which leaves 0 for the end of the parse.
  std::vector<Uint48> ranks;

 private:
  enum Border : u8 { kNone, kOld, kNew };

  void group_by_phrase(const Parse& parse, std::vector<Occurrences::List>& lists, const Workers& workers) {
    std::vector<PhraseId> order(lists.size());
    std::iota(order.begin(), order.end(), 0);
    workers.sort("sorting the phrases", order,
                 [&](PhraseId a, PhraseId b) { return parse.dictionary[a] < parse.dictionary[b]; });
    std::vector<u64> counts(lists.size());
    for (const PhraseId id : parse.phrases) ++counts[id];
    u64 start = 0;
    for (const PhraseId id : order) {
      if (start >= pieces_.back() + kPiece) pieces_.push_back(start);
      lists[id].begin = lists[id].end = start;
      borders_[start] = kOld;
      start += counts[id];
    }
    pieces_.push_back(start);
    for (u64 i = 0; i < parse.phrases.size(); ++i) {
      Occurrences::List& list = lists[parse.phrases[i]];
      suffixes[list.end] = i;
      ranks[i] = list.begin + 1;
      list.end = list.end + 1;
    }
    last_unsorted_ = start;
  }

  /// Returns how many suffixes were in groups of more than one.
  u64 split(u64 begin, u64 end, u64 ahead) {
    struct Keyed {
      u64 key;
      u64 suffix;
    };
    std::vector<Keyed> group;
    u64 unsorted = 0;
    for (u64 first = begin, last = begin; first < end; first = last) {
      for (++last; last < end && borders_[last] == kNone;) ++last;
      if (last - first == 1) continue;
      unsorted += last - first;
      group.resize(last - first);
      for (u64 i = 0; i < group.size(); ++i) {
        const u64 suffix = suffixes[first + i];
        group[i] = {suffix + ahead < ranks.size() ? u64{ranks[suffix + ahead]} : 0, suffix};
      }
      const auto by_key = [](const Keyed& a, const Keyed& b) { return a.key < b.key; };
      if (!std::is_sorted(group.begin(), group.end(), by_key)) std::sort(group.begin(), group.end(), by_key);
      for (u64 i = 0; i < group.size(); ++i) {
        suffixes[first + i] = group[i].suffix;
        if (i > 0 && group[i].key != group[i - 1].key) borders_[first + i] = kNew;
      }
    }
    return unsorted;
  }

  void rerank(u64 begin, u64 end) {
    u64 new_rank = 0;
    for (u64 i = begin; i < end; ++i) {
      if (borders_[i] != kNone) {
        new_rank = borders_[i] == kNew ? i + 1 : 0;
        borders_[i] = kOld;
      }
      if (new_rank != 0) ranks[suffixes[i]] = new_rank;
    }
  }

  std::vector<Border> borders_;
  /// Starts of groups that divide the work.
  std::vector<u64> pieces_{0};
  u64 last_unsorted_ = 0;
};

void summarise(Occurrences& occurrences, u64 id, u64 length, const ReferenceMap& map) {
  Occurrences::List& list = occurrences.lists[id];
  list.first_position = occurrences.positions[list.begin];
  list.last_position = occurrences.positions[list.end - 1];
  list.first_follower = occurrences.followers[list.begin];
  list.last_follower = occurrences.followers[list.end - 1];
  list.has_one_locus = true;
  for (u64 i = list.begin + 1; i < list.end && list.has_one_locus; ++i) {
    list.has_one_locus = map.agree({list.first_position + 1}, {occurrences.positions[i] + 1}, length);
  }
}

}  // namespace

Occurrences list_occurrences(Parse& parse, const ReferenceMap& map, const Workers& workers) {
  const u64 size = parse.phrases.size();
  Occurrences occurrences;
  occurrences.lists = huge_vector<Occurrences::List>(parse.dictionary.size());
  ParseSorter sorter(parse, occurrences.lists, workers);

  occurrences.followers = huge_vector<Uint48>(size);
  workers.run_ranges(nullptr, size, kPiece, [&](u64 begin, u64 end) {
    for (u64 i = begin; i < end; ++i) {
      const u64 next = sorter.suffixes[i] + 1;
      occurrences.followers[i] = next < size ? u64{sorter.ranks[next]} : 0;
    }
  });

  std::vector<Uint48> starts = std::move(sorter.ranks);
  std::vector<u32> advances(parse.dictionary.size());
  for (u64 id = 0; id < advances.size(); ++id) advances[id] = static_cast<u32>(advance_of(parse.dictionary[id]));
  for (u64 i = 0, start = 0; i < size; start += advances[parse.phrases[i++]]) starts[i] = start;
  release(parse.phrases);
  occurrences.positions = std::move(sorter.suffixes);
  workers.run_ranges(nullptr, size, kPiece, [&](u64 begin, u64 end) {
    for (u64 i = begin; i < end; ++i) occurrences.positions[i] = starts[occurrences.positions[i]];
  });

  workers.run_ranges("placing the phrases", occurrences.lists.size(), 1 << 10, [&](u64 begin, u64 end) {
    for (u64 id = begin; id < end; ++id) summarise(occurrences, id, last_owned_offset(parse.dictionary[id]), map);
  });
  return occurrences;
}

}  // namespace tseed
