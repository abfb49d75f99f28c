#include "core/locate/guesser.hpp"

namespace tseed {
namespace {

/// The first place among some bases of a text at which the k-mer in the low bits of a word starts. k is 11 or more.
std::optional<i64> find_kmer(PackedBases text, Range among, u64 kmer, i64 k) {
  // Wherever it lies, two whole bytes hold eight of its bases, from one of its first four on.
  using BytePairs = u16 __attribute__((vector_size(sizeof(ByteVector))));
  constexpr i64 kBasesPerByte = 4;
  for (i64 at = among.begin & -kBasesPerByte; at < among.end;) {
    const auto even = std::bit_cast<BytePairs>(load_bytes(text.byte_of(at)));
    const auto odd = std::bit_cast<BytePairs>(load_bytes(text.byte_of(at) + 1));
    ByteVector fits{};
    for (i64 skipped = 0; skipped < kBasesPerByte; ++skipped) {
      const auto wanted = static_cast<u16>(kmer >> (2 * skipped));
      fits |= std::bit_cast<ByteVector>((even == wanted) | (odd == wanted));
    }
    if (std::bit_cast<__uint128_t>(fits) == 0) {
      at += kBasesPerByte * sizeof(ByteVector);
      continue;
    }
    at += kBasesPerByte * static_cast<i64>(count_leading_set(~fits));
    for (i64 start = at + 1 - kBasesPerByte; start <= at + kBasesPerByte; ++start) {
      if (among.holds({start, start + k}) && text.kmer_at(start, k) == kmer) return start;
    }
    at += 2 * kBasesPerByte;
  }
  return std::nullopt;
}

}  // namespace

void Guesser::clear() {
  read_count_ = 0;
  attempts_.clear();
  has_guess_.clear();
}

/// Fetches the slots of the read's next minimizer, and returns false if it has no more.
inline bool Guesser::ask(Attempt& attempt) const {
  const Query& query = *attempt.query;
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

inline bool Guesser::take(const Attempt& attempt) {
  const Query& query = *attempt.query;
  if (!attempt.found || attempt.found->repeated) return false;
  const i64 k = index_.minimizers.k();
  const i64 start = attempt.minimizer.start - query.origin;
  const Hit hit = query.hit_at({start, start + k}, attempt.minimizer.start + attempt.found->diagonal, parts_);
  const Letters read = query.letters(hit.is_reverse());
  if (read.bases.kmer_at(hit.stripe.read.begin + read.shift, k) !=
      index_.catalog.reference().kmer_at(hit.position(), k))
    return false;
  guesses_.push_back({attempt.read, hit});
  has_guess_[attempt.molecule] = 1;
  return true;
}

TSEED_HOT_LOOP std::span<const Guesser::Guess> Guesser::guess() {
  constexpr int kMostAttempts = 10;
  constexpr int kAttemptsBesideAMate = 2;
  const Catalog& catalog = index_.catalog;
  guesses_.clear();
  for (int round = 0; round < kMostAttempts && !attempts_.empty(); ++round) {
    std::erase_if(attempts_, [&](Attempt& attempt) {
      return (round >= kAttemptsBesideAMate && has_guess_[attempt.molecule] != 0) || !ask(attempt);
    });
    for (Attempt& attempt : attempts_) {
      attempt.found = index_.minimizers.find(attempt.minimizer);
      if (!attempt.found || attempt.found->repeated) continue;
      const Query& query = *attempt.query;
      const i64 start = query.origin + attempt.found->diagonal;
      for (const i64 position : {start, start + query.length}) {
        const i64 forward = std::max<i64>(std::min(position, catalog.reference_length() - position), 0);
        catalog.reference().prefetch_base(forward);
        index_.map.prefetch_depth(forward);
      }
    }
    std::erase_if(attempts_, [&](const Attempt& attempt) { return take(attempt); });
  }
  return guesses_;
}

TSEED_HOT_LOOP std::optional<Hit> Guesser::guess_within(const Query& query, i64 position, u32 strand, Range offsets) {
  constexpr i64 kPieceBases = 20;
  // A read in a wider window is found sooner by its seeds.
  constexpr i64 kWidestWindow = 1 << 14;
  const StrandPart& part = parts_.at(position);
  offsets = offsets.intersection(part.offsets);
  if (query.length < kPieceBases || offsets.length() > kWidestWindow || query.profile->is_for_long_reads)
    return std::nullopt;
  const Letters read = query.letters(strand % 2 != 0);
  for (const i64 eighths : {4, 1, 7, 2, 6}) {
    const i64 first = (query.length - kPieceBases) * eighths / 8;
    const Range among{offsets.begin + first + part.shift, offsets.end + part.shift};
    const u64 piece = read.bases.kmer_at(first + read.shift, kPieceBases);
    if (const std::optional<i64> start = find_kmer(index_.catalog.reference(), among, piece, kPieceBases))
      return Hit{{{first, first + kPieceBases}, *start - part.shift - first}, part.shift, strand};
  }
  return std::nullopt;
}

}  // namespace tseed
