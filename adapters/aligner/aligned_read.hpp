#pragma once

#include <tunnelseed_align.h>

#include "adapters/aligner/read.hpp"

namespace tseed::app {

/// A read beside what the library found for it.
struct AlignedRead {
  AlignedRead(const MoleculeBatch& reads, const tseed_records& found, std::size_t query)
      : read(reads[query]), records(list_of(found.records, found.first_record, query)) {
    if ((records[0].flags & TSEED_RECORD_PAIRED) != 0) {
      const std::size_t other = (records[0].flags & TSEED_RECORD_FIRST_MATE) != 0 ? query + 1 : query - 1;
      mate = &found.records[found.first_record[other]];
      mate_qualities = reads[other].qualities;
    }
    const auto places = list_of(found.haplotype_places, found.first_haplotype_place, query);
    if (!places.empty()) haplotype_place = places.data();
  }

  /// Whether its secondary records are the few close ones that bwa lists in XA.
  [[nodiscard]] bool has_rivals_for_a_tag(const tseed_align_options& options) const {
    const bool is_proper = (records[0].flags & TSEED_RECORD_PROPER_PAIR) != 0;
    return options.secondaries == TSEED_SECONDARY_FEW || (options.secondaries == TSEED_SECONDARY_ALL && is_proper);
  }

  InputRead read;
  std::span<const tseed_record> records;
  /// The mate's primary or unmapped record. Null for a single read.
  const tseed_record* mate = nullptr;
  std::string_view mate_qualities;
  const tseed_place* haplotype_place = nullptr;
};

inline bool is_mapped(const tseed_record& record) { return (record.flags & TSEED_RECORD_UNMAPPED) == 0; }
inline bool is_reverse(const tseed_record& record) { return (record.flags & TSEED_RECORD_REVERSE) != 0; }
inline bool is_secondary(const tseed_record& record) { return (record.flags & TSEED_RECORD_SECONDARY) != 0; }
inline std::span<const std::uint32_t> cigar_of(const tseed_record& record) {
  return {record.cigar, record.cigar_length};
}

inline std::uint32_t with_hard_clip(std::uint32_t operation) {
  return operation + (bam_cigar_op(operation) == BAM_CSOFT_CLIP ? BAM_CHARD_CLIP - BAM_CSOFT_CLIP : 0);
}

/// `clip` is the letter for its clips.
inline char* write_cigar(char* out, std::span<const std::uint32_t> cigar, char clip) {
  for (const std::uint32_t operation : cigar) {
    const char letter = TSEED_CIGAR_LETTERS[operation & 15];
    out = write_number(out, operation >> 4);
    *out++ = letter == 'S' ? clip : letter;
  }
  return out;
}

inline ByteBuffer& append_cigar(std::span<const std::uint32_t> cigar, char clip, ByteBuffer& text) {
  text.advance_to(write_cigar(text.room_for(cigar.size() * (kMostDigits + 1)), cigar, clip));
  return text;
}

}  // namespace tseed::app
