#include "align/joining.hpp"

#include <numeric>
#include <optional>

#include "align/alignment.hpp"

namespace tseed::align {
namespace {

/// The most bases of both sequences that a join passes over, as in minimap2.
constexpr i64 kLongestNoisyStretch = 5000;
/// A part may be joined to one of this many before it in the read.
constexpr u64 kMostPredecessors = 16;

/// A part while others are joined to it. Reverse ones are walked from the read's end, so their anchors ascend too.
struct Growing {
  u64 number;
  Anchors anchors;
  std::vector<tseed_anchor>* own = nullptr;
};

/// What is left of some anchors after the bases, of the read and of the reference, that `last` ends with.
std::pair<tseed_anchor, Anchors> after(const tseed_anchor& last, Anchors anchors) {
  for (; !anchors.empty(); anchors = anchors.subspan(1)) {
    const tseed_anchor& first = anchors[0];
    const auto cut = static_cast<u32>(std::clamp<i64>(
        std::max(end_of(last) - start_of(first), read_end_of(last) - first.read_start), 0, first.length));
    if (cut < first.length)
      return {{first.offset + cut, first.read_start + cut, first.length - cut}, anchors.subspan(1)};
  }
  return {};
}

class Joiner {
 public:
  Joiner(Mate& read, const Settings& settings, AnchorStore& store) : read_(read), settings_(settings), store_(store) {}

  void join_on_strand(bool is_reverse) {
    parts_.clear();
    for (u64 number = 0; number < read_.places.size(); ++number) {
      const Place& place = read_.places[number];
      if (!place.is_rival() && !place.anchors.empty()) parts_.push_back({number, place.anchors});
    }
    const auto start_of = [&](const Growing& part) {
      const Place& place = read_.places[part.number];
      return std::pair{is_reverse ? -i64{place.read_end} : i64{place.read_start}, part.number};
    };
    std::ranges::sort(parts_, {}, start_of);
    u64 kept = 0;
    for (const Growing part : parts_) {
      u64 before = kept;
      const bool is_on_strand = (read_.places[part.number].reverse != 0) == is_reverse;
      while (is_on_strand && before > 0 && kept - before < kMostPredecessors && !try_join(before - 1, kept, part))
        --before;
      if (is_on_strand && before > 0 && kept - before < kMostPredecessors) {
        for (; kept > before; --kept) read_.places[parts_[kept - 1].number].anchors = {};
      } else {
        parts_[kept++] = part;
      }
    }
  }

 private:
  /// The parts after `first`, up to `end`, lie between the two in the read.
  bool try_join(u64 first, u64 end, const Growing& next) {
    Growing& growing = parts_[first];
    const Place& left = read_.places[growing.number];
    const Place& right = read_.places[next.number];
    if (left.sequence != right.sequence || left.reverse != right.reverse) return false;
    const tseed_anchor last = growing.anchors.back();
    if (shift_between(last, next.anchors[0]) > 2 * kLongestIndel) return false;
    const auto [start, rest] = after(last, next.anchors);
    const i64 shift = shift_between(last, start);
    const i64 read_gap = start.read_start - read_end_of(last);
    const i64 skipped = std::min(read_gap, start_of(start) - end_of(last));
    if (start.length == 0 || shift > kLongestIndel || skipped > kLongestNoisyStretch) return false;

    constexpr i64 kSkippedPerPoint = 16;
    // Each side must support the indel and the stretch, and outweigh what lies between.
    const i64 gain = right.score * (read_end_of(next.anchors.back()) - start.read_start) / right.read_bases();
    const i64 support = support_for({Step::kDeletion, static_cast<u32>(shift)}, settings_.scores) / settings_.match +
                        skipped / kSkippedPerPoint;
    if (std::min<i64>(left.score, gain) <= support) return false;
    for (const Growing& between : std::span(parts_).first(end).subspan(first + 1)) {
      const Place& other = read_.places[between.number];
      const bool is_as_close = 4 * i64{other.score} * left.read_bases() > 3 * i64{left.score} * other.read_bases();
      const bool replaces_bases = 2 * other.read_bases() > read_gap && 2 * skipped > other.read_bases();
      if (other.score >= left.score + gain || (is_as_close && replaces_bases)) return false;
    }

    if (growing.own == nullptr) growing.own = &store_.emplace_back(growing.anchors.begin(), growing.anchors.end());
    growing.own->push_back(start);
    growing.own->insert(growing.own->end(), rest.begin(), rest.end());
    growing.anchors = *growing.own;
    merge(growing, next.number, gain - support);
    return true;
  }

  /// The better of the two keeps its rivals, and takes over the other's bases.
  void merge(Growing& growing, u64 other, i64 gain) {
    const auto score = static_cast<std::int32_t>(read_.places[growing.number].score + gain);
    if (read_.places[other].score > read_.places[growing.number].score) std::swap(growing.number, other);
    Place& kept = read_.places[growing.number];
    Place& lost = read_.places[other];
    kept.set_anchors(growing.anchors, std::ssize(read_.bases));
    kept.odds.evidence = kept.score = std::max(score, kept.score);
    kept.odds.known_gain += lost.odds.known_gain;
    kept.matches += lost.matches;
    kept.mapq = std::max(kept.mapq, lost.mapq);
    kept.flags &= lost.flags;
    lost.anchors = {};
  }

  Mate& read_;
  const Settings& settings_;
  AnchorStore& store_;
  std::vector<Growing> parts_;
};

}  // namespace

void join_parts(Mate& read, const Settings& settings, AnchorStore& store) {
  if (read.places.size() < 2 || read.places[1].is_rival()) return;
  Joiner joiner(read, settings, store);
  for (const bool is_reverse : {false, true}) joiner.join_on_strand(is_reverse);
  rank_parts(read);
}

void rank_parts(Mate& read) {
  std::vector<u32> order(read.places.size());
  std::iota(order.begin(), order.end(), 0);
  std::erase_if(order, [&](u32 number) { return read.places[read.places[number].part].anchors.empty(); });
  std::ranges::sort(order, {}, [&](u32 number) {
    return std::tuple{read.places[number].is_rival(), -read.places[number].score, number};
  });
  std::vector<u32> new_numbers(read.places.size());
  std::vector<Place> ranked;
  for (const u32 number : order) {
    new_numbers[number] = ranked.size();
    ranked.emplace_back(read.places[number]).part = new_numbers[read.places[number].part];
  }
  read.places = std::move(ranked);
  read.start_over();
}

}  // namespace tseed::align
