#include "plugin/src/boundary.hpp"
#include "plugin/src/index_handle.hpp"
#include "plugin/src/workspace_handle.hpp"

using namespace tseed;

namespace {

// Core's arrays cross the ABI without a copy.
static_assert(sizeof(Read) == sizeof(tseed_read) && offsetof(Read, length) == offsetof(tseed_read, length));
static_assert(sizeof(Seed) == sizeof(tseed_seed) && offsetof(Seed, end) == offsetof(tseed_seed, end) &&
              offsetof(Seed, count) == offsetof(tseed_seed, count) &&
              offsetof(Seed, flags) == offsetof(tseed_seed, flags));
static_assert(Seed::kReseeded == TSEED_SEED_RESEEDED && Seed::kLociCapped == TSEED_SEED_LOCI_CAPPED);
static_assert(sizeof(Place) == sizeof(tseed_place) && offsetof(Place, sequence) == offsetof(tseed_place, sequence) &&
              offsetof(Place, reverse) == offsetof(tseed_place, reverse) &&
              offsetof(Place, exact) == offsetof(tseed_place, exact));

constexpr SearchOptions kCoreDefaults;
constexpr tseed_search_options kSearchDefaults{.size = sizeof(tseed_search_options),
                                               .flags = 0,
                                               .encoding = TSEED_ASCII,
                                               .min_length = kCoreDefaults.min_length,
                                               .min_count = kCoreDefaults.min_count,
                                               .max_positions = 0,
                                               .max_loci = kCoreDefaults.max_loci,
                                               .reseed_length = 0,
                                               .reseed_loci = kCoreDefaults.reseed_loci};

SearchOptions to_core(const tseed_search_options* given, Task task) {
  const tseed_search_options options = read_options(given, kSearchDefaults);
  require_known_flags(options.flags, TSEED_SEARCH_NO_TUNNELS | TSEED_SEARCH_LOCI | TSEED_SEARCH_GENOMES |
                                         TSEED_SEARCH_RESEED | TSEED_SEARCH_OVERHANGS);
  const auto has = [&](u32 flag) { return (options.flags & flag) != 0; };
  require(options.min_length >= 1 || task != Task::kSmems, "min_length must be at least 1");
  require(options.min_count >= 1, "min_count must be at least 1");
  require(options.max_loci >= 1, "max_loci must be at least 1");
  require(!has(TSEED_SEARCH_RESEED) || task == Task::kSmems, "only SMEMs can be reseeded");
  const i64 min_length = task == Task::kSmems ? options.min_length : 1;
  return {.task = task,
          .encoding = to_encoding(options.encoding),
          .min_length = min_length,
          .min_count = options.min_count,
          .tunnels = !has(TSEED_SEARCH_NO_TUNNELS),
          .max_positions = options.max_positions,
          .loci = has(TSEED_SEARCH_LOCI),
          .max_loci = options.max_loci,
          .overhangs = has(TSEED_SEARCH_LOCI) && has(TSEED_SEARCH_OVERHANGS),
          .genomes = has(TSEED_SEARCH_GENOMES),
          .reseed = has(TSEED_SEARCH_RESEED),
          .reseed_length = options.reseed_length != 0 ? options.reseed_length : min_length * 3 / 2,
          .reseed_loci = options.reseed_loci};
}

const tseed_results* search(tseed_workspace* workspace, const SearchOptions& options, const tseed_read* given,
                            std::size_t count) {
  const std::span<const Read> reads = checked_reads(workspace, given, count);
  const Results& found = workspace->workspace.search(reads, options);
  workspace->results = {.size = sizeof(tseed_results),
                        .reserved = 0,
                        .read_count = count,
                        .seed_count = found.seeds.items.size(),
                        .first_seed = found.seeds.starts.data(),
                        .seeds = reinterpret_cast<const tseed_seed*>(found.seeds.items.data()),
                        .first_position = options.max_positions > 0 ? found.positions.starts.data() : nullptr,
                        .positions = reinterpret_cast<const tseed_place*>(found.positions.items.data()),
                        .first_locus = options.loci ? found.loci.starts.data() : nullptr,
                        .loci = reinterpret_cast<const tseed_place*>(found.loci.items.data()),
                        .first_genome = options.genomes ? found.genomes.starts.data() : nullptr,
                        .genomes = found.genomes.items.data(),
                        .rows = options.task == Task::kLongestSuffix ? found.rows.data() : nullptr,
                        .steps = found.counters.steps,
                        .jumps = found.counters.jumps,
                        .landings = found.counters.landings,
                        .table_lookups = found.counters.table_lookups,
                        .filter_probes = found.counters.filter_probes,
                        .overhangs = options.overhangs ? found.overhangs.data() : nullptr};
  return &workspace->results;
}

}  // namespace

tseed_status tseed_workspace_create(const tseed_index* index, tseed_workspace** workspace) {
  return guarded([&] {
    clear_result(workspace);
    require(index != nullptr, "the index is NULL");
    *workspace = new tseed_workspace{use(index), Workspace(index->index), {}, {}};
  });
}

void tseed_workspace_destroy(tseed_workspace* workspace) { delete workspace; }

void tseed_search_options_init(tseed_search_options* options, size_t size) {
  init_options(options, size, kSearchDefaults);
}

tseed_status tseed_seed_batch(tseed_workspace* workspace, const tseed_search_options* options, const tseed_read* reads,
                              size_t read_count, const tseed_results** results) {
  return guarded([&] {
    clear_result(results);
    *results = search(workspace, to_core(options, Task::kSmems), reads, read_count);
  });
}

tseed_status tseed_seed_read(tseed_workspace* workspace, const tseed_search_options* options, const void* bases,
                             size_t length, const tseed_results** results) {
  const tseed_read read{bases, length};
  return tseed_seed_batch(workspace, options, &read, 1, results);
}

tseed_status tseed_kmers_batch(tseed_workspace* workspace, const tseed_search_options* options, uint32_t k,
                               uint32_t step, const tseed_read* reads, size_t read_count,
                               const tseed_results** results) {
  return guarded([&] {
    clear_result(results);
    require(k >= 1 && step >= 1, "k and step must be at least 1");
    SearchOptions chosen = to_core(options, Task::kKmers);
    chosen.min_length = k;
    chosen.kmer_step = step;
    *results = search(workspace, chosen, reads, read_count);
  });
}

tseed_status tseed_find_batch(tseed_workspace* workspace, const tseed_search_options* options,
                              const tseed_read* patterns, size_t pattern_count, const tseed_results** results) {
  return guarded([&] {
    clear_result(results);
    *results = search(workspace, to_core(options, Task::kLongestSuffix), patterns, pattern_count);
  });
}
