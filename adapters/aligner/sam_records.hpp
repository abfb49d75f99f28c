#pragma once

#include "adapters/aligner/difference_tag.hpp"
#include "adapters/aligner/record_sinks.hpp"

namespace tseed::app {

/// Lays out the records of a read as SAM has them, with the flags and tags of bwa mem, for either sink.
template <class Sink>
class SamRecords {
 public:
  SamRecords(const tseed_index* index, std::span<const SequenceInfo> reference, const AlignCommand& options, Sink& sink)
      : index_(index), reference_(reference), options_(options), sink_(sink), differences_(index) {}

  void add(const AlignedRead& subject);

 private:
  [[nodiscard]] SamColumns columns_of(const AlignedRead& subject, const tseed_record& record) const;
  void add_own_tags(const AlignedRead& subject, const tseed_record& record);
  void add_other_places(const AlignedRead& subject, const tseed_record& record);
  void add_kept_tags(const InputRead& read, bool is_turned, bool is_whole);
  void begin_with_cigar_in_tag(SamColumns columns, const tseed_record& record);
  void add_differences(const InputRead& read, const tseed_record& record);

  // A record may have one tag of each name, and the read's own comes first.
  [[nodiscard]] bool is_free(std::string_view name) const {
    return kept_names_.empty() || std::ranges::find(kept_names_, name) == kept_names_.end();
  }
  void add_integer(std::string_view name, std::int64_t number);
  template <class Write>
  void add_string(std::string_view name, Write write);

  const tseed_index* index_;
  std::span<const SequenceInfo> reference_;
  const AlignCommand& options_;
  Sink& sink_;
  DifferenceTag differences_;
  /// Of the tags that the read in hand brings along.
  std::vector<std::string_view> kept_names_;
};

extern template class SamRecords<SamTextSink>;
extern template class SamRecords<BamSink>;

}  // namespace tseed::app
