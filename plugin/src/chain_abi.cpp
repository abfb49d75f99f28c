#include "plugin/src/workspace_handle.hpp"

using namespace tseed;

namespace {

// Core's arrays cross the ABI without a copy.
#define TSEED_SAME_FIELD(ours, theirs, field) static_assert(offsetof(ours, field) == offsetof(theirs, field))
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
static_assert(Chain::kRival == TSEED_CHAIN_RIVAL && Chain::kOffReference == TSEED_CHAIN_OFF_REFERENCE);

constexpr ChainOptions kCoreChaining;
constexpr tseed_chain_options kChainDefaults{.size = sizeof(tseed_chain_options),
                                             .flags = 0,
                                             .encoding = TSEED_ASCII,
                                             .min_length = kCoreChaining.min_length,
                                             .min_score = kCoreChaining.min_score,
                                             .max_rivals = kCoreChaining.max_rivals};

ChainOptions to_core(const tseed_chain_options* given) {
  const tseed_chain_options options = read_options(given, kChainDefaults);
  require_known_flags(options.flags, TSEED_CHAIN_NO_TUNNELS);
  require(options.min_length >= 1, "min_length must be at least 1");
  return {.encoding = to_encoding(options.encoding),
          .min_length = options.min_length,
          .min_score = options.min_score,
          .max_rivals = options.max_rivals,
          .tunnels = (options.flags & TSEED_CHAIN_NO_TUNNELS) == 0};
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
    const ChainResults& found = workspace->workspace.chain(checked, to_core(options));
    workspace->chains = {.size = sizeof(tseed_chains),
                         .reserved = 0,
                         .read_count = read_count,
                         .chain_count = found.chains.items.size(),
                         .first_chain = found.chains.starts.data(),
                         .chains = reinterpret_cast<const tseed_chain*>(found.chains.items.data()),
                         .first_anchor = found.anchors.starts.data(),
                         .anchors = reinterpret_cast<const tseed_anchor*>(found.anchors.items.data()),
                         .first_haplotype_place = found.haplotype_places.starts.data(),
                         .haplotype_places = reinterpret_cast<const tseed_place*>(found.haplotype_places.items.data()),
                         .seed_count = workspace->workspace.chainer().seed_count(),
                         .steps = workspace->workspace.chainer().counters().steps,
                         .jumps = workspace->workspace.chainer().counters().jumps,
                         .landings = workspace->workspace.chainer().counters().landings,
                         .table_lookups = workspace->workspace.chainer().counters().table_lookups,
                         .filter_probes = workspace->workspace.chainer().counters().filter_probes};
    *chains = &workspace->chains;
  });
}
