#include "adapters/cli/chain_printer.hpp"
#include "adapters/cli/search_session.hpp"
#include "adapters/cli/seed_printer.hpp"
#include "adapters/common/pipeline.hpp"
#include "adapters/reads/read_source.hpp"

namespace tseed::app {
namespace {

struct alignas(64) SearchSlot {
  Chunk chunk;
  ByteBuffer text;
  std::uint64_t bases = 0;
  std::uint64_t seeds = 0;
};

/// Enough reads to keep the search's lanes full, and otherwise so few that they and their seeds stay in the processor's
/// cache until they are printed. The slot's last chunk tells how long the reads are, and how many seeds they have.
ChunkSize chunk_size(const SearchCommand& command, const SearchSlot& last) {
  // Few reads have repeats to reseed, so it takes more of them to fill those lanes.
  const std::size_t scale = command.has(TSEED_SEARCH_RESEED) ? 3 : 1;
  constexpr std::size_t kReads = 1536;
  constexpr std::size_t kSeeds = 6144;
  constexpr std::size_t kLeast = std::size_t{128} << 10;
  constexpr std::size_t kMost = std::size_t{4} << 20;
  const std::size_t bytes = scale * last.chunk.bytes.size();
  const std::size_t wanted =
      std::min(bytes * kReads / (last.chunk.records.size() + 1), bytes * kSeeds / (last.seeds + 1));
  const bool has_many_seeds = command.query == SearchKind::kKmers || command.format == Format::kMatchingStatistics;
  const bool has_many_places = command.options.max_positions > 20 || command.has(TSEED_SEARCH_GENOMES);
  const std::size_t most = kMost / (has_many_seeds ? 32 : 1) / (has_many_places ? 32 : 1);
  // A match as long as a chromosome keeps one lane busy, so it needs others beside it to hide its waits for memory.
  return {std::min(std::max(wanted, kLeast), most), most == kMost ? 16 * kMost / command.threads : 0};
}

}  // namespace

void run_search(const SearchCommand& command) {
  SearchSession session(command);
  HtsSettings settings(command.cram_reference, command.threads);
  ReadSource source(command.reads, settings, session.crew());
  TextOutput output(command.output, command.threads);
  const SeedPrinter seed_printer(command, session.index());
  const ChainPrinter chain_printer(session.index());

  std::vector<SearchSlot> slots(Pipeline::slot_count(command.threads));
  const Pipeline pipeline{
      .fill = [&](std::size_t slot) { return source.fill(slots[slot].chunk, chunk_size(command, slots[slot])); },
      .work =
          [&](std::size_t slot, unsigned thread) {
            SearchSlot& own = slots[slot];
            std::vector<tseed_read>& reads = session.new_batch(thread);
            own.bases = 0;
            for (const TextRecord& record : own.chunk.records) {
              reads.push_back({record.bases.data(), record.bases.size()});
              own.bases += record.bases.size();
            }
            own.text.clear();
            if (command.query == SearchKind::kChains) {
              const tseed_chains& chains =
                  session.chain(thread, [&](std::size_t read) { return own.chunk.records[read].name; });
              own.seeds = chains.seed_count;
              chain_printer.print(own.chunk.records, chains, own.text);
            } else {
              const tseed_results& results = session.search(thread);
              own.seeds = results.seed_count;
              seed_printer.print(own.chunk.records, results, own.text);
            }
          },
      .drain =
          [&](std::size_t slot) {
            output.write(slots[slot].text.view());
            session.show_progress(source.bytes_read(), source.bytes_in_all(), slots[slot].bases);
          }};
  pipeline.run(session.crew());
  output.commit();
  session.finish();
}

}  // namespace tseed::app
