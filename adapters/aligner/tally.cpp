#include "adapters/aligner/tally.hpp"

#include <cmath>

namespace tseed::app {
namespace {

constexpr std::array kOrientationNames = {"FF", "FR", "RF", "RR"};

constexpr std::array<std::pair<const char*, std::uint64_t Tally::*>, 12> kReportedCounts = {
    {{"reads", &Tally::reads},
     {"bases", &Tally::bases},
     {"mapped", &Tally::mapped},
     {"paired", &Tally::paired},
     {"proper", &Tally::proper},
     {"split", &Tally::split},
     {"off_reference", &Tally::off_reference},
     {"direct", &Tally::direct},
     {"searched", &Tally::searched},
     {"aligned_bases", &Tally::aligned_bases},
     {"clipped_bases", &Tally::clipped_bases},
     {"edits", &Tally::edits}}};

}  // namespace

Tally::Tally(const MoleculeBatch& batch, const tseed_records& found)
    : reads(batch.size()),
      off_reference(found.first_haplotype_place[batch.size()]),
      direct(found.direct_count),
      searched(found.searched_count) {
  for (std::size_t read = 0; read < batch.size(); ++read) {
    const std::span<const tseed_record> records = list_of(found.records, found.first_record, read);
    const auto count = [](const tseed_record& record, unsigned flag) { return (record.flags & flag) != 0 ? 1 : 0; };
    batch.fetch_ahead_of(read);
    bases += batch[read].bases.size();
    if (is_mapped(records[0])) {
      const std::uint64_t aligned = records[0].read_end - records[0].read_start;
      ++mapped;
      ++reads_by_mapq.at(records[0].mapq);
      aligned_bases += aligned;
      clipped_bases += batch[read].bases.size() - aligned;
      edits += records[0].edits;
    }
    paired += count(records[0], TSEED_RECORD_PAIRED);
    proper += count(records[0], TSEED_RECORD_PROPER_PAIR);
    if (records.size() > 1) split += count(records[1], TSEED_RECORD_SUPPLEMENTARY);
    if (!has_unlike_mates && count(records[0], TSEED_RECORD_FIRST_MATE) > 0)
      has_unlike_mates = batch[read].bases != batch[read + 1].bases;
  }
  std::copy_n(found.insert_sizes, insert_sizes.size(), insert_sizes.begin());
}

void Tally::add(const Tally& later) {
  for (const auto& [name, count] : kReportedCounts) this->*count += later.*count;
  has_unlike_mates |= later.has_unlike_mates;
  std::ranges::transform(reads_by_mapq, later.reads_by_mapq, reads_by_mapq.begin(), std::plus());
  if (later.paired > 0) insert_sizes = later.insert_sizes;
}

std::string Tally::describe_insert_sizes() const {
  std::string text;
  for (std::size_t orientation = 0; orientation < insert_sizes.size(); ++orientation) {
    const tseed_insert_size& size = insert_sizes[orientation];
    if (size.pairs == 0) continue;
    text += std::string(text.empty() ? "the insert size is " : "; ") + std::to_string(std::llround(size.mean)) +
            " +- " + std::to_string(std::llround(size.deviation)) + " for " + kOrientationNames[orientation] +
            " pairs, which are proper from " + std::to_string(std::max(size.shortest, 1U)) + " to " +
            std::to_string(size.longest);
  }
  return text;
}

std::string Tally::as_json_members() const {
  std::string text;
  for (const auto& [name, count] : kReportedCounts)
    text += std::string("  \"") + name + "\": " + std::to_string(this->*count) + ",\n";
  const auto share = [](std::uint64_t part, std::uint64_t whole) {
    return std::to_string(static_cast<double>(part) / static_cast<double>(std::max<std::uint64_t>(whole, 1)));
  };
  text += "  \"error_rate\": " + share(edits, aligned_bases) +
          ",\n  \"clipped_share\": " + share(clipped_bases, aligned_bases + clipped_bases) +
          ",\n  \"mapq_histogram\": [";
  for (const std::uint64_t& count : reads_by_mapq)
    text += std::to_string(count) + (&count == &reads_by_mapq.back() ? "],\n" : ", ");
  std::string sizes;
  for (std::size_t orientation = 0; orientation < insert_sizes.size(); ++orientation) {
    const tseed_insert_size& size = insert_sizes[orientation];
    if (size.longest == 0) continue;
    sizes += std::string(sizes.empty() ? "\n" : ",\n") + "    \"" + kOrientationNames[orientation] +
             "\": {\"mean\": " + std::to_string(size.mean) + ", \"deviation\": " + std::to_string(size.deviation) +
             ", \"shortest\": " + std::to_string(size.shortest) + ", \"longest\": " + std::to_string(size.longest) +
             ", \"learnt\": " + (size.pairs > 0 ? "true}" : "false}");
  }
  return text + "  \"insert_sizes\": {" + sizes + (sizes.empty() ? "},\n" : "\n  },\n");
}

}  // namespace tseed::app
