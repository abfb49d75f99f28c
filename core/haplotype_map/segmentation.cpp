#include "core/haplotype_map/segmentation.hpp"

#include <cmath>

namespace tseed {
namespace {

/// An alignment is weighed in windows, of which one short interspersed repeat is under a third.
constexpr i64 kWindowBases = 1000;
/// After a longer gap, bases need not be of the same kind as those before it.
constexpr i64 kShortestBreak = 200;

/// The mean rates of differences of a relative, and of a diverged allele.
constexpr double kRelativeRate = 0.08;
constexpr double kDivergedRate = 0.05;
/// That of a copy is learnt for each sequence, but lies between that of two people and that of a young repeat.
constexpr double kLeastRate = 0.001;
constexpr double kMostRate = 0.015;
/// The share of own copies that are diverged.
constexpr double kDivergedShare = 0.05;
/// A relative has other relatives. Each base for which none is found makes it less likely, by one nat for so many.
constexpr double kBasesPerNat = 200;

/// In nats: for a change of kind in an unbroken alignment, and for a copy that is out of its order.
constexpr double kChangeCost = 3;
constexpr double kRearrangementCost = 2;
/// For a copy at the end of a piece that has breaks. Beyond a break, a chain may have gone on into a family's next
/// member.
constexpr double kEndCost = 4;

enum Kind : u8 { kUnplaced, kOwnCopy, kExtraCopy, kKindCount };
constexpr double kImpossible = -1e18;
constexpr Range kAnywhere{0, std::numeric_limits<i64>::max()};

struct WeighedWindow {
  std::vector<Block> blocks;
  Likeness likeness;
  bool follows_break = false;
  /// The logarithm of each kind's likelihood, over a relative's.
  std::array<double, kKindCount> odds{};

  [[nodiscard]] Range own() const { return blocks.front().own.hull(blocks.back().own); }
};

std::vector<WeighedWindow> windows_of(const SequencePair& pair, std::span<const Block> blocks) {
  const auto is_break = [](const Block& before, const Block& after) {
    return std::max(after.own.begin - before.own.end, after.reference().begin - before.reference().end) >=
           kShortestBreak;
  };
  std::vector<WeighedWindow> windows;
  for_each_run(blocks, is_break, [&](std::span<const Block> run) {
    i64 bases = 0;
    for (const Block& block : run) bases += block.length();
    const auto each = static_cast<i64>(divide_up(bases, divide_up(bases, kWindowBases)));
    windows.emplace_back().follows_break = true;
    for (Block rest : run) {
      while (rest.length() > 0) {
        WeighedWindow& window = windows.back().likeness.bases == each ? windows.emplace_back() : windows.back();
        const Block part{{rest.own.begin, std::min(rest.own.end, rest.own.begin + each - window.likeness.bases)},
                         rest.diagonal};
        window.likeness += {part.length(), pair.mismatches(part) + (window.blocks.empty() ? 0 : 1)};
        window.blocks.push_back(part);
        rest.own.begin = part.own.end;
      }
    }
  });
  return windows;
}

/// Of a window's differences, if its rate is drawn from a gamma distribution of some mean and of the shape 1 or 2.
double log_chance(Likeness likeness, double rate, int shape) {
  const auto differences = static_cast<double>(likeness.differences);
  const double scale = rate * static_cast<double>(likeness.bases) / shape;
  return (shape - 1) * std::log1p(differences) + differences * std::log(scale) -
         (differences + shape) * std::log1p(scale);
}

/// By Viterbi's algorithm.
std::vector<Kind> likeliest_kinds(std::span<const WeighedWindow> windows, double cost_of_copy) {
  const double at_end = std::ranges::count_if(windows, &WeighedWindow::follows_break) > 1 ? kEndCost : 0;
  std::array<double, kKindCount> scores{0, -cost_of_copy - at_end, -cost_of_copy - at_end};
  std::vector<std::array<Kind, kKindCount>> sources(windows.size());
  for (u64 at = 0; at < windows.size(); ++at) {
    const auto best = static_cast<Kind>(std::ranges::max_element(scores) - scores.begin());
    const double changed = at == 0 ? kImpossible : scores[best] - (windows[at].follows_break ? 0 : kChangeCost);
    for (const Kind kind : {kUnplaced, kOwnCopy, kExtraCopy}) {
      sources[at][kind] = scores[kind] >= changed ? kind : best;
      scores[kind] = std::max(scores[kind], changed) + windows[at].odds[kind];
    }
  }
  scores[kUnplaced] += at_end;
  std::vector<Kind> kinds(windows.size());
  auto kind = static_cast<Kind>(std::ranges::max_element(scores) - scores.begin());
  for (u64 at = windows.size(); at-- > 0; kind = sources[at][kind]) kinds[at] = kind;
  return kinds;
}

/// Stretches of R's forward strand.
class RangeSet {
 public:
  void add(Range bases) {
    auto other = starts_.lower_bound(bases.begin);
    for (; other != starts_.end() && other->second <= bases.end; other = starts_.erase(other))
      bases = bases.hull({other->second, other->first});
    starts_.emplace_hint(other, bases.end, bases.begin);
  }
  [[nodiscard]] bool has_most_of(Range bases) const {
    i64 held = 0;
    for (auto other = starts_.upper_bound(bases.begin); other != starts_.end() && other->second < bases.end; ++other)
      held += bases.overlap({other->second, other->first});
    return 2 * held > bases.length();
  }

 private:
  /// By their ends.
  std::map<i64, i64> starts_;
};

class Segmenter {
 public:
  Segmenter(const SequencePair& pair, RelativeFinder& relatives) : pair_(pair), relatives_(relatives) {}

  void add(const AlignedPiece& piece) {
    std::vector<WeighedWindow> windows = windows_of(pair_, piece.blocks);
    if (blocks_.empty()) learn_rate(windows);
    const Range own = piece.blocks.front().own.hull(piece.blocks.back().own);
    const Range place = place_of(piece.blocks);
    std::vector<Kind> kinds(windows.size(), kUnplaced);
    if (piece.is_distinct) {
      const bool is_inserted = own_spans_.has_most_of(own);
      // The rest of the genome most likely still has a place that the sequence does not reach.
      weigh(windows, is_inserted && !reference_spans_.has_most_of(place));
      const double cost_of_copy =
          blocks_.empty() || (is_inserted && fills_its_gap(own, place)) ? 0 : kRearrangementCost;
      weigh_beside_own_copies(windows, likeliest_kinds(windows, cost_of_copy));
      kinds = likeliest_kinds(windows, cost_of_copy);
    }
    for (u64 at = 0; at < windows.size(); ++at) keep(windows[at], kinds[at]);
    if (std::ranges::count(kinds, kOwnCopy) == 0) return;
    own_spans_.add(own);
    reference_spans_.add(place);
  }

  std::vector<MappedBlock> finish() {
    std::ranges::sort(blocks_, {}, [](const Block& block) { return block.own.begin; });
    return std::move(blocks_);
  }

 private:
  [[nodiscard]] Range place_of(std::span<const Block> blocks) const {
    return pair_.forward_reference(blocks.front()).hull(pair_.forward_reference(blocks.back()));
  }

  void learn_rate(std::span<const WeighedWindow> windows) {
    Likeness whole;
    for (const WeighedWindow& window : windows) whole += window.likeness;
    rate_ = std::clamp(whole.rate(), kLeastRate, kMostRate);
  }

  /// As an inversion does: its place lies between those of its neighbours.
  [[nodiscard]] bool fills_its_gap(Range own, Range place) const {
    const auto after = places_of_own_copies_.lower_bound(own.begin);
    if (after == places_of_own_copies_.begin() || after == places_of_own_copies_.end()) return false;
    const Range between = std::prev(after)->second.hull(after->second);
    return between.holds(place) && between.length() < 2 * (place.length() + 2 * kWindowBases);
  }

  [[nodiscard]] double closeness(const WeighedWindow& window, double rate_of_relative = kRelativeRate) const {
    return log_chance(window.likeness, rate_, 1) - log_chance(window.likeness, rate_of_relative, 2);
  }

  /// Relatives are looked for only where a window has more differences than a copy usually has.
  [[nodiscard]] double odds_of_own_copy(const WeighedWindow& window, RelativeFinder::Bounds bounds) const {
    const Likeness likeness = window.likeness;
    const i64 contested = likeness.rate() <= rate_ ? 0 : relatives_.contested_bases(window.blocks, likeness, bounds);
    // Where they are found, the family is as young as the window shows.
    const double close = closeness(window, 2 * contested > likeness.bases ? likeness.rate() : kRelativeRate);
    const double diverged = log_chance(likeness, kDivergedRate, 2) - log_chance(likeness, kRelativeRate, 2) +
                            static_cast<double>(likeness.bases - contested) / kBasesPerNat;
    return std::log((1 - kDivergedShare) * std::exp(close) + kDivergedShare * std::exp(diverged));
  }

  void weigh(std::span<WeighedWindow> windows, bool is_taken) const {
    for (WeighedWindow& window : windows) {
      const bool is_extra = is_taken || taken_.has_most_of(place_of(window.blocks));
      window.odds = {0, is_extra ? kImpossible : odds_of_own_copy(window, {kAnywhere, kAnywhere}),
                     is_extra ? closeness(window) : kImpossible};
    }
  }

  /// Beside own copies, another alignment competes only if it would be in order too.
  void weigh_beside_own_copies(std::span<WeighedWindow> windows, std::span<const Kind> kinds) const {
    const Block& first = windows.front().blocks.front();
    const Range fragment = pair_.reference_fragment(first.reference().begin);
    // The flanks, where a piece has none, are the ends of both sequences.
    RelativeFinder::Bounds between{kAnywhere, fragment};
    for (u64 begin = 0, end = 0; begin < windows.size(); begin = end + 1) {
      end = std::find(kinds.begin() + static_cast<i64>(begin), kinds.end(), kOwnCopy) - kinds.begin();
      if (end - begin == windows.size()) return;
      const bool is_last = end == windows.size();
      const Block* before = begin == 0 ? nullptr : &windows[begin - 1].blocks.front();
      const Block* after = is_last ? nullptr : &windows[end].blocks.back();
      // One flank says nothing of order across a gap that is longer than all that lies beyond it.
      const Block& left = before != nullptr ? *before : first;
      const Block& right = after != nullptr ? *after : windows.back().blocks.back();
      const i64 shorter = std::min(right.own.end - left.own.begin, right.reference().end - left.reference().begin);
      if ((before == nullptr || is_last) && std::abs(right.diagonal - left.diagonal) > shorter) continue;
      between.own = {before != nullptr ? before->own.begin : 0, after != nullptr ? after->own.end : kAnywhere.end};
      const Range along{before != nullptr ? before->reference().begin : fragment.begin,
                        after != nullptr ? after->reference().end : fragment.end};
      between.reference = pair_.forward_reference({along + -first.diagonal, first.diagonal});
      for (WeighedWindow& window : windows.subspan(begin, end - begin)) {
        if (window.odds[kOwnCopy] != kImpossible) window.odds[kOwnCopy] = odds_of_own_copy(window, between);
      }
    }
  }

  void keep(const WeighedWindow& window, Kind kind) {
    for (const Block& block : window.blocks) {
      const MappedBlock mapped{block, kind != kUnplaced};
      if (blocks_.empty() || blocks_.back().own.end != block.own.begin || blocks_.back().diagonal != block.diagonal ||
          blocks_.back().is_sure != mapped.is_sure) {
        blocks_.push_back(mapped);
      }
      blocks_.back().own.end = block.own.end;
      if (kind == kOwnCopy) taken_.add(pair_.forward_reference(block));
    }
    if (kind == kOwnCopy) places_of_own_copies_.emplace(window.own().begin, place_of(window.blocks));
  }

  const SequencePair& pair_;
  RelativeFinder& relatives_;
  double rate_ = kLeastRate;
  std::vector<MappedBlock> blocks_;
  /// The places that have an own copy, and what the pieces with such copies span.
  RangeSet taken_;
  RangeSet own_spans_;
  RangeSet reference_spans_;
  /// Of each such window, by its start.
  std::map<i64, Range> places_of_own_copies_;
};

}  // namespace

std::vector<MappedBlock> segment_pieces(const SequencePair& pair, std::span<const AlignedPiece> pieces,
                                        RelativeFinder& relatives) {
  Segmenter segmenter(pair, relatives);
  for (const AlignedPiece& piece : pieces) segmenter.add(piece);
  return segmenter.finish();
}

}  // namespace tseed
