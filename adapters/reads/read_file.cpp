#include "adapters/reads/read_file.hpp"

namespace tseed::app {

ReadFile::ReadFile(InputFile& input, HtsSettings& settings, RecordSplitter::Limits limits) {
  if (input.has_alignments()) {
    alignments_ = std::make_unique<AlignmentReader>(input, settings);
  } else {
    splitter_ = std::make_unique<RecordSplitter>(input.open_text(), input.label(), limits);
  }
}

bool ReadFile::fill_from_alignments(Chunk& chunk, std::size_t bytes) {
  chunk.bytes.clear();
  chunk.records.clear();
  chunk.first_number = alignments_->records_read() + 1;
  lengths_.clear();
  const auto take_read = [&] {
    if (chunk.bytes.size() >= bytes || !alignments_->read(alignment_.get())) return false;
    if ((alignment_->core.flag & (BAM_FSECONDARY | BAM_FSUPPLEMENTARY)) == 0) append_read(chunk);
    return true;
  };
  failure_.fill(take_read, [&] { return !lengths_.empty(); });

  // The buffer may have moved while it grew, so the views are made last.
  std::string_view rest = chunk.bytes.view();
  const auto take = [&rest](std::size_t length) {
    const std::string_view taken = rest.substr(0, length);
    rest.remove_prefix(length);
    return taken;
  };
  for (const Lengths& lengths : lengths_) {
    chunk.records.push_back({take(lengths.name), take(lengths.bases), take(lengths.qualities), {}});
  }
  return !chunk.records.empty();
}

void ReadFile::append_read(Chunk& chunk) {
  const bam1_t* record = alignment_.get();
  const std::size_t start = chunk.bytes.size();
  chunk.bytes << std::string_view(bam_get_qname(record));
  const unsigned mate = record->core.flag & (BAM_FPAIRED | BAM_FREAD1 | BAM_FREAD2);
  if (mate == (BAM_FPAIRED | BAM_FREAD1)) chunk.bytes << "/1";
  if (mate == (BAM_FPAIRED | BAM_FREAD2)) chunk.bytes << "/2";
  const std::size_t name_length = chunk.bytes.size() - start;

  const auto length = static_cast<std::size_t>(record->core.l_qseq);
  alignments_->append_bases(record, bam_is_rev(record), chunk.bytes);
  const std::size_t quality_count = append_qualities(record, chunk.bytes);
  lengths_.push_back({name_length, length, quality_count});
}

}  // namespace tseed::app
