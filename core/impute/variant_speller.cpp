#include "core/impute/variant_speller.hpp"

#include <tuple>

namespace tseed {
namespace {

std::string reference_letters(const Catalog& catalog, u32 sequence, Range bases) {
  std::string letters(bases.length(), 0);
  const std::span codes(reinterpret_cast<u8*>(letters.data()), letters.size());
  catalog.copy_reference(sequence, bases.begin, codes);
  catalog.spell(sequence, bases.begin, codes);
  return letters;
}

/// By the rules of Tan, Abecasis and Kang (2015).
class Normalizer {
 public:
  Normalizer(const Catalog& catalog, u32 sequence) : catalog_(catalog), sequence_(sequence) {}

  /// A change that cannot be spelled without a base of the one before becomes one with it.
  void add(Change change) {
    while (true) {
      trim(change);
      if (change.removed.length() == 0 && change.inserted.empty()) return;
      const i64 limit = done_.empty() ? 0 : done_.back().removed.end;
      if (is_indel(change)) move_left(change, limit);
      const bool needs_its_base = !done_.empty() && change.removed.begin == limit &&
                                  (is_indel(change) || (is_indel(done_.back()) && done_.back().removed.begin == 0));
      if (!needs_its_base) return done_.push_back(std::move(change));
      const Change& before = done_.back();
      change = {before.removed.hull(change.removed), before.inserted + change.inserted,
                std::max(before.error, change.error)};
      done_.pop_back();
    }
  }

  void append_variants(u8 haplotypes, std::vector<SampleVariant>& variants) {
    for (Change& change : done_) {
      if (is_indel(change) && change.removed.begin > 0) {
        change.inserted.insert(0, 1, letter_at(--change.removed.begin));
      } else if (is_indel(change)) {
        change.inserted += letter_at(change.removed.end++);
      }
      variants.push_back({sequence_, change.removed.begin, reference_letters(catalog_, sequence_, change.removed),
                          std::move(change.inserted), haplotypes, change.error});
    }
  }

 private:
  static bool is_indel(const Change& change) { return change.removed.length() == 0 || change.inserted.empty(); }
  [[nodiscard]] char letter_at(i64 offset) const {
    return reference_letters(catalog_, sequence_, {offset, offset + 1})[0];
  }

  void trim(Change& change) const {
    std::string removed = reference_letters(catalog_, sequence_, change.removed);
    std::string& inserted = change.inserted;
    const auto last = std::mismatch(removed.rbegin(), removed.rend(), inserted.rbegin(), inserted.rend());
    inserted.erase(last.second.base(), inserted.end());
    removed.erase(last.first.base(), removed.end());
    const i64 same = std::ranges::mismatch(removed, inserted).in1 - removed.begin();
    inserted.erase(0, same);
    change.removed = {change.removed.begin + same, change.removed.begin + std::ssize(removed)};
  }

  void move_left(Change& indel, i64 limit) const {
    const bool is_insertion = indel.removed.length() == 0;
    std::string unit = is_insertion ? indel.inserted : reference_letters(catalog_, sequence_, indel.removed);
    const i64 length = std::ssize(unit);
    i64 moved = 0;
    while (indel.removed.begin - moved > limit &&
           letter_at(indel.removed.begin - moved - 1) == unit[length - 1 - moved % length])
      ++moved;
    indel.removed = indel.removed + -moved;
    if (is_insertion) std::ranges::rotate(indel.inserted, indel.inserted.end() - moved % length);
  }

  const Catalog& catalog_;
  u32 sequence_;
  std::vector<Change> done_;
};

}  // namespace

std::vector<SampleVariant> spell_variants(const Catalog& catalog, u32 sequence,
                                          std::span<const std::vector<Change>> haplotypes) {
  std::vector<SampleVariant> all;
  for (u64 side = 0; side < haplotypes.size(); ++side) {
    Normalizer normalizer(catalog, sequence);
    for (const Change& change : haplotypes[side]) normalizer.add(change);
    normalizer.append_variants(static_cast<u8>(1U << side), all);
  }
  const auto key_of = [](const SampleVariant& variant) {
    return std::tie(variant.start, variant.reference, variant.alternate);
  };
  std::ranges::sort(all, {}, key_of);
  std::vector<SampleVariant> joined;
  for (SampleVariant& variant : all) {
    if (joined.empty() || key_of(joined.back()) != key_of(variant)) {
      joined.push_back(std::move(variant));
      continue;
    }
    joined.back().haplotypes |= variant.haplotypes;
    joined.back().error = std::max(joined.back().error, variant.error);
  }
  return joined;
}

std::string spell_haplotype(const Catalog& catalog, std::span<const SampleVariant> variants, ReferenceRegion region,
                            u32 haplotype) {
  const auto place_of = [](const SampleVariant& variant) { return std::pair{variant.sequence, variant.start}; };
  std::string letters;
  i64 done = region.bases.begin;
  for (auto variant = std::ranges::lower_bound(variants, std::pair{region.sequence, done}, {}, place_of);
       variant != variants.end() && place_of(*variant) < std::pair{region.sequence, region.bases.end}; ++variant) {
    if ((variant->haplotypes >> haplotype & 1) == 0 || !region.bases.holds(variant->bases())) continue;
    letters += reference_letters(catalog, region.sequence, {done, variant->start}) + variant->alternate;
    done = variant->bases().end;
  }
  return letters + reference_letters(catalog, region.sequence, {done, region.bases.end});
}

}  // namespace tseed
