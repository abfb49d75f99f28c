#include "dp/pairwise.hpp"

#include <algorithm>
#include <cstring>

// CMakeLists.txt gives the kernels these names, so that a host may link a minimap2 of its own.
#define ksw_extd2_sse tunnelseed_ksw_extd2_sse
#define ksw_extz2_sse tunnelseed_ksw_extz2_sse
#include <ksw2.h>

using tseed::dp::Pairwise;

// The kernels take their memory through these four, which stand for minimap2's own allocator.
extern "C" {

void* tunnelseed_kmalloc(void* pool, std::size_t bytes) {
  Pairwise::Memory& memory = *static_cast<Pairwise::Memory*>(pool);
  if (memory.used == memory.blocks.size()) memory.blocks.emplace_back();
  std::vector<std::uint8_t>& block = memory.blocks[memory.used++];
  if (block.size() <= bytes) block.resize(bytes + 1);
  return block.data();
}

void* tunnelseed_kcalloc(void* pool, std::size_t count, std::size_t bytes) {
  return std::memset(tunnelseed_kmalloc(pool, count * bytes), 0, count * bytes);
}

void* tunnelseed_krealloc(void* pool, void* old, std::size_t bytes) {
  if (old == nullptr) return tunnelseed_kmalloc(pool, bytes);
  auto& blocks = static_cast<Pairwise::Memory*>(pool)->blocks;
  auto& block = *std::find_if(blocks.begin(), blocks.end(), [&](const auto& one) { return one.data() == old; });
  if (block.size() < bytes) block.resize(bytes);
  return block.data();
}

void tunnelseed_kfree(void* /*pool*/, void* /*block*/) {}
}

namespace tseed::dp {
namespace {

/// The kernels guess the cells at the edge of a band, which in a narrower one can give a wrong score.
constexpr int kNarrowestBand = 8;

bool fits_kernels(const Scores& scores) {
  constexpr int kLargestByte = 127;
  const GapCost& gap = scores.insertion;
  const std::int64_t one_base = gap.open + gap.extend;
  const bool has_sound_pieces = gap.long_open + gap.long_extend > one_base && gap.long_extend < gap.extend;
  return gap == scores.deletion && (gap.is_one_piece() || has_sound_pieces) && scores.mismatch <= 2 * one_base &&
         one_base + gap.long_open + gap.long_extend + scores.match <= kLargestByte;
}

}  // namespace

Pairwise::Pairwise(const Scores& scores, bool tries_narrow_band)
    : scores_(scores),
      tries_narrow_band_(tries_narrow_band),
      fits_kernels_(fits_kernels(scores)),
      narrow_(scores),
      plain_(scores) {
  for (int i = 0; i < kCodes * kCodes; ++i) matrix_[i] = static_cast<std::int8_t>(scores.of(i / kCodes, i % kCodes));
}

Path Pairwise::global(Codes query, Codes target, int band) {
  if (const auto path = tries_narrow_band_ ? narrow_.global(query, target, band) : std::nullopt) return *path;
  const auto difference = static_cast<int>(std::abs(std::ssize(query) - std::ssize(target)));
  if (!fits_kernels_ || band < kNarrowestBand) return plain_.global(query, target, band);
  return run(query, target, {.band = difference + band + 1, .drop = -1}, KSW_EZ_APPROX_MAX);
}

Path Pairwise::extend(Codes query, Codes target, const ExtensionLimits& limits) {
  if (query.empty() || target.empty()) return {};
  if (const auto path = tries_narrow_band_ ? narrow_.extend(query, target, limits) : std::nullopt) return *path;
  if (!fits_kernels_ || limits.band < kNarrowestBand) return plain_.extend(query, target, limits);
  // A kernel whose band runs off the matrix takes that for a drop, and forgets that it reached the query's end.
  target = target.first(std::min(target.size(), query.size() + limits.band));
  return run(query, target, limits, KSW_EZ_EXTZ_ONLY | (limits.is_reversed ? KSW_EZ_RIGHT : 0));
}

Path Pairwise::run(Codes query, Codes target, const ExtensionLimits& limits, int flags) {
  memory_.used = 0;
  ksw_extz_t found{};
  const GapCost& gap = scores_.insertion;
  const auto narrow = [](int score) { return static_cast<std::int8_t>(score); };
  const auto rows = static_cast<int>(query.size());
  const auto columns = static_cast<int>(target.size());
  // The kernel for one piece is faster, and does as well where no gap is long enough for the second.
  const int longest_gap = std::min(std::max(rows, columns), limits.band);
  if (gap.of(longest_gap) == gap.open + std::int64_t{longest_gap} * gap.extend) {
    ksw_extz2_sse(&memory_, rows, query.data(), columns, target.data(), kCodes, matrix_.data(), narrow(gap.open),
                  narrow(gap.extend), limits.band, limits.drop, limits.end_bonus, flags, &found);
  } else {
    ksw_extd2_sse(&memory_, rows, query.data(), columns, target.data(), kCodes, matrix_.data(), narrow(gap.open),
                  narrow(gap.extend), narrow(gap.long_open), narrow(gap.long_extend), limits.band, limits.drop,
                  limits.end_bonus, flags, &found);
  }
  const std::span steps(reinterpret_cast<const Step*>(found.cigar), found.n_cigar);
  if ((flags & KSW_EZ_EXTZ_ONLY) == 0) return {steps, std::ssize(query), std::ssize(target), found.score};
  if (found.reach_end != 0) return {steps, std::ssize(query), found.mqe_t + 1, found.mqe};
  return {steps, found.max_q + 1, found.max_t + 1, found.max};
}

}  // namespace tseed::dp
