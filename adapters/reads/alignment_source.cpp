#include "adapters/reads/alignment_source.hpp"

namespace tseed::app {

AlignmentSource::AlignmentSource(const std::string& path, HtsSettings& settings) : input_(path) {
  if (input_.has_alignments()) {
    reader_ = std::make_unique<AlignmentReader>(input_, settings);
  } else {
    splitter_ = std::make_unique<RecordSplitter>(input_.open_text(), input_.label(), RecordSplitter::Limits{});
  }
}

bool AlignmentSource::fill(AlignmentChunk& chunk, std::size_t bytes) {
  chunk.count = 0;
  chunk.bases.clear();
  chunk.first_number = number_;
  // A record keeps the memory of the longest that it has held, so among long reads they would all grow without end.
  std::size_t kept = 0;
  for (const Alignment& record : chunk.records) kept += record->m_data;
  if (kept > 4 * bytes) chunk.records.clear();
  std::size_t filled = 0;
  const auto take_record = [&] {
    if (chunk.count == chunk.records.size()) chunk.records.push_back(make_alignment());
    bam1_t* record = chunk.records[chunk.count].get();
    if (!read(record, chunk.bases)) return false;
    ++chunk.count;
    ++number_;
    filled += sizeof *record + record->l_data;
    return filled < bytes;
  };
  failure_.fill(take_record, [&] { return chunk.count > 0; });
  return chunk.count > 0;
}

bool AlignmentSource::read(bam1_t* record, ByteBuffer& bases) {
  if (reader_) {
    if (!reader_->read(record)) return false;
    reader_->append_bases(record, false, bases);
    return true;
  }
  if (next_in_text_ == text_.records.size()) {
    next_in_text_ = 0;
    if (!splitter_->fill(text_, {std::size_t{1} << 18})) return false;
  }
  const Record& read = text_.records[next_in_text_++];
  convert(read, record);
  bases << read.bases;
  return true;
}

void AlignmentSource::convert(const Record& read, bam1_t* record) {
  constexpr std::size_t kLongestName = 254;
  const auto failure = [&](const char* cause) { return record_failure(input_.label(), number_, read.name, cause); };
  if (read.name.size() > kLongestName) throw failure("SAM, BAM and CRAM cannot hold a name of over 254 letters");
  if (read.name[0] == '@') throw failure("SAM cannot hold a name that starts with '@'");
  // htslib would store U as N.
  letters_ = read.bases;
  std::replace_if(letters_.begin(), letters_.end(), [](char letter) { return letter == 'U' || letter == 'u'; }, 'T');
  const char* qualities = read.qualities.empty() ? nullptr : read.qualities.data();
  if (bam_set1(record, read.name.size(), read.name.data(), BAM_FUNMAP, -1, -1, 0, 0, nullptr, -1, -1, 0,
               letters_.size(), letters_.data(), qualities, 0) < 0) {
    throw failure("it does not fit in a BAM record or in memory");
  }
  for (std::uint8_t& score : std::span(bam_get_qual(record), read.qualities.size())) score -= '!';
  if (!read.comment.empty()) copy_tags(read, record);
}

void AlignmentSource::copy_tags(const Record& read, bam1_t* record) {
  comment_.split(read.comment);
  if (comment_.tags.empty()) return;
  // htslib parses tags only as part of a line.
  letters_ = "*\t4\t*\t0\t0\t*\t*\t0\t0\t*\t*";
  for (const std::string_view tag : comment_.tags) letters_.append("\t").append(tag);
  line_.assign(letters_);
  const auto failure = [&] {
    return record_failure(input_.label(), number_, read.name, "its comment's tags do not fit in a BAM record");
  };
  if (sam_parse1(&line_, empty_header_.get(), tagged_.get()) < 0) throw failure();
  // The first tag's name and type, and then all the bytes after them.
  const std::uint8_t* tags = bam_get_aux(tagged_);
  if (bam_aux_append(record, reinterpret_cast<const char*>(tags), static_cast<char>(tags[2]),
                     static_cast<int>(bam_get_l_aux(tagged_)) - 3, tags + 3) != 0) {
    throw failure();
  }
}

}  // namespace tseed::app
