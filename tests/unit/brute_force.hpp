#pragma once

#include <compare>
#include <ostream>
#include <span>

#include "tests/unit/random_pangenome.hpp"

namespace tseed::test {

struct Occurrence {
  u64 sequence;
  u64 offset;
  bool reverse;

  auto operator<=>(const Occurrence&) const = default;
  friend std::ostream& operator<<(std::ostream& out, const Occurrence& place) {
    return out << place.sequence << (place.reverse ? ":-:" : ":+:") << place.offset;
  }
};

struct Stretch {
  u64 start;
  u64 end;
  u64 count;

  auto operator<=>(const Stretch&) const = default;
  friend std::ostream& operator<<(std::ostream& out, const Stretch& seed) {
    return out << '[' << seed.start << ',' << seed.end << ")x" << seed.count;
  }
};

/// Every query, answered from its definition by comparing strings. It shares no code with the index.
class BruteForce {
 public:
  explicit BruteForce(const Pangenome& pangenome);

  /// Sorted.
  [[nodiscard]] std::vector<Occurrence> occurrences(std::string_view pattern) const;
  [[nodiscard]] std::vector<Occurrence> in_reference(std::string_view pattern) const;
  [[nodiscard]] u64 count(std::string_view pattern) const { return matching(pattern).size(); }
  /// How many suffixes sort before the pattern, with one for the end of each stretch of bases on each strand.
  [[nodiscard]] u64 first_row(std::string_view pattern) const;

  [[nodiscard]] std::vector<Stretch> smems(std::string_view read, u64 min_length, u64 min_count) const;
  [[nodiscard]] std::vector<Stretch> kmers(std::string_view read, u64 k, u64 step, u64 min_count) const;
  [[nodiscard]] std::vector<Stretch> longest_suffix(std::string_view read, u64 min_count) const;

 private:
  struct Suffix {
    /// Up to the next letter that is not a base.
    std::string_view bases;
    u64 strand;
    u64 offset;
  };

  [[nodiscard]] std::span<const Suffix> matching(std::string_view pattern) const;

  const Pangenome& pangenome_;
  /// Each sequence, then its reverse complement.
  std::vector<std::string> strands_;
  std::vector<Suffix> suffixes_;
  u64 ends_ = 0;
};

}  // namespace tseed::test
