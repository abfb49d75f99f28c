#include "adapters/alignments/alignment_reader.hpp"

#include <htslib/bgzf.h>
#include <htslib/cram.h>

#include <array>

#include "adapters/alignments/cram_reference.hpp"
#include "adapters/common/process.hpp"

namespace tseed::app {
namespace {

/// BAM packs two letters in a byte.
constexpr std::array<std::array<char, 2>, 256> kLetterPairs = [] {
  constexpr std::string_view kLetters = "=ACMGRSVTWYHKDBN";
  std::array<std::array<char, 2>, 256> pairs{};
  for (unsigned byte = 0; byte < pairs.size(); ++byte) pairs[byte] = {kLetters[byte >> 4], kLetters[byte & 15]};
  return pairs;
}();

}  // namespace

Alignment make_alignment() {
  Alignment record(bam_init1());
  if (!record) throw std::bad_alloc();
  return record;
}

HtsSettings::HtsSettings(std::string cram_reference, unsigned threads)
    : cram_reference_(std::move(cram_reference)), threads_(threads) {
  forbid_default_reference_server();
}

void HtsSettings::share_threads(htsFile* file) {
  if (threads_ == 1) return;
  if (!pool_) pool_.reset(hts_tpool_init(static_cast<int>(threads_)));
  htsThreadPool shared{pool_.get(), 0};
  if (!pool_ || hts_set_thread_pool(file, &shared) != 0) throw Failure("cannot start threads for compression");
}

AlignmentReader::AlignmentReader(InputFile& input, HtsSettings& settings)
    : label_(input.label()), file_(input.open_alignments()), header_(sam_hdr_read(file_.get())) {
  if (!header_) throw Failure(label_ + ": the header is damaged or cut short");
  if (file_->format.format == cram) set_reference_for_reading(file_.get(), settings.cram_reference());
  // With threads, htslib's SAM parser reports a bad line before the good ones ahead of it, and its CRAM decoder does
  // not notice a missing end marker. So CRAM gets threads only if the marker is known to be there.
  const htsExactFormat format = file_->format.format;
  if (format == bam || (format == cram && hts_check_EOF(file_.get()) == 1)) settings.share_threads(file_.get());
}

bool AlignmentReader::read(bam1_t* record) {
  if (is_at_end_) return false;
  const int result = sam_read1(file_.get(), header_.get(), record);
  const auto failure = [&](const std::string& cause) { return record_failure(label_, records_read_ + 1, {}, cause); };
  if (result < -1 && file_->format.format == cram) {
    throw failure("cannot decode it: the file is damaged, or its reference is missing; give that with -T or REF_PATH");
  }
  if (result < -1) throw failure("it is malformed, or the file is damaged or cut short");
  is_at_end_ = result == -1;
  if (is_at_end_ && lacks_end_marker()) throw failure("the end marker is missing; the file is cut short");
  if (is_at_end_) return false;
  if (static_cast<std::uint32_t>(record->core.l_qseq) > TSEED_MAX_READ_LENGTH) {
    throw failure("the sequence is over the limit of " + std::to_string(TSEED_MAX_READ_LENGTH) + " bases");
  }
  ++records_read_;
  return true;
}

/// Asked at the end rather than by seeking, so that it works on a pipe.
bool AlignmentReader::lacks_end_marker() const {
  constexpr int kEndedWithoutMarker = 2;
  if (file_->format.format == cram) return cram_eof(file_->fp.cram) == kEndedWithoutMarker;
  return file_->format.compression == bgzf && (file_->fp.bgzf->no_eof_block != 0 || file_->fp.bgzf->errcode != 0);
}

void AlignmentReader::append_bases(const bam1_t* record, bool reverse, ByteBuffer& letters) {
  const auto length = static_cast<std::size_t>(record->core.l_qseq);
  const std::uint8_t* packed = bam_get_seq(record);
  char* out = letters.room_for(length + 1);
  if (reverse) {
    for (std::size_t i = 0; i < length; ++i) out[length - 1 - i] = "=TGKCYSBAWRDMHVN"[bam_seqi(packed, i)];
  } else {
    for (std::size_t i = 0; i < length; i += 2) std::memcpy(out + i, kLetterPairs[packed[i / 2]].data(), 2);
  }
  letters.advance(length);
  if (has_warned_ || std::memchr(out, '=', length) == nullptr) return;
  has_warned_ = true;
  warn(record_failure(label_, records_read_, bam_get_qname(record),
                      "'=' in SEQ matches nothing, here and in later records")
           .what());
}

}  // namespace tseed::app
