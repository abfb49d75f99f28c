#include "adapters/collections/gfa_graph.hpp"
#include "adapters/collections/sequence_sink.hpp"
#include "adapters/common/words.hpp"

namespace tseed::app {
namespace {

class GfaParser {
 public:
  GfaParser(Graph& graph, GfaLines& stored, LineReader& lines) : graph_(graph), stored_(stored), lines_(lines) {}

  void parse(std::string_view line) {
    rest_ = line;
    const std::string_view kind = take_field(rest_);
    if (kind.starts_with('#')) return;
    if (kind.size() != 1) throw lines_.failure("this is not a GFA line: it must start with one letter and a tab");
    switch (kind[0]) {
      case 'H': return parse_header();
      case 'S': return parse_segment();
      case 'L': return parse_link();
      case 'P': return parse_path();
      case 'W':
      case 'Z': return parse_walk();
      case 'Q': return parse_rule();
      // Containments and jumps, and the reads and summaries of hifiasm's and miniasm's segments.
      case 'C':
      case 'J':
      case 'A':
      case 'a':
      case 'x': return;
      // The specification says to pass over kinds that are not known.
      default: graph_.unknown_lines.try_emplace(kind[0], lines_.line_number());
    }
  }

 private:
  std::string_view take(const char* what) {
    const std::string_view field = take_field(rest_);
    if (field.empty()) throw lines_.failure(std::string("it lacks its ") + what + "; the file may be cut short");
    return field;
  }

  std::string take_name(const char* what) {
    std::string name(take(what));
    if (name.size() > TSEED_MAX_NAME_LENGTH) {
      throw lines_.failure("a name is over the limit of " + std::to_string(TSEED_MAX_NAME_LENGTH) + " bytes");
    }
    return as_one_word(std::move(name));
  }

  bool take_is_reverse() {
    const std::string_view sign = take("orientation");
    if (sign != "+" && sign != "-") throw lines_.failure("an orientation must be + or -");
    return sign == "-";
  }

  std::optional<std::uint64_t> take_position() {
    const std::string_view text = take("start or end");
    if (text == "*") return std::nullopt;
    const std::optional<std::uint64_t> position = number_in<std::uint64_t>(text);
    if (!position) throw lines_.failure("its start or end is not a number");
    return position;
  }

  void parse_header() {
    while (!rest_.empty()) {
      std::string_view tag = take_field(rest_);
      if (tag.starts_with("VN:Z:2")) throw lines_.failure("this is GFA 2; convert it to GFA 1");
      if (!tag.starts_with("RS:Z:")) continue;
      for (tag.remove_prefix(5); !tag.empty();) {
        if (const std::string_view sample = take_field(tag, ' '); !sample.empty())
          graph_.reference_samples.emplace_back(sample);
      }
    }
  }

  void parse_segment() {
    const std::string_view name = take("name");
    const std::string_view bases = take("sequence");
    const auto stray = std::find_if_not(bases.begin(), bases.end(), is_nucleotide);
    if (bases != "*" && stray != bases.end()) {
      throw lines_.failure("letter " + std::to_string(stray - bases.begin() + 1) +
                           " of its sequence is not a nucleotide");
    }
    stored_.segments.add(name, bases == "*" ? "" : bases);
  }

  void parse_link() {
    const std::string_view from = take("first segment");
    const bool from_is_reverse = take_is_reverse();
    const std::string_view to = take("second segment");
    const bool to_is_reverse = take_is_reverse();
    const std::string_view overlap = take_field(rest_);
    const bool is_tag = overlap.find(':') != std::string_view::npos;
    if (!overlap.empty() && !is_tag && overlap != "0M" && overlap != "*")
      stored_.overlaps.add(GfaLines::link_name(from, from_is_reverse, to, to_is_reverse), overlap);
  }

  void parse_path() {
    std::string name = take_name("name");
    const std::string_view steps = take("segments");
    const std::string_view overlaps = take_field(rest_);
    add_path({std::move(name), false, {}, {}, lines_.line_number()},
             overlaps.empty() ? steps : std::string_view(steps.begin(), overlaps.end()));
  }

  void parse_walk() {
    std::string name = take_name("sample");
    name += "#" + take_name("haplotype");
    name += "#" + take_name("contig");
    const std::optional<std::uint64_t> start = take_position();
    const std::optional<std::uint64_t> end = take_position();
    add_path({std::move(name), true, start, end, lines_.line_number()}, take("walk"));
  }

  void parse_rule() {
    const std::string_view name = take("name");
    stored_.rules.add(name, take("walk"));
  }

  void add_path(Graph::Path path, std::string_view text) {
    stored_.steps_of_path.push_back({stored_.steps.append(text), text.size()});
    graph_.paths.push_back(std::move(path));
  }

  Graph& graph_;
  GfaLines& stored_;
  LineReader& lines_;
  std::string_view rest_;
};

}  // namespace

void GfaLines::parse(LineReader& lines, Graph& graph) {
  GfaParser parser(graph, *this, lines);
  while (const std::optional<std::string_view> line = lines.next()) parser.parse(*line);
  const std::string& label = graph.label;
  if (graph.paths.empty())
    throw Failure(label + ": the graph has no paths (P, W or Z lines), and so spells no genomes");
  if (const auto name = segments.seal()) throw Failure(label + ": two segments are named " + name->substr(0, 60));
  if (const auto name = rules.seal()) throw Failure(label + ": two rules are named " + name->substr(0, 60));
  if (overlaps.seal()) throw Failure(label + ": two links join the same segments with different overlaps");
}

std::string GfaLines::link_name(std::string_view from, bool from_is_reverse, std::string_view to, bool to_is_reverse) {
  const auto spell = [](std::string_view first, bool first_is_reverse, std::string_view second,
                        bool second_is_reverse) {
    return std::string{first_is_reverse ? '-' : '+', second_is_reverse ? '-' : '+'}.append(first).append("\t").append(
        second);
  };
  return std::min(spell(from, from_is_reverse, to, to_is_reverse), spell(to, !to_is_reverse, from, !from_is_reverse));
}

}  // namespace tseed::app
