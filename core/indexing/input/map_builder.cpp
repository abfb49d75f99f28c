#include "core/indexing/input/map_builder.hpp"

#include <numeric>

#include "core/haplotype_map/haplotype_aligner.hpp"
#include "core/indexing/input/forward_text.hpp"
#include "core/writing/note_writer.hpp"

namespace tseed {

void MapBuilder::add_segment(u64 start, u64 end, u64 target, bool is_sure) {
  if (starts_.back() == start) {
    starts_.pop_back();
    keys_.pop_back();
  }
  starts_.insert(starts_.end(), {start, end});
  keys_.insert(keys_.end(), {2 * target + (is_sure ? 1 : 0), ReferenceMap::kUnmapped});
}

MapBuilder::Cursor::Cursor(const MapBuilder& map, u64 position)
    : map_(map),
      segment_(std::upper_bound(map.starts_.begin(), map.starts_.end(), position) - map.starts_.begin() - 1) {}

u64 MapBuilder::Cursor::signature(u64 begin, u64 end) {
  const std::vector<u64>& starts = map_.starts_;
  while (segment_ + 1 < starts.size() && starts[segment_ + 1] <= begin) ++segment_;
  u64 signature = 0;
  for (u64 i = segment_; i < starts.size() && starts[i] < end; ++i) {
    const u64 from = std::max(begin, starts[i]);
    const u64 key = map_.keys_[i] == ReferenceMap::kUnmapped ? 0 : map_.keys_[i] + 2 * (from - starts[i]);
    for (const u64 part : {from - begin + 1, key}) {
      signature = (signature + part) * kHashMultiplier;
      signature ^= signature >> 31;
    }
  }
  return signature;
}

void MapBuilder::add_reference(std::string_view text, u64 offset) {
  for_each_fragment(text, [&](u64 start, u64 end) { add_segment(offset + start, offset + end, offset + start, true); });
}

void MapBuilder::copy(const ReferenceMap& older, u64 begin, u64 end) {
  for (u64 at = begin; at < end;) {
    const ReferenceMap::Stretch stretch = older.stretch_from({at});
    if (stretch.target != ReferenceMap::kUnmapped)
      add_segment(at, at + stretch.length, stretch.target, stretch.is_sure);
    at += stretch.length;
  }
}

void MapBuilder::add_collection(std::string_view text, std::span<const Range> sequences, u64 offset,
                                const Sections& sections, const Workers& workers) {
  const Catalog catalog(sections);
  if (!suffixes_) suffixes_.emplace(catalog, workers);
  for (const auto& blocks : align_haplotypes(SequencePair(text, catalog), sequences, *suffixes_, workers)) {
    for (const MappedBlock& block : blocks)
      add_segment(offset + block.own.begin, offset + block.own.end, block.reference().begin, block.is_sure);
  }
}

void MapBuilder::note_variants(std::string_view text, PackedBases bases, u64 offset, IndexImage& image) const {
  const Catalog catalog(image.sections());
  const std::span notes = image.records<NoteBlock>(Section::kReferenceNotes);
  u64 i = std::ranges::lower_bound(starts_, offset) - starts_.begin();
  for_each_fragment(text, [&](i64 start, i64 end) {
    for (; i + 1 < starts_.size() && starts_[i] < offset + end; ++i) {
      const Range segment{static_cast<i64>(starts_[i] - offset), static_cast<i64>(starts_[i + 1] - offset)};
      if (keys_[i] % 2 != 0) tseed::note_variants(catalog, bases, {start, end}, segment, keys_[i] / 2, notes);
    }
  });
}

void MapBuilder::store(IndexImage& image) {
  suffixes_.reset();
  const u64 end = forward_length(image.parameters().text_length);
  put_rank_index(image, Section::kSegmentBuckets, starts_, end);
  starts_.push_back(end);
  image.put(Section::kSegmentStarts, starts_);
  store_depths(image);
  PackedVector& sure = image.put(Section::kSureSegments, keys_.size(), 1);
  for (u64 i = 0; i < keys_.size(); keys_[i++] /= 2) sure.set(i, keys_[i] % 2);
  image.put(Section::kSegmentTargets, keys_);
  image.parameters().is_map_aligned = 1;
  release(starts_);
  release(keys_);
}

/// Each is the number of sure segments over the middle of its stretch of R, and at least 1.
void MapBuilder::store_depths(IndexImage& image) const {
  constexpr u64 kSpacing = ReferenceMap::kDepthSpacing;
  const u64 reference_length = image.parameters().reference_length;
  std::vector<u64> depths(ReferenceMap::depth_count(reference_length) + 1);
  for (u64 i = 0; i < keys_.size(); ++i) {
    if (keys_[i] % 2 == 0) continue;
    const u64 length = starts_[i + 1] - starts_[i];
    const u64 start = std::min(keys_[i] / 2, mirror(keys_[i] / 2, length, reference_length));
    ++depths[(start + kSpacing / 2) / kSpacing];
    --depths[(start + length + kSpacing / 2) / kSpacing];
  }
  depths.pop_back();
  std::partial_sum(depths.begin(), depths.end(), depths.begin());
  for (u64& depth : depths) depth = std::max<u64>(depth, 1);
  image.put(Section::kDepths, depths);
}

}  // namespace tseed
