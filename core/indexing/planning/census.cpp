#include "core/indexing/planning/census.hpp"

namespace tseed {
namespace {

/// The estimate of distinct letters is then good to about 2%.
constexpr u64 kLargestSample = 8192;
constexpr u64 kLongPhrase = 1024;

}  // namespace

void Census::add_sequence(u64 letters, u64 name_bytes, bool is_reference) {
  letters_ += letters;
  reference_letters_ += is_reference ? letters : 0;
  longest_ = std::max(longest_, letters);
  // The name is held a few times over, and both ends have phrases of their own.
  catalog_bytes_ += 450 + 4 * name_bytes;
}

void Census::add_phrases(const Phrases& phrases) {
  phrases_ += phrases.size();
  for (u64 i = 0; i < phrases.size(); ++i) {
    const u64 hash = phrases.hash(i);
    const u64 length = phrases[i].length;
    if (length > kLongPhrase) {
      long_letters_ += long_phrases_.insert(hash).second ? length : 0;
      continue;
    }
    if (std::countl_zero(hash) < static_cast<int>(sample_bits_) || !sample_.emplace(hash, length).second) continue;
    sampled_letters_ += length;
    if (sample_.size() <= kLargestSample) continue;
    ++sample_bits_;
    for (auto last = std::prev(sample_.end()); std::countl_zero(last->first) < static_cast<int>(sample_bits_); --last) {
      sampled_letters_ -= last->second;
      last = sample_.erase(last);
    }
  }
}

/// Each term is a structure's size in the layouts at hand, with room for inputs less kind than those measured.
u64 Census::least_memory(u32 threads) const {
  const u64 dictionary = dictionary_letters();
  const u64 fixed = (u64{36} << 20) + threads * (u64{4} << 20);
  // The reference, the map of the haplotypes, and the spans of the run table.
  const u64 kept = catalog_bytes_ + reference_letters_ / 2 + letters_ / 100;
  // A batch holds at least a whole sequence, as the caller does, and its phrases' ends and hashes.
  const u64 batch = std::min(letters_, u64{16} << 20) + longest_;
  const u64 reading = mapped_bytes_ + 2 * longest_ + 2 * batch + 2 * reference_letters_ + dictionary * 9 / 10;
  // A phrase that is new brings about a dozen symbols to the next level's dictionary.
  const u64 sorting_the_parse = dictionary * 13 / 10 + 22 * std::min(2 * phrases_ * 5 / 4, dictionary / 4);
  // The phrases with their occurrences, and later the runs with the largest other section.
  const u64 sorting_suffixes = dictionary * 5 / 2 + 2 * 36 * long_letters_ + 2 * reference_letters_;
  return fixed + kept + std::max({reading, sorting_the_parse, sorting_suffixes});
}

/// Three rows in four start a run where nothing repeats, and a variant adds a few runs for its whole phrase.
u64 Census::likely_runs() const { return std::max(reference_letters_ * 5 / 4, dictionary_letters() / 4); }

/// The runs with their contexts and the finished sections, and the samples too if they must be sorted on disk.
u64 Census::scratch_bytes(u64 spare_memory) const { return 15 * likely_runs() + 5 * phrases_ + 0 * spare_memory; }

u64 Census::index_bytes() const { return 5 * likely_runs() + 4 * reference_letters_ + letters_ / 300; }

}  // namespace tseed
