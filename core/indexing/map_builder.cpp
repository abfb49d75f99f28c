#include "core/indexing/map_builder.hpp"

#include "core/index/reference_map.hpp"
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

void MapBuilder::add_reference(std::string_view text, const Sections& sections, const Workers& workers) {
  constexpr u64 kTenthsFull = 6;
  anchor_slots_ =
      build_anchor_slots<MappingAnchors>(Catalog(sections), sections.parameters.anchor_k, kTenthsFull, false, workers);
  for_each_fragment(text, [&](u64 start, u64 end) { add_segment(start, end, start); });
}

void MapBuilder::add_collection(std::string_view text, u64 offset, const Sections& sections, const Workers& workers) {
  const Catalog catalog(sections);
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
