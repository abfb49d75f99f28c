#include "adapters/cli/commands.hpp"
#include "adapters/cli/fasta_lines.hpp"
#include "adapters/cli/region_parser.hpp"
#include "adapters/common/pipeline.hpp"
#include "adapters/common/text_output.hpp"

namespace tseed::app {
namespace {

/// Whole lines, and enough for the library to walk many stretches side by side.
constexpr std::uint64_t kPieceBases = kLineBases << 14;

struct Region {
  /// Of its FASTA record. Empty for a piece that goes on from another.
  std::string_view name;
  std::uint64_t sequence;
  std::uint64_t begin;
  std::uint64_t end;
};

class RegionFinder {
 public:
  RegionFinder(const ExtractCommand& command, const tseed_index* index)
      : command_(command), index_(index), sequences_(list_sequences(index, tseed_index_info(index)->sequences)) {}

  std::vector<Region> find() {
    std::vector<Region> regions;
    RegionParser parser(command_.index, std::span(sequences_).first(command_.regions.empty() ? 0 : sequences_.size()));
    for (const std::string& text : command_.regions) {
      const auto [sequence, begin, end] = parser.parse(text);
      regions.push_back({text, sequence, begin, end});
    }
    for (const std::string& genome : command_.genomes) add_sequences(number_of_genome(genome), regions);
    if (command_.regions.empty() && command_.genomes.empty()) add_sequences(std::nullopt, regions);
    return regions;
  }

 private:
  [[nodiscard]] std::uint32_t number_of_genome(const std::string& wanted) const {
    for (std::uint32_t genome = 0; genome < tseed_index_info(index_)->genomes; ++genome) {
      const char* name = nullptr;
      check(tseed_index_genome(index_, genome, &name));
      if (name == wanted) return genome;
    }
    throw Failure(command_.index + ": there is no genome named " + wanted + "; 'tunnelseed extract --list' names them");
  }

  void add_sequences(std::optional<std::uint32_t> wanted, std::vector<Region>& regions) const {
    for (std::uint64_t sequence = 0; sequence < sequences_.size(); ++sequence) {
      std::uint32_t genome = 0;
      check(tseed_index_sequence(index_, sequence, nullptr, nullptr, &genome));
      if (wanted.value_or(genome) == genome)
        regions.push_back({sequences_[sequence].name, sequence, 0, sequences_[sequence].length});
    }
  }

  const ExtractCommand& command_;
  const tseed_index* index_;
  std::vector<SequenceInfo> sequences_;
};

struct Portion {
  std::vector<Region> pieces;
  std::string bases;
  ByteBuffer text;

  void spell(const tseed_index* index) {
    text.clear();
    for (const Region& piece : pieces) {
      if (!piece.name.empty()) text << '>' << piece.name << '\n';
      bases.resize(piece.end - piece.begin);
      check(tseed_index_extract(index, piece.sequence, piece.begin, bases.size(), TSEED_ASCII, bases.data()));
      append_fasta_lines(bases, text);
    }
  }
};

void write_list(const tseed_index* index, const std::vector<Region>& regions, TextOutput& output) {
  ByteBuffer text;
  for (const Region& region : regions) {
    std::uint32_t genome = 0;
    const char* name = nullptr;
    check(tseed_index_sequence(index, region.sequence, nullptr, nullptr, &genome));
    check(tseed_index_genome(index, genome, &name));
    text << region.name << '\t' << region.end - region.begin << '\t' << std::string_view(name) << '\n';
  }
  output.write(text.view());
}

void write_fasta(const tseed_index* index, std::vector<Region> regions, unsigned threads, TextOutput& output) {
  std::vector<Portion> slots(Pipeline::slot_count(threads));
  auto next = regions.begin();
  const auto fill = [&](std::size_t slot) {
    std::vector<Region>& pieces = slots[slot].pieces;
    pieces.clear();
    for (std::uint64_t bases = 0; bases < kPieceBases && next != regions.end();) {
      Region& piece = pieces.emplace_back(*next);
      piece.end = std::min(piece.end, piece.begin + kPieceBases);
      bases += piece.end - piece.begin + kLineBases;
      next->name = {};
      next->begin = piece.end;
      if (next->begin == next->end) ++next;
    }
    return !pieces.empty();
  };
  const Pipeline pipeline{.fill = fill,
                          .work = [&](std::size_t slot, unsigned /*thread*/) { slots[slot].spell(index); },
                          .drain = [&](std::size_t slot) { output.write(slots[slot].text.view()); }};
  Crew crew(threads);
  pipeline.run(crew);
}

}  // namespace

void run_extract(const ExtractCommand& command) {
  refuse_overwriting(command.output, {command.index});
  TextOutput output(command.output, command.threads);
  const IndexHandle index = open_index(command.index, command.open_flags, command.threads);
  suggest_upgrade(command.index, index.get());
  std::vector<Region> regions = RegionFinder(command, index.get()).find();
  if (command.only_lists) {
    write_list(index.get(), regions, output);
  } else {
    write_fasta(index.get(), std::move(regions), command.threads, output);
  }
  output.commit();
}

}  // namespace tseed::app
