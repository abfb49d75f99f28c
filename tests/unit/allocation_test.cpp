#include <gtest/gtest.h>

#include <atomic>
#include <cstdlib>

#include "tests/unit/built_index.hpp"

namespace {
std::atomic<std::size_t> allocations{0};
}  // namespace

// This program counts its allocations, which is why it stands apart from the other tests.
[[gnu::noinline]] void* operator new(std::size_t bytes) {
  ++allocations;
  if (void* memory = std::malloc(bytes)) return memory;
  throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*bytes*/) noexcept { std::free(memory); }

namespace tseed::test {
namespace {

TEST(Workspace, AllocatesNothingOnceWarm) {
  Random random(5);
  const Pangenome pangenome = random_pangenome(random);
  const BuiltIndex built(pangenome, {});
  const std::vector<std::string> texts = random_reads(random, pangenome, 500);
  std::vector<Read> reads;
  reads.reserve(texts.size());
  for (const std::string& text : texts) reads.push_back({text.data(), text.size()});
  const SearchOptions options{.max_positions = 5, .loci = true, .genomes = true, .reseed = true};

  Workspace workspace(built.index());
  const std::size_t when_cold = allocations;
  const u64 seeds = workspace.search(reads, options).seeds.items.size();
  workspace.chaining().chain(reads, {});
  const std::size_t when_warm = allocations;
  u64 seeds_alone = 0;
  for (const Read& read : reads) seeds_alone += workspace.search({&read, 1}, options).seeds.items.size();
  EXPECT_EQ(allocations, when_warm);
  workspace.search(reads, options);
  EXPECT_EQ(allocations, when_warm);
  workspace.chaining().chain(reads, {});
  EXPECT_EQ(allocations, when_warm);
  EXPECT_GT(when_warm, when_cold);
  EXPECT_EQ(seeds_alone, seeds);
}

}  // namespace
}  // namespace tseed::test
