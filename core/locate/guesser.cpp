#include "core/locate/guesser.hpp"

namespace tseed {

/// Fetches the slots of the read's next minimizer, and returns false if it has no more.
inline bool Guesser::ask(const Query& query, Attempt& attempt) const {
  const MinimizerTable& table = index_.minimizers;
  const PackedBases bases = query.batch->query();
  const i64 margin = (kBasesPerWord - table.k()) / 2;
  const i64 start = attempt.minimizer.start - query.origin;
  attempt.is_widened = attempt.found && attempt.found->repeated && !attempt.is_widened &&
                       query.whole().holds({start - margin, start + table.k() + margin});
  if (attempt.is_widened) {
    attempt.minimizer = table.widened(bases, attempt.minimizer);
  } else {
    do {
      if (attempt.next_window + table.window() > query.length) return false;
      attempt.minimizer = table.minimizer(bases, query.origin + attempt.next_window);
      attempt.next_window += MinimizerTable::kKmersPerWindow;
    } while (!attempt.minimizer.is_stored);
    // Whatever spoils this one, the next should not share it.
    attempt.next_window += table.k();
  }
  table.prefetch_slots(attempt.minimizer);
  return true;
}

inline bool Guesser::take(const Query& query, const Attempt& attempt) {
  if (!attempt.found || attempt.found->repeated) return false;
  const i64 k = index_.minimizers.k();
  const i64 start = attempt.minimizer.start - query.origin;
  const Hit hit = query.hit_at({start, start + k}, attempt.minimizer.start + attempt.found->diagonal, parts_);
  const Letters read = query.letters(hit.is_reverse());
  if (read.bases.kmer_at(hit.stripe.read.begin + read.shift, k) !=
      index_.catalog.reference().kmer_at(hit.position(), k))
    return false;
  guesses_.push_back({attempt.read, hit});
  return true;
}

TSEED_HOT_LOOP std::span<const Guesser::Guess> Guesser::guess(std::span<const Query> queries) {
  constexpr int kMostAttempts = 4;
  const Catalog& catalog = index_.catalog;
  guesses_.clear();
  attempts_.clear();
  for (const Query& query : queries) {
    if (!query.profile->is_for_long_reads) attempts_.push_back({query.number, 0, false, {}, std::nullopt});
  }
  for (int round = 0; round < kMostAttempts; ++round) {
    std::erase_if(attempts_, [&](Attempt& attempt) { return !ask(queries[attempt.read], attempt); });
    for (Attempt& attempt : attempts_) {
      attempt.found = index_.minimizers.find(attempt.minimizer);
      if (!attempt.found || attempt.found->repeated) continue;
      const Query& query = queries[attempt.read];
      for (const i64 end : {query.origin, query.origin + query.length}) {
        const i64 position = end + attempt.found->diagonal;
        catalog.reference().prefetch_base(std::max<i64>(std::min(position, catalog.reference_length() - position), 0));
      }
    }
    std::erase_if(attempts_, [&](const Attempt& attempt) { return take(queries[attempt.read], attempt); });
  }
  return guesses_;
}

}  // namespace tseed
