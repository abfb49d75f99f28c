#include "adapters/reads/alignment_source.hpp"

#include "adapters/alignments/comment_tags.hpp"

namespace tseed::app {
namespace {

constexpr std::size_t kChunkBytes = std::size_t{1} << 20;

class UnalignedRecords {
 public:
  explicit UnalignedRecords(const std::string& label) : label_(label) {}

  void convert(const TextRecord& read, std::uint64_t number, bam1_t* record);

 private:
  void copy_tags(const TextRecord& read, bam1_t* record);

  const std::string& label_;
  std::uint64_t number_ = 0;
  std::string letters_;
  CommentFields comment_;
  HtsText line_;
  Header empty_header_{sam_hdr_init()};
  Alignment tagged_ = make_alignment();
};

void UnalignedRecords::convert(const TextRecord& read, std::uint64_t number, bam1_t* record) {
  number_ = number;
  constexpr std::size_t kLongestName = 254;
  const auto failure = [&](const char* cause) { return record_failure(label_, number_, read.name, cause); };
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

void UnalignedRecords::copy_tags(const TextRecord& read, bam1_t* record) {
  comment_.split(read.comment);
  if (comment_.tags.empty()) return;
  // htslib parses tags only as part of a line.
  letters_ = "*\t4\t*\t0\t0\t*\t*\t0\t0\t*\t*";
  for (const std::string_view tag : comment_.tags) letters_.append("\t").append(tag);
  line_.assign(letters_);
  const auto failure = [&] {
    return record_failure(label_, number_, read.name, "its comment's tags do not fit in a BAM record");
  };
  if (sam_parse1(&line_, empty_header_.get(), tagged_.get()) < 0) throw failure();
  // The first tag's name and type, and then all the bytes after them.
  const std::uint8_t* tags = bam_get_aux(tagged_);
  if (bam_aux_append(record, reinterpret_cast<const char*>(tags), static_cast<char>(tags[2]),
                     static_cast<int>(bam_get_l_aux(tagged_)) - 3, tags + 3) != 0) {
    throw failure();
  }
}

}  // namespace

AlignmentSource::AlignmentSource(const std::string& path, HtsSettings& settings, Crew& crew)
    : input_(path, nullptr, {&crew, ""}),
      file_(input_, settings),
      chunks_(
          input_.help(), "reading", [this](AlignmentChunk& chunk) { return file_.fill(chunk, {kChunkBytes}); },
          [this](AlignmentChunk& chunk) { complete(chunk); }) {}

void AlignmentSource::complete(AlignmentChunk& chunk) const {
  chunk.bases.clear();
  std::uint64_t number = chunk.first_number();
  for (const Alignment& record : chunk.alignments.all())
    file_.alignments()->append_bases(record.get(), number++, false, chunk.bases);
  UnalignedRecords unaligned(input_.label());
  for (const TextRecord& read : chunk.text.records) {
    unaligned.convert(read, number++, chunk.alignments.spare());
    chunk.bases << read.bases;
    chunk.alignments.keep_spare();
  }
}

}  // namespace tseed::app
