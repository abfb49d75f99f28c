#include "plugin/src/align_options.hpp"

#include <limits>

#include "plugin/src/boundary.hpp"

namespace tseed {
namespace {

constexpr std::array<std::pair<std::string_view, Preset>, 8> kPresets = {{
    {"sr", kShortReads},
    {"map-hifi", long_read_preset(1, 4, {6, 2, 26, 1}, 200, 400)},
    {"lr:hq", kNoisyLongReads},
    {"map-ont", kNoisyLongReads},
    {"map-pb", kNoisyLongReads},
    {"asm5", long_read_preset(1, 19, {39, 3, 81, 1}, 200, 200)},
    {"asm10", long_read_preset(1, 9, {16, 2, 41, 1}, 200, 200)},
    {"asm20", long_read_preset(1, 4, {6, 2, 26, 1}, 200, 200)},
}};

constexpr u32 kAnyIndel = std::numeric_limits<u32>::max();

tseed_gap_cost to_abi(const GapCost& gap) {
  const bool has_two_pieces = gap.long_extend != gap.extend;
  return {static_cast<u32>(gap.open), static_cast<u32>(gap.extend),
          has_two_pieces ? static_cast<u32>(gap.long_open) : 0, has_two_pieces ? static_cast<u32>(gap.long_extend) : 0};
}

tseed_align_options to_abi(const Preset& preset) {
  const AlignOptions usual;
  const Scores& scores = preset.scores;
  const bool is_long = preset.is_for_long_reads;
  return {.size = sizeof(tseed_align_options),
          .flags = is_long ? u32{TSEED_ALIGN_LONG_READS | TSEED_ALIGN_KEEP_PART_MAPQ} : 0,
          .encoding = TSEED_ASCII,
          .min_length = static_cast<u32>(usual.min_length),
          .match = static_cast<u32>(scores.match),
          .mismatch = static_cast<u32>(scores.mismatch),
          .insertion = to_abi(scores.insertion),
          .deletion = to_abi(scores.deletion),
          .clip_start = static_cast<u32>(scores.clips[0]),
          .clip_end = static_cast<u32>(scores.clips[1]),
          .min_score = preset.min_score,
          .unpaired_penalty = static_cast<u32>(usual.unpaired_penalty * scores.match),
          .band = static_cast<u32>(preset.band),
          .drop = static_cast<u32>(scores.drop),
          .max_indel = kAnyIndel,
          .secondaries = is_long ? TSEED_SECONDARY_BEST : TSEED_SECONDARY_FEW,
          .max_close = static_cast<u32>(usual.records.max_close),
          .max_secondary = static_cast<u32>(usual.records.max_secondary),
          .insert_window = usual.learning_window};
}

GapCost checked_gap(const tseed_gap_cost& gap) {
  require(gap.extend >= 1 && std::max(gap.extend, gap.long_extend) <= TSEED_MAX_SCORE,
          "a gap's extend must be from 1 to 127");
  require(std::max(gap.open, gap.long_open) <= TSEED_MAX_PENALTY, "a gap's open must be at most 1000000");
  const GapCost first{static_cast<int>(gap.open), static_cast<int>(gap.extend)};
  return gap.long_extend == 0
             ? first
             : GapCost{first.open, first.extend, static_cast<int>(gap.long_open), static_cast<int>(gap.long_extend)};
}

}  // namespace

tseed_align_options preset_named(std::string_view name) {
  std::string names;
  for (const auto& [known, preset] : kPresets) {
    if (known == name) return to_abi(preset);
    names.append(names.empty() ? "" : ", ").append(known);
  }
  throw Error(Fault::kArgument, "'" + std::string(name) + "' is no preset; they are " + names);
}

AlignOptions to_core(const tseed_align_options& options) {
  require_known_flags(options.flags, 2 * TSEED_ALIGN_LONG_READS - 1);
  require(options.min_length >= 1, "min_length must be at least 1");
  require(options.match >= 1 && std::max(options.match, options.mismatch) <= TSEED_MAX_SCORE,
          "match must be from 1 to 127, and mismatch at most 127");
  require(std::max({options.clip_start, options.clip_end, options.unpaired_penalty, options.band, options.drop}) <=
              TSEED_MAX_PENALTY,
          "the penalties, band and drop must be at most 1000000");
  require(options.secondaries <= TSEED_SECONDARY_ALL, "secondaries must be one of TSEED_SECONDARY_*");
  const auto has = [&](u32 flag) { return (options.flags & flag) != 0; };
  const Scores scores{static_cast<int>(options.match),
                      static_cast<int>(options.mismatch),
                      checked_gap(options.insertion),
                      checked_gap(options.deletion),
                      {static_cast<int>(options.clip_start), static_cast<int>(options.clip_end)},
                      static_cast<int>(options.drop)};
  return {.preset = {scores, options.min_score, static_cast<int>(options.band), has(TSEED_ALIGN_LONG_READS)},
          .records = {.first_part_is_primary = has(TSEED_ALIGN_FIRST_PART_PRIMARY),
                      .keeps_part_mapq = has(TSEED_ALIGN_KEEP_PART_MAPQ),
                      .tells_mismatches = has(TSEED_ALIGN_EQX),
                      .secondaries = static_cast<RecordOptions::Secondaries>(options.secondaries),
                      .max_close = options.max_close,
                      .max_secondary = options.max_secondary},
          .encoding = to_encoding(options.encoding),
          .min_length = options.min_length,
          .longest_indel = options.max_indel == kAnyIndel ? std::nullopt : std::optional<i64>(options.max_indel),
          .seeks_mates = !has(TSEED_ALIGN_NO_RESCUE),
          .pairs_mates = !has(TSEED_ALIGN_NO_PAIRING),
          .unpaired_penalty = options.unpaired_penalty,
          .learning_window = options.insert_window};
}

}  // namespace tseed
