#include "adapters/aligner/paf_records.hpp"

#include <htslib/sam.h>

#include "adapters/common/place_text.hpp"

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
  differences_.take(bases, record);
  const SequenceInfo& sequence = reference_[record.sequence];
  text_ << record.read_start << '\t' << record.read_end << (is_reverse(record) ? "\t-\t" : "\t+\t") << sequence.name
        << '\t' << sequence.length << '\t' << record.start << '\t' << record.end << '\t' << columns - record.edits
        << '\t' << columns - differences_.ambiguous_columns() << '\t' << unsigned{record.mapq}
        << "\tNM:i:" << record.edits << "\tAS:i:" << record.score << (is_secondary(record) ? "\ttp:A:S" : "\ttp:A:P");
  append_cigar(cigar, 'S', text_ << "\tcg:Z:");
  differences_.append(options_.differences.value_or(DifferenceForm::kShort), text_ << "\tcs:Z:");
  if (options_.has_md_in_paf) text_ << "\tMD:Z:" << record.md;
}

}  // namespace tseed::app
