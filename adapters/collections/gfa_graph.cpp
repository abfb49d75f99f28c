#include "adapters/collections/gfa_graph.hpp"

#include "adapters/sequences/letter_kernels.hpp"

namespace tseed::app {
namespace {

/// Of a P line. A name may hold a comma, but not after a sign.
OrientedSegment take_step(std::string_view& steps) {
  const auto is_sign = [](char letter) { return letter == '+' || letter == '-'; };
  auto sign = std::adjacent_find(steps.begin(), steps.end(),
                                 [&](char a, char b) { return is_sign(a) && (b == ',' || b == ';'); });
  if (sign == steps.end()) --sign;
  if (sign + 1 != steps.end() && sign[1] == ';') {
    throw StreamFault("it takes a jump (';') after the segment '" + shown({steps.begin(), sign}) +
                      "', and a jump has no bases to spell; cut the path into two there");
  }
  if (!is_sign(*sign)) throw StreamFault("each step of a path must end with + or -; the file may be cut short");
  const OrientedSegment step{{steps.begin(), sign}, *sign == '-'};
  steps.remove_prefix(std::min(steps.size(), step.segment.size() + 2));
  return step;
}

}  // namespace

GfaGraph::GfaGraph(std::unique_ptr<ByteSource> text, std::string file_label, std::size_t longest_line,
                   const std::string& scratch_directory, std::uint64_t allowance)
    : Graph(std::move(file_label), "line"), lines_(scratch_directory) {
  std::uint64_t bases_left = allowance;
  {
    LineReader reader(std::move(text), label, longest_line);
    lines_.parse(reader, *this);
    bases_left += kLargestRatio * reader.bytes_read();
  }
  for (Path& path : paths) {
    try {
      measure(path, bases_left);
    } catch (const StreamFault& fault) {
      throw failure(path, fault.what());
    }
  }
}

std::string_view GfaGraph::steps_of(const Path& path) {
  const GfaLines::Extent steps = lines_.steps_of_path[&path - paths.data()];
  return lines_.steps.load(steps.start, steps.bytes, text_);
}

void GfaGraph::measure(Path& path, std::uint64_t& bases_left) {
  const auto spend = [&](std::uint64_t bases) {
    if (bases > bases_left) throw expansion_fault(kLargestRatio);
    bases_left -= bases;
  };
  const bool has_rules = path.is_walk && !lines_.rules.empty();
  if (has_rules) spend(lines_.rules.cost_of(steps_of(path), lines_.segments, bases_left));
  follow(path, [&](DiskTable::Value bases, bool /*is_reverse*/, std::uint64_t overlap) {
    lengthen(path, bases.length - overlap);
    if (!has_rules) spend(bases.length);
  });
  if (path.start && path.end && (*path.end < *path.start || *path.end - *path.start != path.length)) {
    throw failure(path, "it is said to run from " + std::to_string(*path.start) + " to " + std::to_string(*path.end) +
                            ", but its walk spells " + std::to_string(path.length) +
                            " bases; the file may be cut short");
  }
}

std::uint64_t GfaGraph::overlap_length(const Path& path, std::string_view cigar) const {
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
void GfaGraph::follow(const Path& path, Visit visit) {
  std::string_view cigars = steps_of(path);
  std::string_view steps = take_field(cigars);
  // Older versions of vg wrote each segment's length here, one more than there are overlaps.
  if (std::count(cigars.begin(), cigars.end(), ',') + 1 != std::count(steps.begin(), steps.end(), ',')) cigars = {};
  // A rule's text does not outlive its steps.
  std::string last_segment;
  bool last_is_reverse = false;
  std::uint64_t last_length = 0;
  const auto visit_step = [&](OrientedSegment step) {
    const std::optional<DiskTable::Value> bases = lines_.segments.find(step.segment);
    if (!bases) throw failure(path, "it goes through the segment '" + shown(step.segment) + "', which is missing");
    if (bases->length == 0)
      throw failure(path, "it goes through the segment '" + shown(step.segment) + "', which has no sequence");
    std::uint64_t overlap = 0;
    if (last_length > 0 && !(cigars.empty() && lines_.overlaps.empty())) {
      std::string cigar(take_field(cigars, ','));
      if (cigar.empty() || cigar == "*") {
        const auto link =
            lines_.overlaps.find(GfaLines::link_name(last_segment, last_is_reverse, step.segment, step.is_reverse));
        cigar = link ? lines_.overlaps.text_of(*link) : "";
      }
      overlap = overlap_length(path, cigar);
    }
    if (overlap > std::min(last_length, bases->length))
      throw failure(path, "it passes an overlap that is longer than its segment");
    visit(*bases, step.is_reverse, overlap);
    if (!lines_.overlaps.empty()) last_segment = step.segment;
    last_is_reverse = step.is_reverse;
    last_length = bases->length;
  };
  if (path.is_walk) return lines_.rules.follow(steps, false, visit_step);
  while (!steps.empty()) visit_step(take_step(steps));
}

void GfaGraph::spell(const Path& path, ByteBuffer& spelled) {
  follow(path, [&](DiskTable::Value bases, bool is_reverse, std::uint64_t overlap) {
    char* const start = spelled.room_for(bases.length);
    lines_.segments.copy(bases, start);
    if (is_reverse) reverse_complement({start, bases.length});
    if (overlap > 0) {
      const auto is_same = [](char a, char b) { return complement_of(a) == complement_of(b); };
      if (!std::equal(start, start + overlap, start - overlap, is_same)) {
        throw failure(path, "it passes an overlap that is not a plain match: the two segments differ there");
      }
      std::memmove(start, start + overlap, bases.length - overlap);
    }
    spelled.advance(bases.length - overlap);
  });
}

}  // namespace tseed::app
