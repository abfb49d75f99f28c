#pragma once

#include "adapters/collections/graph.hpp"
#include "adapters/collections/walk_rules.hpp"
#include "adapters/streams/line_reader.hpp"

namespace tseed::app {

/// The segments, overlaps and steps of a GFA 1 file, on disk, since its lines may come in any order.
struct GfaLines {
  struct Extent {
    std::uint64_t start;
    std::uint64_t bytes;
  };

  explicit GfaLines(const std::string& directory)
      : segments(directory), overlaps(directory), rules(directory), steps(directory) {}

  /// Reads them all, and gives the graph its paths and its reference samples.
  void parse(LineReader& lines, Graph& graph);

  /// The name in `overlaps` of the link that leads from one oriented segment to another, whichever way it is written.
  static std::string link_name(std::string_view from, bool from_is_reverse, std::string_view to, bool to_is_reverse);

  DiskTable segments;
  /// The CIGAR of each link that has an overlap. Most graphs have none.
  DiskTable overlaps;
  WalkRules rules;
  /// A walk's are spelled >1<2. A P line's are spelled 1+,2- and have a tab and its overlaps after them.
  ScratchFile steps;
  std::vector<Extent> steps_of_path;
};

class GfaGraph final : public Graph {
 public:
  /// A step takes a few bytes, and in real graphs a segment has tens or hundreds of bases on average.
  static constexpr std::uint64_t kLargestRatio = 1000;

  /// Follows every path, so that a broken graph, or one that spells too much, is refused before the long work.
  GfaGraph(std::unique_ptr<ByteSource> text, std::string file_label, std::size_t longest_line,
           const std::string& scratch_directory, std::uint64_t allowance = kAllowance);

  void spell(const Path& path, ByteBuffer& spelled) override;

 private:
  void measure(Path& path, std::uint64_t& bases_left);
  /// Calls visit(bases of a segment, whether it is reversed, its overlap with the one before) for each step.
  template <class Visit>
  void follow(const Path& path, Visit visit);
  std::string_view steps_of(const Path& path);
  [[nodiscard]] std::uint64_t overlap_length(const Path& path, std::string_view cigar) const;

  GfaLines lines_;
  ByteBuffer text_;
};

}  // namespace tseed::app
