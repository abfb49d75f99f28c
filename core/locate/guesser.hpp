#pragma once

#include "core/index/index.hpp"
#include "core/locate/query.hpp"

namespace tseed {

/// Gives a short read one exact hit, without any search of the BWT.
class Guesser {
 public:
  struct Guess {
    /// How many reads were added before its own.
    u32 read;
    Hit hit;
  };

  explicit Guesser(const Index& index) : index_(index), parts_(index.catalog) {}

  void clear();
  /// A read that `follows_mate` is paired with the last one. Once either has a guess, little is spent on the other.
  void add(const Query& query, bool follows_mate) {
    if (!follows_mate) has_guess_.push_back(0);
    const auto molecule = static_cast<u32>(has_guess_.size() - 1);
    if (!query.profile->is_for_long_reads) attempts_.emplace_back(&query, read_count_, molecule);
    ++read_count_;
  }
  /// From minimizers that the reference has only once. Valid until the next call.
  std::span<const Guess> guess();

  /// From a piece of the read that lies in some offsets of a strand, as Hit numbers those. Only the fragment of R that
  /// has `position` is looked at.
  std::optional<Hit> guess_within(const Query& query, i64 position, u32 strand, Range offsets);

 private:
  struct Attempt {
    Attempt(const Query* its_query, u32 its_read, u32 its_molecule)
        : query(its_query), read(its_read), molecule(its_molecule) {}

    const Query* query;
    u32 read;
    u32 molecule;
    /// The windows that are left start here or later.
    u32 next_window = 0;
    bool is_widened = false;
    Minimizer minimizer = {};
    std::optional<MinimizerHit> found = std::nullopt;
  };

  bool ask(Attempt& attempt) const;
  bool take(const Attempt& attempt);

  const Index& index_;
  StrandParts parts_;
  u32 read_count_ = 0;
  std::vector<Attempt> attempts_;
  /// For each molecule.
  std::vector<u8> has_guess_;
  std::vector<Guess> guesses_;
};

}  // namespace tseed
