#include <array>
#include <cstdio>

#include "adapters/cli/commands.hpp"
#include "adapters/common/text_output.hpp"

namespace tseed::app {
namespace {

struct Fact {
  std::string key;
  std::string value;
  const char* meaning = "";
};

std::string share(std::uint64_t part, std::uint64_t whole) {
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "%.6f",
                whole == 0 ? 0 : static_cast<double>(part) / static_cast<double>(whole));
  return text.data();
}

std::vector<Fact> facts_of(const tseed_info& info) {
  using std::to_string;
  return {
      {"format_version", to_string(info.format_version)},
      {"file_bytes", to_string(info.file_bytes)},
      {"sequences", to_string(info.sequences)},
      {"reference_sequences", to_string(info.reference_sequences)},
      {"alt_sequences", to_string(info.alt_sequences)},
      {"genomes", to_string(info.genomes)},
      {"bases", to_string(info.bases), "A, C, G and T on one strand"},
      {"N", to_string(info.rows), "BWT rows: both strands"},
      {"n", to_string(info.reference_rows), "those of the reference"},
      {"r", to_string(info.runs), "BWT runs"},
      {"tunnel_length", to_string(info.tunnel_length), "bases in a jump"},
      {"stride", to_string(info.stride)},
      {"depth", to_string(info.depth)},
      {"copies", to_string(info.copies)},
      {"table_k", to_string(info.table_k)},
      {"nodes", to_string(info.nodes)},
      {"tunnel_coverage", share(info.open_nodes, info.nodes), "share of nodes that a jump can start from"},
      {"p_l", share(info.marked_rows, info.entrance_rows), "share of entrance rows that leave within a jump"},
  };
}

std::string as_json(const std::vector<Fact>& facts, const std::vector<Fact>& sections) {
  std::string text = "{\n";
  for (const Fact& fact : facts) text += "  \"" + fact.key + "\": " + fact.value + ",\n";
  text += "  \"sections\": {";
  for (const Fact& section : sections) {
    text += (&section == sections.data() ? "\n    \"" : ",\n    \"") + section.key + "\": " + section.value;
  }
  return text + "\n  }\n}\n";
}

std::string as_table(const std::vector<Fact>& facts) {
  std::string text;
  for (const Fact& fact : facts) {
    std::array<char, 160> line{};
    std::snprintf(line.data(), line.size(), "%-20s %14s%s%s\n", fact.key.c_str(), fact.value.c_str(),
                  *fact.meaning == '\0' ? "" : "  ", fact.meaning);
    text += line.data();
  }
  return text;
}

}  // namespace

void run_info(const std::string& index, bool as_json_text) {
  const IndexHandle handle = open_index(index, 0, 1);
  suggest_upgrade(index, handle.get());
  const tseed_info& info = *tseed_index_info(handle.get());
  std::vector<Fact> sections;
  for (std::uint64_t section = 0; section < info.sections; ++section) {
    const char* name = nullptr;
    std::uint64_t bytes = 0;
    check(tseed_index_section(handle.get(), section, &name, &bytes));
    sections.push_back({name, std::to_string(bytes)});
  }
  const std::vector<Fact> facts = facts_of(info);
  write_file("-", as_json_text ? as_json(facts, sections)
                               : as_table(facts) + "\nBytes in each section:\n" + as_table(sections));
}

void run_verify(const std::string& index, unsigned threads) {
  const IndexHandle handle = open_index(index, 0, threads);
  suggest_upgrade(index, handle.get());
  write_file("-", index + ": every checksum is right\n");
}

}  // namespace tseed::app
