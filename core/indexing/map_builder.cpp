#include "core/indexing/map_builder.hpp"

#include "core/indexing/forward_text.hpp"
#include "core/indexing/haplotype_mapper.hpp"
#include "core/writing/anchor_slots.hpp"
#include "core/writing/writers.hpp"

namespace tseed {

void MapBuilder::add_segment(u64 start, u64 end, u64 target) {
  if (starts_.back() == start) {
    starts_.pop_back();
    targets_.pop_back();
  }
  starts_.insert(starts_.end(), {start, end});
  targets_.insert(targets_.end(), {target, ReferenceMap::kUnmapped});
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
    const u64 target = map_.targets_[i] == ReferenceMap::kUnmapped ? 0 : map_.targets_[i] + from - starts[i];
    for (const u64 part : {from - begin + 1, target}) {
      signature = (signature + part) * kHashMultiplier;
      signature ^= signature >> 31;
    }
  }
  return signature;
}

void MapBuilder::add_reference(std::string_view text, u64 offset) {
  for_each_fragment(text, [&](u64 start, u64 end) { add_segment(offset + start, offset + end, offset + start); });
}

void MapBuilder::copy(const ReferenceMap& older, u64 begin, u64 end) {
  for (u64 at = begin; at < end;) {
    const ReferenceMap::Stretch stretch = older.stretch_from({at});
    if (stretch.target != ReferenceMap::kUnmapped) add_segment(at, at + stretch.length, stretch.target);
    at += stretch.length;
  }
}

void MapBuilder::add_collection(std::string_view text, u64 offset, const Sections& sections, const Workers& workers) {
  const Catalog catalog(sections);
  if (anchor_slots_.view().size() == 0) {
    constexpr u64 kTenthsFull = 6;
    anchor_slots_ =
        build_anchor_slots<MappingAnchors>(catalog, sections.parameters.anchor_k, kTenthsFull, false, workers);
  }
  const MappingAnchors anchors(anchor_slots_.view(), sections.parameters.anchor_k, catalog.reference_length());
  const std::vector<u64> words = pack_text(text);
  std::vector<std::pair<i64, i64>> fragments;
  for_each_fragment(text, [&](i64 start, i64 end) { fragments.emplace_back(start, end); });
  std::vector<std::vector<MappedSegment>> mapped(fragments.size());
  workers.run(nullptr, fragments.size(), [&](u64 i) {
    mapped[i] = map_fragment(PackedBases(words.data()), fragments[i].first, fragments[i].second, catalog, anchors);
  });
  for (const auto& segments : mapped) {
    for (const MappedSegment& segment : segments) {
      add_segment(offset + segment.start, offset + segment.end, segment.start + segment.diagonal);
    }
  }
}

void MapBuilder::store(IndexImage& image) {
  anchor_slots_ = {};
  const u64 end = forward_length(image.parameters().text_length);
  put_rank_index(image, Section::kSegmentBuckets, starts_, end);
  starts_.push_back(end);
  image.put(Section::kSegmentStarts, starts_);
  image.put(Section::kSegmentTargets, targets_);
  write_sure_segments(image);
  release(starts_);
  release(targets_);
}

}  // namespace tseed
