#include "adapters/collections/gbwt.hpp"

#include <utility>

namespace tseed::app {
namespace {

constexpr auto require = SimpleSdsReader::require;

/// The paths' first nodes are the edges of one record, so this bounds the connected parts too.
constexpr std::uint64_t kMostEdges = std::uint64_t{1} << 22;

std::uint32_t within_limit(std::uint64_t number) {
  if (!std::in_range<std::uint32_t>(number))
    throw StreamFault("it is over the limit of 2^31 nodes, or of 2^32 visits to one of them");
  return number;
}

std::uint64_t byte_code(SimpleSdsReader& in) {
  std::uint64_t value = 0;
  for (unsigned shift = 0;; shift += 7) {
    require(shift < 56, "a number is too long");
    const std::uint8_t byte = in.byte();
    value |= std::uint64_t{byte & 0x7FU} << shift;
    if (byte < 0x80) return value;
  }
}

/// The number of its edge, and its length.
std::pair<std::uint64_t, std::uint64_t> read_run(SimpleSdsReader& in, std::uint64_t edge_count) {
  constexpr std::uint64_t kFewestEdgesOfTwoCodes = 255;
  if (edge_count >= kFewestEdgesOfTwoCodes) {
    const std::uint64_t edge = byte_code(in);
    return {edge, byte_code(in) + 1};
  }
  const std::uint8_t both = in.byte();
  const std::uint64_t length = both / edge_count + 1;
  return {both % edge_count, length + (length == 256 / edge_count ? byte_code(in) : 0)};
}

}  // namespace

void Gbwt::read(SimpleSdsReader& in, std::uint64_t offset) {
  DiskArray<std::uint64_t> starts(directory_);
  in.sparse_vector([&](std::uint64_t start) { starts.push_back(start); });
  const std::uint32_t count = within_limit(starts.size());
  starts.push_back(in.element());
  require(count > 0 && starts[0] == 0, "it has no first record");
  const std::uint64_t first_byte = in.bytes_read();
  for (std::uint64_t record = 0; record < count; ++record) {
    first_runs_.push_back(runs_.size());
    read_record(in, first_byte + starts[record + 1], offset);
  }
  first_runs_.push_back(runs_.size());
  in.skip_padding();
}

void Gbwt::read_record(SimpleSdsReader& in, std::uint64_t end, std::uint64_t offset) {
  const std::uint64_t edge_count = byte_code(in);
  if (edge_count > kMostEdges)
    throw StreamFault("a node has over the limit of " + std::to_string(kMostEdges) + " edges");
  edges_.clear();
  for (std::uint64_t node = 0; edges_.size() < edge_count;) {
    node += byte_code(in);
    require(node == 0 || node > offset, "an edge leads to no node");
    const std::uint32_t record = within_limit(node == 0 ? 0 : node - offset);
    edges_.push_back({record, within_limit(byte_code(in))});
  }
  for (std::uint32_t visits = 0; edge_count > 0 && in.bytes_read() < end;) {
    const auto [edge, length] = read_run(in, edge_count);
    require(edge < edge_count, "a path takes no edge");
    visits = within_limit(visits + length);
    edges_[edge].rank = within_limit(edges_[edge].rank + length);
    runs_.push_back({visits, edges_[edge]});
  }
  require(in.bytes_read() == end, "a record has not its stated length");
}

std::uint32_t Gbwt::visit_count(std::uint32_t record) {
  const std::uint64_t end = first_runs_[record + std::uint64_t{1}];
  return end == first_runs_[record] ? 0 : runs_[end - 1].end;
}

Gbwt::Visit Gbwt::next(Visit visit) {
  std::uint64_t first = first_runs_[visit.record];
  const std::uint64_t end = first_runs_[visit.record + std::uint64_t{1}];
  for (std::uint64_t last = end; first + 1 < last;) {
    const std::uint64_t middle = first + (last - first) / 2;
    (runs_[middle - 1].end <= visit.rank ? first : last) = middle;
  }
  const Run run = runs_[first];
  require(first < end && visit.rank < run.end && run.end_there.record < record_count(), "a path leads nowhere");
  return {run.end_there.record, run.end_there.rank - (run.end - visit.rank)};
}

}  // namespace tseed::app
