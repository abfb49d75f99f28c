#include "core/haplotype_map/sampled_suffixes.hpp"

#include <atomic>
#include <numeric>

#include "core/support/memory.hpp"
#include "core/writing/parameter_choice.hpp"

namespace tseed {
namespace {

constexpr const char* kReferenceStage = "sampling the reference";
constexpr u64 kEntriesPerBucket = 8;

}  // namespace

/// Calls visit(hashes and positions of some samples), from several threads at once.
template <class Visit>
void SampledSuffixes::for_each_sample(const Catalog& catalog, const Workers& workers, Visit visit) const {
  workers.run_ranges(kReferenceStage, reference_length_ / 2, 1 << 16, [&](i64 begin, i64 end) {
    std::vector<std::pair<u64, i64>> samples;
    for (i64 at = std::max<i64>(begin, 1); at < end;) {
      const i64 fragment_end = catalog.reference_fragment(at).second;
      for (; at < end && at + k_ <= fragment_end; ++at) {
        if (const std::optional<Kmer> kmer = sample(reference_, reference_length_, at))
          samples.emplace_back(kmer->hash, kmer->is_flipped ? mirror(at, k_, reference_length_) : at);
      }
      at = fragment_end + 1;
    }
    constexpr u64 kAhead = 16;
    for (u64 i = 0; i < samples.size(); ++i) {
      if (i + kAhead < samples.size()) prefetch(&bucket_starts_[bucket_of(samples[i + kAhead].first)]);
      visit(samples[i].first, samples[i].second);
    }
  });
}

SampledSuffixes::SampledSuffixes(const Catalog& catalog, const Workers& workers)
    : reference_(catalog.reference()),
      reference_length_(catalog.reference_length()),
      k_(static_cast<i64>(choose_minimizer_k(reference_length_))),
      position_bits_(bits_for(reference_length_)),
      bucket_starts_(huge_vector<u64>(reference_length_ / 2 / kSpacing / kEntriesPerBucket + 2)) {
  const auto counter = [&](u64 hash) { return std::atomic_ref(bucket_starts_[bucket_of(hash)]); };
  for_each_sample(catalog, workers, [&](u64 hash, i64) { counter(hash).fetch_add(1, std::memory_order_relaxed); });
  // Each bucket is filled from its end, which leaves its counter at its start.
  std::partial_sum(bucket_starts_.begin(), bucket_starts_.end(), bucket_starts_.begin());
  entries_ = huge_vector<Uint48>(bucket_starts_.back());
  for_each_sample(catalog, workers, [&](u64 hash, i64 position) {
    entries_[counter(hash).fetch_sub(1, std::memory_order_relaxed) - 1] =
        (fingerprint_of(hash) << position_bits_) | position;
  });
  const auto sorts_before = [&](u64 a, u64 b) {
    if (a >> position_bits_ != b >> position_bits_) return a < b;
    const auto [shared, is_less] = compare(position_in(a), reference_, position_in(b), reference_length_);
    return shared == kSortedBases ? a < b : is_less;
  };
  workers.run_ranges(kReferenceStage, bucket_starts_.size() - 1, 1 << 10, [&](u64 begin, u64 end) {
    for (u64 bucket = begin; bucket < end; ++bucket)
      std::sort(entries_.data() + bucket_starts_[bucket], entries_.data() + bucket_starts_[bucket + 1], sorts_before);
  });
}

std::pair<i64, bool> SampledSuffixes::compare(i64 position, PackedBases text, i64 at, i64 end) const {
  const i64 room = std::min(reference_length_ - position, end - at);
  const i64 shared = common_prefix(reference_, position, text, at, std::min(room, kSortedBases));
  if (shared == kSortedBases) return {shared, false};
  return {shared, shared == room ? room < end - at : reference_[position + shared] < text[at + shared]};
}

SampledSuffixes::Copies SampledSuffixes::find(u64 hash, PackedBases text, i64 at, i64 end) const {
  const u64 bucket = bucket_of(hash);
  const auto same = std::ranges::equal_range(
      std::span(entries_.data() + bucket_starts_[bucket], entries_.data() + bucket_starts_[bucket + 1]),
      fingerprint_of(hash), {}, [&](u64 entry) { return entry >> position_bits_; });
  Copies copies{.starts = {}, .is_rare = same.size() <= kMostCopies};
  auto first = same.begin();
  auto last = same.end();
  if (!copies.is_rare) {
    // The longest matches lie on either side of where the text would sort.
    constexpr i64 kEachSide = 2;
    const auto middle =
        std::partition_point(first, last, [&](u64 entry) { return compare(position_in(entry), text, at, end).second; });
    first = middle - std::min(kEachSide, middle - first);
    last = middle + std::min(kEachSide, last - middle);
  }
  for (; first != last; ++first) {
    const i64 position = position_in(*first);
    if (reference_.kmer_at(position, k_) == text.kmer_at(at, k_)) copies.starts[copies.count++] = position;
  }
  return copies;
}

}  // namespace tseed
