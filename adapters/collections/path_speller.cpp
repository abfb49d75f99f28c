#include "adapters/collections/path_speller.hpp"

#include <set>

#include "adapters/sequences/letter_kernels.hpp"

namespace tseed::app {
namespace {

bool belongs_to(std::string_view name, const std::string& sample) {
  return !sample.empty() && name.starts_with(sample) && (name.size() == sample.size() || name[sample.size()] == '#');
}

std::string_view sample_of(std::string_view name) { return take_field(name, '#'); }

/// From SAMPLE#HAPLOTYPE#CONTIG, SAMPLE#CONTIG or a plain name.
std::string_view contig_of(std::string_view name) {
  for (int fields = 0; fields < 2 && name.find('#') < name.size() - 1; ++fields) take_field(name, '#');
  return name;
}

std::string shown(std::string_view name) { return std::string(name.substr(0, 60)); }

}  // namespace

PathSpeller::PathSpeller(std::unique_ptr<Graph> graph, std::uint64_t allowance) : graph_(std::move(graph)) {
  const std::uint64_t most = allowance + kLargestRatio * graph_->text_bytes;
  std::uint64_t total = 0;
  for (Graph::Path& path : graph_->paths) {
    std::uint64_t length = 0;
    follow(path, [&](DiskTable::Value bases, bool /*is_reverse*/, std::uint64_t overlap) {
      length += bases.length - overlap;
      total += bases.length;
      if (length > TSEED_MAX_SEQUENCE_LENGTH) {
        throw failure(path, "it is over the limit of " + std::to_string(TSEED_MAX_SEQUENCE_LENGTH) + " bases");
      }
      if (total > most) {
        throw failure(path, "the paths expand past the limit of 256 MiB and " + std::to_string(kLargestRatio) +
                                " times the graph's size; if that is right, give them as FASTA");
      }
    });
    if (path.start)
      path.name += ":" + std::to_string(*path.start) + "-" + std::to_string(path.end.value_or(*path.start + length));
  }
}

Failure PathSpeller::failure(const Graph::Path& path, const std::string& cause) const {
  return Failure{graph_->label + ": line " + std::to_string(path.line_number) + " (" + shown(path.name) +
                 "): " + cause};
}

PathSpeller::Step PathSpeller::take_step(const Graph::Path& path, std::string_view& steps) const {
  if (path.is_walk) {
    if (steps[0] != '>' && steps[0] != '<') throw failure(path, "each step of a walk must start with > or <");
    const auto end =
        std::find_if(steps.begin() + 1, steps.end(), [](char letter) { return letter == '>' || letter == '<'; });
    const Step step{{steps.begin() + 1, end}, steps[0] == '<'};
    steps = {end, steps.end()};
    return step;
  }
  // A name may hold a comma, but not after a sign.
  const auto is_sign = [](char letter) { return letter == '+' || letter == '-'; };
  auto sign = std::adjacent_find(steps.begin(), steps.end(), [&](char a, char b) { return is_sign(a) && b == ','; });
  if (sign == steps.end()) --sign;
  if (!is_sign(*sign)) throw failure(path, "each step of a path must end with + or -; the file may be cut short");
  const Step step{{steps.begin(), sign}, *sign == '-'};
  steps.remove_prefix(std::min(steps.size(), step.segment.size() + 2));
  return step;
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
  Step last;
  for (std::uint64_t last_length = 0; !steps.empty();) {
    const Step step = take_step(path, steps);
    const std::optional<DiskTable::Value> bases = graph_->segments.find(step.segment);
    if (!bases) throw failure(path, "it goes through the segment '" + shown(step.segment) + "', which is missing");
    if (bases->length == 0)
      throw failure(path, "it goes through the segment '" + shown(step.segment) + "', which has no sequence");
    std::uint64_t overlap = 0;
    if (last_length > 0 && !(cigars.empty() && graph_->overlaps.empty())) {
      std::string cigar(take_field(cigars, ','));
      if (cigar.empty() || cigar == "*") {
        const auto link =
            graph_->overlaps.find(Graph::link_name(last.segment, last.is_reverse, step.segment, step.is_reverse));
        cigar = link ? graph_->overlaps.text_of(*link) : "";
      }
      overlap = overlap_length(path, cigar);
    }
    if (overlap > std::min(last_length, bases->length))
      throw failure(path, "it passes an overlap that is longer than its segment");
    visit(*bases, step.is_reverse, overlap);
    last = step;
    last_length = bases->length;
  }
}

void PathSpeller::give(const Graph::Path& path, std::string_view name, const SequenceSink& sink) {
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
  try {
    sink({name, bases_.view(), {}});
  } catch (const StreamFault& fault) {
    throw failure(path, fault.what());
  }
}

void PathSpeller::give_reference(const std::string& sample, const SequenceSink& sink) {
  for (const Graph::Path& path : graph_->paths) {
    if (belongs_to(path.name, sample)) give(path, contig_of(path.name), sink);
  }
}

void PathSpeller::give_collection(const std::string& reference_sample, SampleChoice& choice, const SequenceSink& sink) {
  for (const Graph::Path& path : graph_->paths) {
    if (choice.takes(sample_of(path.name)) && !belongs_to(path.name, reference_sample)) give(path, path.name, sink);
  }
}

std::string PathSpeller::some_samples() const {
  constexpr std::size_t kMostShown = 8;
  std::set<std::string_view> seen;
  std::string list;
  for (const Graph::Path& path : graph_->paths) {
    if (!seen.insert(sample_of(path.name)).second) continue;
    if (seen.size() > kMostShown) return list + ", ...";
    list += (list.empty() ? "" : ", ") + shown(sample_of(path.name));
  }
  return list;
}

}  // namespace tseed::app
