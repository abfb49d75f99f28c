#include "core/migration/format_1.hpp"

#include "core/index/run_table.hpp"
#include "core/index/tunnels.hpp"
#include "core/migration/format_1_reader.hpp"
#include "core/migration/format_2.hpp"
#include "core/migration/sure_segments.hpp"
#include "core/writing/parameter_choice.hpp"
#include "core/writing/writers.hpp"

namespace tseed {
namespace {

using format_1::Reader;

/// Sections whose layout is the same, with their old ids.
constexpr std::array<std::pair<Section, u32>, 17> kUnchanged = {{
    {Section::kNames, 1},
    {Section::kNameStarts, 2},
    {Section::kSequenceLengths, 3},
    {Section::kSequenceGenomes, 4},
    {Section::kFragmentBuckets, 5},
    {Section::kFragmentKeys, 6},
    {Section::kFragmentStarts, 7},
    {Section::kFragmentSequences, 8},
    {Section::kFragmentOffsets, 9},
    {Section::kReference, 10},
    {Section::kPresenceFilter, 22},
    {Section::kSegmentBuckets, 33},
    {Section::kSegmentKeys, 34},
    {Section::kSegmentStarts, 35},
    {Section::kSegmentTargets, 36},
    {Section::kBreakPositions, 39},
    {Section::kRepeatFilter, 40},
}};

Parameters parameters_of(const format_1::StoredParameters& old) {
  return {.sequences = old.sequences,
          .reference_sequences = old.reference_sequences,
          .genomes = old.genomes,
          .fragments = old.fragments,
          .text_length = old.text_length,
          .reference_length = old.reference_length,
          .base_rows = old.base_rows,
          .bwt_runs = old.bwt_runs,
          .position_bits = bits_for(old.text_length),
          .sample_spacing = old.sample_spacing,
          .table_k = old.table_k,
          .filter_k = old.filter_k,
          .minimizer_k = old.minimizer_k,
          .tunnel_length = old.tunnel_length,
          .stride = old.stride,
          .depth = old.depth,
          .copies = old.copies,
          .open_nodes = old.open_nodes,
          .entrance_rows = old.entrance_rows,
          .marked_rows = old.marked_rows};
}

/// Format 1 splits long runs, and flags the part that has a sample. Parts without one are joined again.
void convert_runs(const Reader& old, IndexImage& image) {
  constexpr u64 kSampledFlag = 8;
  const std::span<const u64> words = old.records<u64>(format_1::kRuns);
  write_run_table(
      [&](u64, const auto& add) {
        for (u64 run = 0; run < words.size();) {
          const u32 letter = old.letter(run);
          u64 rows = old.length(run);
          for (++run; run < words.size() && old.letter(run) == letter && (words[run] & kSampledFlag) == 0; ++run) {
            rows += old.length(run);
          }
          add(letter, rows);
        }
      },
      RunTable::span_count(image.parameters().rows()), image, Workers(1));
}

void convert_samples(const Reader& old, IndexImage& image) {
  write_samples(
      [&](u64, const auto& add) {
        old.for_each_in_set(format_1::kSampleBuckets,
                            [&](u64 run, u64 position) { add(old.first_row(run), TextPos{position}); });
      },
      1, image, Workers(1));
  write_phi([&](const auto& add) { old.for_each_in_set(format_1::kPhiBuckets, add); }, image);
}

void convert_breaks(const Reader& old, IndexImage& image) {
  RankIndexWriter rows(image, Section::kBreakBuckets, old[format_1::kBreakBuckets + 1].size(),
                       image.parameters().rows());
  old.for_each_in_set(format_1::kBreakBuckets, [&](u64 key, u64) { rows.add(old.row_of(key)); });
  rows.finish();
}

void convert_tunnels(const Reader& old, IndexImage& image) {
  const auto nodes = old.records<format_1::StoredNode>(format_1::kNodes);
  const auto stored_marks = old.records<format_1::StoredMark>(format_1::kMarks);
  const auto rows_of = [&](u32 id) {
    constexpr u64 kAhead = 16;
    const PackedArray& keys = old[id];
    PackedVector rows(keys.size(), image.parameters().position_bits);
    for (u64 i = 0; i < keys.size(); ++i) {
      if (i + kAhead < keys.size()) old.prefetch_row(keys[i + kAhead]);
      rows.set(i, old.row_of(keys[i]) & rows.view().mask());
    }
    return rows;
  };
  const PackedVector tops = rows_of(format_1::kNodeTops);
  const PackedVector side_exits = rows_of(format_1::kSideExits);
  require_consistent(tops.view().size() == nodes.size() && side_exits.view().size() == stored_marks.size(), "tunnels");
  const u64 nodes_per_jump = image.parameters().tunnel_length / image.parameters().stride;
  write_tunnels(
      [&](const auto& add) {
        std::vector<DugMark> marks;
        for (u64 number = 0; number < nodes.size(); ++number) {
          const format_1::StoredNode node = nodes[number];
          DugNode dug{{.depth = std::min<u64>(node.depth, Tunnels::kLongest)}, tops.view()[number]};
          marks.clear();
          if (node.mark_count < Node::kClosed) {
            const u64 end = node.first_mark + u64{node.mark_count} + node.narrowing_count;
            require_consistent(number >= nodes_per_jump && end <= stored_marks.size(), "tunnels");
            dug.node = {node.mark_count, dug.node.depth, tops.view()[number - nodes_per_jump] + node.exit, node.rows};
            for (u64 i = node.first_mark; i < end; ++i) {
              const format_1::StoredMark mark = stored_marks[i];
              marks.push_back({{mark.distance, mark.letter, mark.start, mark.rows}, side_exits.view()[i]});
            }
          }
          add(dug, marks);
        }
      },
      image);
}

}  // namespace

StoredFacts convert_format_1(const FileContents& file, IndexImage& image, const Workers& workers) {
  const Reader old(file);
  StoredFacts facts{parameters_of(old.parameters()), {}};
  for (u32 id = 0; id < format_1::kNames.size(); ++id)
    facts.section_bytes.emplace_back(format_1::kNames[id], old[id].bytes());

  Parameters& parameters = image.parameters() = facts.parameters;
  u64 rows = 0;
  for (u64 run = 0; run < old.run_count(); ++run) rows += old.length(run);
  require_consistent(rows == parameters.rows() && rows > 0 && rows < parameters.text_length &&
                         parameters.bwt_runs <= old.run_count() && parameters.stride >= 1 &&
                         parameters.stride <= parameters.tunnel_length && parameters.tunnel_length <= Tunnels::kLongest,
                     "parameters");
  parameters.table_k = choose_table_k(parameters);
  parameters.minimizer_k = choose_minimizer_k(parameters.reference_length);
  for (const auto& [section, id] : kUnchanged) image.borrow(section, old[id]);
  // Format 1 kept N for every letter that is not a base.
  image.put(Section::kOtherLetters, 0, 64);
  add_sections_of_format_3(image);

  workers.run("converting the index", 2, [&](u64 task) {
    if (task == 0) {
      convert_runs(old, image);
      convert_samples(old, image);
      write_kmer_table(image, Workers(1));
    } else {
      write_minimizers(image, Workers(1));
      write_sure_segments(image);
      convert_breaks(old, image);
      convert_tunnels(old, image);
    }
  });
  return facts;
}

}  // namespace tseed
