#include "adapters/reads/read_source.hpp"

namespace tseed::app {

ReadSource::ReadSource(std::vector<std::string> paths, HtsSettings& settings, RecordSplitter::Limits limits)
    : paths_(std::move(paths)), settings_(settings), limits_(limits), bytes_in_all_(total_bytes(paths_)) {}

bool ReadSource::fill(Chunk& chunk, std::size_t bytes) {
  while (!(splitter_ && splitter_->fill(chunk, bytes)) && !(alignments_ && fill_from_alignments(chunk, bytes))) {
    if (next_file_ == paths_.size()) return false;
    open_next_file();
  }
  bytes_read_ = bytes_before_file_ + input_->bytes_read();
  return true;
}

void ReadSource::open_next_file() {
  splitter_.reset();
  alignments_.reset();
  bytes_before_file_ = bytes_read_;
  input_ = std::make_unique<InputFile>(paths_[next_file_++]);
  if (input_->has_alignments()) {
    alignments_ = std::make_unique<AlignmentReader>(*input_, settings_);
  } else {
    splitter_ = std::make_unique<RecordSplitter>(input_->open_text(), input_->label(), limits_);
  }
}

bool ReadSource::fill_from_alignments(Chunk& chunk, std::size_t bytes) {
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
    chunk.records.push_back({take(lengths.name), take(lengths.bases), take(lengths.qualities)});
  }
  return !chunk.records.empty();
}

void ReadSource::append_read(Chunk& chunk) {
  const bam1_t* record = alignment_.get();
  const std::size_t start = chunk.bytes.size();
  chunk.bytes << std::string_view(bam_get_qname(record));
  const unsigned mate = record->core.flag & (BAM_FPAIRED | BAM_FREAD1 | BAM_FREAD2);
  if (mate == (BAM_FPAIRED | BAM_FREAD1)) chunk.bytes << "/1";
  if (mate == (BAM_FPAIRED | BAM_FREAD2)) chunk.bytes << "/2";
  const std::size_t name_length = chunk.bytes.size() - start;

  const auto length = static_cast<std::size_t>(record->core.l_qseq);
  alignments_->append_bases(record, bam_is_rev(record), chunk.bytes);
  constexpr std::uint8_t kNoQuality = 0xFF;
  const std::uint8_t* scores = bam_get_qual(record);
  const std::size_t quality_count = length > 0 && scores[0] != kNoQuality ? length : 0;
  char* qualities = chunk.bytes.room_for(quality_count);
  std::transform(scores, scores + quality_count, qualities,
                 [](std::uint8_t score) { return static_cast<char>(score + '!'); });
  if (bam_is_rev(record)) std::reverse(qualities, qualities + quality_count);
  chunk.bytes.advance(quality_count);
  lengths_.push_back({name_length, length, quality_count});
}

}  // namespace tseed::app
