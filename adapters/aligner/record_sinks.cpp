#include "adapters/aligner/record_sinks.hpp"

#include "adapters/sequences/letter_kernels.hpp"

namespace tseed::app {
namespace {

std::span<char> append_letters(std::string_view letters, bool is_reversed, ByteBuffer& text) {
  char* out = text.room_for(letters.size());
  if (is_reversed) {
    copy_reversed(letters.data(), letters.size(), out);
  } else {
    std::copy(letters.begin(), letters.end(), out);
  }
  text.advance(letters.size());
  return {out, letters.size()};
}

void append_bases(std::string_view bases, bool is_reversed, ByteBuffer& text) {
  const std::span<char> written = append_letters(bases, is_reversed, text);
  if (is_reversed) complement_plain_bases(written);
}

}  // namespace

void SamTextSink::begin(const SamColumns& columns) {
  const auto name_of = [&](std::int64_t sequence) { return sequence < 0 ? "*" : reference_[sequence].name; };
  text_ << columns.name << '\t' << columns.flags << '\t' << name_of(columns.sequence) << '\t' << columns.start + 1
        << '\t' << columns.mapq << '\t';
  if (columns.cigar.empty()) text_ << '*';
  append_cigar(columns.cigar, columns.is_hard_clipped ? 'H' : 'S', text_) << '\t';
  text_ << (columns.mate_sequence >= 0 && columns.mate_sequence == columns.sequence ? "="
                                                                                    : name_of(columns.mate_sequence))
        << '\t' << columns.mate_start + 1 << '\t' << columns.template_length << '\t';
  const bool is_reversed = (columns.flags & BAM_FREVERSE) != 0;
  if (columns.bases.empty()) text_ << '*';
  append_bases(columns.bases, is_reversed, text_);
  append_letters(columns.qualities.empty() ? "*" : columns.qualities, is_reversed, text_ << '\t');
}

void BamSink::end() {
  const bool is_reversed = (columns_.flags & BAM_FREVERSE) != 0;
  const std::size_t length = columns_.bases.size();
  letters_.clear();
  append_bases(columns_.bases, is_reversed, letters_);
  for (char& quality : append_letters(columns_.qualities, is_reversed, letters_)) quality -= '!';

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
               columns_.mate_start, columns_.template_length, length, letters_.data(),
               columns_.qualities.empty() ? nullptr : letters_.data() + length, tags().size()) < 0) {
    throw Failure(std::string(columns_.name) + ": its record does not fit in BAM or CRAM");
  }
  std::copy_n(tags().data(), tags().size(), record->data + record->l_data);
  record->l_data += static_cast<int>(tags().size());
  piece_.records.keep_spare();
}

}  // namespace tseed::app
