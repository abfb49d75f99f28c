#include "core/places/group_lister.hpp"

#include "core/support/dispatch.hpp"

namespace tseed {
namespace {

/// A step of phi costs about this much less than all that follows from a group.
constexpr u64 kStepsPerGroup = 16;
/// Stored breaks lie further apart than this only where copies interleave. Any row there is as good as another.
constexpr u64 kLongestWalkToASample = 128;

/// The k-th of `count` numbers below `size` that are evenly spread. Over all dice, each number is as likely.
u64 spread(u64 k, u64 count, u64 size, u64 dice) { return (scale_hash(dice, size) + k * size) / count; }

}  // namespace

void GroupLister::clear() {
  plans_.clear();
  zones_.clear();
  walked_.clear();
  positions_.clear();
}

TSEED_HOT_LOOP void GroupLister::plan(Interval rows, TextPos top, Range breaks, const GroupLimit& limit) {
  const LocusBreaks& stored = index_.breaks;
  const u64 zones = breaks.length() + 1;
  if (limit.dice && zones > limit.most) return plan_sample(rows, top, breaks, zones, limit);
  const i64 first = std::ssize(zones_);
  const bool takes_stored = limit.may_be_uneven && !limit.dice;
  u64 steps_left = takes_stored ? 0 : kStepsPerGroup * limit.most;
  u64 planned = 0;
  bool is_cut_short = false;
  for (u64 row = rows.begin; planned < std::min(zones, limit.most) && (takes_stored || !is_cut_short); ++planned) {
    const u64 next = breaks.begin + planned;
    const u64 end = planned + 1 == zones ? rows.end : stored.row(next, row);
    const u64 reach = end - row == 1 ? 0 : planned == 0 ? stored.reach_from(row, next) : stored.reach(next - 1);
    const u64 steps = std::min({reach, end - row - 1, steps_left});
    is_cut_short |= steps < std::min(reach, end - row - 1);
    steps_left -= steps;
    zones_.push_back({{row, planned == 0 ? top : stored.position(next - 1)}, end - row, steps});
    row = end;
  }
  // Each haplotype has about a row for each locus.
  const u64 likely = zones + (kStepsPerGroup * limit.most - steps_left) / index_.map.mean_depth();
  if (limit.dice && (is_cut_short || likely > limit.most)) {
    zones_.resize(first);
    return plan_sample(rows, top, breaks, likely, limit);
  }
  plans_.push_back({{first, std::ssize(zones_)}, rows.size(), zones - planned + (is_cut_short ? 1 : 0), limit, false});
}

void GroupLister::plan_sample(Interval rows, TextPos top, Range breaks, u64 groups, const GroupLimit& limit) {
  const LocusBreaks& stored = index_.breaks;
  const u64 count = std::min(limit.sample, rows.size());
  const auto row_of = [&](u64 k) { return rows.begin + spread(k, count, rows.size(), limit.dice.value_or(0)); };
  for (u64 k = 0; k < count; ++k) stored.prefetch_bucket(row_of(k));
  for (u64 k = 0; k < count; ++k) stored.prefetch_breaks(row_of(k));
  const i64 first = std::ssize(zones_);
  for (u64 k = 0, last_next = ~u64{0}; k < count; ++k) {
    const u64 row = row_of(k);
    const u64 next = stored.first_below(row);
    // One break twice would pass for a sign that the loci are few.
    if (limit.may_be_uneven && std::exchange(last_next, next) == next) continue;
    const bool is_from_top = next == static_cast<u64>(breaks.begin);
    const u64 reach = limit.may_be_uneven ? 0
                      : is_from_top       ? stored.reach_from(rows.begin, next)
                                          : stored.reach(next - 1);
    const u64 from = is_from_top || reach == 0 ? rows.begin : stored.row_over(next - 1, row);
    zones_.push_back({{from, is_from_top ? top : stored.position(next - 1)},
                      divide_up(rows.size(), count),
                      std::min(reach, row - from) % kLongestWalkToASample});
  }
  groups = std::max({groups, rows.size() / index_.map.mean_depth(), count + 1});
  plans_.push_back({{first, std::ssize(zones_)}, rows.size(), groups - count, limit, true});
}

TSEED_HOT_LOOP void GroupLister::walk() {
  u64 count = 0;
  for (u64 i = 0; i < zones_.size(); ++i) {
    if (zones_[i].steps == 0) continue;
    walked_.push_back(i);
    zones_[i].first_position = std::exchange(count, count + zones_[i].steps + 1);
  }
  if (count == 0) return;
  positions_.resize(count);
  walk_down(
      index_, walked_.size(), [&](u64 i) { return zones_[walked_[i]].start; },
      [&](u64 i, u64 steps, TextPos position) {
        const Zone& zone = zones_[walked_[i]];
        positions_[zone.first_position + steps] = position;
        return steps < zone.steps;
      });
  keys_.resize(count);
  index_.map.for_each_stretch(
      count, [&](u64 i) { return positions_[i]; },
      [&](u64 i, const ReferenceMap::Stretch& stretch) { keys_[i] = stretch.locus_key(); });
}

/// The rows past the last step belong with it. Where a break lies cannot be guessed, so no branch asks.
void GroupLister::split(const Zone& zone) {
  const u64 first = groups_.size();
  groups_.resize(first + zone.steps + 2);
  // Until the second loop, a group has the number of rows before it.
  groups_[first] = {zone.start.position, 0};
  u64 end = first + 1;
  for (u64 step = 1, i = zone.first_position + 1; step <= zone.steps; ++step, ++i) {
    groups_[end] = {positions_[i], step};
    end += keys_[i] != keys_[i - 1] ? 1 : 0;
  }
  groups_[end].rows = zone.rows;
  for (u64 i = first; i < end; ++i) groups_[i].rows = groups_[i + 1].rows - groups_[i].rows;
  groups_.resize(end);
}

TSEED_HOT_LOOP GroupLister::Listed GroupLister::list(u64 plan) {
  const auto& [zones, rows, left_out, limit, is_sample] = plans_[plan];
  groups_.clear();
  for (const Zone& zone : std::span(zones_).subspan(zones.begin, zones.length())) {
    if (zone.steps == 0) {
      groups_.push_back({zone.start.position, zone.rows});
    } else if (is_sample) {
      groups_.push_back({positions_[zone.first_position + zone.steps], zone.rows});
    } else {
      split(zone);
    }
  }
  const u64 found = groups_.size();
  if (found <= limit.most) return {groups_, left_out};
  const u64 count = std::min(limit.sample, found);
  for (u64 k = 0; k < count && limit.dice; ++k)
    groups_[k] = {groups_[spread(k, count, found, *limit.dice)].position, divide_up(rows, count)};
  return {std::span(groups_).first(count), left_out + found - count};
}

}  // namespace tseed
