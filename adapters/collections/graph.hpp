#pragma once

#include <map>
#include "adapters/collections/walk_rules.hpp"
#include "adapters/streams/line_reader.hpp"

namespace tseed::app {

/// The segments, overlaps and paths of a GFA 1 file, on disk, since its lines may come in any order.
struct Graph {
  struct Path {
    std::string name;
    /// A W or Z line. Its steps are spelled >1<2, and a P line's 1+,2-.
    bool is_walk;
    /// On its contig, if they are stated.
    std::optional<std::uint64_t> start;
    std::optional<std::uint64_t> end;
    std::uint64_t line_number;
    /// Its steps, and for a P line a tab and its overlaps, in `steps`.
    std::uint64_t text_start;
    std::uint64_t text_bytes;
    /// Known once it has been followed.
    std::uint64_t length = 0;
  };

  Graph(std::unique_ptr<ByteSource> text, std::string file_label, std::size_t longest_line,
        const std::string& scratch_directory);

  /// The name in `overlaps` of the link that leads from one oriented segment to another, whichever way it is written.
  static std::string link_name(std::string_view from, bool from_is_reverse, std::string_view to, bool to_is_reverse);

  std::string label;
  std::uint64_t text_bytes = 0;
  /// From the header's RS tag.
  std::vector<std::string> reference_samples;
  DiskTable segments;
  /// The CIGAR of each link that has an overlap. Most graphs have none.
  DiskTable overlaps;
  WalkRules rules;
  ScratchFile steps;
  std::vector<Path> paths;
  /// The first line of each kind that is not known, and so may hold a path.
  std::map<char, std::uint64_t> unknown_lines;
};

}  // namespace tseed::app
