#include "adapters/sequences/record_splitter.hpp"

#include <utility>

#include "adapters/streams/line_reader.hpp"

namespace tseed::app {
namespace {

constexpr std::size_t kNowhere = std::string_view::npos;

/// The last is the end-of-file mark that DOS tools append.
bool is_blank(char letter) { return letter == ' ' || (letter >= '\t' && letter <= '\r') || letter == '\x1A'; }

/// The length of a blank at the front: one of the above, a no-break space or a byte-order mark, which files that
/// were joined have in the middle.
std::size_t blank_length(std::string_view text) {
  if (text.empty()) return 0;
  if (is_blank(text[0])) return 1;
  if (text.starts_with("\xC2\xA0")) return 2;
  return text.starts_with("\xEF\xBB\xBF") ? 3 : 0;
}

std::string_view without_leading_blanks(std::string_view text) {
  while (const std::size_t length = blank_length(text)) text.remove_prefix(length);
  return text;
}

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

/// After its '+', the line is empty or starts with the read's name.
bool fits_plus_line(std::string_view name, std::string_view line) {
  line = without_leading_blanks(line);
  if (!line.starts_with(name)) return line.empty();
  line.remove_prefix(name.size());
  return line.empty() || static_cast<unsigned char>(line[0]) <= ' ' || blank_length(line) > 0;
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

RecordSplitter::RecordSplitter(std::unique_ptr<ByteSource> text, std::string label, Limits limits, bool takes_shortcut)
    : source_(std::move(text)), label_(std::move(label)), limits_(limits), takes_shortcut_(takes_shortcut) {}

Failure RecordSplitter::failure(std::string_view name, const std::string& cause) const {
  return record_failure(label_, number_, name, cause);
}

bool RecordSplitter::fill(Chunk& chunk, ChunkSize size) {
  constexpr std::size_t kLongRecord = std::size_t{1} << 20;
  if (failure_) std::rethrow_exception(failure_);
  chunk.records.clear();
  chunk.first_number = number_;
  chunk.bytes.clear();
  chunk.bytes << carried_.view();
  while (true) {
    const bool are_long = std::max(bytes_per_record_, chunk.bytes.size()) >= kLongRecord;
    // Growing by a share of the size keeps the rescanning of a long record linear.
    read_more(chunk.bytes, std::max({size.usual, are_long ? size.for_long_records : 0, chunk.bytes.size() / 2}));
    std::string_view rest = chunk.bytes.view();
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
  }
}

void RecordSplitter::read_more(ByteBuffer& buffer, std::size_t bytes) {
  try {
    for (const std::size_t goal = buffer.size() + bytes; !is_at_end_ && buffer.size() < goal;) {
      const std::size_t room = std::max(goal - buffer.size(), ByteSource::kSmallestRead);
      const std::size_t count = source_->read({buffer.room_for(room), room});
      buffer.advance(count);
      is_at_end_ = count == 0;
    }
  } catch (const StreamFault& fault) {
    stream_fault_ = fault.what();
  }
}

void RecordSplitter::split(Chunk& chunk, std::string_view& text) {
  try {
    while (true) {
      std::optional<Record> record = takes_shortcut_ ? take_four_lines(text) : std::nullopt;
      if (!record) record = take_record(text);
      if (!record) break;
      chunk.records.push_back(*record);
      ++number_;
    }
    if (stream_fault_) throw failure({}, *stream_fault_);
  } catch (const Failure&) {
    failure_ = std::current_exception();
  }
}

std::optional<Record> RecordSplitter::take_four_lines(std::string_view& text) const {
  if (text.empty() || text[0] != '@') return std::nullopt;
  const std::size_t header_end = text.find('\n');
  if (header_end > std::min(limits_.name, limits_.header)) return std::nullopt;
  std::size_t name_end = 1;
  // Signed, so that a byte past ASCII stops the scan too.
  while (static_cast<signed char>(text[name_end]) > ' ') ++name_end;
  if (name_end == 1 || !is_blank(text[name_end])) return std::nullopt;

  std::string_view rest = text.substr(header_end + 1);
  const std::string_view bases = rest.substr(0, scan_bases_(rest));
  rest.remove_prefix(bases.size());
  if (bases.empty() || bases.size() > limits_.bases || !rest.starts_with("\n+")) return std::nullopt;
  const std::size_t plus_end = rest.starts_with("\n+\n") ? 2 : rest.find('\n', 2);
  if (plus_end > limits_.header) return std::nullopt;
  const std::string_view name = text.substr(1, name_end - 1);
  if (plus_end > 2 && !fits_plus_line(name, rest.substr(2, plus_end - 2))) return std::nullopt;
  rest.remove_prefix(plus_end + 1);
  if (rest.size() <= bases.size() || rest[bases.size()] != '\n') return std::nullopt;
  const std::string_view qualities = rest.substr(0, bases.size());
  if (!is_printable(qualities)) return std::nullopt;

  const Record record{name, bases, qualities, text.substr(name_end, header_end - name_end)};
  text = rest.substr(bases.size() + 1);
  return record;
}

std::optional<Record> RecordSplitter::take_record(std::string_view& text) {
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
    std::optional<Record> record = kind == '>' ? take_fasta(name, rest) : take_fastq(name, rest);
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

std::optional<Record> RecordSplitter::take_fasta(std::string_view name, std::string_view& text) const {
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
  return Record{name, checked_bases(name, lines), {}, {}};
}

std::optional<Record> RecordSplitter::take_fastq(std::string_view name, std::string_view& text) {
  const std::string_view whole = text;
  const auto needs_more = [&](std::size_t bases, const char* missing) -> std::optional<Record> {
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
  return Record{name, bases, qualities, {}};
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
