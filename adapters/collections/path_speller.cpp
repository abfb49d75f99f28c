#include "adapters/collections/path_speller.hpp"

#include <set>

#include "adapters/common/words.hpp"
#include "adapters/streams/line_reader.hpp"

namespace tseed::app {
namespace {

/// A path's name without its range, and that range.
struct Piece {
  std::string_view name;
  std::optional<std::uint64_t> start;
  std::optional<std::uint64_t> end;
};

/// vg ends the name of a P line that is part of a contig with [START-END] or [START].
Piece piece_of(const Graph::Path& path) {
  const std::string_view name = path.name;
  const std::size_t open = name.rfind('[');
  if (path.is_walk || !name.ends_with(']') || open == std::string_view::npos || open == 0)
    return {name, path.start, path.end};
  std::string_view range = name.substr(open + 1, name.size() - open - 2);
  const auto start = number_in<std::uint64_t>(take_field(range, '-'));
  const auto end = number_in<std::uint64_t>(range);
  return start && (end || range.empty()) ? Piece{name.substr(0, open), start, end} : Piece{name, {}, {}};
}

/// What follows its name in the index, unless it starts at 0.
std::string range_of(const Graph::Path& path) {
  const Piece piece = piece_of(path);
  const std::uint64_t start = piece.start.value_or(0);
  return start == 0 ? "" : ":" + std::to_string(start) + "-" + std::to_string(piece.end.value_or(start + path.length));
}

bool belongs_to(const Graph::Path& path, const std::string& sample) {
  const std::string_view name = sample == path.name ? std::string_view(path.name) : piece_of(path).name;
  return !sample.empty() && name.starts_with(sample) && (name.size() == sample.size() || name[sample.size()] == '#');
}

std::string_view sample_of(std::string_view name) { return take_field(name, '#'); }

/// From SAMPLE#HAPLOTYPE#CONTIG, SAMPLE#CONTIG or a plain name.
std::string_view contig_of(std::string_view name) {
  for (int fields = 0; fields < 2 && name.find('#') < name.size() - 1; ++fields) take_field(name, '#');
  return name;
}

}  // namespace

std::string_view PathSpeller::spell(const Graph::Path& path) {
  bases_.clear();
  graph_->spell(path, bases_);
  return bases_.view();
}

/// Of the path that was spelled last.
void PathSpeller::give(const Graph::Path& path, std::string_view name, const SequenceSink& sink) {
  try {
    sink({name, bases_.view(), {}});
  } catch (const StreamFault& fault) {
    throw graph_->failure(path, fault.what());
  }
}

void PathSpeller::give_reference(const std::string& sample, const SequenceSink& sink) {
  for (const Graph::Path& path : graph_->paths) {
    if (!belongs_to(path, sample)) continue;
    spell(path);
    give(path, std::string(contig_of(piece_of(path).name)) + range_of(path), sink);
  }
}

std::vector<std::string> PathSpeller::give_collection(const std::string& reference_sample, SampleChoice& choice,
                                                      const IsCopy& is_copy, const SequenceSink& sink) {
  std::vector<std::string> copies;
  for (const Graph::Path& path : graph_->paths) {
    if (!choice.takes(sample_of(path.name)) || belongs_to(path, reference_sample)) continue;
    const std::string name = path.is_walk ? path.name + range_of(path) : path.name;
    const Piece piece = piece_of(path);
    // Part of a contig may well be a haplotype's own, unless the graph calls its sample a reference.
    const bool may_be_part = std::ranges::count(graph_->reference_samples, sample_of(piece.name)) > 0;
    if (is_copy(contig_of(piece.name), may_be_part ? piece.start : std::nullopt, spell(path))) {
      copies.push_back(name);
    } else {
      give(path, name, sink);
    }
  }
  return copies;
}

std::optional<std::uint64_t> PathSpeller::cuts_in(const std::string& sample) const {
  std::optional<std::uint64_t> cuts;
  for (const Graph::Path& path : graph_->paths) {
    if (belongs_to(path, sample)) cuts = cuts.value_or(0) + (piece_of(path).start.value_or(0) > 0 ? 1 : 0);
  }
  return cuts;
}

std::string PathSpeller::some_samples() const {
  constexpr std::size_t kMostShown = 8;
  std::set<std::string_view> seen;
  std::string list;
  for (const Graph::Path& path : graph_->paths) {
    const std::string_view sample = sample_of(piece_of(path).name);
    if (!seen.insert(sample).second) continue;
    if (seen.size() > kMostShown) return list + ", ...";
    list += (list.empty() ? "" : ", ") + shown(sample);
  }
  return list;
}

}  // namespace tseed::app
