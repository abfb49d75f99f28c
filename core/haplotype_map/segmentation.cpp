#include "core/haplotype_map/segmentation.hpp"

#include <cmath>
#include <optional>
#include <tuple>

namespace tseed {
namespace {

/// An alignment is weighed in windows, of which one short interspersed repeat is under a third.
constexpr i64 kWindowBases = 1000;
/// After a longer gap, bases need not be of the same kind as those before it.
constexpr i64 kShortestBreak = 200;

/// The mean rates of differences of a relative, and of a diverged allele.
constexpr double kRelativeRate = 0.08;
constexpr double kDivergedRate = 0.05;
/// A sequence's own rate is learnt, but lies between that of two people and that of a young repeat.
constexpr double kLeastRate = 0.001;
constexpr double kMostRate = 0.015;
/// Differences cluster, so the windows that are in doubt have more of them than that, even in an own copy.
constexpr double kClustering = 2;

/// In nats for each base. A relative has other relatives, so it counts whether one is found. That is strong evidence
/// either way, but a diverged stretch may also be too old to show its family.
constexpr double kStrongEvidence = 0.003;
constexpr double kWeakEvidence = 0.002;

/// In nats: for a change of kind, for a copy that is out of its order, and for each base of a long gap in a diverged
/// allele.
constexpr double kChangeCost = 3;
constexpr double kRearrangementCost = 2;
constexpr double kGapCost = 0.0015;
/// A shorter gap is most often one interspersed repeat, or two.
constexpr i64 kLongGap = 750;

/// An own copy is either close or diverged.
enum Kind : u8 { kUnplaced, kCloseCopy, kDivergedCopy, kExtraCopy, kKindCount };
constexpr std::array kKinds = {kUnplaced, kCloseCopy, kDivergedCopy, kExtraCopy};
bool is_own(Kind kind) { return kind == kCloseCopy || kind == kDivergedCopy; }

using Bounds = RelativeFinder::Bounds;
constexpr double kImpossible = -1e18;
constexpr Range kAnywhere{0, std::numeric_limits<i64>::max()};

struct WeighedWindow {
  std::vector<Block> blocks;
  Likeness likeness;
  /// The break before it, or 0.
  i64 gap = 0;
  /// The logarithm of each kind's likelihood, over a relative's.
  std::array<double, kKindCount> odds{};

  [[nodiscard]] Range own() const { return blocks.front().own.hull(blocks.back().own); }
  [[nodiscard]] Range reference() const { return blocks.front().reference().hull(blocks.back().reference()); }
};

std::vector<WeighedWindow> windows_of(const SequencePair& pair, std::span<const Block> blocks) {
  const auto gap_between = [](const Block& before, const Block& after) {
    return std::max(after.own.begin - before.own.end, after.reference().begin - before.reference().end);
  };
  const auto is_break = [&](const Block& a, const Block& b) { return gap_between(a, b) >= kShortestBreak; };
  std::vector<WeighedWindow> windows;
  for_each_run(blocks, is_break, [&](std::span<const Block> run) {
    i64 bases = 0;
    for (const Block& block : run) bases += block.length();
    const auto each = static_cast<i64>(divide_up(bases, divide_up(bases, kWindowBases)));
    const i64 gap = windows.empty() ? kShortestBreak : gap_between(windows.back().blocks.back(), run.front());
    windows.emplace_back().gap = gap;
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

double log_odds(Likeness likeness, double rate_of_copy, double rate_of_relative) {
  return log_chance(likeness, rate_of_copy, 1) - log_chance(likeness, rate_of_relative, 2);
}

/// Of going on into a window that follows some gap.
double cost_of_change(Kind from, Kind to, i64 gap) {
  if (gap == 0) return from == to || (from == kDivergedCopy && to == kCloseCopy) ? 0 : kChangeCost;
  if (to != kDivergedCopy) return 0;
  if (from != to) return kChangeCost;
  return gap < kLongGap ? 0 : std::min(kGapCost * static_cast<double>(gap), kChangeCost);
}

/// By Viterbi's algorithm.
std::vector<Kind> likeliest_kinds(std::span<const WeighedWindow> windows, double cost_of_copy) {
  std::array<double, kKindCount> scores{0, kImpossible, kImpossible, kImpossible};
  std::vector<std::array<Kind, kKindCount>> sources(windows.size());
  for (u64 at = 0; at < windows.size(); ++at) {
    const std::array before = scores;
    for (const Kind to : kKinds) {
      const auto score_from = [&](Kind from) {
        return before[from] - cost_of_change(from, to, windows[at].gap) -
               (from == kUnplaced && to != kUnplaced ? cost_of_copy : 0);
      };
      sources[at][to] = std::ranges::max(to, std::ranges::max(kKinds, {}, score_from), {}, score_from);
      scores[to] = score_from(sources[at][to]) + windows[at].odds[to];
    }
  }
  std::vector<Kind> kinds(windows.size());
  auto kind = static_cast<Kind>(std::ranges::max_element(scores) - scores.begin());
  for (u64 at = windows.size(); at-- > 0; kind = sources[at][kind]) kinds[at] = kind;
  return kinds;
}

/// How many of the windows at one end of a piece have their order shown by their one flank. Beyond a gap, the chain may
/// have gone on into a family's next member, unless much more follows than the gap is long.
u64 count_in_reach(std::span<const WeighedWindow> windows, Range end_stretch) {
  const bool is_rightward = end_stretch.begin > 0;
  u64 count = 0;
  for (i64 i = 0, lead = 0, best = 0; i < end_stretch.length(); ++i) {
    const i64 at = is_rightward ? end_stretch.begin + i : end_stretch.end - 1 - i;
    lead += windows[at].likeness.bases - 3 * windows[is_rightward ? at : at + 1].gap / 2;
    if (lead > best) std::tie(best, count) = std::pair{lead, i + 1};
  }
  return count;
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
      const Setting setting = is_inserted ? setting_of(own, piece.blocks) : Setting{};
      // The rest of the genome most likely still has a place that the sequence does not reach.
      const bool is_taken = is_inserted && !reference_spans_.has_most_of(place);
      for (WeighedWindow& window : windows) {
        if (is_taken || taken_.has_most_of(place_of(window.blocks))) {
          window.odds = {0, kImpossible, kImpossible, log_odds(window.likeness, rate_, kRelativeRate)};
        } else {
          weigh_as_own(window, setting.flanks.value_or(Bounds{kAnywhere, kAnywhere}));
        }
      }
      const double cost_of_copy = blocks_.empty() || setting.flanks || setting.fills_gap ? 0 : kRearrangementCost;
      if (!setting.flanks) weigh_beside_own_copies(windows, likeliest_kinds(windows, cost_of_copy));
      kinds = likeliest_kinds(windows, cost_of_copy);
    }
    for (u64 at = 0; at < windows.size(); ++at) keep(windows[at], kinds[at]);
    if (std::ranges::none_of(kinds, is_own)) return;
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

  /// How a piece lies between the own copies that earlier pieces have on both sides of it.
  struct Setting {
    /// They and all between them, if it is in order with them.
    std::optional<Bounds> flanks;
    /// As an inversion does.
    bool fills_gap = false;
  };

  [[nodiscard]] Setting setting_of(Range own, std::span<const Block> blocks) const {
    const auto after = own_copies_.lower_bound(own.begin);
    if (after == own_copies_.begin() || after == own_copies_.end()) return {};
    const auto before = std::prev(after);
    const Range between = forward(before->second).hull(forward(after->second));
    const Range place = place_of(blocks);
    if (!between.holds(place)) return {};
    const i64 start = blocks.front().reference().begin;
    const bool is_in_order = before->second.begin <= start && start <= after->second.begin;
    return {is_in_order ? std::optional(Bounds{{before->first, after->first + kWindowBases}, between}) : std::nullopt,
            between.length() < 2 * (place.length() + 2 * kWindowBases)};
  }

  [[nodiscard]] Range forward(Range bases_of_r) const { return pair_.forward_reference({bases_of_r, 0}); }

  /// Relatives are looked for only where a window has more differences than its sequence.
  void weigh_as_own(WeighedWindow& window, Bounds bounds) const {
    const Likeness likeness = window.likeness;
    const auto bases = static_cast<double>(likeness.bases);
    const auto contested =
        static_cast<double>(likeness.rate() <= rate_ ? 0 : relatives_.contested_bases(window.blocks, likeness, bounds));
    // Where they are found, the family is as young as the window shows.
    const double close = log_odds(likeness, std::min(kClustering * rate_, kMostRate),
                                  2 * contested > bases ? likeness.rate() : kRelativeRate);
    const double diverged =
        (log_chance(likeness, kDivergedRate, 2) - log_chance(likeness, kRelativeRate, 2)) * bases / kWindowBases;
    window.odds = {0, close + kStrongEvidence * (bases - contested),
                   diverged + kWeakEvidence * (bases - contested) - kStrongEvidence * contested, kImpossible};
  }

  /// Beside own copies, another alignment competes only if it would be in order too.
  void weigh_beside_own_copies(std::span<WeighedWindow> windows, std::span<const Kind> kinds) const {
    const i64 count = std::ssize(windows);
    // Where a piece has no flank, both sequences' ends bound it.
    const Range fragment = pair_.reference_fragment(windows.front().reference().begin);
    for (Range open; open.begin < count; open.begin = open.end + 1) {
      open.end = std::find_if(kinds.begin() + open.begin, kinds.end(), is_own) - kinds.begin();
      if (open.length() == count) return;
      Bounds between{kAnywhere, fragment};
      std::span weighed = windows.subspan(open.begin, open.length());
      if (open.begin > 0) {
        between.own.begin = windows[open.begin - 1].own().begin;
        between.reference.begin = windows[open.begin - 1].reference().begin;
      } else {
        weighed = weighed.last(count_in_reach(windows, open));
      }
      if (open.end < count) {
        between.own.end = windows[open.end].own().end;
        between.reference.end = windows[open.end].reference().end;
      } else {
        weighed = weighed.first(count_in_reach(windows, open));
      }
      for (WeighedWindow& window : weighed) {
        if (window.odds[kCloseCopy] != kImpossible) weigh_as_own(window, {between.own, forward(between.reference)});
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
      if (is_own(kind)) taken_.add(pair_.forward_reference(block));
    }
    if (is_own(kind)) own_copies_.emplace(window.own().begin, window.reference());
  }

  const SequencePair& pair_;
  RelativeFinder& relatives_;
  double rate_ = kLeastRate;
  std::vector<MappedBlock> blocks_;
  /// The places that have an own copy, and what the pieces with such copies span.
  RangeSet taken_;
  RangeSet own_spans_;
  RangeSet reference_spans_;
  /// Where in R each such window lies, by its start.
  std::map<i64, Range> own_copies_;
};

}  // namespace

std::vector<MappedBlock> segment_pieces(const SequencePair& pair, std::span<const AlignedPiece> pieces,
                                        RelativeFinder& relatives) {
  Segmenter segmenter(pair, relatives);
  for (const AlignedPiece& piece : pieces) segmenter.add(piece);
  return segmenter.finish();
}

}  // namespace tseed
