#include "adapters/collections/gbz_graph.hpp"

#include <bit>

#include "adapters/collections/sequence_sink.hpp"
#include "adapters/sequences/letter_kernels.hpp"
#include "adapters/streams/line_reader.hpp"

namespace tseed::app {
namespace {

/// The first element of each header: a tag, and in its upper half the version.
constexpr std::uint64_t header(std::uint32_t tag, std::uint64_t version) { return tag | version << 32; }
constexpr std::uint64_t kGbzHeader = header(0x205A4247, 1);
constexpr std::uint64_t kGbwtHeader = header(0x6B376B37, 5);
constexpr std::uint64_t kMetadataHeader = header(0x6B375E7A, 2);
constexpr std::uint64_t kGraphHeader = header(0x6B3764AF, 3);

struct PathName {
  std::uint32_t sample;
  std::uint32_t contig;
  std::uint32_t phase;
  std::uint32_t start;
};

/// A file may have numbers in place of names.
std::string name_in(const std::vector<std::string>& names, std::uint32_t number) {
  if (names.empty()) return std::to_string(number);
  SimpleSdsReader::require(number < names.size() && !names[number].empty(), "a path has no sample or no contig");
  return as_one_word(names[number]);
}

}  // namespace

GbzGraph::GbzGraph(std::unique_ptr<ByteSource> bytes, std::string file_label, std::size_t most_name_bytes,
                   const std::string& scratch_directory, std::uint64_t allowance)
    : Graph(std::move(file_label), "path"),
      scratch_directory_(scratch_directory),
      most_name_bytes_(most_name_bytes),
      gbwt_(scratch_directory),
      sequences_(scratch_directory) {
  try {
    SimpleSdsReader in(std::move(bytes), scratch_directory);
    SimpleSdsReader::require(in.element() == kGbzHeader && in.element() == 0, "its header is not that of version 1");
    read_strings(in);
    read_paths(in);
    read_sequences(in);
    measure_paths(allowance + kLargestRatio * in.bytes_read());
  } catch (const StreamFault& fault) {
    throw Failure(label + ": " + fault.what());
  }
  // A GBWT may hold a path of no nodes, and GFA cannot.
  std::erase_if(paths, [](const Path& path) { return path.length == 0; });
  if (paths.empty()) throw Failure(label + ": the graph has no paths, and so spells no genomes");
}

void GbzGraph::hold(std::uint64_t bytes) {
  name_bytes_ += bytes;
  if (name_bytes_ > most_name_bytes_)
    throw StreamFault("its paths and their names are over the limit of " + std::to_string(most_name_bytes_) + " bytes");
}

std::vector<std::string> GbzGraph::read_strings(SimpleSdsReader& in) {
  DiskStrings stored(scratch_directory_);
  in.string_array(stored);
  hold(stored.letters.size() + stored.size() * sizeof(std::string));
  std::vector<std::string> strings(stored.size());
  for (std::size_t i = 0; i < strings.size(); ++i) {
    strings[i].resize(stored.starts[i + 1] - stored.starts[i]);
    stored.letters.read(stored.starts[i], strings[i].data(), strings[i].size());
  }
  return strings;
}

void GbzGraph::read_paths(SimpleSdsReader& in) {
  constexpr std::uint64_t kIsBidirectional = 1;
  SimpleSdsReader::require(in.element() == kGbwtHeader, "it holds no GBWT of version 5");
  // The index has each path in both directions.
  const std::uint64_t path_count = in.element() / 2;
  [[maybe_unused]] const std::uint64_t step_count = in.element();
  offset_ = in.element();
  [[maybe_unused]] const std::uint64_t alphabet_size = in.element();
  SimpleSdsReader::require((in.element() & kIsBidirectional) != 0, "its GBWT has only one strand");
  const std::vector<std::string> tags = read_strings(in);
  for (std::size_t key = 0; key + 1 < tags.size(); key += 2) {
    for (std::string_view names = tags[key + 1]; in_lower_case(tags[key]) == "reference_samples" && !names.empty();) {
      const std::string_view sample = take_field(names, ' ');
      hold(sizeof(std::string));
      if (!sample.empty()) reference_samples.emplace_back(sample);
    }
  }
  gbwt_.read(in, offset_);
  SimpleSdsReader::require(gbwt_.visit_count(0) == 2 * path_count, "it has not as many paths as it states");
  // The samples of the document array.
  in.skip_optional();
  if (in.element() > 0) read_names(in, path_count);
  while (paths.size() < path_count) add_path(std::to_string(paths.size()), std::nullopt);
}

void GbzGraph::read_names(SimpleSdsReader& in, std::uint64_t path_count) {
  SimpleSdsReader::require(in.element() == kMetadataHeader, "its metadata are not of version 2");
  // The counts of samples, haplotypes and contigs, and the flags.
  for (int unused = 0; unused < 4; ++unused) in.element();
  const std::uint64_t count = in.element();
  SimpleSdsReader::require(count == 0 || count == path_count, "it has not as many names as paths");
  hold(count * sizeof(PathName));
  std::vector<PathName> names(count);
  for (PathName& name : names) name = std::bit_cast<PathName>(std::array{in.element(), in.element()});
  const auto read_dictionary = [&] {
    std::vector<std::string> strings = read_strings(in);
    in.integer_vector([](std::uint64_t /*sorted_number*/) {});
    return strings;
  };
  const std::vector<std::string> samples = read_dictionary();
  const std::vector<std::string> contigs = read_dictionary();
  for (const PathName& name : names) {
    std::string sample = name_in(samples, name.sample);
    // vg marks a reference path that has no haplotype so, and writes it to GFA as haplotype 0.
    const std::uint32_t phase = name.phase == std::numeric_limits<std::uint32_t>::max() ? 0 : name.phase;
    if (sample == "_gbwt_ref") {
      add_path(name_in(contigs, name.contig) + (name.start == 0 ? "" : "[" + std::to_string(name.start) + "]"),
               std::nullopt);
    } else {
      add_path(sample.append("#").append(std::to_string(phase)).append("#").append(name_in(contigs, name.contig)),
               name.start);
    }
  }
}

void GbzGraph::add_path(std::string name, std::optional<std::uint64_t> start) {
  // The list may have twice the room that it needs.
  hold(2 * sizeof(Path) + name.size());
  paths.push_back({std::move(name), start.has_value(), start, std::nullopt, paths.size() + 1});
}

void GbzGraph::read_sequences(SimpleSdsReader& in) {
  SimpleSdsReader::require(in.element() == kGraphHeader, "it holds no GBWTGraph of version 3");
  // The count of nodes, and the flags.
  for (int unused = 0; unused < 2; ++unused) in.element();
  in.string_array(sequences_);
  std::array<char, 4096> block{};
  for (std::uint64_t at = 0; at < sequences_.letters.size(); at += block.size()) {
    const std::span some =
        std::span(block).first(std::min<std::uint64_t>(block.size(), sequences_.letters.size() - at));
    sequences_.letters.read(at, some.data(), some.size());
    SimpleSdsReader::require(std::ranges::all_of(some, is_nucleotide), "a node has a letter that is no nucleotide");
  }
  // The segments' names spell nothing, but a file that is cut short in them is not to be trusted.
  DiskStrings segment_names(scratch_directory_);
  in.string_array(segment_names);
  in.sparse_vector([](std::uint64_t /*first_node*/) {});
}

DiskTable::Value GbzGraph::bases_of(std::uint32_t record) {
  const std::uint64_t node = (record + offset_) / 2 - offset_ / 2 - 1;
  if (node >= sequences_.size()) return {};
  const std::uint64_t start = sequences_.starts[node];
  return {start, sequences_.starts[node + 1] - start};
}

template <class Visit>
void GbzGraph::follow(const Path& path, Visit visit) {
  const auto rank = static_cast<std::uint32_t>(2 * (path.number - 1));
  for (Gbwt::Visit at = gbwt_.next({0, rank}); at.record != 0; at = gbwt_.next(at)) {
    const DiskTable::Value bases = bases_of(at.record);
    SimpleSdsReader::require(bases.length > 0, "it goes through a node that has no sequence");
    visit(bases, (at.record + offset_) % 2 != 0);
  }
}

void GbzGraph::measure_paths(std::uint64_t most_bases) {
  // One pass over the nodes tells what the paths spell, on both strands, so a graph that is too large is not followed.
  std::uint64_t bases_left = 0;
  for (std::uint32_t record = 1; record < gbwt_.record_count(); ++record) {
    bases_left += gbwt_.visit_count(record) * std::min<std::uint64_t>(bases_of(record).length, std::uint64_t{1} << 31);
    if (bases_left / 2 > most_bases) throw expansion_fault(kLargestRatio);
  }
  for (Path& path : paths) {
    try {
      follow(path, [&](DiskTable::Value bases, bool /*is_reverse*/) {
        SimpleSdsReader::require(bases.length <= bases_left, "it runs in a circle");
        bases_left -= bases.length;
        lengthen(path, bases.length);
      });
    } catch (const StreamFault& fault) {
      throw failure(path, fault.what());
    }
  }
}

void GbzGraph::spell(const Path& path, ByteBuffer& spelled) {
  follow(path, [&](DiskTable::Value node, bool is_reverse) {
    char* const start = spelled.room_for(node.length);
    sequences_.letters.read(node.start, start, node.length);
    if (is_reverse) reverse_complement({start, node.length});
    spelled.advance(node.length);
  });
}

}  // namespace tseed::app
