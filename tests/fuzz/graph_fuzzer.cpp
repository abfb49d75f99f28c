#include <cstdlib>

#include "adapters/collections/gbz_graph.hpp"
#include "adapters/collections/gfa_graph.hpp"
#include "adapters/collections/path_speller.hpp"
#include "tests/unit/split_text.hpp"

namespace {

using namespace tseed::app;

std::unique_ptr<Graph> load(std::string_view bytes, std::size_t portion) {
  auto source = std::make_unique<tseed::test::PortionedBytes>(bytes, portion);
  if (bytes.starts_with("GBZ "))
    return std::make_unique<GbzGraph>(std::move(source), "graph", 1 << 16, temporary_directory(), 0);
  return std::make_unique<GfaGraph>(make_text_source(std::move(source)), "graph", 200, temporary_directory(), 0);
}

/// The sequences, or nothing if the graph is refused.
std::optional<std::string> spell(std::string_view text, std::size_t portion) {
  std::string sequences;
  const SequenceSink sink = [&](const GenomeSequence& sequence) {
    const std::string_view bases = sequence.bases;
    if (sequence.name.empty() || bases.empty() || !std::all_of(bases.begin(), bases.end(), is_nucleotide)) std::abort();
    sequences.append(sequence.name).append("\t").append(bases).append("\n");
  };
  try {
    PathSpeller graph(load(text, portion));
    SampleChoice all;
    graph.give_reference("ref", sink);
    graph.give_collection("ref", all, [](auto&&...) { return false; }, sink);
  } catch (const Failure& failure) {
    if (!std::string_view(failure.what()).starts_with("graph: ")) std::abort();
    return std::nullopt;
  }
  return sequences;
}

}  // namespace

/// Any bytes give bases or a refusal that names the file, and the same however they arrive.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  if (spell(text, 1 << 16) != spell(text, size % 7 + 1)) std::abort();
  return 0;
}
