#include "adapters/collections/pangenome_reader.hpp"

#include <utility>

#include "adapters/collections/gbz_graph.hpp"
#include "adapters/collections/gfa_graph.hpp"
#include "adapters/reads/read_file.hpp"
#include "adapters/streams/tar_reader.hpp"

namespace tseed::app {
namespace {

constexpr int kDeepestArchive = 4;

void note_skipped(const std::string& archive, const std::vector<std::string>& names) {
  constexpr std::size_t kMostShown = 5;
  if (names.empty()) return;
  std::string list;
  for (std::size_t i = 0; i < std::min(names.size(), kMostShown); ++i) list += (i == 0 ? "" : ", ") + names[i];
  note(archive + ": skipped " + std::to_string(names.size()) +
       (names.size() == 1 ? " member that holds" : " members that hold") + " no genomes: " + list +
       (names.size() > kMostShown ? ", ..." : ""));
}

std::string source_of(const std::string& path) { return path == "-" ? "stdin" : path; }

}  // namespace

PangenomeReader::PangenomeReader(Settings settings, Sink sink)
    : settings_(std::move(settings)), sink_(std::move(sink)), given_(settings_.collection.size()) {
  if (!given_.empty()) reference_ = std::make_unique<ReferenceStore>(settings_.scratch_directory);
}

SequenceSink PangenomeReader::reference_sink(const std::string& source) {
  return [this, source](const GenomeSequence& sequence) {
    sink_(sequence, source, true);
    if (reference_) reference_->add(sequence.name, sequence.bases);
    ++sequences_given_;
  };
}

SequenceSink PangenomeReader::collection_sink(const std::string& path) {
  // A file that comes again is another source, though with the same stem.
  const unsigned earlier = times_given_[path]++;
  if (earlier == 1) warn(path + " is given more than once, and is indexed each time");
  return [this, source = (earlier == 0 ? "" : std::to_string(earlier) + "\t/") +
                         source_of(path)](const GenomeSequence& sequence) {
    sink_(sequence, source, false);
    ++sequences_given_;
  };
}

void PangenomeReader::read_reference(const std::string& path) {
  Given given;
  open(given, path);
  if (given.form != Form::kSequences && given.form != Form::kOther) {
    throw Failure(given.input->label() + ": -r takes FASTA; " +
                  (given.form == Form::kGraph ? "to take the reference from this graph, give it without -r"
                                              : "a VCF or an archive belongs to the collection"));
  }
  read_sequences(*given.input, reference_sink(source_of(path)));
}

void PangenomeReader::recall_reference(const tseed_index* index) {
  std::string bases;
  std::uint64_t number = 0;
  for (const SequenceInfo& sequence : list_sequences(index, reference_ ? list_dictionary(index).size() : 0)) {
    bases.resize(sequence.length);
    check(tseed_index_extract(index, number++, 0, bases.size(), TSEED_ASCII, bases.data()));
    reference_->add(sequence.name, bases);
  }
}

void PangenomeReader::read_reference_from_graphs(std::string sample) {
  reference_sample_ = std::move(sample);
  const Visit look_into = [&](InputFile& input, Form form, const std::string& /*path*/) {
    if (form == Form::kGraph) take_reference_paths(*load_graph(input));
  };
  for (std::size_t file = 0; file < given_.size(); ++file) {
    Given& given = given_[file];
    open(given, settings_.collection[file]);
    const bool can_reopen = given.input->is_regular();
    if (given.form == Form::kGraph && (!can_reopen || given_.size() == 1)) {
      given.graph = load_graph(*given.input);
      take_reference_paths(*given.graph);
    } else if (can_reopen) {
      // Reading such a file twice costs less than keeping thousands open.
      unpack(*given.input, given.form, settings_.collection[file], *given.expansion, look_into);
      given.input.reset();
    }
  }
  if (sequences_given_ > 0) return;
  if (samples_on_offer_.empty()) throw UsageError("-r is required, unless a graph holds the reference");
  throw Failure("no graph has a path of the sample " + reference_sample_ + "; --ref-sample may be one of " +
                samples_on_offer_);
}

void PangenomeReader::take_reference_paths(PathSpeller& graph) {
  samples_on_offer_ = graph.some_samples();
  if (reference_sample_.empty() && graph.graph().reference_samples.empty()) {
    throw Failure(graph.graph().label + ": its header names no reference (RS); give -r, or --ref-sample with one of " +
                  samples_on_offer_);
  }
  const std::vector<std::string>& named = graph.graph().reference_samples;
  if (reference_sample_.empty()) {
    reference_sample_ = named.front();
    may_advise_sample_ = true;
    note(graph.graph().label + ": the reference is the sample " + reference_sample_ +
         ", the first that the header names");
  }
  if (may_advise_sample_) advise_on_sample(graph);
  graph.give_reference(reference_sample_, reference_sink(reference_sample_));
}

/// vg sorts the names, so the first need not be the sample that the graph was built on, and may have been clipped.
void PangenomeReader::advise_on_sample(const PathSpeller& graph) {
  const std::vector<std::string>& named = graph.graph().reference_samples;
  const std::uint64_t cuts = graph.cuts_in(reference_sample_).value_or(0);
  const auto cuts_in = [&](const std::string& sample) { return graph.cuts_in(sample).value_or(cuts); };
  const auto best = std::ranges::min_element(named, {}, cuts_in);
  if (best == named.end() || cuts_in(*best) >= cuts) return;
  may_advise_sample_ = false;
  warn(graph.graph().label + ": the reference " + reference_sample_ + " is cut into pieces, and " + *best +
       " is less so; to take that one, give --ref-sample " + *best);
}

void PangenomeReader::take_other_paths(PathSpeller& graph, const SequenceSink& sink) {
  const std::string& label = graph.graph().label;
  for (const auto& [kind, line] : graph.graph().unknown_lines) {
    warn(label + ": line " + std::to_string(line) + ": lines of the kind " + kind +
         " are not known, so any paths in them are left out");
  }
  const auto is_copy = [&](std::string_view contig, std::optional<std::uint64_t> start, std::string_view bases) {
    return reference_sample_.empty() && reference_->has(contig, start, bases);
  };
  const std::vector<std::string> copies = graph.give_collection(reference_sample_, settings_.samples, is_copy, sink);
  sequences_given_ += copies.size();
  if (copies.empty()) return;
  note(label + ": left out " + std::to_string(copies.size()) + " of its paths, starting with " + copies[0] +
       ": the reference has the same contig name and bases");
}

void PangenomeReader::read_collection() {
  const Visit read = [&](InputFile& input, Form form, const std::string& path) { read_member(input, form, path); };
  for (std::size_t file = 0; file < given_.size(); ++file) {
    const std::string& path = settings_.collection[file];
    Given given = std::move(given_[file]);
    if (given.graph) {
      take_other_paths(*given.graph, collection_sink(path));
      continue;
    }
    if (!given.input) open(given, path);
    being_read_ = given.input.get();
    const std::uint64_t before = sequences_given_;
    note_skipped(given.input->label(), unpack(*given.input, given.form, path, *given.expansion, read));
    if (sequences_given_ == before) warn(path + ": the file has no sequences");
    bytes_before_file_ += std::exchange(being_read_, nullptr)->bytes_read();
  }
  settings_.samples.refuse_unmet();
  doubts_.warn();
}

void PangenomeReader::open(Given& given, const std::string& path) {
  given.expansion = std::make_unique<Expansion>();
  given.input = std::make_unique<InputFile>(path, given.expansion.get());
  given.form = form_of(*given.input);
}

// NOLINTNEXTLINE(misc-no-recursion): the depth is bounded.
std::vector<std::string> PangenomeReader::unpack(InputFile& input, Form form, const std::string& path,
                                                 Expansion& expansion, const Visit& visit, int depth) {
  std::vector<std::string> skipped;
  if (form != Form::kArchive) {
    visit(input, form, path);
    return skipped;
  }
  if (depth == kDeepestArchive) {
    throw Failure(input.label() + ": archives are nested past the limit of " + std::to_string(kDeepestArchive));
  }
  try {
    TarReader archive(input.open_bytes(), expansion);
    while (std::optional<TarReader::Member> member = archive.next()) {
      std::optional<InputFile> file;
      // macOS keeps a file's attributes in a member of its own, whose name ends like the file's.
      const bool is_attributes = std::filesystem::path(member->name).filename().string().starts_with("._");
      if (member->bytes && !is_attributes)
        file.emplace(std::move(member->bytes), input.label() + ": " + member->name, &expansion);
      const Form inner = file ? form_of(*file) : Form::kOther;
      if (!file || inner == Form::kOther) {
        skipped.push_back(member->name.substr(0, 100));
      } else {
        note_skipped(file->label(), unpack(*file, inner, path + "/" + member->name, expansion, visit, depth + 1));
      }
    }
  } catch (const StreamFault& fault) {
    throw Failure(input.label() + ": " + fault.what());
  }
  return skipped;
}

std::unique_ptr<PathSpeller> PangenomeReader::load_graph(InputFile& input) const {
  if (input.is_gbz()) {
    return std::make_unique<PathSpeller>(std::make_unique<GbzGraph>(
        input.open_bytes(), input.label(), settings_.longest_line, settings_.scratch_directory));
  }
  return std::make_unique<PathSpeller>(std::make_unique<GfaGraph>(input.open_text(), input.label(),
                                                                  settings_.longest_line, settings_.scratch_directory));
}

void PangenomeReader::read_member(InputFile& input, Form form, const std::string& path) {
  const SequenceSink sink = collection_sink(path);
  is_spelling_ = form == Form::kVariants || form == Form::kGraph;
  if (form == Form::kGraph) {
    take_other_paths(*load_graph(input), sink);
  } else if (form == Form::kVariants) {
    VariantFile file(input, settings_.longest_line);
    try {
      HaplotypeSpeller(file, *reference_, settings_.samples, doubts_, settings_.scratch_directory).give(sink);
    } catch (const StreamFault& fault) {
      throw Failure(input.label() + ": " + fault.what());
    }
  } else {
    read_sequences(input, sink);
  }
}

void PangenomeReader::read_sequences(InputFile& input, const SequenceSink& sink) {
  ReadFile file(input, hts_, {.bases = TSEED_MAX_SEQUENCE_LENGTH});
  for (Chunk chunk; file.fill(chunk, {std::size_t{1} << 20});) {
    std::uint64_t number = chunk.first_number;
    for (const TextRecord& record : chunk.records) {
      try {
        sink({record.name, record.bases, {}});
      } catch (const StreamFault& fault) {
        throw record_failure(input.label(), number, record.name, fault.what());
      }
      ++number;
    }
  }
}

std::optional<std::uint64_t> PangenomeReader::bytes_read() const {
  if (being_read_ == nullptr || is_spelling_) return std::nullopt;
  return bytes_before_file_ + being_read_->bytes_read();
}

}  // namespace tseed::app
