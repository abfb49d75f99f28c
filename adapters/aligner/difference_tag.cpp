#include "adapters/aligner/difference_tag.hpp"

#include <htslib/sam.h>

#include "adapters/sequences/letter_kernels.hpp"

namespace tseed::app {

void DifferenceTag::take(std::string_view bases, const tseed_record& record) {
  cigar_ = cigar_of(record);
  read_letters_ = bases.substr(record.read_start, record.read_end - record.read_start);
  if (is_reverse(record)) reverse_complement(read_letters_);
  reference_letters_.resize(record.end - record.start);
  check(tseed_index_reference(index_, record.sequence, record.start, reference_letters_.size(), TSEED_ASCII,
                              reference_letters_.data()));
  for (std::string* letters : {&read_letters_, &reference_letters_}) {
    for (char& letter : *letters) letter = static_cast<char>(base_or_n(letter) | ' ');
  }
}

template <class Visit>
void DifferenceTag::for_each_operation(Visit visit) const {
  std::string_view read = read_letters_;
  std::string_view reference = reference_letters_;
  for (const std::uint32_t operation : cigar_) {
    if (bam_cigar_op(operation) == BAM_CSOFT_CLIP) continue;
    const std::size_t of_read = bam_cigar_op(operation) == BAM_CDEL ? 0 : bam_cigar_oplen(operation);
    const std::size_t of_reference = bam_cigar_op(operation) == BAM_CINS ? 0 : bam_cigar_oplen(operation);
    visit(read.substr(0, of_read), reference.substr(0, of_reference));
    read.remove_prefix(of_read);
    reference.remove_prefix(of_reference);
  }
}

std::uint64_t DifferenceTag::ambiguous_columns() const {
  if (read_letters_.find('n') == std::string::npos && reference_letters_.find('n') == std::string::npos) return 0;
  std::uint64_t count = 0;
  for_each_operation([&](std::string_view read, std::string_view reference) {
    for (std::size_t i = 0; i < std::max(read.size(), reference.size()); ++i)
      count += (!read.empty() && read[i] == 'n') || (!reference.empty() && reference[i] == 'n') ? 1 : 0;
  });
  return count;
}

void DifferenceTag::append(DifferenceForm form, ByteBuffer& text) const {
  for_each_operation([&](std::string_view read, std::string_view reference) {
    if (read.empty() || reference.empty()) {
      text << (read.empty() ? '-' : '+') << read << reference;
      return;
    }
    for (std::size_t at = 0; at < read.size();) {
      const std::size_t same =
          std::mismatch(read.begin() + at, read.end(), reference.begin() + at).first - read.begin() - at;
      if (same == 0) {
        text << '*' << reference[at] << read[at];
      } else if (form == DifferenceForm::kLong) {
        text << '=';
        for (const char letter : read.substr(at, same)) text << static_cast<char>(letter & ~' ');
      } else {
        text << ':' << std::uint64_t{same};
      }
      at += std::max<std::size_t>(same, 1);
    }
  });
}

}  // namespace tseed::app
