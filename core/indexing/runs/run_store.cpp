#include "core/indexing/runs/run_store.hpp"

#include "core/platform/varints.hpp"

namespace tseed {

RunStore::RunStore(const std::string& directory, const Parameters& parameters, BreakThinning thinning)
    : position_bits_(bits_for(parameters.text_length)),
      cell_shift_(position_bits_ - std::min(position_bits_, kCellBits)),
      context_length_(parameters.context_length),
      thinning_(thinning) {
  for (auto& file : files_) file = std::make_unique<SliceFile>(directory);
  for (auto& sizes : cell_sizes_) sizes.resize(cell_of(parameters.text_length) + 1);
}

void RunStore::set_slice_count(u64 count) {
  slices_.resize(count);
  for (auto& file : files_) file->set_slice_count(count);
}

void RunStore::seal(Parameters& parameters) {
  // The last slice so far in which a run starts.
  Slice* owner = nullptr;
  u64 rows = 0;
  for (Slice& slice : slices_) {
    slice.has_top_above = owner != nullptr && owner->bottom.goes_on_with(slice.top);
    slice.rows_above = rows;
    slice.first_row = rows + (slice.has_top_above ? slice.top.rows : 0);
    slice.first_run = parameters.bwt_runs;
    if (slice.has_top_above) {
      --cell_sizes_[0][cell_of(slice.top.first)];
      --cell_sizes_[1][cell_of(owner->bottom.last)];
      owner->bottom.rows += slice.top.rows;
      owner->bottom.last = slice.top.last;
    }
    const u64 own_runs = run_count(&slice - slices_.data());
    parameters.bwt_runs += own_runs;
    if (own_runs > 0) {
      if (owner != nullptr) owner->next_head = slice.has_top_above ? slice.second_head : slice.top.first;
      owner = &slice;
    }
    for (u32 base = 0; base < kBaseCount; ++base) parameters.base_rows[base] += slice.base_rows[base];
    rows = parameters.rows();
    for (u32 part = 0; part < kPartCount; ++part) totals_[part] += slice.counts[part];
  }
}

u64 RunStore::slice_at(u64 row) const {
  return std::ranges::upper_bound(slices_, row, {}, &Slice::first_row) - slices_.begin() - 1;
}

const u8* RunStore::Reader::read(Part part, u64 slice) {
  store_.files_[static_cast<u32>(part)]->read(slice, bytes_);
  return bytes_.data();
}

std::span<const RunStore::Reader::Run> RunStore::Reader::runs(u64 slice) {
  const Slice& own = store_.slices_[slice];
  const u8* next = read(Part::kLengths, slice);
  runs_.resize(own.counts[0]);
  for (Run& run : runs_) {
    const u64 number = take_varint(next);
    run = number == 0 ? Run{1, kNoBase} : Run{number / kBaseCount, number % kBaseCount};
  }
  if (!runs_.empty()) runs_.back().rows = own.bottom.rows;
  return std::span(runs_).subspan(own.has_top_above ? 1 : 0);
}

std::span<u64> RunStore::Reader::positions(Part part, u64 slice, std::vector<u64>& numbers) {
  const Slice& own = store_.slices_[slice];
  const PackedArray packed(read(part, slice), own.counts[0], store_.position_bits_);
  numbers.resize(packed.size());
  for (u64 i = 0; i < packed.size(); ++i) numbers[i] = packed[i];
  return std::span(numbers).subspan(own.has_top_above ? 1 : 0);
}

std::span<const u64> RunStore::Reader::tails(u64 slice) {
  const std::span<u64> found = positions(Part::kTails, slice, tails_);
  if (!found.empty()) found.back() = store_.slices_[slice].bottom.last;
  return found;
}

std::span<const Context> RunStore::Reader::contexts(Part part, u64 slice) {
  const u64 whole = store_.context_length(part);
  const u8* next = read(part, slice);
  contexts_.resize(store_.slices_[slice].counts[static_cast<u32>(part)]);
  u64 bases = 0;
  for (Context& context : contexts_) {
    const u64 number = take_varint(next);
    bases += number / 2;
    context = {bases << (2 * (kLongestContext - whole)), number % 2 == 0 ? whole : take_varint(next)};
  }
  return contexts_;
}

std::span<const StoredBreak> RunStore::Reader::breaks(u64 slice) {
  const u8* next = read(Part::kBreaks, slice);
  breaks_.resize(store_.slices_[slice].counts[static_cast<u32>(Part::kBreaks)]);
  u64 row = store_.slices_[slice].rows_above;
  for (StoredBreak& one : breaks_) one = {row += take_varint(next), {take_varint(next)}, take_varint(next)};
  return breaks_;
}

}  // namespace tseed
