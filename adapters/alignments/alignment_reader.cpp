#include "adapters/alignments/alignment_reader.hpp"

#include <htslib/cram.h>

#include <array>
#include <cstring>
#include <filesystem>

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

std::size_t append_qualities(const bam1_t* record, ByteBuffer& letters) {
  constexpr std::uint8_t kNoQuality = 0xFF;
  const std::uint8_t* scores = bam_get_qual(record);
  const std::size_t count = record->core.l_qseq > 0 && scores[0] != kNoQuality ? record->core.l_qseq : 0;
  char* qualities = letters.room_for(count);
  std::transform(scores, scores + count, qualities, [](std::uint8_t score) { return static_cast<char>(score + '!'); });
  if (bam_is_rev(record)) std::reverse(qualities, qualities + count);
  letters.advance(count);
  return count;
}

HtsSettings::HtsSettings(std::string cram_reference, unsigned threads)
    : cram_reference_(std::move(cram_reference)), threads_(threads) {
  forbid_default_reference_server();
}

const CramFasta* HtsSettings::cram_fasta() {
  if (cram_reference_.empty()) return nullptr;
  return cram_fasta_ ? &*cram_fasta_ : &cram_fasta_.emplace(cram_reference_);
}

void HtsSettings::share_threads(htsFile* file) {
  if (threads_ == 1) return;
  if (!pool_) pool_.reset(hts_tpool_init(static_cast<int>(threads_)));
  htsThreadPool shared{pool_.get(), 0};
  if (!pool_ || hts_set_thread_pool(file, &shared) != 0) throw Failure("cannot start threads for compression");
}

AlignmentReader::AlignmentReader(InputFile& input, HtsSettings& settings)
    : input_(input), file_(input.open_for_htslib()), header_(sam_hdr_read(file_.get())) {
  if (!header_) {
    throw Failure(input.label() + ": " +
                  input.why_cut(file_.get(), false).value_or("the header is damaged or cut short"));
  }
  // htslib takes such a file for one line of a header, and so would lose all its records.
  const char* text = file_->format.format == sam ? sam_hdr_str(header_.get()) : nullptr;
  if (const char* end = text == nullptr ? nullptr : std::strpbrk(text, "\r\n");
      end != nullptr && *end == '\r' && end[1] != '\n')
    throw Failure(input.label() + R"(: its lines end with a carriage return alone; convert it with tr '\r' '\n')");
  if (file_->format.format == cram) {
    forget_remote_references(file_.get());
    if (const CramFasta* fasta = settings.cram_fasta()) fasta->attach_to(file_.get());
    // Records that were stored without names are numbered after the file, as samtools numbers them.
    std::string prefix = std::filesystem::path(input.label()).filename().string().substr(0, 200);
    std::replace_if(
        prefix.begin(), prefix.end(), [](char letter) { return letter <= ' ' || letter > '~' || letter == '@'; }, '_');
    hts_set_opt(file_.get(), CRAM_OPT_PREFIX, prefix.c_str());
  }
  // With threads, htslib's SAM parser reports a bad line before the good ones ahead of it, and its CRAM decoder does
  // not notice a missing end marker. So CRAM gets threads only if the marker is known to be there.
  const htsExactFormat format = file_->format.format;
  if (format == bam || (format == cram && hts_check_EOF(file_.get()) == 1)) settings.share_threads(file_.get());
}

bool AlignmentReader::read(bam1_t* record) {
  if (is_at_end_) return false;
  const int result = sam_read1(file_.get(), header_.get(), record);
  const auto failure = [&](const std::string& cause) {
    return record_failure(input_.label(), records_read_ + 1, {}, cause);
  };
  is_at_end_ = result == -1;
  if (const auto cause = result < 0 ? input_.why_cut(file_.get(), is_at_end_) : std::nullopt) throw failure(*cause);
  if (result < -1 && file_->format.format == cram) {
    throw failure(
        "cannot decode it: the file is damaged, or its reference is missing or wrong; give that with -T or REF_PATH");
  }
  if (result < -1) throw failure("it is malformed, or the file is damaged or cut short");
  if (is_at_end_) return false;
  if (static_cast<std::uint32_t>(record->core.l_qseq) > TSEED_MAX_READ_LENGTH) {
    throw failure("the sequence is over the limit of " + std::to_string(TSEED_MAX_READ_LENGTH) + " bases");
  }
  ++records_read_;
  return true;
}

void AlignmentReader::append_bases(const bam1_t* record, std::uint64_t number, bool reverse,
                                   ByteBuffer& letters) const {
  const auto length = static_cast<std::size_t>(record->core.l_qseq);
  const std::uint8_t* packed = bam_get_seq(record);
  char* out = letters.room_for(length + 1);
  if (reverse) {
    for (std::size_t i = 0; i < length; ++i) out[length - 1 - i] = "=TGKCYSBAWRDMHVN"[bam_seqi(packed, i)];
  } else {
    for (std::size_t i = 0; i < length; i += 2) std::memcpy(out + i, kLetterPairs[packed[i / 2]].data(), 2);
  }
  letters.advance(length);
  if (has_warned_ || std::memchr(out, '=', length) == nullptr || has_warned_.exchange(true)) return;
  warn(record_failure(input_.label(), number, bam_get_qname(record),
                      "'=' in SEQ matches nothing, here and in later records")
           .what());
}

}  // namespace tseed::app
