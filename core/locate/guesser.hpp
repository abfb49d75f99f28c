#pragma once

#include "core/index/index.hpp"
#include "core/locate/query.hpp"

namespace tseed {

/// Gives each short read one hit, from a minimizer that the reference has only once. It takes no search of the BWT.
class Guesser {
 public:
  struct Guess {
    u32 read;
    Hit hit;
  };

  explicit Guesser(const Index& index) : index_(index), parts_(index.catalog) {}

  /// The hits are exact. They are valid until the next call.
  std::span<const Guess> guess(std::span<const Query> queries);

 private:
  struct Attempt {
    u32 read;
    /// The windows that are left start here or later.
    u32 next_window;
    bool is_widened;
    Minimizer minimizer;
    std::optional<MinimizerHit> found;
  };

  bool ask(const Query& query, Attempt& attempt) const;
  bool take(const Query& query, const Attempt& attempt);

  const Index& index_;
  StrandParts parts_;
  std::vector<Attempt> attempts_;
  std::vector<Guess> guesses_;
};

}  // namespace tseed
