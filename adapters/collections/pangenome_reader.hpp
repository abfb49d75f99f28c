#pragma once

#include "adapters/alignments/alignment_reader.hpp"
#include "adapters/collections/form.hpp"
#include "adapters/collections/haplotype_speller.hpp"
#include "adapters/collections/path_speller.hpp"

namespace tseed::app {

/// Gives the sequences of a reference and then of a collection, from files of any form.
class PangenomeReader {
 public:
  struct Settings {
    std::vector<std::string> collection;
    SampleChoice samples;
    std::string scratch_directory;
    /// Of a VCF or a GFA file. It bounds the names of a GBZ file too.
    std::size_t longest_line = std::size_t{1} << 30;
  };

  /// `source` tells a sequence's file from others, and names its genome. It throws as a SequenceSink does.
  using Sink = std::function<void(const GenomeSequence& sequence, const std::string& source, bool is_reference)>;

  PangenomeReader(Settings settings, Sink sink);

  /// Call one of these three first.
  void read_reference(const std::string& path);
  /// With an empty `sample`, the first that the first graph's header names.
  void read_reference_from_graphs(std::string sample);
  /// For a reference that the builder has already, from an index.
  void recall_reference(const tseed_index* index);

  void read_collection();

  /// Of the collection's files; nothing before them, or while haplotypes are being spelled.
  [[nodiscard]] std::optional<std::uint64_t> bytes_read() const;

 private:
  /// One of the collection's files. A pipe that was looked into for the reference stays open for its turn.
  struct Given {
    std::unique_ptr<Expansion> expansion;
    std::unique_ptr<InputFile> input;
    /// Known once `input` is open.
    Form form = Form::kOther;
    std::unique_ptr<PathSpeller> graph;
  };

  using Visit = std::function<void(InputFile& input, Form form, const std::string& path)>;

  static void open(Given& given, const std::string& path);
  /// Visits a file, or each member of an archive that is of use. Returns the names of the other members.
  static std::vector<std::string> unpack(InputFile& input, Form form, const std::string& path, Expansion& expansion,
                                         const Visit& visit, int depth = 0);
  std::unique_ptr<PathSpeller> load_graph(InputFile& input) const;
  void take_reference_paths(PathSpeller& graph);
  void advise_on_sample(const PathSpeller& graph);
  void take_other_paths(PathSpeller& graph, const SequenceSink& sink);
  void read_member(InputFile& input, Form form, const std::string& path);
  void read_sequences(InputFile& input, const SequenceSink& sink);
  SequenceSink reference_sink(const std::string& source);
  SequenceSink collection_sink(const std::string& path);

  Settings settings_;
  Sink sink_;
  std::vector<Given> given_;
  HtsSettings hts_{"", 1};
  /// Unless there is no collection.
  std::unique_ptr<ReferenceStore> reference_;
  /// Empty unless the graphs hold the reference.
  std::string reference_sample_;
  /// The user did not choose it, and has not been told of a better one.
  bool may_advise_sample_ = false;
  std::string samples_on_offer_;
  std::map<std::string, unsigned> times_given_;
  VariantDoubts doubts_;
  std::uint64_t sequences_given_ = 0;
  std::uint64_t bytes_before_file_ = 0;
  const InputFile* being_read_ = nullptr;
  bool is_spelling_ = false;
};

}  // namespace tseed::app
