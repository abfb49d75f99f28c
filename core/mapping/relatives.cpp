#include "core/mapping/relatives.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "core/mapping/anchor_chain.hpp"
#include "core/mapping/likeness.hpp"

namespace tseed {
namespace {

/// Another alignment is about as good if its rate of differences is at most this many times as high.
constexpr double kAboutAsGood = 1.25;
/// A window that is closer than this to its place is trusted for lying in order among its neighbours.
constexpr double kDivergedRate = 0.035;
/// But a whole run of blocks has no neighbours to speak for it. All of it is judged if it is further than this from its
/// place, and so many times as far as the sequence is.
constexpr double kDivergedRunRate = 0.015;
constexpr double kDivergedRunTimes = 1.5;
/// A stretch is doubted if such alignments hold more than one in this many of its bases.
constexpr i64 kContestedDivisor = 3;

struct JudgedWindow {
  std::vector<Block> blocks;
  Likeness likeness;

  [[nodiscard]] Range own() const { return {blocks.front().own.begin, blocks.back().own.end}; }
};

class RelativeFinder {
 public:
  RelativeFinder(const SequencePair& pair, std::span<const Block> anchors, GapAligner& aligner)
      : pair_(pair), anchors_(anchors), aligner_(aligner) {}

  /// The stretches of the sequence to doubt, in order.
  std::vector<Range> find(std::span<const MappedBlock> blocks) {
    std::vector<Block> sure;
    std::ranges::copy_if(blocks, std::back_inserter(sure), &MappedBlock::is_sure);
    const auto is_break = [](const Block& a, const Block& b) {
      const i64 gap = b.reference().begin - a.reference().end;
      return gap < 0 || gap > kLongestWindowGap;
    };
    std::vector<Likeness> runs;
    Likeness whole;
    for_each_run(sure, is_break,
                 [&](std::span<const Block> run) { whole += runs.emplace_back(likeness_of(pair_, run)); });
    auto likeness = runs.begin();
    for_each_run(sure, is_break, [&](std::span<const Block> run) {
      is_run_diverged_ = likeness++->rate() > std::max(kDivergedRunRate, kDivergedRunTimes * whole.rate());
      judge(run);
    });
    return std::move(doubted_);
  }

 private:
  void judge(std::span<const Block> run) {
    for (Block rest : run) {
      while (rest.length() > 0) {
        if (window_.likeness.bases == kWindowBases) end_window();
        const Block part{
            {rest.own.begin, std::min(rest.own.end, rest.own.begin + kWindowBases - window_.likeness.bases)},
            rest.diagonal};
        window_.likeness += {part.length(), pair_.mismatches(part) + (window_.blocks.empty() ? 0 : 1)};
        window_.blocks.push_back(part);
        rest.own.begin = part.own.end;
      }
    }
    end_window();
  }

  /// Grows a stretch as long as its contested bases are ahead of their share, and keeps it up to its greatest lead.
  void end_window() {
    if (window_.blocks.empty()) return;
    if (lead_ <= 0 || lead_ < greatest_lead_ - kLongestWindowGap) {
      lead_ = greatest_lead_ = 0;
      start_ = window_.own().begin;
    }
    const bool is_diverged = is_run_diverged_ || window_.likeness.rate() > kDivergedRate;
    lead_ += (is_diverged ? kContestedDivisor * std::min(contested_bases(), window_.likeness.bases) : 0) -
             window_.likeness.bases;
    if (lead_ > greatest_lead_) {
      greatest_lead_ = lead_;
      if (doubted_.empty() || doubted_.back().begin != start_) doubted_.push_back({start_, 0});
      doubted_.back().end = window_.own().end;
    }
    window_.blocks.clear();
    window_.likeness = {};
  }

  i64 contested_bases() {
    const Range own = window_.own();
    const Range place =
        pair_.forward_reference(window_.blocks.front()).hull(pair_.forward_reference(window_.blocks.back()));
    const auto holds_part_of = [&](auto bases_of, Range bases) {
      return std::ranges::any_of(window_.blocks,
                                 [&](const Block& block) { return bases_of(block).overlap(bases) > 0; });
    };
    const auto own_of = [](const Block& block) { return block.own; };
    const auto place_of = [&](const Block& block) { return pair_.forward_reference(block); };

    others_.clear();
    for (auto anchor =
             std::ranges::lower_bound(anchors_, own.begin, {}, [](const Block& one) { return one.own.begin; });
         anchor != anchors_.end() && anchor->own.begin < own.end; ++anchor) {
      if (place_of(*anchor).overlap(place) <= 0 && holds_part_of(own_of, anchor->own)) others_.push_back(*anchor);
    }
    const i64 elsewhere = bases_within(kAboutAsGood);

    const auto start_of = [&](const Block& block) { return place_of(block).begin; };
    if (by_place_.empty()) {
      by_place_.assign(anchors_.begin(), anchors_.end());
      std::ranges::sort(by_place_, {},
                        [&](const Block& one) { return std::tuple{start_of(one), one.own.begin, one.diagonal}; });
    }
    others_.clear();
    for (auto anchor = std::ranges::lower_bound(by_place_, place.begin, {}, start_of);
         anchor != by_place_.end() && start_of(*anchor) < place.end; ++anchor) {
      if (anchor->own.overlap(own) <= 0 && holds_part_of(place_of, place_of(*anchor))) others_.push_back(*anchor);
    }
    std::ranges::sort(others_, {}, [](const Block& one) { return std::pair{one.own.begin, one.diagonal}; });
    // If these bases fit nowhere else, their order among their neighbours settles a tie for the place.
    return std::max(elsewhere, bases_within(1));
  }

  /// The bases that the best chain of the other anchors aligns, if with at most so many times the window's differences.
  i64 bases_within(double times) {
    std::vector<Block> chain = best_chain(others_, pair_.catalog()).anchors;
    if (chain.size() < 2) return 0;
    std::vector<Block> blocks{chain[0]};
    aligner_.follow(std::span(chain).subspan(1), blocks);
    const Likeness likeness = likeness_of(pair_, blocks);
    return likeness.rate() <= times * window_.likeness.rate() ? likeness.bases : 0;
  }

  const SequencePair& pair_;
  std::span<const Block> anchors_;
  GapAligner& aligner_;
  /// The anchors along the forward strand of R, once they are needed.
  std::vector<Block> by_place_;
  std::vector<Block> others_;
  JudgedWindow window_;
  bool is_run_diverged_ = false;

  i64 start_ = 0;
  i64 lead_ = 0;
  i64 greatest_lead_ = 0;
  std::vector<Range> doubted_;
};

}  // namespace

void doubt_relatives(const SequencePair& pair, std::span<const Block> anchors, GapAligner& aligner,
                     std::vector<MappedBlock>& blocks) {
  const std::vector<Range> doubted = RelativeFinder(pair, anchors, aligner).find(blocks);
  if (doubted.empty()) return;
  auto stretch = doubted.begin();
  for (MappedBlock rest : std::exchange(blocks, {})) {
    while (rest.length() > 0) {
      while (stretch != doubted.end() && stretch->end <= rest.own.begin) ++stretch;
      const bool is_doubted = stretch != doubted.end() && stretch->begin <= rest.own.begin;
      const i64 end = stretch == doubted.end() || !rest.is_sure
                          ? rest.own.end
                          : std::min(rest.own.end, is_doubted ? stretch->end : stretch->begin);
      blocks.push_back({{{rest.own.begin, end}, rest.diagonal}, rest.is_sure && !is_doubted});
      rest.own.begin = end;
    }
  }
}

}  // namespace tseed
