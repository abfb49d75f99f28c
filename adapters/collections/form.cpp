#include "adapters/collections/form.hpp"

#include "adapters/collections/sequence_sink.hpp"
#include "adapters/streams/line_reader.hpp"
#include "adapters/streams/tar_reader.hpp"

namespace tseed::app {
namespace {

/// Takes the first line that is neither blank nor starts with `comment`.
std::string_view take_first_line(std::string_view& text, char comment) {
  while (!text.empty()) {
    const std::string_view line = trimmed(take_field(text, '\n'));
    if (!line.empty() && line[0] != comment) return line;
  }
  return {};
}

/// A third of the letters of a protein or of prose are no nucleotides. A genome with a few stray ones is not passed
/// over.
bool has_nucleotides_after_header(std::string_view text) {
  const std::string_view header = take_first_line(text, ';');
  if (!header.starts_with('>') && !header.starts_with('@')) return false;
  std::string_view line = take_first_line(text, ';');
  while (line.starts_with('>')) line = take_first_line(text, ';');
  const auto is_stray = [](char letter) {
    return !is_nucleotide(letter) && letter != '-' && letter != '.' && letter != ' ';
  };
  return 6 * std::count_if(line.begin(), line.end(), is_stray) <= std::ssize(line);
}

bool starts_graph(std::string_view text) {
  const std::string_view line = take_first_line(text, '#');
  return line == "H" ||
         (line.size() > 2 && line[1] == '\t' && std::string_view("HSLPWCJQZ").find(line[0]) != std::string_view::npos);
}

}  // namespace

Form form_of(InputFile& input) {
  if (input.is_bcf()) return Form::kVariants;
  if (const auto& refusal = input.refusal(); refusal && refusal->holds_genomes)
    throw Failure(input.label() + ": " + refusal->cause);
  if (input.has_alignments() || input.refusal()) return Form::kOther;
  if (TarReader::starts_archive(input.bytes().peek(TarReader::kHeaderBytes))) return Form::kArchive;
  if (input.is_gbz()) return Form::kGraph;
  const bool is_damaged = input.bytes().has_failed();
  const std::string_view start = input.text().peek(std::size_t{1} << 16);
  const std::string_view text = trimmed(start);
  if (text.starts_with("##fileformat=VCF") || text.starts_with("#CHROM\t") ||
      (text.starts_with("##") && text.find("\n#CHROM\t") != std::string_view::npos)) {
    return Form::kVariants;
  }
  if (starts_graph(text)) return Form::kGraph;
  // Damage to a compressed genome must be reported, and not taken for some other kind of file.
  return is_damaged || has_nucleotides_after_header(text) ? Form::kSequences : Form::kOther;
}

}  // namespace tseed::app
