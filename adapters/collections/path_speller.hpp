#pragma once

#include "adapters/collections/graph.hpp"
#include "adapters/collections/sample_choice.hpp"
#include "adapters/collections/sequence_sink.hpp"

namespace tseed::app {

/// Turns the paths of a graph into sequences.
class PathSpeller {
 public:
  static constexpr std::uint64_t kAllowance = std::uint64_t{256} << 20;
  /// A step takes a few bytes, and in real graphs a segment has tens or hundreds of bases on average.
  static constexpr std::uint64_t kLargestRatio = 1000;

  /// Follows every path first, so that a broken graph, or one that spells too much, is refused before the long work.
  explicit PathSpeller(std::unique_ptr<Graph> graph, std::uint64_t allowance = kAllowance);

  [[nodiscard]] const Graph& graph() const { return *graph_; }
  /// Some of the names that a reference sample could have, for a message.
  [[nodiscard]] std::string some_samples() const;

  /// How many of a sample's paths start inside their contigs, or nothing if it has no path.
  [[nodiscard]] std::optional<std::uint64_t> cuts_in(const std::string& sample) const;

  /// The paths of a SAMPLE or a SAMPLE#HAPLOTYPE, each named by its contig and range alone.
  void give_reference(const std::string& sample, const SequenceSink& sink);

  /// Whether a path is to be left out, by its contig's name, its start there if it may be a part, and its bases.
  using IsCopy = std::function<bool(std::string_view, std::optional<std::uint64_t>, std::string_view)>;
  /// All the others. `reference_sample` may be empty. Returns the names of the copies.
  std::vector<std::string> give_collection(const std::string& reference_sample, SampleChoice& choice,
                                           const IsCopy& is_copy, const SequenceSink& sink);

 private:
  void measure(Graph::Path& path, std::uint64_t& bases_left);
  /// Calls visit(bases of a segment, whether it is reversed, its overlap with the one before) for each step.
  template <class Visit>
  void follow(const Graph::Path& path, Visit visit);
  [[nodiscard]] std::uint64_t overlap_length(const Graph::Path& path, std::string_view cigar) const;
  std::string_view spell(const Graph::Path& path);
  void give(const Graph::Path& path, std::string_view name, const SequenceSink& sink);
  [[nodiscard]] Failure failure(const Graph::Path& path, const std::string& cause) const;

  std::unique_ptr<Graph> graph_;
  ByteBuffer text_;
  ByteBuffer bases_;
};

}  // namespace tseed::app
