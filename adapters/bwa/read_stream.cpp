#include "adapters/bwa/read_stream.hpp"

#include "adapters/bwa/tag_kinds.hpp"

namespace tseed::app {
namespace {

/// htslib prints only six digits of a float, which BAM output would then lose.
void append_floats(const std::uint8_t* value, ByteBuffer& text) {
  const auto append = [&](double number) {
    constexpr std::size_t kRoom = 32;
    char* start = text.room_for(kRoom);
    text.advance(std::to_chars(start, start + kRoom, static_cast<float>(number)).ptr - start);
  };
  if (value[0] == 'f') {
    text << ":f:";
    return append(bam_aux2f(value));
  }
  text << ":B:f";
  for (std::uint32_t i = 0; i < bam_auxB_len(value); ++i) {
    text << ',';
    append(bam_auxB2f(value, i));
  }
}

}  // namespace

ReadStream::ReadStream(std::unique_ptr<InputFile> input, const AlignOptions& options, HtsSettings& settings)
    : input_(std::move(input)), options_(options) {
  if (input_->has_alignments()) {
    alignments_ = std::make_unique<AlignmentReader>(*input_, settings);
  } else {
    splitter_ = std::make_unique<RecordSplitter>(input_->open_text(), input_->label(), RecordSplitter::Limits{});
  }
}

Failure ReadStream::failure(const std::string& cause) const {
  return record_failure(label(), number_, read_.name, cause);
}

const Read* ReadStream::next() {
  tags_.clear();
  if (!(splitter_ ? take_record() : take_alignment())) return nullptr;
  read_.tags = tags_.view();
  std::string_view& name = read_.name;
  if (name.size() > 2 && name[name.size() - 2] == '/' && name.back() >= '0' && name.back() <= '9')
    name.remove_suffix(2);
  constexpr std::size_t kLongestName = 254;
  if (name.size() > kLongestName) throw failure("SAM allows a name of at most 254 bytes");
  if (std::any_of(name.begin(), name.end(),
                  [](char letter) { return letter <= ' ' || letter > '~' || letter == '@'; })) {
    throw failure("SAM forbids a read name with '@', a blank or more than ASCII");
  }
  return &read_;
}

bool ReadStream::take_record() {
  if (taken_ == chunk_.records.size()) {
    taken_ = 0;
    if (!splitter_->fill(chunk_, {std::size_t{1} << 17})) return false;
  }
  const Record& record = chunk_.records[taken_++];
  ++number_;
  read_ = {record.name, record.bases, record.qualities, {}, 0};
  if (options_.copies_comments) copy_comment(record.comment);
  return true;
}

bool ReadStream::keeps_tag(std::string_view name_and_type) const {
  const bool is_replaced = name_and_type.starts_with("RG") && !options_.read_group_id.empty();
  return !describes_alignment(name_and_type) && !is_replaced;
}

/// Text that is no tag would make the record malformed, so it becomes a comment tag.
void ReadStream::copy_comment(std::string_view comment) {
  comment_.split(comment);
  for (const std::string_view tag : comment_.tags) {
    if (tag.starts_with("CO:Z:") && !comment_.others.empty()) {
      comment_.others.push_back(tag.substr(5));
    } else if (keeps_tag(std::string{tag[0], tag[1], tag[3]})) {
      tags_ << '\t' << tag;
    }
  }
  for (const std::string_view& text : comment_.others) {
    tags_ << (&text == comment_.others.data() ? "\tCO:Z:" : " ");
    for (const char letter : text) tags_ << (static_cast<unsigned char>(letter) < ' ' ? ' ' : letter);
  }
}

bool ReadStream::take_alignment() {
  const bam1_t* record = alignment_.get();
  do {
    if (!alignments_->read(alignment_.get())) return false;
  } while ((record->core.flag & (BAM_FSECONDARY | BAM_FSUPPLEMENTARY)) != 0);
  number_ = alignments_->records_read();
  letters_.clear();
  alignments_->append_bases(record, bam_is_rev(record), letters_);
  const std::size_t length = letters_.size();
  append_qualities(record, letters_);
  const unsigned mate = (record->core.flag & BAM_FPAIRED) != 0 ? record->core.flag & (BAM_FREAD1 | BAM_FREAD2) : 0;
  const unsigned flags = (mate == (BAM_FREAD1 | BAM_FREAD2) ? 0 : mate) | (record->core.flag & BAM_FQCFAIL);
  read_ = {bam_get_qname(record),
           letters_.view().substr(0, length),
           letters_.view().substr(length),
           {},
           static_cast<std::uint16_t>(flags)};
  copy_tags();
  return true;
}

void ReadStream::copy_tags() {
  const bam1_t* record = alignment_.get();
  const std::uint8_t* const end = record->data + record->l_data;
  for (const std::uint8_t* tag = bam_get_aux(record); tag != end;) {
    const std::uint8_t* const start = tag;
    tag = end - tag < 4 ? nullptr : sam_format_aux1(tag, tag[2], tag + 3, end, ks_clear(&tag_));
    if (tag == nullptr) throw failure("its tags are malformed");
    const std::string_view text = tag_.view();
    if (!keeps_tag(std::string{text[0], text[1], text[3]})) continue;
    if (start[2] == 'f' || (start[2] == 'B' && start[3] == 'f')) {
      append_floats(start + 2, tags_ << '\t' << text.substr(0, 2));
      continue;
    }
    if (text.find_first_of("\t\n") != std::string_view::npos) throw failure("a tag holds a tab or a line end");
    if (bam_is_rev(record) && follows_strand(text)) std::reverse(tag_.s + 5, tag_.s + tag_.l);
    tags_ << '\t' << text;
  }
}

}  // namespace tseed::app
