#include "core/indexing/runs/run_writer.hpp"

#include "core/index/locus_breaks.hpp"
#include "core/platform/varints.hpp"

namespace tseed {
namespace {

/// With this many hidden breaks, they crowd.
constexpr u64 kCrowd = 4;
/// Past this many stored breaks, a context is an exact tandem repeat or the like, and its gap is a sparse one.
constexpr u64 kMostStoredFreely = 4096;

}  // namespace

RunWriter::RunWriter(RunStore& store, const ReferenceMap& map) : store_(store), map_(map) {
  for (auto& sizes : cell_sizes_) sizes.resize(store.cell_sizes_[0].size());
}

void RunWriter::add(const RowBlock& block) {
  const Context context = block.context.cut_to(store_.context_length_);
  const bool is_whole = context.length == store_.context_length_;
  bool is_break = false;
  if (context != now_.context) {
    if (now_.has_break) end_break();
    if (context.cut_to(kShortestContext) != now_.context.cut_to(kShortestContext))
      add_context(Part::kKmers, context.cut_to(kShortestContext), now_.last_kmer);
    now_.context = context;
    now_.target = block.locus_key;
  } else if (is_whole) {
    const i64 above = now_.target ? *now_.target : map_.locus_key(now_.position);
    now_.target = block.locus_key ? *block.locus_key : map_.locus_key(block.first);
    is_break = *now_.target != above;
  }
  const bool may_hold_breaks = is_whole && block.is_mixed && block.rows > 1;
  if (is_break || may_hold_breaks) add_break(now_.rows, block.first);
  if (may_hold_breaks) hide_rest_of(block);
  now_.position = block.last;
  now_.rows += block.rows;

  const SampledRun run{block.rows, block.first.value, block.last.value, block.letter,
                       static_cast<u8>(context.first_base())};
  if (now_.run.goes_on_with(run)) {
    now_.run.rows += run.rows;
    now_.run.last = run.last;
  } else {
    end_run();
    now_.run = run;
  }
}

/// As the difference from the one before, which is small, and with its length only if it is cut short.
void RunWriter::add_context(Part part, Context context, u64& previous) {
  const u64 whole = store_.context_length(part);
  const u64 bases = context.bases >> (2 * (kLongestContext - whole));
  std::vector<u8>& bytes = add_to(part);
  append_varint(2 * (bases - std::exchange(previous, bases)) + (context.length < whole ? 1 : 0), bytes);
  if (context.length < whole) append_varint(context.length, bytes);
}

void RunWriter::end_run() {
  const SampledRun& run = now_.run;
  if (run.rows == 0) return;
  if (heads_.empty()) slice_.top = run;
  append_varint(run.letter == kNoBase ? 0 : run.rows * kBaseCount + run.letter, add_to(Part::kLengths));
  heads_.push_back(run.first);
  tails_.push_back(run.last);
  slice_.base_rows[run.first_base] += run.rows;
}

void RunWriter::add_break(u64 row, TextPos position) {
  const u64 gap =
      std::max(store_.thinning_.gap, now_.has_break && now_.stored > kMostStoredFreely ? BreakThinning::kSparseGap : 0);
  const u64 burst = store_.thinning_.burst;
  if (!now_.has_break) {
    add_context(Part::kRepeats, now_.context, now_.last_repeat);
    now_.credit = burst * gap;
    now_.stored = 0;
  } else {
    const u64 rows = row - now_.open_break.row;
    const bool is_crowded = now_.hidden >= kCrowd;
    if (is_crowded ? rows < kCrowdedGaps * gap : now_.credit + rows < gap) {
      now_.open_break.reach = rows;
      ++now_.hidden;
      return;
    }
    now_.credit = is_crowded ? 0 : std::min(now_.credit + rows - gap, 2 * burst * gap);
    end_break();
  }
  now_.open_break = {row, position, 0};
  now_.has_break = true;
}

/// Any row of a mixed block may be a break. If they are too many for a reach, the last is stored to end it.
void RunWriter::hide_rest_of(const RowBlock& block) {
  const u64 last_row = now_.rows + block.rows - 1;
  now_.open_break.reach = last_row - now_.open_break.row;
  if (now_.open_break.reach > LocusBreaks::kLongestReach) {
    end_break();
    now_.open_break = {last_row, block.last, 0};
    now_.has_break = true;
  }
  now_.hidden = kCrowd;
  now_.target.reset();
}

void RunWriter::end_break() {
  const StoredBreak ended = now_.open_break;
  now_.has_break = false;
  std::vector<u8>& bytes = add_to(Part::kBreaks);
  for (const u64 number :
       {ended.row - std::exchange(now_.last_break_row, ended.row), ended.position.value, ended.reach})
    append_varint(number, bytes);
  now_.hidden = 0;
  ++now_.stored;
}

/// They are laid out as in a PackedArray.
void RunWriter::pack_positions(Part part, std::vector<u64>& positions) {
  std::vector<u64>& cell_sizes = cell_sizes_[part == Part::kHeads ? 0 : 1];
  std::vector<u8>& bytes = bytes_[static_cast<u32>(part)];
  bytes.resize(divide_up(positions.size() * store_.position_bits_, 8) + sizeof(u64));
  u64 bit = 0;
  u64 pending = 0;
  for (const u64 position : positions) {
    ++cell_sizes[store_.cell_of(position)];
    pending |= position << (bit % 8);
    std::memcpy(&bytes[bit / 8], &pending, sizeof pending);
    pending >>= (bit % 8 + store_.position_bits_) / 8 * 8;
    bit += store_.position_bits_;
  }
  positions.clear();
}

void RunWriter::end_slice(u64 number) {
  end_run();
  if (now_.has_break) end_break();
  slice_.bottom = now_.run;
  slice_.second_head = heads_.size() > 1 ? heads_[1] : 0;
  pack_positions(Part::kHeads, heads_);
  pack_positions(Part::kTails, tails_);
  for (u32 part = 0; part < RunStore::kPartCount; ++part) {
    store_.files_[part]->write(number, bytes_[part]);
    bytes_[part].clear();
  }
  store_.slices_[number] = std::exchange(slice_, {});
  now_ = {};
}

void RunWriter::finish() {
  for (u64 side = 0; side < cell_sizes_.size(); ++side)
    std::ranges::transform(cell_sizes_[side], store_.cell_sizes_[side], store_.cell_sizes_[side].begin(), std::plus());
}

}  // namespace tseed
