#include "adapters/cli/seed_tags.hpp"

#include <cerrno>
#include <limits>

#include "adapters/cli/coverage.hpp"

namespace tseed::app {
namespace {

bool remove_tags(bam1_t* record, std::initializer_list<const char*> tags) {
  for (const char* tag : tags) {
    while (std::uint8_t* old = bam_aux_get(record, tag)) {
      if (bam_aux_del(record, old) != 0) return false;
    }
    if (errno != ENOENT) return false;
  }
  return true;
}

/// BAM's numbers are little-endian, as the index's are.
void append_number(ByteBuffer& bytes, std::uint64_t number) {
  const auto saturated =
      static_cast<std::uint32_t>(std::min<std::uint64_t>(number, std::numeric_limits<std::uint32_t>::max()));
  bytes << std::string_view(reinterpret_cast<const char*>(&saturated), sizeof saturated);
}

void append_tag(bam1_t* record, const char* tag, char type, const ByteBuffer& value) {
  const auto* bytes = reinterpret_cast<const std::uint8_t*>(value.data());
  if (value.size() > std::numeric_limits<int>::max() ||
      bam_aux_append(record, tag, type, static_cast<int>(value.size()), bytes) != 0) {
    throw Failure(std::string("the tags of ") + bam_get_qname(record) + " do not fit in a record or in memory");
  }
}

}  // namespace

bool SeedTagger::retag(bam1_t* record, const tseed_results& results, std::uint64_t read, const LocusText* loci) {
  if (!remove_tags(record, {"zs", "ze", "zn", "zc", "zr"})) return false;
  if (record->core.l_qseq == 0) return true;
  const auto seeds = list_of(results.seeds, results.first_seed, read);
  if (!seeds.empty()) {
    append_array(record, "zs", seeds, &tseed_seed::start);
    append_array(record, "ze", seeds, &tseed_seed::end);
    append_array(record, "zn", seeds, &tseed_seed::count);
  }
  if (bam_aux_update_int(record, "zc", static_cast<std::int64_t>(covered_bases(seeds))) != 0) throw std::bad_alloc();
  if (loci == nullptr || seeds.empty()) return true;
  value_.clear();
  for (std::uint64_t seed = results.first_seed[read]; seed < results.first_seed[read + 1]; ++seed) {
    loci->append(value_, results, seed);
    value_ << (seed + 1 < results.first_seed[read + 1] ? ';' : '\0');
  }
  append_tag(record, "zr", 'Z', value_);
  return true;
}

bool SeedTagger::retag(bam1_t* record, const tseed_chains& found, std::uint64_t read, const tseed_index* index) {
  if (!remove_tags(record, {"zp", "zq", "zh"})) return false;
  if (record->core.l_qseq == 0) return true;
  const auto append_place_tag = [&](const char* tag, const tseed_place& place) {
    value_.clear();
    append_tag_place(value_, index, place);
    append_tag(record, tag, 'Z', value_ << '\0');
  };
  const auto chains = list_of(found.chains, found.first_chain, read);
  if (!chains.empty()) append_place_tag("zp", {chains[0].start, chains[0].sequence, chains[0].reverse, 0, 0});
  if (bam_aux_update_int(record, "zq", chains.empty() ? 0 : chains[0].mapq) != 0) throw std::bad_alloc();
  for (const tseed_place& place : list_of(found.haplotype_places, found.first_haplotype_place, read))
    append_place_tag("zh", place);
  return true;
}

void SeedTagger::append_array(bam1_t* record, const char* tag, std::span<const tseed_seed> seeds,
                              std::uint64_t tseed_seed::* field) {
  value_.clear();
  append_number(value_ << 'I', seeds.size());
  for (const tseed_seed& seed : seeds) append_number(value_, seed.*field);
  append_tag(record, tag, 'B', value_);
}

}  // namespace tseed::app
