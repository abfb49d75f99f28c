#include "adapters/aligner/record_sinks.hpp"

#include "core/platform/respelling.hpp"

namespace tseed::app {
namespace {

char* write_letters(char* out, std::string_view letters, bool is_reversed) {
  if (!is_reversed) return write_text(out, letters);
  copy_reversed(letters.data(), letters.size(), out);
  return out + letters.size();
}

char* write_bases(char* out, std::string_view bases, bool is_reversed) {
  char* const end = write_letters(out, bases, is_reversed);
  if (is_reversed) respell<kAsComplements>(out, bases.size(), out);
  return end;
}

}  // namespace

void SamTextSink::begin(const SamColumns& columns) {
  constexpr std::size_t kColumns = 11;
  const auto name_of = [&](std::int64_t sequence) { return sequence < 0 ? "*" : reference_[sequence].name; };
  const std::string_view sequence = name_of(columns.sequence);
  const std::string_view mate_sequence =
      columns.mate_sequence >= 0 && columns.mate_sequence == columns.sequence ? "=" : name_of(columns.mate_sequence);
  char* out = text_.room_for(columns.name.size() + sequence.size() + mate_sequence.size() + 2 * columns.bases.size() +
                             (kColumns + columns.cigar.size()) * (kMostDigits + 1));
  // Each column is written from `out` to the end that is given here.
  const auto end_column = [&](char* end) {
    if (end == out) *end++ = '*';
    out = end;
    *out++ = '\t';
  };
  const auto add_number = [&](auto number) {
    out = write_number(out, number);
    *out++ = '\t';
  };
  const bool is_reversed = (columns.flags & BAM_FREVERSE) != 0;
  end_column(write_text(out, columns.name));
  add_number(columns.flags);
  end_column(write_text(out, sequence));
  add_number(columns.start + 1);
  add_number(columns.mapq);
  end_column(write_cigar(out, columns.cigar, columns.is_hard_clipped ? 'H' : 'S'));
  end_column(write_text(out, mate_sequence));
  add_number(columns.mate_start + 1);
  add_number(columns.template_length);
  end_column(write_bases(out, columns.bases, is_reversed));
  end_column(write_letters(out, columns.qualities, is_reversed));
  text_.advance_to(out - 1);
}

void BamSink::end() {
  const bool is_reversed = (columns_.flags & BAM_FREVERSE) != 0;
  const std::size_t length = columns_.bases.size();
  char* const letters = letters_.room_for(2 * length);
  write_letters(write_bases(letters, columns_.bases, is_reversed), columns_.qualities, is_reversed);
  change_bytes(letters + length, columns_.qualities.size(), letters + length,
               [](ByteVector some) { return some - '!'; });

  bam1_t* record = piece_.records.spare();
  const auto number_of = [&](std::int64_t sequence) { return sequence < 0 ? -1 : header_numbers_[sequence]; };
  // htslib would count soft clips as bases of SEQ.
  std::vector<std::uint32_t> hard_clipped;
  std::span<const std::uint32_t> cigar = columns_.cigar;
  if (columns_.is_hard_clipped) {
    for (const std::uint32_t operation : cigar)
      hard_clipped.push_back(operation +
                             (bam_cigar_op(operation) == BAM_CSOFT_CLIP ? BAM_CHARD_CLIP - BAM_CSOFT_CLIP : 0));
    cigar = hard_clipped;
  }
  if (bam_set1(record, columns_.name.size(), columns_.name.data(), columns_.flags, number_of(columns_.sequence),
               columns_.start, columns_.mapq, cigar.size(), cigar.data(), number_of(columns_.mate_sequence),
               columns_.mate_start, columns_.template_length, length, letters,
               columns_.qualities.empty() ? nullptr : letters + length, tags().size()) < 0) {
    throw Failure(std::string(columns_.name) + ": its record does not fit in BAM or CRAM");
  }
  std::copy_n(tags().data(), tags().size(), record->data + record->l_data);
  record->l_data += static_cast<int>(tags().size());
  piece_.records.keep_spare();
}

}  // namespace tseed::app
