#include "adapters/reads/record_file.hpp"

namespace tseed::app {

RecordFile::RecordFile(InputFile& input, HtsSettings& settings, RecordLimits limits) {
  if (input.has_alignments()) {
    alignments_ = std::make_unique<AlignmentReader>(input, settings);
  } else {
    splitter_ = std::make_unique<RecordSplitter>(input.open_text(), input.label(), limits, input.help());
  }
}

bool RecordFile::fill(StoredRecords& records, ChunkSize size) {
  AlignmentList& list = records.alignments;
  list.clear(size.usual);
  if (splitter_) return splitter_->fill(records.text, size);
  records.text.records.clear();
  records.text.first_number = alignments_->records_read() + 1;
  std::size_t filled = 0;
  const auto take_record = [&] {
    bam1_t* record = list.spare();
    if (!alignments_->read(record)) return false;
    list.keep_spare();
    filled += sizeof *record + record->l_data;
    return filled < size.usual;
  };
  failure_.fill(take_record, [&] { return filled > 0; });
  return filled > 0;
}

}  // namespace tseed::app
