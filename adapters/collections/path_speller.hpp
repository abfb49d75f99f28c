#pragma once

#include "adapters/collections/graph.hpp"
#include "adapters/collections/sample_choice.hpp"
#include "adapters/collections/sequence_sink.hpp"

namespace tseed::app {

/// Chooses and names the paths of a graph, as the reference and as a collection.
class PathSpeller {
 public:
  explicit PathSpeller(std::unique_ptr<Graph> graph) : graph_(std::move(graph)) {}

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
  std::string_view spell(const Graph::Path& path);
  void give(const Graph::Path& path, std::string_view name, const SequenceSink& sink);

  std::unique_ptr<Graph> graph_;
  ByteBuffer bases_;
};

}  // namespace tseed::app
