#include "core/indexing/planning/census.hpp"

#include <cmath>
#include <numeric>

namespace tseed {

void Census::add_sequence(u64 letters, u64 name_bytes) {
  ++counted_.sequences;
  counted_.longest_sequence = std::max(counted_.longest_sequence, static_cast<double>(letters));
  counted_.name_bytes += static_cast<double>(name_bytes);
}

void Census::add_phrases(const Phrases& phrases, bool is_reference) {
  const auto letters = static_cast<double>(phrases.text().size() - 1);
  counted_.letters += letters;
  counted_.reference_letters += is_reference ? letters : 0;
  counted_.phrases += static_cast<double>(phrases.size());
  for (u64 i = 0; i < phrases.size(); ++i) {
    const Phrase phrase = phrases[i];
    const auto length = static_cast<u64>(phrase.length);
    if (length > options_.long_phrase) {
      counted_.long_phrase_letters += long_phrases_.insert(phrases.hash(i)).second ? static_cast<double>(length) : 0;
    } else if (PhraseCount* sampled = phrases_.find_or_add(phrases.hash(i))) {
      *sampled = {phrase, sampled->count + 1};
    }
    if (!phrase.starts_with_separator) add_trigger(phrases.bases(), phrase, is_reference);
    if (i + kPhrasesPerStretch > phrases.size()) continue;
    u64 hash = 0;
    for (u64 k = 0; k < kPhrasesPerStretch; ++k) hash = hash * kHashMultiplier + phrases.hash(i + k);
    if (u64* count = stretches_.find_or_add(hash)) ++*count;
  }
}

void Census::add_trigger(PackedBases bases, const Phrase& phrase, bool is_reference) {
  // Triggers were picked by a product like this one, so it is mixed again.
  const u64 product = canonical_kmer(bases.word_at(phrase.start), kTriggerLength) * kHashMultiplier;
  TriggerCount* sampled = triggers_.find_or_add((product ^ (product >> 32)) * kHashMultiplier);
  if (sampled == nullptr) return;
  const u64 next_trigger =
      bases.kmer_at(phrase.start + phrase.length - std::min(phrase.length, kTriggerLength), kTriggerLength);
  ++sampled->in_all;
  if (is_reference) {
    ++sampled->in_reference;
    sampled->next_trigger = next_trigger;
    sampled->length = phrase.length;
  } else if (sampled->in_reference == 1 && sampled->next_trigger == next_trigger) {
    ++sampled->alike;
    sampled->resized += phrase.length != sampled->length ? 1 : 0;
  }
}

/// The median count of the reference's unique triggers that occur at least so often, weighed by their counts. The
/// haplotypes may cover only some of the reference, as they do until the first of them has been read.
double Census::usual_depth(u64 least) const {
  std::vector<u64> counts;
  triggers_.for_each([&](const TriggerCount& one) {
    if (one.in_reference == 1 && one.in_all >= least) counts.push_back(one.in_all);
  });
  if (counts.empty()) return 1;
  std::ranges::sort(counts);
  std::vector<u64> weights(counts.size());
  std::partial_sum(counts.begin(), counts.end(), weights.begin());
  const u64 median = counts[std::ranges::lower_bound(weights, divide_up(weights.back(), 2)) - weights.begin()];
  return std::min(static_cast<double>(median), counted_.sequences);
}

Contents Census::contents() const {
  Contents all = counted_;
  all.reference_letters = std::max(all.reference_letters, 1.0);
  all.letters = std::max(all.letters, 1.0);
  const double haplotypes = std::max(all.haplotypes(), usual_depth(1));
  const auto share = [](double part, double whole) { return part / std::max(whole, 1.0); };

  all.distinct_phrases =
      phrases_.estimate_sum([](PhraseCount) { return 1; }) + static_cast<double>(long_phrases_.size());
  all.phrase_letters =
      phrases_.estimate_sum([](PhraseCount one) { return one.phrase.length; }) + all.long_phrase_letters;
  all.suffixes =
      phrases_.estimate_sum([](PhraseCount one) { return last_owned_offset(one.phrase); }) + all.long_phrase_letters;
  all.short_suffixes = phrases_.estimate_sum([](PhraseCount one) {
    return one.phrase.ends_with_separator ? std::min(last_owned_offset(one.phrase), kTriggerLength - 1) : 0;
  });
  const double crowd = static_cast<double>(options_.crowded_phrase) * haplotypes;
  all.crowded_share = share(
      phrases_.estimate_sum([&](PhraseCount one) { return static_cast<double>(one.count) > crowd ? one.count : 0; }),
      phrases_.estimate_sum([](PhraseCount one) { return one.count; }));
  // Some haplotypes lack a copy, so the count is rounded to the nearest number of loci.
  const auto is_copied = [&](u64 count) {
    return std::round(static_cast<double>(count) / haplotypes) > 1 && static_cast<double>(count) <= crowd;
  };
  all.copied_share = share(stretches_.estimate_sum([&](u64 count) { return is_copied(count) ? count : 0; }),
                           stretches_.estimate_sum([](u64 count) { return count; }));

  const auto spacing = static_cast<double>(options_.phrase_spacing);
  const double covered_depth = std::max(haplotypes, usual_depth(2));
  const auto loci = [&](const TriggerCount& one) {
    return std::max(
        {1.0, static_cast<double>(one.in_reference), std::round(static_cast<double>(one.in_all) / covered_depth)});
  };
  all.windows = spacing * triggers_.estimate_sum([](const TriggerCount&) { return 1; });
  all.reference_windows =
      spacing * triggers_.estimate_sum([](const TriggerCount& one) { return one.in_reference > 0; });
  all.repeated_windows = spacing * triggers_.estimate_sum([&](const TriggerCount& one) { return loci(one) > 1; });
  all.repeated_share = share(triggers_.estimate_sum([&](const TriggerCount& one) {
    return static_cast<double>(one.in_all) * (1 - 1 / loci(one));
  }),
                             triggers_.estimate_sum([](const TriggerCount& one) { return one.in_all; }));
  // An indel is seen only if it spares the triggers at both ends, and makes none among its new windows.
  const double seen = std::exp(-2 * kTriggerLength / std::max<double>(spacing, kTriggerLength));
  all.indels = (all.letters - all.reference_letters) / spacing / seen *
               share(triggers_.estimate_sum([](const TriggerCount& one) { return one.resized; }),
                     triggers_.estimate_sum([](const TriggerCount& one) { return one.alike; }));
  return all;
}

}  // namespace tseed
