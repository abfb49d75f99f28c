#include "adapters/aligner/sam_records.hpp"

#include <utility>

#include "adapters/common/place_text.hpp"

namespace tseed::app {

template <class Sink>
[[gnu::flatten]] void SamRecords<Sink>::add(const AlignedRead& subject) {
  kept_names_.clear();
  for (std::string_view tags = subject.read.tags; !tags.empty();)
    kept_names_.push_back(take_tag(tags, Sink::kIsBinary).name);
  for (const tseed_record& record : subject.records) {
    if (is_secondary(record) && subject.has_rivals_for_a_tag(options_.aligning)) break;
    const SamColumns columns = columns_of(subject, record);
    if (!Sink::kIsBinary && options_.moves_long_cigars && !std::in_range<std::uint16_t>(record.cigar_length)) {
      begin_with_cigar_in_tag(columns, record);
    } else {
      sink_.begin(columns);
    }
    add_own_tags(subject, record);
    if (!kept_names_.empty())
      add_kept_tags(subject.read, is_reverse(record), columns.bases.size() == subject.read.bases.size());
    sink_.end();
  }
}

template <class Sink>
inline SamColumns SamRecords<Sink>::columns_of(const AlignedRead& subject, const tseed_record& record) const {
  SamColumns columns;
  columns.name = subject.read.name;
  columns.flags = record.flags | subject.read.flags;
  if (options_.marks_parts_secondary && (columns.flags & BAM_FSUPPLEMENTARY) != 0)
    columns.flags ^= BAM_FSUPPLEMENTARY | BAM_FSECONDARY;
  columns.mapq = record.mapq;
  columns.cigar = cigar_of(record);
  columns.template_length = record.template_length;
  // An unmapped read stands where its mate's primary record does.
  if (const tseed_record* here = is_mapped(record) ? &record : subject.mate; here != nullptr && is_mapped(*here)) {
    columns.sequence = here->sequence;
    columns.start = static_cast<std::int64_t>(here->start);
  }
  if (const tseed_record* there =
          subject.mate == nullptr || is_mapped(*subject.mate) ? subject.mate : subject.records.data();
      there != nullptr && is_mapped(*there)) {
    columns.mate_sequence = there->sequence;
    columns.mate_start = static_cast<std::int64_t>(there->start);
  }

  // The tags of modified bases count along the whole read, so a long read that has them is never cut.
  const bool stays_whole =
      options_.is_for_long_reads() && !is_secondary(record) && std::ranges::any_of(kept_names_, tells_modifications);
  columns.is_hard_clipped = &record != subject.records.data() && !options_.soft_clips_parts && !stays_whole;
  if (is_secondary(record)) return columns;
  const auto shown = [&](std::string_view letters) {
    return columns.is_hard_clipped && !letters.empty()
               ? letters.substr(record.read_start, record.read_end - record.read_start)
               : letters;
  };
  columns.bases = shown(subject.read.bases);
  columns.qualities = shown(subject.read.qualities);
  return columns;
}

template <class Sink>
[[gnu::always_inline]] inline void SamRecords<Sink>::add_integer(std::string_view name, std::int64_t number) {
  if (is_free(name)) sink_.add_integer(name, number);
}

template <class Sink>
template <class Write>
[[gnu::always_inline]] inline void SamRecords<Sink>::add_string(std::string_view name, Write write) {
  if (!is_free(name)) return;
  write(sink_.begin_string(name));
  sink_.end_string();
}

template <class Sink>
[[gnu::always_inline]] inline void SamRecords<Sink>::add_own_tags(const AlignedRead& subject,
                                                                  const tseed_record& record) {
  if (is_mapped(record)) {
    add_integer("NM", static_cast<std::int64_t>(record.edits));
    add_string("MD", [&](ByteBuffer& text) { text << record.md; });
    if (options_.differences) add_differences(subject.read, record);
  }
  if (subject.mate != nullptr && is_mapped(*subject.mate)) {
    add_string("MC", [&](ByteBuffer& text) { append_cigar(cigar_of(*subject.mate), 'S', text); });
    add_integer("MQ", subject.mate->mapq);
  }
  if (subject.mate != nullptr && &record == subject.records.data())
    add_integer("ms", sum_of_good_qualities(subject.mate_qualities));
  add_integer("AS", record.score);
  if (!is_secondary(record)) add_integer("XS", record.rival_score);
  if (!options_.read_group_id.empty()) add_string("RG", [&](ByteBuffer& text) { text << options_.read_group_id; });
  if (!is_secondary(record) && subject.records.size() > 1) add_other_places(subject, record);
  if (&record == subject.records.data() && subject.haplotype_place != nullptr)
    add_string("zh", [&](ByteBuffer& text) { append_tag_place(text, index_, *subject.haplotype_place); });
}

template <class Sink>
[[gnu::noinline]] void SamRecords<Sink>::add_other_places(const AlignedRead& subject, const tseed_record& record) {
  const auto parts =
      subject.records.first(std::ranges::find_if(subject.records, is_secondary) - subject.records.begin());
  if (parts.size() > 1) {
    add_string("SA", [&](ByteBuffer& text) {
      for (const tseed_record& part : parts) {
        if (&part == &record) continue;
        text << reference_[part.sequence].name << ',' << part.start + 1 << (is_reverse(part) ? ",-," : ",+,");
        append_cigar(cigar_of(part), 'S', text) << ',' << unsigned{part.mapq} << ',' << part.edits << ';';
      }
    });
  }
  const auto is_its_rival = [&](const tseed_record& other) { return is_secondary(other) && other.part == record.part; };
  if (!subject.has_rivals_for_a_tag(options_.aligning) || std::ranges::none_of(subject.records, is_its_rival)) return;
  add_string("XA", [&](ByteBuffer& text) {
    for (const tseed_record& rival : subject.records) {
      if (!is_its_rival(rival)) continue;
      text << reference_[rival.sequence].name << (is_reverse(rival) ? ",-" : ",+") << rival.start + 1 << ',';
      append_cigar(cigar_of(rival), 'S', text) << ',' << rival.edits << ';';
    }
  });
}

/// By section 4.2.2 of the SAM specification.
template <class Sink>
[[gnu::noinline]] void SamRecords<Sink>::begin_with_cigar_in_tag(SamColumns columns, const tseed_record& record) {
  const bool is_hard_clipped = std::exchange(columns.is_hard_clipped, false);
  const std::array<std::uint32_t, 2> placeholder = {
      bam_cigar_gen(static_cast<std::uint32_t>(columns.bases.size()), BAM_CSOFT_CLIP),
      bam_cigar_gen(static_cast<std::uint32_t>(record.end - record.start), BAM_CREF_SKIP)};
  columns.cigar = placeholder;
  sink_.begin(columns);
  sink_.tags() << "\tCG:B:I";
  for (const std::uint32_t operation : cigar_of(record))
    sink_.tags() << ',' << (is_hard_clipped ? with_hard_clip(operation) : operation);
}

template <class Sink>
[[gnu::noinline]] void SamRecords<Sink>::add_differences(const InputRead& read, const tseed_record& record) {
  differences_.take(read.bases, record);
  add_string("cs", [&](ByteBuffer& text) { differences_.append(*options_.differences, text); });
}

template <class Sink>
void SamRecords<Sink>::add_kept_tags(const InputRead& read, bool is_turned, bool is_whole) {
  for (std::string_view tags = read.tags; !tags.empty();) {
    const KeptTag tag = take_tag(tags, Sink::kIsBinary);
    if (is_whole || !tag.needs_whole_read(read.bases.size())) tag.append(is_turned, sink_.tags());
  }
}

template class SamRecords<SamTextSink>;
template class SamRecords<BamSink>;

}  // namespace tseed::app
