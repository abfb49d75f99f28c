#include "adapters/reads/read_file.hpp"

namespace tseed::app {

ReadFile::ReadFile(InputFile& input, HtsSettings& settings, RecordLimits limits) : file_(input, settings, limits) {
  if (file_.alignments() == nullptr) return;
  spelled_.emplace(
      input.help(), "reading", [this](StoredRecords& records) { return file_.fill(records, {bytes_wanted_}); },
      [this](StoredRecords& records) { spell_reads(records); });
}

bool ReadFile::fill(Chunk& chunk, ChunkSize size) {
  std::swap(chunk, taken_.text);
  const bool has_more = take_next(size);
  std::swap(chunk, taken_.text);
  return has_more;
}

bool ReadFile::take_next(ChunkSize size) {
  if (!spelled_) return file_.fill(taken_, size);
  bytes_wanted_ = size.usual;
  while (spelled_->take(taken_)) {
    if (!taken_.text.records.empty()) return true;
  }
  return false;
}

void ReadFile::spell_reads(StoredRecords& records) const {
  ByteBuffer& bytes = records.text.bytes;
  // With room for all, the buffer does not move under the views.
  std::size_t room = 0;
  for (const Alignment& record : records.alignments.all()) room += record->core.l_qname + 2 * (record->core.l_qseq + 1);
  bytes.clear();
  bytes.room_for(room);
  const auto appended = [&](auto append) {
    const std::size_t start = bytes.size();
    append();
    return bytes.view().substr(start);
  };
  for (std::size_t i = 0; i < records.alignments.size(); ++i) {
    const bam1_t* record = records.alignments[i];
    if (!is_primary(record)) continue;
    const unsigned mate = record->core.flag & (BAM_FPAIRED | BAM_FREAD1 | BAM_FREAD2);
    const std::string_view number = mate == (BAM_FPAIRED | BAM_FREAD1)   ? "/1"
                                    : mate == (BAM_FPAIRED | BAM_FREAD2) ? "/2"
                                                                         : "";
    records.text.records.push_back({appended([&] { bytes << std::string_view(bam_get_qname(record)) << number; }),
                                    appended([&] {
                                      file_.alignments()->append_bases(record, records.first_number() + i,
                                                                       bam_is_rev(record), bytes);
                                    }),
                                    appended([&] { append_qualities(record, bytes); }),
                                    {}});
  }
}

}  // namespace tseed::app
