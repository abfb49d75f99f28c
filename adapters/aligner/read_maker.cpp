#include "adapters/aligner/read_maker.hpp"

#include "adapters/common/read_names.hpp"
#include "adapters/sequences/letter_kernels.hpp"

namespace tseed::app {
namespace {

/// htslib prints only six digits of a float.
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

Failure ReadMaker::failure(const std::string& cause) const {
  return record_failure(label_, read_.number, read_.name, cause);
}

const InputRead& ReadMaker::make(const TextRecord& record, std::uint64_t number) {
  tags_.clear();
  const auto suffix = static_cast<std::uint16_t>(record.name.size() - without_mate_number(record.name).size());
  read_ = {record.name, record.bases, record.qualities, {}, 0, suffix, number};
  if (options_.copies_comments) copy_comment(record.comment);
  return finish();
}

inline const InputRead& ReadMaker::finish() {
  read_.tags = tags_.view();
  const std::string_view name = read_.name;
  constexpr std::size_t kLongestName = 254;
  if (name.size() > kLongestName) throw failure("SAM allows a name of at most 254 bytes");
  if (!may_name_a_read(name)) throw failure("SAM forbids a read name with '@', a blank or more than ASCII");
  return read_;
}

bool ReadMaker::keeps_tag(std::string_view name, char type) const {
  return !describes_alignment(name, type) && (name != "RG" || options_.read_group_id.empty());
}

void ReadMaker::add_comment_tag(std::string_view text) {
  if (holds_binary_tags_) return append_binary_tag(text, tags_);
  tags_ << '\t' << text;
}

/// Text that is no tag would make the record malformed, so it becomes a comment tag.
void ReadMaker::copy_comment(std::string_view comment) {
  comment_.split(comment);
  for (const std::string_view tag : comment_.tags) {
    const std::string_view name = tag.substr(0, 2);
    if (name == "CO" && !comment_.others.empty()) {
      comment_.others.push_back(tag.substr(5));
    } else if (keeps_tag(name, tag[3])) {
      add_comment_tag(tag);
    } else if (dropped_.is_first(name)) {
      warn(label_ + ": " + std::string(tag.substr(0, 4)) + " is not copied from the comments, since " +
           (name == "RG" ? "-R replaces it" : "it describes an old alignment"));
    }
  }
  if (comment_.others.empty()) return;
  tag_text_.clear();
  for (const std::string_view& text : comment_.others) {
    tag_text_ << (&text == comment_.others.data() ? "CO:Z:" : " ");
    for (const char letter : text) tag_text_ << (static_cast<unsigned char>(letter) < ' ' ? ' ' : letter);
  }
  add_comment_tag(tag_text_.view());
}

const InputRead& ReadMaker::make(const bam1_t* record, std::uint64_t number, const AlignmentReader& reader) {
  tags_.clear();
  letters_.clear();
  reader.append_bases(record, number, bam_is_rev(record), letters_);
  const std::size_t length = letters_.size();
  append_qualities(record, letters_);
  const unsigned mate = (record->core.flag & BAM_FPAIRED) != 0 ? record->core.flag & (BAM_FREAD1 | BAM_FREAD2) : 0;
  const unsigned flags = (mate == (BAM_FREAD1 | BAM_FREAD2) ? 0 : mate) | (record->core.flag & BAM_FQCFAIL);
  read_ = {bam_get_qname(record),
           letters_.view().substr(0, length),
           letters_.view().substr(length),
           {},
           static_cast<std::uint16_t>(flags),
           0,
           number};
  copy_tags(record);
  return finish();
}

void ReadMaker::copy_tags(const bam1_t* record) {
  for (std::string_view rest(reinterpret_cast<const char*>(bam_get_aux(record)), bam_get_l_aux(record));
       !rest.empty();) {
    const KeptTag tag = take_tag(rest, true);
    if (tag.whole.empty()) throw failure("its tags are malformed");
    if (!keeps_tag(tag.name, tag.type)) continue;
    holds_binary_tags_ ? tag.append(bam_is_rev(record), tags_) : copy_tag_as_text(tag, bam_is_rev(record));
  }
}

void ReadMaker::copy_tag_as_text(const KeptTag& tag, bool is_turned) {
  const auto* bytes = reinterpret_cast<const std::uint8_t*>(tag.whole.data());
  if (tag.type == 'f' || (tag.type == 'B' && bytes[3] == 'f'))
    return append_floats(bytes + 2, tags_ << '\t' << tag.name);
  tag_.assign("\t");
  if (sam_format_aux1(bytes, bytes[2], bytes + 3, bytes + tag.whole.size(), &tag_) == nullptr)
    throw failure("its tags are malformed");
  if (tag_.view().find_first_of("\t\n", 1) != std::string_view::npos) throw failure("a tag holds a tab or a line end");
  KeptTag{tag.name, tag.type, tag_.view(), false}.append(is_turned, tags_);
}

}  // namespace tseed::app
