#include "core/query/chaining.hpp"

#include "core/aligner/presets.hpp"

namespace tseed {
namespace {

/// Past this length a read is taken to be from a sequencer whose errors are mostly indels.
constexpr i64 kLongestShortRead = 512;

}  // namespace

Chaining::Chaining(const Index& index, ReadBatch& batch, BatchSearch& search)
    : options_{.profiles = {profile_of(kShortReads, 0), profile_of(kNoisyLongReads, 0)},
               .longest_short_read = kLongestShortRead,
               .needs_known_edits = true},
      aligner_(index, options_, batch, search),
      view_(index.catalog, aligner_.model()) {}

void Chaining::take_options(u64 read_count, const ChainOptions& options) {
  for (Profile& profile : options_.profiles) {
    profile.least_shown_gain = kMatchGain * options.min_score;
    profile.least_gain = std::clamp(profile.least_shown_gain, kMatchGain, kUsualLeastGain);
  }
  options_.encoding = options.encoding;
  options_.min_length = options.min_length;
  options_.uses_tunnels = options.tunnels;
  options_.most_listed = options.max_rivals;
  view_.clear(options.max_rivals);
  traits_.assign(read_count, {});
  for (u64 read = 0; read < options.dice.size(); ++read) traits_[read].dice = options.dice[read];
}

const ChainResults& Chaining::chain(std::span<const Read> reads, const ChainOptions& options) {
  take_options(reads.size(), options);
  aligner_.load(reads, traits_);
  aligner_.finish({}, {}, view_);
  return view_.results();
}

const ChainResults& Chaining::chain_within(std::span<const Read> reads, std::span<const Window> windows,
                                           const ChainOptions& options) {
  take_options(reads.size(), options);
  windows_.clear();
  for (const Window& window : windows) {
    windows_.push_back({2 * window.sequence + (window.reverse != 0 ? 1 : 0),
                        {static_cast<i64>(window.start), static_cast<i64>(window.end)}});
  }
  aligner_.load(reads, traits_);
  aligner_.place_within(windows_, view_);
  return view_.results();
}

}  // namespace tseed
