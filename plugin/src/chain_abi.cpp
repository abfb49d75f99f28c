#include "plugin/src/workspace_handle.hpp"

using namespace tseed;

namespace {

static_assert(sizeof(Anchor) == sizeof(tseed_anchor) && sizeof(Chain) == sizeof(tseed_chain));
TSEED_SAME_FIELD(Anchor, tseed_anchor, read_start);
TSEED_SAME_FIELD(Anchor, tseed_anchor, length);
TSEED_SAME_FIELD(Chain, tseed_chain, end);
TSEED_SAME_FIELD(Chain, tseed_chain, columns);
TSEED_SAME_FIELD(Chain, tseed_chain, sequence);
TSEED_SAME_FIELD(Chain, tseed_chain, read_start);
TSEED_SAME_FIELD(Chain, tseed_chain, read_end);
TSEED_SAME_FIELD(Chain, tseed_chain, matches);
TSEED_SAME_FIELD(Chain, tseed_chain, score);
TSEED_SAME_FIELD(Chain, tseed_chain, rival_score);
TSEED_SAME_FIELD(Chain, tseed_chain, part);
TSEED_SAME_FIELD(Chain, tseed_chain, reverse);
TSEED_SAME_FIELD(Chain, tseed_chain, flags);
TSEED_SAME_FIELD(Chain, tseed_chain, mapq);
TSEED_SAME_FIELD(Chain, tseed_chain, mapq_alone);
static_assert(sizeof(Odds) == sizeof(tseed_odds) && sizeof(Window) == sizeof(tseed_window));
TSEED_SAME_FIELD(Odds, tseed_odds, known_gain);
TSEED_SAME_FIELD(Odds, tseed_odds, rarity);
TSEED_SAME_FIELD(Odds, tseed_odds, per_point);
TSEED_SAME_FIELD(Odds, tseed_odds, unknown);
TSEED_SAME_FIELD(Odds, tseed_odds, unlisted);
TSEED_SAME_FIELD(Odds, tseed_odds, best_unlisted);
TSEED_SAME_FIELD(Odds, tseed_odds, off_reference);
TSEED_SAME_FIELD(Odds, tseed_odds, off_reference_seeds);
TSEED_SAME_FIELD(Window, tseed_window, end);
TSEED_SAME_FIELD(Window, tseed_window, sequence);
TSEED_SAME_FIELD(Window, tseed_window, reverse);
static_assert(Chain::kUncounted == TSEED_CHAIN_UNCOUNTED);
static_assert(Chain::kRival == TSEED_CHAIN_RIVAL && Chain::kOffReference == TSEED_CHAIN_OFF_REFERENCE);

constexpr ChainOptions kCoreChaining;
constexpr tseed_chain_options kChainDefaults{.size = sizeof(tseed_chain_options),
                                             .flags = 0,
                                             .encoding = TSEED_ASCII,
                                             .min_length = kCoreChaining.min_length,
                                             .min_score = kCoreChaining.min_score,
                                             .max_rivals = kCoreChaining.max_rivals,
                                             .dice = nullptr};

ChainOptions to_core(const tseed_chain_options* given, std::size_t read_count) {
  const tseed_chain_options options = read_options(given, kChainDefaults);
  require_known_flags(options.flags, TSEED_CHAIN_NO_TUNNELS);
  require(options.min_length >= 1, "min_length must be at least 1");
  return {.encoding = to_encoding(options.encoding),
          .min_length = options.min_length,
          .min_score = options.min_score,
          .max_rivals = options.max_rivals,
          .tunnels = (options.flags & TSEED_CHAIN_NO_TUNNELS) == 0,
          .dice = {options.dice, options.dice == nullptr ? 0 : read_count}};
}

const tseed_chains* publish(const ChainResults& found, tseed_workspace* workspace) {
  const Locator& locator = workspace->workspace.chaining().aligner().locator();
  workspace->chains = {.size = sizeof(tseed_chains),
                       .reserved = 0,
                       .read_count = found.chains.starts.size() - 1,
                       .chain_count = found.chains.items.size(),
                       .first_chain = found.chains.starts.data(),
                       .chains = reinterpret_cast<const tseed_chain*>(found.chains.items.data()),
                       .first_anchor = found.anchors.starts.data(),
                       .anchors = reinterpret_cast<const tseed_anchor*>(found.anchors.items.data()),
                       .first_haplotype_place = found.haplotype_places.starts.data(),
                       .haplotype_places = reinterpret_cast<const tseed_place*>(found.haplotype_places.items.data()),
                       .seed_count = locator.seed_count(),
                       .steps = locator.counters().steps,
                       .jumps = locator.counters().jumps,
                       .landings = locator.counters().landings,
                       .table_lookups = locator.counters().table_lookups,
                       .filter_probes = locator.counters().filter_probes,
                       .odds = reinterpret_cast<const tseed_odds*>(found.odds.data())};
  return &workspace->chains;
}

}  // namespace

void tseed_chain_options_init(tseed_chain_options* options, size_t size) {
  init_options(options, size, kChainDefaults);
}

tseed_status tseed_chain_batch(tseed_workspace* workspace, const tseed_chain_options* options, const tseed_read* reads,
                               size_t read_count, const tseed_chains** chains) {
  return guarded([&] {
    clear_result(chains);
    const std::span<const Read> checked = checked_reads(workspace, reads, read_count);
    *chains = publish(workspace->workspace.chaining().chain(checked, to_core(options, read_count)), workspace);
  });
}

tseed_status tseed_chain_windows(tseed_workspace* workspace, const tseed_chain_options* options,
                                 const tseed_read* reads, const tseed_window* windows, size_t read_count,
                                 const tseed_chains** chains) {
  return guarded([&] {
    clear_result(chains);
    const std::span<const Read> checked = checked_reads(workspace, reads, read_count);
    require(windows != nullptr || read_count == 0, "the windows are NULL");
    const std::span within(reinterpret_cast<const Window*>(windows), read_count);
    for (const Window& window : within) {
      require(window.sequence < workspace->workspace.index().parameters.reference_sequences,
              "a window is on no reference sequence");
      require(window.start <= window.end && window.start <= TSEED_MAX_SEQUENCE_LENGTH,
              "a window starts after it ends, or past any sequence");
      require_within_limit(window.end - window.start, TSEED_MAX_WINDOW_LENGTH, "a window's length");
    }
    *chains =
        publish(workspace->workspace.chaining().chain_within(checked, within, to_core(options, read_count)), workspace);
  });
}
