#include "core/indexing/map_builder.hpp"

#include "core/index/reference_map.hpp"
#include "core/index/segment_trust.hpp"
#include "core/indexing/forward_text.hpp"
#include "core/indexing/haplotype_mapper.hpp"

namespace tseed {

void MapBuilder::add_segment(u64 start, u64 end, u64 target) {
  if (starts_.back() == start) {
    starts_.pop_back();
    targets_.pop_back();
  }
  starts_.insert(starts_.end(), {start, end});
  targets_.insert(targets_.end(), {target, ReferenceMap::kUnmapped});
}

void MapBuilder::add_reference(std::string_view text) {
  for_each_fragment(text, [&](u64 start, u64 end) { add_segment(start, end, start); });
}

void MapBuilder::add_collection(std::string_view text, u64 offset, const Sections& sections, const Workers& workers) {
  const Catalog catalog(sections);
  const Anchors anchors(sections);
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
  const u64 end = forward_length(image.parameters().text_length);
  image.put_rank_index(Section::kSegmentBuckets, starts_, end);
  starts_.push_back(end);
  image.put(Section::kSegmentStarts, starts_);
  image.put(Section::kSegmentTargets, targets_);
  const std::vector<u64> sure = find_sure_segments(image.sections());
  PackedVector& bits = image.put(Section::kSureSegments, {targets_.size(), 1});
  std::copy_n(sure.begin(), divide_up(targets_.size(), 64), bits.words());
  release(starts_);
  release(targets_);
}

}  // namespace tseed
