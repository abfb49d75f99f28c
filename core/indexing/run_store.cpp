#include "core/indexing/run_store.hpp"

namespace tseed {

u64 RunStore::context_count() const {
  u64 count = 0;
  for (const Slice& slice : slices_) {
    for (const Extent& extent : slice.contexts) count += extent.count;
  }
  return count;
}

template <class T>
void RunStore::Writer::flush(std::vector<T>& buffer, std::vector<Extent>& extents) {
  const u64 bytes = buffer.size() * sizeof(T);
  extents.push_back({store_.file_bytes_.fetch_add(bytes), buffer.size()});
  store_.file_.write_at(extents.back().offset, buffer.data(), bytes);
  buffer.clear();
}

template <class T>
void RunStore::Writer::append(const T& item, std::vector<T>& buffer, std::vector<Extent>& extents) {
  constexpr u64 kBufferedItems = 1 << 15;
  if (buffer.size() == kBufferedItems) flush(buffer, extents);
  buffer.push_back(item);
}

void RunStore::Writer::add(const RowBlock& block) {
  if (block.context != context_) {
    append(block.context, contexts_, slice_.contexts);
    context_ = block.context;
    target_.reset();
  } else if (block.context.length == kContextLength) {
    const i64 above = target_ ? *target_ : map_.locus_key(position_);
    target_ = map_.locus_key(block.first);
    if (*target_ != above) append(StoredBreak{block.context, rows_, block.first.value}, breaks_, slice_.breaks);
  }
  position_ = block.first;
  rows_ += block.rows;

  SampledRun run{block.rows, block.first.value, block.last.value, 0, 0};
  run.letter = block.letter;
  run.first_base = block.context.first_base();
  if (runs_.empty() || !runs_.back().absorb(run)) append(run, runs_, slice_.runs);
}

void RunStore::Writer::finish() {
  flush(runs_, slice_.runs);
  flush(breaks_, slice_.breaks);
  flush(contexts_, slice_.contexts);
  slice_.rows = rows_;
}

}  // namespace tseed
