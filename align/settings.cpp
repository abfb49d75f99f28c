#include "align/settings.hpp"

#include <limits>

namespace tseed::align {
namespace {

constexpr tseed_align_options kShortReads{.size = sizeof(tseed_align_options),
                                          .flags = 0,
                                          .encoding = TSEED_ASCII,
                                          .min_length = 19,
                                          .match = 1,
                                          .mismatch = 4,
                                          .insertion = {6, 1, 0, 0},
                                          .deletion = {6, 1, 0, 0},
                                          .clip_start = 5,
                                          .clip_end = 5,
                                          .min_score = 30,
                                          .unpaired_penalty = 17,
                                          .band = 100,
                                          .drop = 100,
                                          .max_indel = std::numeric_limits<u32>::max(),
                                          .secondaries = TSEED_SECONDARY_FEW,
                                          .max_close = 5,
                                          .max_secondary = 1000,
                                          .insert_window = 10'000'000};

/// With the scores, the least score and the drop of minimap2's presets (Li, 2018).
tseed_align_options long_reads(u32 match, u32 mismatch, tseed_gap_cost gap, int min_score, u32 drop) {
  tseed_align_options options = kShortReads;
  options.flags = TSEED_ALIGN_LONG_READS | TSEED_ALIGN_KEEP_PART_MAPQ;
  options.match = match;
  options.mismatch = mismatch;
  options.insertion = options.deletion = gap;
  options.clip_start = options.clip_end = 0;
  options.min_score = min_score;
  options.unpaired_penalty *= match;
  options.band = 200;
  options.drop = drop;
  options.secondaries = TSEED_SECONDARY_BEST;
  return options;
}

dp::GapCost checked_gap(const tseed_gap_cost& gap) {
  boundary::require(gap.extend >= 1 && std::max(gap.extend, gap.long_extend) <= TSEED_MAX_SCORE,
                    "a gap's extend must be from 1 to 127");
  boundary::require(std::max(gap.open, gap.long_open) <= TSEED_MAX_PENALTY, "a gap's open must be at most 1000000");
  const dp::GapCost first{static_cast<int>(gap.open), static_cast<int>(gap.extend)};
  if (gap.long_extend == 0) return first;
  const dp::GapCost second{static_cast<int>(gap.long_open), static_cast<int>(gap.long_extend)};
  // The piece that is cheaper for one base comes first, and the other counts only if it is ever cheaper.
  const auto [shorter, longer] = std::minmax(first, second, [](const dp::GapCost& a, const dp::GapCost& b) {
    return std::pair{a.of(1), a.extend} < std::pair{b.of(1), b.extend};
  });
  return longer.extend < shorter.extend ? dp::GapCost{shorter.open, shorter.extend, longer.open, longer.extend}
                                        : shorter;
}

}  // namespace

tseed_align_options preset_named(std::string_view name) {
  if (name == "sr") return kShortReads;
  if (name == "map-ont" || name == "map-pb") return long_reads(2, 4, {4, 2, 24, 1}, 80, 400);
  if (name == "lr:hq") return long_reads(2, 4, {4, 2, 24, 1}, 200, 400);
  if (name == "map-hifi") return long_reads(1, 4, {6, 2, 26, 1}, 200, 400);
  if (name == "asm5") return long_reads(1, 19, {39, 3, 81, 1}, 200, 200);
  throw boundary::Refusal(
      TSEED_ERROR_ARGUMENT,
      "'" + std::string(name) + "' is no preset; they are sr, map-hifi, lr:hq, map-ont, map-pb and asm5");
}

Settings::Settings(const tseed_align_options& given)
    : tseed_align_options(given),
      scores{static_cast<int>(match), static_cast<int>(mismatch), checked_gap(insertion), checked_gap(deletion)},
      is_stricter_than_chains(mismatch > kShortReads.mismatch * match ||
                              std::min(clip_start, clip_end) < kShortReads.clip_end * match) {
  using boundary::require;
  boundary::require_known_flags(flags, 2 * TSEED_ALIGN_LONG_READS - 1);
  boundary::require_encoding(encoding);
  require(min_length >= 1, "min_length must be at least 1");
  require(match >= 1 && std::max(match, mismatch) <= TSEED_MAX_SCORE,
          "match must be from 1 to 127, and mismatch at most 127");
  require(std::max({clip_start, clip_end, unpaired_penalty, band, drop}) <= TSEED_MAX_PENALTY,
          "the penalties, band and drop must be at most 1000000");
  require(secondaries <= TSEED_SECONDARY_ALL, "secondaries must be one of TSEED_SECONDARY_*");
}

tseed_chain_options Settings::chaining(bool lists_all) const {
  constexpr u64 kRivalsToPair = 16;
  tseed_chain_options options;
  tseed_chain_options_init(&options, sizeof options);
  options.encoding = TSEED_CODES;
  options.min_length = min_length;
  options.min_score = std::clamp<i64>(min_score / scores.match, 1, options.min_score);
  // One more than may be shown tells whether there are too many.
  const u64 shown =
      secondaries == TSEED_SECONDARY_NONE
          ? 0
          : std::max<u64>(u64{max_close} + 1, lists_all && secondaries == TSEED_SECONDARY_ALL ? max_secondary : 0);
  options.max_rivals = std::clamp<u64>(shown, kRivalsToPair, std::numeric_limits<u32>::max());
  return options;
}

}  // namespace tseed::align
