#include <gtest/gtest.h>

#include <functional>

#include "tests/unit/built_index.hpp"

namespace tseed::test {
namespace {

/// A haplotype's base, and where it came from.
struct Descendant {
  static constexpr u32 kNovel = ~u32{0};

  char base;
  u32 sequence;
  u64 offset;
  bool is_reverse;
};
using Lineage = std::vector<Descendant>;

Lineage lineage_of(const std::string& bases, u32 sequence) {
  Lineage lineage;
  for (const char base : bases) lineage.push_back({base, sequence, lineage.size(), false});
  return lineage;
}

Lineage slice(const Lineage& whole, u64 begin, u64 end = ~u64{0}) {
  return {whole.begin() + static_cast<i64>(begin), whole.begin() + static_cast<i64>(std::min<u64>(end, whole.size()))};
}

Lineage joined(std::initializer_list<Lineage> parts) {
  Lineage whole;
  for (const Lineage& part : parts) whole.insert(whole.end(), part.begin(), part.end());
  return whole;
}

Lineage inverted(Lineage lineage) {
  std::reverse(lineage.begin(), lineage.end());
  for (Descendant& one : lineage)
    one = {reverse_complemented({&one.base, 1})[0], one.sequence, one.offset, !one.is_reverse};
  return lineage;
}

/// One edit in every `spacing` bases, of which a tenth are indels.
Lineage diverged(Random& random, const Lineage& lineage, u64 spacing) {
  Lineage changed;
  for (Descendant one : lineage) {
    const u64 lot = random.one_in(spacing) ? random.between(1, 20) : 0;
    if (lot == 1) changed.push_back({random.letters(1)[0], Descendant::kNovel, 0, false});
    for (const char old = one.base; lot > 2 && one.base == old;) one.base = random.letters(1)[0];
    if (lot != 2) changed.push_back(one);
  }
  return changed;
}

std::string bases_of(const Lineage& lineage) {
  std::string bases;
  for (const Descendant& one : lineage) bases += one.base;
  return bases;
}

struct MapScore {
  double inherited = 0;
  /// Sure, and within a few bases of where they came from, as indels allow.
  double right = 0;
  /// Sure, and elsewhere or novel.
  double wrong = 0;
};

MapScore score_map(const std::vector<std::string>& reference, const std::vector<Lineage>& contigs) {
  Pangenome pangenome;
  for (const std::string& bases : reference) pangenome.push_back({"r" + std::to_string(pangenome.size()), bases, true});
  for (const Lineage& contig : contigs) pangenome.push_back({"h" + std::to_string(pangenome.size()), bases_of(contig)});
  const BuiltIndex built(pangenome, {});
  const Index& index = built.index();
  MapScore score;
  for (u64 contig = 0; contig < contigs.size(); ++contig) {
    u64 start = index.catalog.fragment(reference.size() + contig).start;
    for (const Descendant& one : contigs[contig]) {
      const ReferenceMap::Stretch stretch = index.map.stretch_from({start++});
      score.inherited += one.sequence == Descendant::kNovel ? 0 : 1;
      if (stretch.target == ReferenceMap::kUnmapped || !stretch.is_sure) continue;
      const Place place = index.catalog.reference_place(stretch.target, 1, stretch.target);
      const bool is_near = std::abs(static_cast<i64>(place.offset - one.offset)) <= 8;
      ++(place.sequence == one.sequence && (place.reverse != 0) == one.is_reverse && is_near ? score.right
                                                                                             : score.wrong);
    }
  }
  return score;
}

/// Two chromosomes. The first ends with three tandem copies that are 99% the same, and a flank.
struct Ancestor {
  explicit Ancestor(u64 seed) : random(seed), unit(random.between(1500, 3000)) {
    const Lineage copy = lineage_of(random.letters(unit), 0);
    std::string first = random.letters(kArray);
    for (int i = 0; i < 3; ++i) first += bases_of(diverged(random, copy, 100));
    reference = {first + random.letters(4000), random.letters(12000)};
    one = diverged(random, lineage_of(reference[0], 0), 700);
    two = diverged(random, lineage_of(reference[1], 1), 700);
  }

  static constexpr u64 kArray = 24000;
  Random random;
  u64 unit;
  std::vector<std::string> reference;
  Lineage one;
  Lineage two;
};

using Edit = std::function<std::vector<Lineage>(Ancestor&, u64 a, u64 b, u64 c)>;

/// Each takes three rising places on the first chromosome, at least 3,500 bases apart.
const std::vector<std::pair<const char*, Edit>>& edits() {
  using Contigs = std::vector<Lineage>;
  static const std::vector<std::pair<const char*, Edit>> all = {
      {"deletion",
       [](Ancestor& x, u64 a, u64 b, u64) { return Contigs{joined({slice(x.one, 0, a), slice(x.one, b)})}; }},
      {"insertion",
       [](Ancestor& x, u64 a, u64 b, u64) {
         return Contigs{
             joined({slice(x.one, 0, a), lineage_of(x.random.letters(b - a), Descendant::kNovel), slice(x.one, a)})};
       }},
      {"duplication",
       [](Ancestor& x, u64 a, u64 b, u64) { return Contigs{joined({slice(x.one, 0, b), slice(x.one, a)})}; }},
      {"lost copy",
       [](Ancestor& x, u64, u64, u64) {
         return Contigs{joined({slice(x.one, 0, Ancestor::kArray), slice(x.one, Ancestor::kArray + x.unit)})};
       }},
      {"gained copy",
       [](Ancestor& x, u64, u64, u64) {
         return Contigs{
             joined({slice(x.one, 0, Ancestor::kArray + 2 * x.unit), slice(x.one, Ancestor::kArray + x.unit)})};
       }},
      {"inversion",
       [](Ancestor& x, u64 a, u64 b, u64) {
         return Contigs{joined({slice(x.one, 0, a), inverted(slice(x.one, a, b)), slice(x.one, b)})};
       }},
      {"moved block",
       [](Ancestor& x, u64 a, u64 b, u64 c) {
         return Contigs{joined({slice(x.one, 0, a), slice(x.one, b, c), slice(x.one, a, b), slice(x.one, c)})};
       }},
      {"translocation",
       [](Ancestor& x, u64 a, u64 b, u64) {
         return Contigs{joined({slice(x.one, 0, b), slice(x.two, a)}), joined({slice(x.two, 0, a), slice(x.one, b)})};
       }},
      {"other origin",
       [](Ancestor& x, u64, u64 b, u64) { return Contigs{joined({slice(x.one, b), slice(x.one, 0, b)})}; }},
      {"fragments",
       [](Ancestor& x, u64, u64, u64) {
         Contigs contigs;
         for (u64 at = 0; at < x.one.size(); at += contigs.back().size()) {
           const Lineage contig = slice(x.one, at, at + x.random.between(700, 4000));
           contigs.push_back(x.random.one_in(2) ? contig : inverted(contig));
         }
         return contigs;
       }},
      {"diverged stretch", [](Ancestor& x, u64 a, u64 b, u64) {
         return Contigs{joined(
             {slice(x.one, 0, a), diverged(x.random, slice(x.one, a, b), x.random.between(5, 10)), slice(x.one, b)})};
       }}};
  return all;
}

TEST(Map, PutsEachBaseWhereItCameFrom) {
  for (u64 seed = 0; seed < case_count(66); ++seed) {
    const auto& [name, edit] = edits()[seed % edits().size()];
    Ancestor ancestor(seed);
    const u64 a = ancestor.random.between(3500, 6000);
    const u64 b = a + ancestor.random.between(3500, 6000);
    const MapScore score = score_map(ancestor.reference, edit(ancestor, a, b, b + ancestor.random.between(3500, 6000)));
    // Where a breakpoint lies between two copies, the bases up to their next difference fit either.
    // A gained copy that is as like the next one as its own may be left without a sure place.
    const double spared = name == std::string_view("gained copy") ? static_cast<double>(ancestor.unit) : 0;
    EXPECT_GT(score.right + spared, 0.97 * score.inherited) << name << ", seed " << seed;
    EXPECT_LT(score.wrong, 0.015 * score.inherited) << name << ", seed " << seed;
  }
}

TEST(Map, AMemberOfAFamilyThatIsAsFarFromEachOtherMemberIsNotSure) {
  for (u64 seed = 0; seed < case_count(10); ++seed) {
    Random random(seed);
    const Lineage gene = lineage_of(random.letters(8000), Descendant::kNovel);
    const auto member = [&] { return diverged(random, gene, 25); };
    const std::string reference =
        random.letters(10000) + bases_of(member()) + bases_of(member()) + random.letters(10000);
    const Lineage own = lineage_of(reference, 0);
    const MapScore score =
        score_map({reference}, {joined({slice(own, 0, 10000), member(), slice(own, own.size() - 10000)})});
    EXPECT_GT(score.right, 0.8 * score.inherited) << "seed " << seed;
    EXPECT_LT(score.wrong, 0.3 * 8000) << "seed " << seed;
  }
}

/// As the repeats beside the telomeres of yeast: each end has a member, and a strain's is as like the one as the other.
TEST(Map, AMemberOutOfOrderThatIsCloseToSeveralOthersIsNotSure) {
  for (u64 seed = 0; seed < case_count(10); ++seed) {
    Random random(seed);
    const Lineage gene = lineage_of(random.letters(6000), Descendant::kNovel);
    const auto member = [&] { return diverged(random, gene, 90); };
    const std::string reference = bases_of(member()) + random.letters(100000) + bases_of(member());
    const Lineage own = lineage_of(reference, 0);
    const MapScore score = score_map({reference}, {joined({slice(own, 30000, 80000), member()})});
    EXPECT_GT(score.right, 0.97 * score.inherited) << "seed " << seed;
    EXPECT_LT(score.wrong, 0.3 * 6000) << "seed " << seed;
  }
}

}  // namespace
}  // namespace tseed::test
