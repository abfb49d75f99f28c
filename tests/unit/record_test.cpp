#include <gtest/gtest.h>

#include "plugin/src/align_options.hpp"
#include "tests/unit/aligned_reads.hpp"
#include "tests/unit/full_matrix.hpp"

namespace tseed::test {
namespace {

class OpenAligner {
 public:
  OpenAligner(const Pangenome& pangenome, const tseed_align_options& options)
      : built_(pangenome, {}), aligning_(built_.index(), to_core(options)) {}

  std::span<const Record> align(const std::string& read) { return align_reads(aligning_, {{read}}).records[0]; }

 private:
  BuiltIndex built_;
  Aligning aligning_;
};

/// Works out NM, MD and the score again, from the CIGAR alone.
void expect_true_tags(const Record& record, const std::string& given, const std::string& reference,
                      const Scores& scores) {
  const std::string read = (record.flags & TSEED_RECORD_REVERSE) != 0 ? reverse_complemented(given) : given;
  u64 i = 0;
  u64 j = record.start;
  u64 matches = 0;
  u64 edits = 0;
  i64 score = 0;
  std::string differences;
  const auto note = [&](const std::string& text) { differences += std::to_string(std::exchange(matches, 0)) + text; };
  for (const u32 operation : std::span(record.cigar, record.cigar_length)) {
    const char kind = TSEED_CIGAR_LETTERS[operation & 15];
    const u32 length = operation >> 4;
    if (kind == 'I' || kind == 'D') score -= (kind == 'I' ? scores.insertion : scores.deletion).of(length);
    if (kind == 'D') note('^' + reference.substr(j, length));
    edits += kind == 'I' || kind == 'D' ? length : 0;
    for (u64 k = 0; (kind == 'M' || kind == '=' || kind == 'X') && k < length; ++k) {
      const bool is_match = read.at(i + k) == reference.at(j + k) && read[i + k] != 'N';
      ASSERT_NE(kind, is_match ? 'X' : '=');
      const bool has_other_letter = read[i + k] == 'N' || reference[j + k] == 'N';
      score += is_match ? scores.match : has_other_letter ? -Scores::kOtherLetter : -scores.mismatch;
      ++(is_match ? matches : edits);
      if (!is_match) note({reference[j + k]});
    }
    i += kind == 'D' ? 0 : length;
    j += kind == 'I' || kind == 'S' ? 0 : length;
  }
  note("");
  EXPECT_EQ(std::tuple(i, j, edits, score, differences),
            std::tuple(read.size(), record.end, record.edits, record.score, std::string(record.md)));
}

TEST(Records, HaveTrueTagsWhateverTheReadAndThePreset) {
  u64 mapped = 0;
  for (u64 seed = 0; seed < case_count(60) && !HasFailure(); ++seed) {
    Random random(seed);
    const Pangenome pangenome = random_pangenome(random);
    tseed_align_options options = preset_named(random.pick<const char*>({"sr", "sr", "map-ont", "asm5"}));
    options.flags |= random.one_in(2) ? TSEED_ALIGN_EQX : 0;
    options.min_score = 20;
    options.secondaries = TSEED_SECONDARY_ALL;
    OpenAligner aligner(pangenome, options);
    for (const std::string& read : random_reads(random, pangenome, 100)) {
      SCOPED_TRACE("seed " + std::to_string(seed) + ", read " + read);
      for (const Record& record : aligner.align(read)) {
        if ((record.flags & TSEED_RECORD_UNMAPPED) != 0) continue;
        expect_true_tags(record, read, pangenome[record.sequence].bases, to_core(options).preset.scores);
        ++mapped;
      }
    }
  }
  EXPECT_GT(mapped, 0U);
}

i64 best_score_with_clips(const std::string& read, const std::string& reference, const Scores& scores) {
  const Costs costs(scores);
  const i64 clip = costs.clips[0];
  const auto matrix = full_matrix({read, reference}, costs, [&](u64 i, u64) { return i == 0 ? 0 : -clip; });
  i64 best = 0;
  for (u64 i = 1; i < matrix.size(); ++i)
    best = std::max(best, std::ranges::max(matrix[i]) - (i < read.size() ? clip : 0));
  return costs.to_points(best);
}

TEST(Records, OfReadsWithOneSubstitutionAreTheBestForAnyCosts) {
  for (u64 seed = 0; seed < case_count(30); ++seed) {
    Random random(seed);
    const std::string reference = random.letters(130);
    tseed_align_options options = preset_named("sr");
    options.mismatch = random.between(1, 12);
    options.clip_start = options.clip_end = random.between(0, 8);
    const Scores scores = to_core(options).preset.scores;
    OpenAligner aligner({{"ref", reference, true}}, options);
    for (u64 error = 0; error < 14; ++error) {
      std::string read = reference.substr(10, 110);
      read[error] = random.one_in(6) ? 'N' : "CA"[read[error] == 'A' ? 0 : 1];
      const std::string given = random.one_in(2) ? read : reverse_complemented(read);
      const Record& record = aligner.align(given)[0];
      expect_true_tags(record, given, reference, scores);
      const i64 clips = record.read_end - record.read_start < read.size() ? 1 : 0;
      const i64 whole = std::ssize(read) - 1 - (read[error] == 'N' ? 1 : i64{options.mismatch});
      const i64 clipped = std::ssize(read) - 1 - static_cast<i64>(error) - options.clip_start;
      ASSERT_GE(record.score - clips * options.clip_start, std::max(whole, clipped))
          << "seed " << seed << ", error " << error;
    }
  }
}

/// Anchors are a heuristic, so a record may fall short now and then, but only by a little.
TEST(Records, ScoreAsAFullDynamicProgram) {
  u64 tried = 0;
  u64 short_of_best = 0;
  for (u64 seed = 0; seed < case_count(40); ++seed) {
    Random random(seed);
    const std::string reference = random.letters(140);
    tseed_align_options options = preset_named(random.pick<const char*>({"sr", "sr", "map-ont", "map-hifi"}));
    options.min_score = 20;
    const Scores scores = to_core(options).preset.scores;
    OpenAligner aligner({{"ref", reference, true}}, options);
    for (u64 round = 0; round < 20; ++round, ++tried) {
      const u64 start = random.between(0, 40);
      const u64 seed_at = start + random.between(0, 70);
      // It keeps one seed.
      const std::string read = mutated(random, reference.substr(start, seed_at - start), 25) +
                               reference.substr(seed_at, 30) +
                               mutated(random, reference.substr(seed_at + 30, start + 70 - seed_at), 25);
      const Record& record = aligner.align(random.one_in(2) ? read : reverse_complemented(read))[0];
      const i64 clips = (record.read_start > 0 ? 1 : 0) + (record.read_end < read.size() ? 1 : 0);
      const i64 shortfall =
          best_score_with_clips(read, reference, scores) - (record.score - clips * options.clip_start);
      ASSERT_TRUE(shortfall >= 0 && shortfall <= 10 * options.match)
          << shortfall << " at seed " << seed << ", round " << round;
      // An end that needs a gap is not spared its clip, so each clipped end may fall short by that.
      short_of_best += shortfall > clips * options.clip_start ? 1 : 0;
    }
  }
  EXPECT_LE(100 * short_of_best, tried);
}

}  // namespace
}  // namespace tseed::test
