#include "core/indexing/bwt_source.hpp"
#include "core/indexing/parsing/occurrences.hpp"
#include "core/indexing/parsing/suffix_order.hpp"

namespace tseed {
namespace {

/// Writes the rows of equal phrase suffixes, which are their phrases' occurrences in the order of what follows
/// (Kuhnle and others, 2020).
class RowMerger {
 public:
  RowMerger(const Occurrences& occurrences, const ReferenceMap& map, RunStore::Writer& writer)
      : occurrences_(occurrences), map_(map), writer_(writer) {}

  void write(std::span<const PhraseSuffix> equal) {
    if (is_one_block(equal)) {
      write_block(equal);
    } else {
      merge(equal);
    }
  }

 private:
  /// What is left of one phrase's occurrences.
  struct Head {
    u64 follower;
    u64 next;
    const PhraseSuffix* suffix;
  };

  [[nodiscard]] const Occurrences::List& list_of(const PhraseSuffix& suffix) const {
    return occurrences_.lists[suffix.phrase];
  }
  [[nodiscard]] bool rows_are_alike(const PhraseSuffix& suffix) const {
    return list_of(suffix).has_one_locus && suffix.letter() != kNoBase;
  }
  [[nodiscard]] i64 target_of(const PhraseSuffix& suffix) const {
    return map_.target({list_of(suffix).first_position + suffix.offset});
  }

  [[nodiscard]] bool is_one_block(std::span<const PhraseSuffix> equal) const {
    const auto is_like_first = [&](const PhraseSuffix& suffix) {
      return rows_are_alike(suffix) && suffix.letter() == equal[0].letter();
    };
    if (!std::all_of(equal.begin(), equal.end(), is_like_first)) return false;
    if (equal.size() == 1) return true;
    const i64 target = target_of(equal[0]);
    return std::all_of(equal.begin() + 1, equal.end(), [&](const auto& suffix) { return target_of(suffix) == target; });
  }

  void write_block(std::span<const PhraseSuffix> equal) {
    u64 rows = 0;
    const PhraseSuffix* first = equal.data();
    const PhraseSuffix* last = equal.data();
    for (const PhraseSuffix& suffix : equal) {
      const Occurrences::List& list = list_of(suffix);
      rows += list.end - list.begin;
      if (list.first_follower < list_of(*first).first_follower) first = &suffix;
      if (list.last_follower > list_of(*last).last_follower) last = &suffix;
    }
    writer_.add({rows,
                 {list_of(*first).first_position + first->offset},
                 {list_of(*last).last_position + last->offset},
                 first->context(),
                 first->letter()});
  }

  void merge(std::span<const PhraseSuffix> equal) {
    const auto comes_later = [](const Head& a, const Head& b) { return a.follower > b.follower; };
    for (const PhraseSuffix& suffix : equal) {
      heap_.push_back({list_of(suffix).first_follower, list_of(suffix).begin, &suffix});
    }
    std::make_heap(heap_.begin(), heap_.end(), comes_later);
    while (!heap_.empty()) {
      std::pop_heap(heap_.begin(), heap_.end(), comes_later);
      const Head head = heap_.back();
      heap_.pop_back();
      const Occurrences::List& list = list_of(*head.suffix);
      u64 stop = list.end;
      if (!heap_.empty() && heap_.front().follower < list.last_follower) {
        const Uint48* followers = occurrences_.followers.data();
        stop = std::lower_bound(followers + head.next, followers + list.end, heap_.front().follower) - followers;
        heap_.push_back({followers[stop], stop, head.suffix});
        std::push_heap(heap_.begin(), heap_.end(), comes_later);
      }
      write_stretch(*head.suffix, head.next, stop);
    }
  }

  void write_stretch(const PhraseSuffix& suffix, u64 begin, u64 end) {
    const Occurrences::List& list = list_of(suffix);
    const auto position = [&](u64 i) {
      if (i == list.begin) return TextPos{list.first_position + suffix.offset};
      return TextPos{(i + 1 == list.end ? list.last_position : occurrences_.positions[i]) + suffix.offset};
    };
    const u64 rows = rows_are_alike(suffix) ? end - begin : 1;
    for (u64 i = begin; i < end; i += rows) {
      writer_.add({rows, position(i), position(i + rows - 1), suffix.context(), suffix.letter()});
    }
  }

  const Occurrences& occurrences_;
  const ReferenceMap& map_;
  RunStore::Writer& writer_;
  std::vector<Head> heap_;
};

class ParsingBwtSource final : public BwtSource {
 public:
  ParsingBwtSource(const BuildOptions& options, const Workers& workers) : options_(options), workers_(workers) {}

  void add_text(std::string_view text) override { parse_.append(text, options_.phrase_spacing, workers_); }

  void write_rows(const ReferenceMap& map, RunStore& store) override {
    parse_.append_reverse_strand();
    const Occurrences occurrences = list_occurrences(parse_, map, workers_);
    const SuffixOrder order(parse_.dictionary, options_.long_phrase, workers_);
    store.set_slice_count(order.slice_count());
    workers_.run("building the BWT", order.slice_count(), [&](u64 slice) {
      constexpr u64 kAhead = 16;
      const std::vector<PhraseSuffix> suffixes = order.sorted_slice(slice);
      RunStore::Writer writer(store, slice, map);
      RowMerger merger(occurrences, map, writer);
      for (u64 first = 0, last = 0; first < suffixes.size(); first = last) {
        do {
          if (last + kAhead < suffixes.size()) prefetch(&occurrences.lists[suffixes[last + kAhead].phrase]);
          ++last;
        } while (last < suffixes.size() && suffixes[last].repeats_previous());
        merger.write({&suffixes[first], last - first});
      }
      writer.finish();
    });
  }

 private:
  const BuildOptions& options_;
  const Workers& workers_;
  Parse parse_;
};

}  // namespace

std::unique_ptr<BwtSource> make_parsing_bwt_source(const BuildOptions& options, const Workers& workers) {
  return std::make_unique<ParsingBwtSource>(options, workers);
}

}  // namespace tseed
