#include "adapters/aligner/sam_header.hpp"

#include <set>

#include "adapters/streams/input_file.hpp"
#include "adapters/streams/line_reader.hpp"

namespace tseed::app {
namespace {

std::string unescaped(std::string_view text) {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::size_t kind =
        text[i] == '\\' && i + 1 < text.size() ? std::string_view("tn\\").find(text[i + 1]) : std::string_view::npos;
    plain += kind == std::string_view::npos ? text[i] : "\t\n\\"[kind];
    i += kind == std::string_view::npos ? 0 : 1;
  }
  return plain;
}

std::string_view tag_of(std::string_view line, std::string_view tag) {
  while (!line.empty()) {
    if (const std::string_view field = take_field(line); field.starts_with(tag)) return field.substr(tag.size());
  }
  return {};
}

void refuse_unfit(const SequenceInfo& sequence) {
  const auto is_forbidden = [](char letter) {
    return letter <= ' ' || letter > '~' || std::string_view("\\,\"`'()[]{}<>").find(letter) != std::string_view::npos;
  };
  const std::string name(sequence.name);
  if (name[0] == '*' || name[0] == '=' || std::any_of(name.begin(), name.end(), is_forbidden)) {
    throw Failure(
        "SAM forbids the reference name " + name +
        ": it may not start with * or =, or hold a comma, a quote, a backslash, a bracket or more than ASCII");
  }
  if (sequence.length > std::numeric_limits<std::int32_t>::max()) {
    throw Failure(name + " is longer than SAM allows a reference sequence to be");
  }
}

/// The lines of a header, by kind and without repeats.
struct HeaderLines {
  void add(std::string_view line) {
    if (line.starts_with("@HD\t")) {
      first = std::string(line) + "\n";
    } else if (line.starts_with("@SQ\t")) {
      sequences.append(line).append("\n");
    } else if (const std::string_view id = line.starts_with("@CO") ? line : tag_of(line, "ID:");
               seen.insert(std::string(line.substr(0, 3)).append(id)).second) {
      others.append(line).append("\n");
    }
  }

  std::string first = "@HD\tVN:1.6\tSO:unsorted\tGO:query\n";
  std::string sequences;
  std::string others;
  std::set<std::string> seen;
};

}  // namespace

void take_read_group(const std::string& given, AlignCommand& options) {
  const std::string line = unescaped(given);
  options.read_group_id = tag_of(line, "ID:");
  options.read_group_line = line;
  if (!given.empty() && (!line.starts_with("@RG\t") || options.read_group_id.empty() ||
                         line.find_first_of("\r\n") != std::string::npos)) {
    throw UsageError("-R takes one line with an ID, such as '@RG\\tID:run1\\tSM:sample1'");
  }
}

void take_header_lines(const std::string& given, AlignCommand& options) {
  if (given.starts_with('@')) {
    options.header_lines += unescaped(given) + "\n";
    return;
  }
  InputFile input(given);
  LineReader lines(input.open_text(), input.label(), std::size_t{16} << 20);
  while (const std::optional<std::string_view> line = lines.next()) {
    if (!line->starts_with('@')) throw lines.failure("a header line must start with '@'");
    options.header_lines += unescaped(*line) + "\n";
  }
}

Header make_header(const AlignCommand& options, const tseed_index* index, std::span<sam_hdr_t* const> inputs,
                   const std::string& command_line) {
  HeaderLines lines;
  if (!options.read_group_line.empty()) lines.add(options.read_group_line);
  for (std::string_view rest = options.header_lines; !rest.empty();) {
    if (const std::string_view line = take_field(rest, '\n'); !line.empty()) lines.add(line);
  }
  for (sam_hdr_t* input : inputs) {
    for (std::string_view rest = sam_hdr_str(input) == nullptr ? "" : sam_hdr_str(input); !rest.empty();) {
      const std::string_view line = take_field(rest, '\n');
      if (line.starts_with("@PG\t") || line.starts_with("@CO\t") ||
          (line.starts_with("@RG\t") && options.read_group_id.empty())) {
        lines.add(line);
      }
    }
  }
  const bool has_own_sequences = !lines.sequences.empty();
  const std::vector<std::uint64_t> dictionary = list_dictionary(index);
  const std::vector<SequenceInfo> sequences = list_sequences(index, dictionary.size());
  const std::span reference = std::span(sequences).first(tseed_index_info(index)->reference_sequences);
  for (const std::uint64_t number : dictionary) {
    const SequenceInfo& sequence = sequences[number];
    // SAM has no sequences of length 0.
    if (sequence.length == 0) continue;
    refuse_unfit(sequence);
    if (!has_own_sequences)
      lines.add("@SQ\tSN:" + std::string(sequence.name) + "\tLN:" + std::to_string(sequence.length) +
                (number < reference.size() ? "" : "\tAH:*"));
  }
  const std::string text = lines.first + lines.sequences + lines.others;
  const Header parsed(sam_hdr_parse(text.size(), text.data()));
  Header header = parsed ? with_program_line(parsed.get(), options.program.c_str(), command_line) : nullptr;
  if (!header) throw Failure("a header line from -R, -H or the input is malformed");
  for (const SequenceInfo& sequence : reference.first(has_own_sequences ? reference.size() : 0)) {
    if (sam_hdr_tid2len(header.get(), sam_hdr_name2tid(header.get(), std::string(sequence.name).c_str())) !=
        static_cast<hts_pos_t>(sequence.length)) {
      throw Failure("the @SQ lines of -H lack " + std::string(sequence.name) + ", or give it another length");
    }
  }
  return header;
}

}  // namespace tseed::app
