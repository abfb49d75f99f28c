#include "core/places/witness_finder.hpp"

#include "core/support/dispatch.hpp"

namespace tseed {

void WitnessFinder::prefetch_breaks(std::span<const Match> matches) const {
  for (const Match& match : matches) {
    if (!has_breaks(match)) continue;
    for (const u64 row : {match.rows.begin, match.rows.end - 1}) index_.breaks.prefetch_bucket(row);
  }
  for (const Match& match : matches) {
    if (!has_breaks(match)) continue;
    for (const u64 row : {match.rows.begin, match.rows.end - 1}) index_.breaks.prefetch_breaks(row);
  }
}

/// All its occurrences then have one locus there, though they may part beyond a breakpoint.
bool WitnessFinder::holds_unique_context(const Match& match, PackedBases query) const {
  constexpr i64 kMostProbes = 8;
  const KmerFilter& repeats = index_.breaks.repeats();
  const i64 last = match.length - repeats.k();
  for (i64 at = last; at > 0; at -= std::max(last / kMostProbes, repeats.k() / 2)) {
    if (!repeats.may_hold(query.some_at(match.at + at))) return true;
  }
  return false;
}

/// Each loop makes one of a chain of dependent accesses, for the whole group.
TSEED_HOT_LOOP void WitnessFinder::find(std::span<const Match> matches, PackedBases query,
                                        std::span<const Limit> limits) {
  prefetch_breaks(matches);
  std::array<Range, kGroup> breaks;
  for (u64 i = 0; i < matches.size(); ++i) {
    breaks[i] = has_breaks(matches[i]) ? index_.breaks.within(matches[i].rows) : Range{};
    if (breaks[i].end > 0) index_.breaks.prefetch_entry(std::max<i64>(breaks[i].begin - 1, 0));
  }
  groups_.clear();
  std::array<bool, kGroup> is_planned;
  for (u64 i = 0; i < matches.size(); ++i) {
    const Match& match = matches[i];
    // A chain needs no more than one locus, and should not walk through hundreds of haplotypes to learn that.
    constexpr u64 kFewSteps = 32;
    const auto is_spared = [&] {
      return limits[i].dice && breaks[i].length() == 0 && match.count() > kFewSteps &&
             index_.breaks.reach_from(match.rows.begin, breaks[i].begin) > kFewSteps &&
             holds_unique_context(match, query);
    };
    is_planned[i] = has_breaks(match) && !is_spared();
    if (is_planned[i]) groups_.plan(match.rows, match.top, breaks[i], limits[i]);
  }
  groups_.walk();
  witnesses_.reset();
  unsettled_.clear();
  for (u64 i = 0, plan = 0; i < matches.size(); ++i) {
    const Match& match = matches[i];
    left_out_[i] = 0;
    if (is_planned[i]) {
      left_out_[i] = add_groups(groups_.list(plan++), {});
    } else if (match.may_have_several_loci() && !has_breaks(match)) {
      left_out_[i] = list_by_lengthening(match, limits[i]);
    } else {
      add(match.top, match.count(), {});
    }
    witnesses_.end_list();
  }
  index_.map.for_each_stretch(
      witnesses_.items.size(), [&](u64 i) { return witnesses_.items[i].position; },
      [&](u64 i, const ReferenceMap::Stretch& stretch) { witnesses_.items[i].stretch = stretch; });
  for (const Witness& witness : witnesses_.items) index_.catalog.reference().prefetch_base(witness.stretch.target);
  for (u64 i = 0; i < matches.size(); ++i) {
    for (u64 k = witnesses_.starts[i]; k < witnesses_.starts[i + 1]; ++k)
      settle(matches[i], query, unsettled_[k], witnesses_.items[k]);
  }
}

void WitnessFinder::add(TextPos position, u64 rows, const Lengthened& string) {
  witnesses_.items.push_back({position, rows});
  unsettled_.push_back({string.prefix, string.added});
}

u64 WitnessFinder::add_groups(GroupLister::Listed listed, const Lengthened& string) {
  for (const RowGroup& group : listed.groups) add(group.position, group.rows, string);
  return listed.left_out;
}

/// Breaks tell loci apart only within a context. So a shorter match is lengthened to the left, in every way that T
/// has, until it is one.
[[gnu::noinline]] u64 WitnessFinder::list_by_lengthening(const Match& match, const Limit& limit) {
  const u64 first = witnesses_.items.size();
  u64 left_out = 0;
  u64 dice = limit.dice.value_or(0);
  branches_.assign(1, {match.rows, match.top});
  while (!branches_.empty() && witnesses_.items.size() - first <= limit.most) {
    const Lengthened string = branches_.back();
    branches_.pop_back();
    if (string.rows.size() == 1) {
      add(string.top, 1, string);
    } else if (match.length + string.added >= index_.breaks.context_length()) {
      lengthened_groups_.clear();
      lengthened_groups_.plan(string.rows, string.top, index_.breaks.within(string.rows), limit);
      lengthened_groups_.walk();
      left_out += add_groups(lengthened_groups_.list(0), string);
    } else {
      branch(string, (dice *= kHashMultiplier) >> 62);
    }
  }
  const u64 found = witnesses_.items.size() - first;
  if (found <= limit.most) return left_out;
  u64 rows_seen = 0;
  for (const Witness& witness : std::span(witnesses_.items).subspan(first)) rows_seen += witness.rows;
  const u64 kept = std::min(found, limit.sample);
  witnesses_.items.resize(first + kept);
  unsettled_.resize(first + kept);
  return std::max(left_out + found, found * match.count() / rows_seen + branches_.size()) - kept;
}

void WitnessFinder::branch(const Lengthened& string, u64 first_base) {
  const RunTable& runs = index_.runs;
  const RunTable::Spot top = runs.locate(string.rows.begin);
  u64 rows_left = string.rows.size();
  for (u64 i = 0; i < kBaseCount && rows_left > 0; ++i) {
    const auto base = static_cast<u32>((first_base + i) % kBaseCount);
    const Interval rows = runs.step(string.rows, top, base);
    if (rows.size() == 0) continue;
    rows_left -= rows.size();
    const TextPos position = RunTable::has_letter(top, base)
                                 ? string.top
                                 : index_.samples.walk_to_sample(runs, runs.next_with(string.rows.begin, base));
    branches_.push_back({rows, position - 1, (string.prefix << 2) | base, string.added + 1});
  }
  // The other rows start their fragments.
  for (u64 head = rows_left == 0 ? 0 : runs.separators_before(string.rows.begin); rows_left > 0; --rows_left)
    add(index_.samples.fragment_head(head++), 1, string);
}

// NOLINTNEXTLINE(misc-no-recursion): only once.
void WitnessFinder::settle(const Match& match, PackedBases query, Unsettled unsettled, Witness& witness) const {
  const Catalog& catalog = index_.catalog;
  const i64 start = witness.stretch.target;
  const i64 length = unsettled.added + match.length;
  const auto is_spelled = [&] {
    const bool fits = static_cast<i64>(witness.stretch.length) >= length ||
                      start + length <= catalog.reference_fragment(start).second;
    return fits && catalog.reference().kmer_at(start, unsettled.added) == unsettled.prefix &&
           common_prefix(query, match.at, catalog.reference(), start + unsettled.added, match.length) == match.length;
  };
  const TextPos own = start == ReferenceMap::kUnmapped ? TextPos{} : index_.map.reference_position(start);
  witness.is_exact = witness.position == own || (start != ReferenceMap::kUnmapped && is_spelled());
  if (witness.is_exact) {
    witness.was_unsure = !witness.stretch.is_sure;
    witness.position = own + unsettled.added;
    witness.stretch = {start + unsettled.added, static_cast<u64>(match.length), 0, true};
  } else if (unsettled.added > 0) {
    witness.position = witness.position + unsettled.added;
    witness.stretch = index_.map.stretch_from(witness.position);
    settle(match, query, {0, 0}, witness);
  }
}

}  // namespace tseed
