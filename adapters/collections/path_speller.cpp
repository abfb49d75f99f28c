#include "adapters/collections/path_speller.hpp"

#include <set>

#include "adapters/common/words.hpp"
#include "adapters/sequences/letter_kernels.hpp"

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

/// Of a P line. A name may hold a comma, but not after a sign.
Step take_step(std::string_view& steps) {
  const auto is_sign = [](char letter) { return letter == '+' || letter == '-'; };
  auto sign = std::adjacent_find(steps.begin(), steps.end(), [&](char a, char b) { return is_sign(a) && b == ','; });
  if (sign == steps.end()) --sign;
  if (!is_sign(*sign)) throw StreamFault("each step of a path must end with + or -; the file may be cut short");
  const Step step{{steps.begin(), sign}, *sign == '-'};
  steps.remove_prefix(std::min(steps.size(), step.segment.size() + 2));
  return step;
}

}  // namespace

PathSpeller::PathSpeller(std::unique_ptr<Graph> graph, std::uint64_t allowance) : graph_(std::move(graph)) {
  std::uint64_t bases_left = allowance + kLargestRatio * graph_->text_bytes;
  for (Graph::Path& path : graph_->paths) {
    try {
      measure(path, bases_left);
    } catch (const StreamFault& fault) {
      throw failure(path, fault.what());
    }
  }
}

void PathSpeller::measure(Graph::Path& path, std::uint64_t& bases_left) {
  const auto spend = [&](std::uint64_t bases) {
    if (bases > bases_left) {
      throw failure(path, "the paths expand past the limit of 256 MiB and " + std::to_string(kLargestRatio) +
                              " times the graph's size; if that is right, give them as FASTA");
    }
    bases_left -= bases;
  };
  const bool has_rules = path.is_walk && !graph_->rules.empty();
  if (has_rules)
    spend(graph_->rules.cost_of(graph_->steps.load(path.text_start, path.text_bytes, text_), graph_->segments,
                                bases_left));
  follow(path, [&](DiskTable::Value bases, bool /*is_reverse*/, std::uint64_t overlap) {
    path.length += bases.length - overlap;
    if (path.length > TSEED_MAX_SEQUENCE_LENGTH) {
      throw failure(path, "it is over the limit of " + std::to_string(TSEED_MAX_SEQUENCE_LENGTH) + " bases");
    }
    if (!has_rules) spend(bases.length);
  });
  if (path.start && path.end && (*path.end < *path.start || *path.end - *path.start != path.length)) {
    throw failure(path, "it is said to run from " + std::to_string(*path.start) + " to " + std::to_string(*path.end) +
                            ", but its walk spells " + std::to_string(path.length) +
                            " bases; the file may be cut short");
  }
}

Failure PathSpeller::failure(const Graph::Path& path, const std::string& cause) const {
  return Failure{graph_->label + ": line " + std::to_string(path.line_number) + " (" + shown(path.name) +
                 "): " + cause};
}

std::uint64_t PathSpeller::overlap_length(const Graph::Path& path, std::string_view cigar) const {
  std::uint64_t length = 0;
  for (std::string_view rest = cigar; !rest.empty();) {
    std::uint32_t count = 0;
    const auto [end, error] = std::from_chars(rest.data(), rest.data() + rest.size(), count);
    rest.remove_prefix(end - rest.data());
    if (error != std::errc() || rest.empty() || (count > 0 && rest[0] != 'M' && rest[0] != '=')) {
      throw failure(path, "it passes an overlap, " + shown(cigar) + ", that is not a plain match");
    }
    rest.remove_prefix(1);
    length += count;
  }
  return length;
}

template <class Visit>
void PathSpeller::follow(const Graph::Path& path, Visit visit) {
  std::string_view cigars = graph_->steps.load(path.text_start, path.text_bytes, text_);
  std::string_view steps = take_field(cigars);
  // Older versions of vg wrote each segment's length here, one more than there are overlaps.
  if (std::count(cigars.begin(), cigars.end(), ',') + 1 != std::count(steps.begin(), steps.end(), ',')) cigars = {};
  // A rule's text does not outlive its steps.
  std::string last_segment;
  bool last_is_reverse = false;
  std::uint64_t last_length = 0;
  const auto visit_step = [&](Step step) {
    const std::optional<DiskTable::Value> bases = graph_->segments.find(step.segment);
    if (!bases) throw failure(path, "it goes through the segment '" + shown(step.segment) + "', which is missing");
    if (bases->length == 0)
      throw failure(path, "it goes through the segment '" + shown(step.segment) + "', which has no sequence");
    std::uint64_t overlap = 0;
    if (last_length > 0 && !(cigars.empty() && graph_->overlaps.empty())) {
      std::string cigar(take_field(cigars, ','));
      if (cigar.empty() || cigar == "*") {
        const auto link =
            graph_->overlaps.find(Graph::link_name(last_segment, last_is_reverse, step.segment, step.is_reverse));
        cigar = link ? graph_->overlaps.text_of(*link) : "";
      }
      overlap = overlap_length(path, cigar);
    }
    if (overlap > std::min(last_length, bases->length))
      throw failure(path, "it passes an overlap that is longer than its segment");
    visit(*bases, step.is_reverse, overlap);
    if (!graph_->overlaps.empty()) last_segment = step.segment;
    last_is_reverse = step.is_reverse;
    last_length = bases->length;
  };
  if (path.is_walk) return graph_->rules.follow(steps, false, visit_step);
  while (!steps.empty()) visit_step(take_step(steps));
}

std::string_view PathSpeller::spell(const Graph::Path& path) {
  bases_.clear();
  follow(path, [&](DiskTable::Value bases, bool is_reverse, std::uint64_t overlap) {
    char* const start = bases_.room_for(bases.length);
    graph_->segments.copy(bases, start);
    if (is_reverse) reverse_complement({start, bases.length});
    if (overlap > 0) {
      const auto is_same = [](char a, char b) { return complement_of(a) == complement_of(b); };
      if (!std::equal(start, start + overlap, start - overlap, is_same)) {
        throw failure(path, "it passes an overlap that is not a plain match: the two segments differ there");
      }
      std::memmove(start, start + overlap, bases.length - overlap);
    }
    bases_.advance(bases.length - overlap);
  });
  return bases_.view();
}

/// Of the path that was spelled last.
void PathSpeller::give(const Graph::Path& path, std::string_view name, const SequenceSink& sink) {
  try {
    sink({name, bases_.view(), {}});
  } catch (const StreamFault& fault) {
    throw failure(path, fault.what());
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
