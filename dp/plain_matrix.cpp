#include "dp/plain_matrix.hpp"

#include <array>
#include <utility>

namespace tseed::dp {
namespace {

constexpr std::int64_t kUnreachable = -(std::int64_t{1} << 60);

/// A cell's move holds the state that its best path ends in, and above that a bit for each gap that goes on through it.
/// State 0 is a match, 1 and 2 are the pieces of a deletion, and 3 and 4 those of an insertion.
constexpr unsigned kStateBits = 3;
constexpr unsigned goes_on(unsigned state) { return 1U << (kStateBits + state - 1); }

}  // namespace

Path PlainMatrix::global(Codes query, Codes target, int band) {
  const std::int64_t difference = std::ssize(query) - std::ssize(target);
  fill(query, target, std::min<std::int64_t>(difference, 0) - band, std::max<std::int64_t>(difference, 0) + band,
       nullptr);
  return trace_back({columns_.back().best, std::ssize(query), std::ssize(target)});
}

Path PlainMatrix::extend(Codes query, Codes target, const ExtensionLimits& limits) {
  target = target.first(std::min(target.size(), query.size() + limits.band));
  fill(query, target, -limits.band, limits.band, &limits);
  return trace_back(best_whole_.score + limits.end_bonus > best_.score ? best_whole_ : best_);
}

void PlainMatrix::fill(Codes query, Codes target, std::int64_t lowest, std::int64_t highest,
                       const ExtensionLimits* limits) {
  lowest_ = lowest;
  highest_ = highest;
  width_ = std::min(highest - lowest, std::ssize(query)) + 1;
  columns_.assign(query.size() + 1, {kUnreachable, {kUnreachable, kUnreachable}});
  const bool has_one_piece = scores_.insertion.is_one_piece() && scores_.deletion.is_one_piece();
  best_ = {0, 0, 0};
  first_live_ = last_live_ = 0;
  best_whole_ = {kUnreachable, 0, 0};
  for (std::int64_t row = 0; row <= std::ssize(target); ++row) {
    moves_.resize(std::max<std::size_t>(moves_.size(), (row + 1) * width_));
    const std::int64_t to_beat = limits == nullptr
                                     ? kUnreachable / 2
                                     : std::max(best_.score - std::max(limits->end_bonus, 0), best_whole_.score);
    const End end =
        has_one_piece ? fill_row<false>(query, target, row, to_beat) : fill_row<true>(query, target, row, to_beat);
    if (end.score > best_.score) best_ = end;
    if (row > 0 && columns_.back().best > best_whole_.score)
      best_whole_ = {columns_.back().best, std::ssize(query), row};
    if (first_live_ > last_live_) break;
    // As in bwa, the length of one long gap does not count towards a drop.
    const std::int64_t shift = std::abs((end.query_bases - row) - (best_.query_bases - best_.target_bases));
    if (limits != nullptr && limits->drop >= 0 &&
        best_.score - end.score > limits->drop + shift * scores_.deletion.long_extend)
      break;
  }
}

template <bool kHasTwoPieces>
PlainMatrix::End PlainMatrix::fill_row(Codes query, Codes target, std::int64_t row, std::int64_t to_beat) {
  const std::int64_t first = std::max(first_column(row), first_live_);
  const std::int64_t last_above = last_live_;
  // A byte that is stored could be any member, so the loop works on copies.
  const Scores scores = scores_;
  Column* columns = columns_.data();
  std::uint8_t* moves = &moves_[row * width_];
  const std::int64_t origin = first_column(row);
  const std::int64_t last = std::min(row + highest_, std::ssize(query));
  std::int64_t first_live = std::ssize(query) + 1;
  std::int64_t last_live = -1;
  std::int64_t diagonal = first > 0 ? std::exchange(columns_[first - 1].best, kUnreachable) : kUnreachable;
  std::int64_t left = kUnreachable;
  std::array inserted{kUnreachable, kUnreachable};
  End best{kUnreachable, 0, row};
  for (std::int64_t at = first; at <= last; ++at) {
    Column& column = columns[at];
    std::int64_t score = row == 0 && at == 0 ? 0 : kUnreachable;
    if (row > 0 && at > 0) score = diagonal + scores.of(query[at - 1], target[row - 1]);
    unsigned state = 0;
    unsigned gaps = 0;
    const auto try_gap = [&](unsigned kind, std::int64_t& gap, std::int64_t before, int open, int extend) {
      gaps |= gap > before - open ? goes_on(kind) : 0;
      gap = std::max(gap, before - open) - extend;
      state = gap > score ? kind : state;
      score = std::max(score, gap);
    };
    try_gap(1, column.deleted[0], column.best, scores.deletion.open, scores.deletion.extend);
    if (kHasTwoPieces)
      try_gap(2, column.deleted[1], column.best, scores.deletion.long_open, scores.deletion.long_extend);
    try_gap(3, inserted[0], left, scores.insertion.open, scores.insertion.extend);
    if (kHasTwoPieces) try_gap(4, inserted[1], left, scores.insertion.long_open, scores.insertion.long_extend);
    moves[at - origin] = static_cast<std::uint8_t>(state | gaps);
    diagonal = column.best;
    if (score + (std::ssize(query) - at) * scores.match < to_beat) {
      column = {left = kUnreachable, {kUnreachable, kUnreachable}};
      if (at > last_above) break;
      continue;
    }
    column.best = left = score;
    first_live = std::min(first_live, at);
    last_live = at;
    if (score > best.score) best = {score, at, row};
  }
  first_live_ = first_live;
  last_live_ = last_live;
  return best;
}

Path PlainMatrix::trace_back(End end) {
  steps_.clear();
  unsigned state = 0;
  for (std::int64_t row = end.target_bases, at = end.query_bases; row > 0 || at > 0;) {
    const unsigned move = moves_[row * width_ + at - first_column(row)];
    if (state == 0) state = move & ((1U << kStateBits) - 1);
    const Step::Kind kind = state == 0 ? Step::kMatch : (state <= 2 ? Step::kDeletion : Step::kInsertion);
    if (steps_.empty() || steps_.back().kind != kind) steps_.push_back({kind, 0});
    ++steps_.back().length;
    row -= kind == Step::kInsertion ? 0 : 1;
    at -= kind == Step::kDeletion ? 0 : 1;
    if (state != 0 && (move & goes_on(state)) == 0) state = 0;
  }
  std::reverse(steps_.begin(), steps_.end());
  return {steps_, end.query_bases, end.target_bases, end.score};
}

}  // namespace tseed::dp
