#include "adapters/aligner/alt_names.hpp"

#include <filesystem>

#include "adapters/common/process.hpp"
#include "adapters/common/words.hpp"
#include "adapters/streams/input_file.hpp"
#include "adapters/streams/line_reader.hpp"

namespace tseed::app {
namespace {

/// The second column of a plain list may be a length, but then no * follows it.
bool is_unmapped_record(std::string_view line) {
  constexpr unsigned kUnmapped = 4;
  take_field(line);
  const std::optional<unsigned> flags = number_in<unsigned>(take_field(line));
  return flags && (*flags & kUnmapped) != 0 && take_field(line) == "*";
}

}  // namespace

std::string AltNames::list_for(const std::string& given, const std::string& reference) {
  if (!given.empty() || reference.empty() || reference == "-") return given;
  const std::filesystem::path path(reference);
  const bool is_compressed = path.extension() == ".gz" || path.extension() == ".bgz";
  std::error_code ignored;
  for (const std::string& list :
       {reference + ".alt", reference + ".64.alt",
        is_compressed ? std::filesystem::path(path).replace_extension(".alt").string() : ""}) {
    if (std::filesystem::exists(list, ignored)) return list;
  }
  return {};
}

AltNames::AltNames(std::string list) : list_(std::move(list)) {
  if (list_.empty()) return;
  InputFile input(list_);
  // A line of SAM may hold a whole contig.
  LineReader lines(input.open_text(), input.label(), std::size_t{1} << 30);
  while (const std::optional<std::string_view> line = lines.next()) {
    if (line->starts_with('>')) throw lines.failure("this is FASTA, not a list of ALT contigs");
    if (!line->starts_with('@') && !line->starts_with('#') && !is_unmapped_record(*line))
      names_.emplace(line->substr(0, line->find_first_of("\t ")));
  }
}

bool AltNames::is_alt(std::string_view name) {
  const bool is_listed = lists(name);
  if (!is_listed && suspect_.empty() && name.ends_with("_alt")) suspect_ = name;
  found_ += is_listed ? 1 : 0;
  return is_listed;
}

void AltNames::report() const {
  if (found_ > 0) {
    note(list_ + ": " + std::to_string(found_) +
         (found_ == 1 ? " ALT contig is indexed as a haplotype" : " ALT contigs are indexed as haplotypes"));
  } else if (!names_.empty()) {
    warn(list_ + ": the reference has none of the ALT contigs that it names, such as " + *names_.begin());
  }
  if (suspect_.empty()) return;
  warn(suspect_ + " looks like an ALT contig, and would compete with its chromosome for reads; " +
       (list_.empty() ? "list such contigs in a file and give it to --alt, or put bwa's .alt file beside the reference"
                      : list_ + " does not list it"));
}

}  // namespace tseed::app
