#include "adapters/alignments/bam_blocks.hpp"

#include <htslib/bgzf.h>

#include <bit>
#include <limits>
#include <utility>

namespace tseed::app {
namespace {

/// What comes before a record's name, by section 4.2 of the SAM specification.
struct FixedFields {
  std::uint32_t bytes_after_this;
  std::int32_t sequence;
  std::int32_t start;
  std::uint8_t name_bytes;
  std::uint8_t mapq;
  std::uint16_t bin;
  std::uint16_t operations;
  std::uint16_t flags;
  std::int32_t bases;
  std::int32_t mate_sequence;
  std::int32_t mate_start;
  std::int32_t template_length;
};
static_assert(sizeof(FixedFields) == 36 && std::endian::native == std::endian::little);

bool fits_fixed_fields(const Alignment& record) {
  const bam1_core_t& core = record->core;
  return std::in_range<std::uint8_t>(core.l_qname - core.l_extranul) && std::in_range<std::uint16_t>(core.n_cigar) &&
         std::in_range<std::int32_t>(core.pos) && std::in_range<std::int32_t>(core.mpos) &&
         std::in_range<std::int32_t>(core.isize);
}

}  // namespace

void BamBlocks::pack(std::span<const Alignment> records, int level) {
  packed_.clear();
  if (!std::ranges::all_of(records, fits_fixed_fields)) return;
  for (const Alignment& record : records) {
    // As in htslib's files, a record that fits in a block lies in one.
    if (plain_.size() + sizeof(FixedFields) + record->l_data > BGZF_BLOCK_SIZE) end_block(level);
    add(record.get());
  }
  end_block(level);
}

void BamBlocks::add(const bam1_t* record) {
  const bam1_core_t& core = record->core;
  // In memory the name is padded to a multiple of four bytes.
  const std::string_view data(reinterpret_cast<const char*>(record->data), record->l_data);
  const std::string_view name = data.substr(0, core.l_qname - core.l_extranul);
  const std::string_view rest = data.substr(core.l_qname);
  const FixedFields fields{
      static_cast<std::uint32_t>(sizeof(FixedFields) - sizeof(std::uint32_t) + name.size() + rest.size()),
      core.tid,
      static_cast<std::int32_t>(core.pos),
      static_cast<std::uint8_t>(name.size()),
      core.qual,
      core.bin,
      static_cast<std::uint16_t>(core.n_cigar),
      core.flag,
      core.l_qseq,
      core.mtid,
      static_cast<std::int32_t>(core.mpos),
      static_cast<std::int32_t>(core.isize)};
  plain_ << std::string_view(reinterpret_cast<const char*>(&fields), sizeof fields) << name << rest;
}

void BamBlocks::end_block(int level) {
  for (std::size_t done = 0; done < plain_.size(); done += BGZF_BLOCK_SIZE) {
    const std::string_view block = plain_.view().substr(done, BGZF_BLOCK_SIZE);
    std::size_t size = BGZF_MAX_BLOCK_SIZE;
    if (bgzf_compress(packed_.room_for(size), &size, block.data(), block.size(), level) != 0) throw std::bad_alloc();
    packed_.advance(size);
  }
  plain_.clear();
}

}  // namespace tseed::app
