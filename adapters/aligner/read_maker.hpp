#pragma once

#include <mutex>
#include <set>

#include "adapters/aligner/kept_tags.hpp"
#include "adapters/aligner/options.hpp"
#include "adapters/aligner/read.hpp"
#include "adapters/alignments/alignment_reader.hpp"
#include "adapters/alignments/comment_tags.hpp"

namespace tseed::app {

/// The names of the tags that were dropped from one file's comments. Each gets one warning, whichever thread meets it.
class DroppedTags {
 public:
  bool is_first(std::string_view name) {
    const std::lock_guard guard(lock_);
    return names_.emplace(name).second;
  }

 private:
  std::mutex lock_;
  std::set<std::string, std::less<>> names_;
};

/// Turns a file's records into reads, with the tags that are to be passed on.
class ReadMaker {
 public:
  ReadMaker(const std::string& label, const AlignCommand& options, DroppedTags& dropped)
      : label_(label), options_(options), holds_binary_tags_(options.writes_binary()), dropped_(dropped) {}

  /// The read is valid until the next call. These throw for a name that SAM forbids.
  const InputRead& make(const TextRecord& record, std::uint64_t number);
  /// It keeps nothing of what the record says of its place.
  const InputRead& make(const bam1_t* record, std::uint64_t number, const AlignmentReader& reader);

 private:
  const InputRead& finish();
  void copy_comment(std::string_view comment);
  void copy_tags(const bam1_t* record);
  void copy_tag_as_text(const KeptTag& tag, bool is_turned);
  void add_comment_tag(std::string_view text);
  [[nodiscard]] bool keeps_tag(std::string_view name, char type) const;
  [[nodiscard]] Failure failure(const std::string& cause) const;

  const std::string& label_;
  const AlignCommand& options_;
  bool holds_binary_tags_;
  DroppedTags& dropped_;
  CommentFields comment_;
  HtsText tag_;
  ByteBuffer tag_text_;
  ByteBuffer letters_;
  ByteBuffer tags_;
  InputRead read_;
};

}  // namespace tseed::app
