#include "adapters/cli/chain_printer.hpp"
#include "adapters/cli/search_session.hpp"
#include "adapters/cli/seed_printer.hpp"
#include "adapters/common/pipeline.hpp"
#include "adapters/reads/read_source.hpp"

namespace tseed::app {
namespace {

/// Enough reads to keep the search's lanes full, and otherwise so few that they stay in the processor's cache until
/// their seeds are printed. The last chunk tells how long the reads are.
std::size_t chunk_bytes(const SearchCommand& command, const Chunk& last) {
  // Few reads have repeats to reseed, so it takes more of them to fill those lanes.
  const std::size_t reads = command.has(TSEED_SEARCH_RESEED) ? 4096 : 1536;
  constexpr std::size_t kLeast = std::size_t{128} << 10;
  constexpr std::size_t kMost = std::size_t{4} << 20;
  const std::size_t per_read = last.bytes.size() / std::max<std::size_t>(last.records.size(), 1);
  const bool has_many_seeds = command.query == Query::kKmers || command.format == Format::kMatchingStatistics;
  const bool has_many_places = command.options.max_positions > 20 || command.has(TSEED_SEARCH_GENOMES);
  const std::size_t most = kMost / (has_many_seeds ? 32 : 1) / (has_many_places ? 32 : 1);
  return std::min(std::max(reads * per_read, kLeast), most);
}

}  // namespace

void run_search(const SearchCommand& command) {
  SearchSession session(command);
  HtsSettings settings(command.cram_reference, command.threads);
  ReadSource source(command.reads, settings);
  TextOutput output(command.output, command.threads);
  const SeedPrinter seed_printer(command, session.index());
  const ChainPrinter chain_printer(session.index());

  struct alignas(64) Slot {
    Chunk chunk;
    ByteBuffer text;
    std::uint64_t bases = 0;
  };
  std::vector<Slot> slots(Pipeline::slot_count(command.threads));
  const Pipeline pipeline{
      .fill = [&](std::size_t slot) { return source.fill(slots[slot].chunk, chunk_bytes(command, slots[slot].chunk)); },
      .work =
          [&](std::size_t slot, unsigned thread) {
            Slot& own = slots[slot];
            std::vector<tseed_read>& reads = session.new_batch(thread);
            own.bases = 0;
            for (const Record& record : own.chunk.records) {
              reads.push_back({record.bases.data(), record.bases.size()});
              own.bases += record.bases.size();
            }
            own.text.clear();
            if (command.query == Query::kChains) {
              chain_printer.print(own.chunk.records, session.chain(thread), own.text);
            } else {
              seed_printer.print(own.chunk.records, session.search(thread), own.text);
            }
          },
      .drain =
          [&](std::size_t slot) {
            output.write(slots[slot].text.view());
            session.show_progress(source.bytes_read(), source.bytes_in_all(), slots[slot].bases);
          }};
  pipeline.run(command.threads);
  output.commit();
  session.finish();
}

}  // namespace tseed::app
