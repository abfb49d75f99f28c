#include "adapters/aligner/record_sinks.hpp"

namespace tseed::app {

void BamSink::end() {
  const std::size_t length = columns_.bases.size();
  char* const letters = letters_.room_for(2 * length);
  columns_.write_qualities(columns_.write_bases(letters));
  change_bytes(letters + length, columns_.qualities.size(), letters + length,
               [](ByteVector some) { return some - '!'; });

  bam1_t* record = piece_.records.spare();
  const auto number_of = [&](std::int64_t sequence) { return sequence < 0 ? -1 : header_numbers_[sequence]; };
  // htslib would count soft clips as bases of SEQ.
  std::vector<std::uint32_t> hard_clipped;
  std::span<const std::uint32_t> cigar = columns_.cigar;
  if (columns_.is_hard_clipped) {
    std::ranges::transform(cigar, std::back_inserter(hard_clipped), with_hard_clip);
    cigar = hard_clipped;
  }
  if (bam_set1(record, columns_.name.size(), columns_.name.data(), columns_.flags, number_of(columns_.sequence),
               columns_.start, columns_.mapq, cigar.size(), cigar.data(), number_of(columns_.mate_sequence),
               columns_.mate_start, columns_.template_length, length, letters,
               columns_.qualities.empty() ? nullptr : letters + length, tags().size()) < 0) {
    throw Failure(std::string(columns_.name) + ": its record does not fit in BAM or CRAM");
  }
  std::copy_n(tags().data(), tags().size(), record->data + record->l_data);
  record->l_data += static_cast<int>(tags().size());
  piece_.records.keep_spare();
}

}  // namespace tseed::app
