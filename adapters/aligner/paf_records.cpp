#include "adapters/aligner/paf_records.hpp"

#include <htslib/sam.h>

#include <utility>

#include "adapters/common/place_text.hpp"
#include "adapters/sequences/letter_kernels.hpp"

namespace tseed::app {

void PafRecords::add(const AlignedRead& subject) {
  for (const tseed_record& record : subject.records) {
    if (is_secondary(record) && subject.has_rivals_for_a_tag(options_.aligning)) break;
    // PAF has no flags to tell the mates apart.
    text_ << subject.read.name;
    if (subject.mate != nullptr) text_ << ((record.flags & TSEED_RECORD_FIRST_MATE) != 0 ? "/1" : "/2");
    text_ << '\t' << std::uint64_t{subject.read.bases.size()} << '\t';
    if (is_mapped(record)) {
      add_alignment(subject.read.bases, record);
    } else {
      text_ << "0\t0\t*\t*\t0\t0\t0\t0\t0\t0";
    }
    if (&record == subject.records.data() && subject.haplotype_place != nullptr)
      append_tag_place(text_ << "\tzh:Z:", index_, *subject.haplotype_place);
    if (!options_.read_group_id.empty()) text_ << "\tRG:Z:" << options_.read_group_id;
    if (options_.copies_comments) text_ << subject.read.tags;
    text_ << '\n';
  }
}

void PafRecords::add_alignment(std::string_view bases, const tseed_record& record) {
  std::span<const std::uint32_t> cigar = cigar_of(record);
  if (bam_cigar_op(cigar.front()) == BAM_CSOFT_CLIP) cigar = cigar.subspan(1);
  if (bam_cigar_op(cigar.back()) == BAM_CSOFT_CLIP) cigar = cigar.first(cigar.size() - 1);
  std::uint64_t columns = 0;
  for (const std::uint32_t operation : cigar) columns += bam_cigar_oplen(operation);
  const SequenceInfo& sequence = reference_[record.sequence];
  text_ << record.read_start << '\t' << record.read_end << (is_reverse(record) ? "\t-\t" : "\t+\t") << sequence.name
        << '\t' << sequence.length << '\t' << record.start << '\t' << record.end << '\t' << columns - record.edits
        << '\t' << columns << '\t' << unsigned{record.mapq} << "\tNM:i:" << record.edits << "\tAS:i:" << record.score
        << (is_secondary(record) ? "\ttp:A:S" : "\ttp:A:P");
  append_cigar(cigar, 'S', text_ << "\tcg:Z:") << "\tcs:Z:";
  add_differences(bases, record, cigar);
}

void PafRecords::add_differences(std::string_view bases, const tseed_record& record,
                                 std::span<const std::uint32_t> cigar) {
  read_letters_ = bases.substr(record.read_start, record.read_end - record.read_start);
  if (is_reverse(record)) reverse_complement(read_letters_);
  reference_letters_.resize(record.end - record.start);
  check(tseed_index_reference(index_, record.sequence, record.start, reference_letters_.size(), TSEED_ASCII,
                              reference_letters_.data()));
  for (std::string* letters : {&read_letters_, &reference_letters_}) {
    for (char& letter : *letters) letter |= ' ';
  }
  std::string_view read = read_letters_;
  std::string_view reference = reference_letters_;
  std::uint64_t matches = 0;
  const auto end_matches = [&]() -> ByteBuffer& {
    return matches == 0 ? text_ : text_ << ':' << std::exchange(matches, 0);
  };
  for (const std::uint32_t operation : cigar) {
    const std::size_t length = bam_cigar_oplen(operation);
    const bool is_insertion = bam_cigar_op(operation) == BAM_CINS;
    const bool is_deletion = bam_cigar_op(operation) == BAM_CDEL;
    if (is_insertion) end_matches() << '+' << read.substr(0, length);
    if (is_deletion) end_matches() << '-' << reference.substr(0, length);
    for (std::size_t i = 0; !is_insertion && !is_deletion && i < length; ++i) {
      if (read[i] == reference[i] && read[i] != 'n') {
        ++matches;
      } else {
        end_matches() << '*' << reference[i] << read[i];
      }
    }
    read.remove_prefix(is_deletion ? 0 : length);
    reference.remove_prefix(is_insertion ? 0 : length);
  }
  end_matches();
}

}  // namespace tseed::app
