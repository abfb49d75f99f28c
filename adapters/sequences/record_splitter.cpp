#include "adapters/sequences/record_splitter.hpp"

#include <utility>

#include "adapters/sequences/blanks.hpp"
#include "adapters/streams/line_reader.hpp"

namespace tseed::app {
namespace {

constexpr std::size_t kNowhere = std::string_view::npos;

/// Takes a line without its end. One that has no end yet is taken only from the end of the file.
std::optional<std::string_view> take_line(std::string_view& text, bool is_at_end) {
  const std::size_t end = text.find('\n');
  if (end == kNowhere && (!is_at_end || text.empty())) return std::nullopt;
  const std::string_view line = text.substr(0, end);
  text.remove_prefix(std::min(text.size(), line.size() + 1));
  return line;
}

std::size_t count_letters(std::string_view line) {
  std::size_t count = 0;
  for (line = without_leading_blanks(line); !line.empty(); line = without_leading_blanks(line.substr(1))) ++count;
  return count;
}

/// The text is the splitter's own buffer, so a view of it may be written through.
char* writable(std::string_view text) { return const_cast<char*>(text.data()); }

std::string_view squeeze_out_blanks(std::string_view text) {
  char* const start = writable(text);
  char* out = start;
  for (text = without_leading_blanks(text); !text.empty(); text = without_leading_blanks(text.substr(1)))
    *out++ = text[0];
  return {start, out};
}

std::string describe_letter(char letter) {
  if (letter > ' ' && letter <= '~') return std::string("'") + letter + "'";
  return "the byte " + std::to_string(static_cast<unsigned char>(letter));
}

std::string describe_stray_text(std::string_view text, bool is_first_record) {
  if (!is_first_record) return "a record must start with '>' or '@', not " + describe_letter(text[0]);
  if (text[0] == '<') return "this looks like a web page, not FASTA or FASTQ; the download may have failed";
  if (text.starts_with("LOCUS") || text.starts_with("ID   "))
    return "this looks like GenBank or EMBL; convert it to FASTA";
  return "not FASTA or FASTQ: it starts with " + describe_letter(text[0]) + ", not '>' or '@'";
}

}  // namespace

RecordSplitter::RecordSplitter(std::unique_ptr<ByteSource> text, std::string label, RecordLimits limits,
                               const Help& help, bool takes_shortcut)
    : label_(std::move(label)),
      limits_(limits),
      takes_shortcut_(takes_shortcut),
      cutter_(std::move(text), limits, help, takes_shortcut) {}

Failure RecordSplitter::failure(std::string_view name, const std::string& cause) const {
  return record_failure(label_, number_, name, cause);
}

bool RecordSplitter::fill(Chunk& chunk, ChunkSize size) {
  if (failure_) std::rethrow_exception(failure_);
  std::size_t before = carried_.size();
  std::string_view rest = start_chunk(chunk, size.usual);
  for (;; before = rest.size()) {
    // Growing by a share of the size keeps the rescanning of a long record linear.
    const std::size_t more = std::max({std::size_t{1}, are_long(before) ? size.for_long_records : 0, before / 2});
    while (chunk.records.empty() && chunk.bytes.size() < before + more && !is_at_end_ && !stream_fault_) {
      take_piece(size.usual);
      chunk.bytes << piece_.fresh_text();
      rest = chunk.bytes.view();
    }
    split(chunk, rest);
    if (!chunk.records.empty() || is_at_end_ || failure_) {
      carried_.clear();
      carried_ << rest;
      bytes_per_record_ = (chunk.bytes.size() - rest.size()) / std::max<std::size_t>(chunk.records.size(), 1);
      if (chunk.records.empty() && failure_) std::rethrow_exception(failure_);
      return !chunk.records.empty();
    }
    std::memmove(chunk.bytes.data(), rest.data(), rest.size());
    chunk.bytes.clear();
    chunk.bytes.advance(rest.size());
    rest = chunk.bytes.view();
  }
}

bool RecordSplitter::are_long(std::size_t unfinished_bytes) const {
  constexpr std::size_t kLongRecord = std::size_t{1} << 20;
  return std::max(bytes_per_record_, unfinished_bytes) >= kLongRecord;
}

void RecordSplitter::take_piece(std::size_t bytes) {
  cutter_.take(piece_, bytes);
  is_at_end_ = piece_.is_last;
  stream_fault_ = piece_.fault;
}

std::string_view RecordSplitter::start_chunk(Chunk& chunk, std::size_t bytes) {
  // The piece is read into the chunk's memory, unless that has room for a chromosome and so must stay with the chunk.
  if (!are_long(carried_.size())) {
    std::swap(chunk, piece_.chunk);
    take_piece(bytes);
    const bool is_cut_right = piece_.repeated == carried_.size();
    if (!is_cut_right) carried_ << piece_.fresh_text();
    std::swap(chunk, piece_.chunk);
    if (is_cut_right) {
      chunk.first_number = std::exchange(number_, number_ + chunk.records.size());
      return chunk.bytes.view().substr(piece_.parsed);
    }
  }
  chunk.first_number = number_;
  chunk.records.clear();
  chunk.bytes.clear();
  return (chunk.bytes << carried_.view()).view();
}

void RecordSplitter::take_records(Chunk& chunk, std::string_view& text) {
  while (true) {
    std::optional<TextRecord> record = takes_shortcut_ ? plain_.take(text) : std::nullopt;
    if (!record) record = take_record(text);
    if (!record) return;
    chunk.records.push_back(*record);
    ++number_;
  }
}

void RecordSplitter::split(Chunk& chunk, std::string_view& text) {
  try {
    take_records(chunk, text);
    if (!stream_fault_) return;
    // FASTQ shows whether its last record is whole, and FASTA does not.
    if (!piece_.lacks_only_end_block || !(text.empty() || text.starts_with('@'))) throw failure({}, *stream_fault_);
    stream_fault_.reset();
    is_at_end_ = true;
    take_records(chunk, text);
    warn(label_ +
         ": the BGZF end marker is missing, as in bcl2fastq's files; the last record is whole, but any later ones are "
         "lost");
  } catch (const Failure&) {
    failure_ = std::current_exception();
  }
}

std::optional<TextRecord> RecordSplitter::take_record(std::string_view& text) {
  while (true) {
    text = without_leading_blanks(text);
    // Three bytes tell a byte-order mark, and a few more name a wrong format.
    constexpr std::size_t kLookAhead = 8;
    if (text.empty() || (text.size() < kLookAhead && !is_at_end_)) return std::nullopt;
    const char kind = text[0];
    if (kind != '>' && kind != '@' && kind != ';') throw failure({}, describe_stray_text(text, number_ == 1));
    std::string_view rest = text;
    const std::optional<std::string_view> header = take_line(rest, is_at_end_);
    if (header.value_or(text).size() > limits_.header) {
      throw failure({}, "the header line is over the limit of " + std::to_string(limits_.header) + " bytes");
    }
    if (!header) return std::nullopt;
    if (kind == ';') {
      text = rest;
      continue;
    }
    const std::string_view name = name_in(*header);
    std::optional<TextRecord> record = kind == '>' ? take_fasta(name, rest) : take_fastq(name, rest);
    if (!record) return std::nullopt;
    record->comment = {name.end(), header->end()};
    text = rest;
    return record;
  }
}

std::string_view RecordSplitter::name_in(std::string_view header) const {
  header = without_leading_blanks(header.substr(1));
  std::size_t length = 0;
  // A control character ends a name too: NCBI joins deflines with one.
  while (length < header.size() && static_cast<unsigned char>(header[length]) > ' ' &&
         blank_length(header.substr(length)) == 0) {
    ++length;
  }
  if (length == 0) throw failure({}, "the header has no name");
  if (length > limits_.name)
    throw failure(header, "the name is over the limit of " + std::to_string(limits_.name) + " bytes");
  return header.substr(0, length);
}

std::optional<TextRecord> RecordSplitter::take_fasta(std::string_view name, std::string_view& text) const {
  std::size_t end = text.find('>');
  for (std::size_t line_end = 0; end != kNowhere; end = text.find('>', line_end)) {
    const std::size_t line = text.rfind('\n', end) + 1;
    if (without_leading_blanks(text.substr(line, end - line)).empty()) break;
    line_end = text.find('\n', end);
  }
  const std::string_view lines = text.substr(0, end);
  if (lines.size() > limits_.bases) check_length(name, count_letters(lines), lines.size());
  if (end == kNowhere && !is_at_end_) return std::nullopt;
  text.remove_prefix(lines.size());
  return TextRecord{name, checked_bases(name, lines), {}, {}};
}

std::optional<TextRecord> RecordSplitter::take_fastq(std::string_view name, std::string_view& text) {
  const std::string_view whole = text;
  const auto needs_more = [&](std::size_t bases, const char* missing) -> std::optional<TextRecord> {
    if (is_at_end_) throw failure(name, std::string("the file ends before ") + missing + "; it may be cut short");
    check_length(name, bases, whole.size() / 2);
    return std::nullopt;
  };

  std::size_t base_count = 0;
  std::string_view base_lines;
  bool is_plus_line_right = true;
  while (true) {
    base_lines = whole.substr(0, whole.size() - text.size());
    const std::optional<std::string_view> line = take_line(text, is_at_end_);
    const std::string_view letters = without_leading_blanks(line.value_or(text));
    if (!letters.starts_with('+')) base_count += count_letters(letters);
    if (!line) return needs_more(base_count, "this record's '+' line");
    if (letters.starts_with('+')) {
      is_plus_line_right = fits_plus_line(name, letters.substr(1));
      break;
    }
    if (letters.starts_with('@')) throw failure(name, "the next record starts before this one's '+' line");
  }
  check_length(name, base_count, 0);

  // A quality line may start with '@', so only their number tells where the qualities end.
  const std::string_view from_qualities = text;
  bool has_inner_blanks = false;
  for (std::size_t count = 0; count < base_count;) {
    const std::optional<std::string_view> line = take_line(text, is_at_end_);
    if (!line && (!is_at_end_ || count == 0)) return needs_more(base_count, "this record's qualities");
    const std::size_t more = count_letters(line.value_or(""));
    if (!line || count + more > base_count) {
      const bool is_short = !line || (count > 0 && line->starts_with('@'));
      throw failure(name, "there are " + std::to_string(is_short ? count : count + more) + " qualities for " +
                              std::to_string(base_count) + " bases" + (line ? "" : "; the file may be cut short"));
    }
    count += more;
    has_inner_blanks |= more < trimmed(*line).size();
  }
  const std::string_view qualities = squeeze_out_blanks(from_qualities.substr(0, from_qualities.size() - text.size()));
  if (!is_printable(qualities)) throw failure(name, "a quality is not a printable ASCII character");
  const std::string_view bases = checked_bases(name, base_lines);
  if (bases.size() != qualities.size()) throw failure(name, "a comment line stands among the bases");
  if (!is_plus_line_right) warn_once(name, "its '+' line names another read");
  if (has_inner_blanks) warn_once(name, "its qualities hold blanks, which are skipped");
  return TextRecord{name, bases, qualities, {}};
}

void RecordSplitter::warn_once(std::string_view name, const std::string& cause) {
  if (std::exchange(has_warned_, true)) return;
  warn(failure(name, cause + "; later records like it are read without a word").what());
}

void RecordSplitter::check_length(std::string_view name, std::size_t bases, std::size_t bytes) const {
  // The second test bounds the memory that endless blank lines could take.
  if (bases > limits_.bases || bytes > 2 * limits_.bases + limits_.header) {
    throw failure(name, "the sequence is over the limit of " + std::to_string(limits_.bases) + " bases");
  }
}

/// Joins the lines of a sequence, in place.
std::string_view RecordSplitter::checked_bases(std::string_view name, std::string_view lines) const {
  // IUPAC codes, X for a masked base, '.' for a missed call, and an alignment's gap.
  constexpr std::string_view kUnusual = "RYSWKMBDHVXryswkmbdhvx.-";
  constexpr std::string_view kAminoAcids = "EFIJLOPQZefijlopqz*";
  char* const start = writable(lines);
  char* out = start;
  bool is_line_start = true;
  while (!lines.empty()) {
    std::size_t kept = scan_bases_(lines);
    std::size_t skipped = 0;
    const char letter = lines[0];
    if (kept == 0)
      skipped = letter == ';' && is_line_start ? std::min(lines.find('\n'), lines.size()) : blank_length(lines);
    if (kept + skipped == 0) {
      if (kUnusual.find(letter) == kNowhere) {
        throw failure(name, describe_letter(letter) + " at base " + std::to_string(out - start + 1) +
                                " is not a nucleotide" +
                                (kAminoAcids.find(letter) == kNowhere ? "" : "; this looks like a protein"));
      }
      kept = 1;
    }
    std::memmove(out, lines.data(), kept);
    out += kept;
    lines.remove_prefix(kept + skipped);
    is_line_start = letter == '\n' || (is_line_start && kept == 0);
  }
  return {start, out};
}

}  // namespace tseed::app
