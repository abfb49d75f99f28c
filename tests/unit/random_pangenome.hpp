#pragma once

#include <random>
#include <string>
#include <vector>

#include "core/indexing/build_options.hpp"

namespace tseed::test {

class Random {
 public:
  explicit Random(u64 seed) : engine_(seed) {}

  /// From `least` to `most`, inclusive. The standard's distributions differ between libraries, so none is used.
  u64 between(u64 least, u64 most) { return least + engine_() % (most - least + 1); }
  bool one_in(u64 count) { return between(1, count) == 1; }
  template <class T>
  const T& pick(const std::vector<T>& items) {
    return items[between(0, items.size() - 1)];
  }
  std::string letters(u64 length, std::string_view alphabet = "ACGT");

 private:
  std::mt19937_64 engine_;
};

struct Sequence {
  std::string name;
  std::string bases;
  bool is_reference = false;
};

using Pangenome = std::vector<Sequence>;

std::string reverse_complemented(std::string_view bases);

/// Substitutions and short indels, about one in every `spacing` bases.
std::string mutated(Random& random, std::string_view bases, u64 spacing);

/// A reference with duplications, tandem repeats, palindromes and gaps, and zero or more haplotypes that share variants
/// and may be reversed, inverted or hold new sequence.
Pangenome random_pangenome(Random& random);

/// Parts of the sequences, their ends among them, on both strands, with errors, N and junk.
std::vector<std::string> random_reads(Random& random, const Pangenome& pangenome, u64 count);

/// Any tunnel parameters, with the paper's often, and the limits shrunk so that small inputs reach them.
BuildOptions random_options(Random& random);

}  // namespace tseed::test
