#include <gtest/gtest.h>

#include <random>
#include <set>

#include "adapters/aligner/waiting_mates.hpp"

namespace tseed::app {
namespace {

std::string whole_text(const InputRead& read) {
  return std::to_string(read.flags) + " " + std::string(read.name) + " " + std::string(read.bases) + " " +
         std::string(read.qualities) + " " + std::string(read.tags);
}

/// Each pair and each lone read, as text.
std::multiset<std::string> molecules_of(std::span<const InputRead> reads, std::size_t most_bytes) {
  std::multiset<std::string> molecules;
  const auto add_pair = [&](const InputRead& one, const InputRead& other) {
    molecules.insert(std::min(whole_text(one), whole_text(other)) + "\n" +
                     std::max(whole_text(one), whole_text(other)));
  };
  WaitingMates waiting(most_bytes);
  for (const InputRead& read : reads) {
    if (const std::optional<HeldRead> mate = waiting.meet(read)) add_pair(*mate->read, read);
  }
  while (const std::optional<WaitingMates::Leaver> leaver = waiting.next_leaver()) {
    if (leaver->mate) {
      add_pair(*leaver->read.read, *leaver->mate->read);
    } else {
      molecules.insert(whole_text(*leaver->read.read));
    }
  }
  return molecules;
}

TEST(WaitingMates, MeetHoweverLittleMemoryTheyHave) {
  constexpr std::size_t kNames = 600;
  constexpr std::size_t kOfOneName = 30;
  std::mt19937 random(1);
  std::vector<std::string> names(kNames);
  std::vector<InputRead> reads(kOfOneName, {"same", "ACGT", "", "", BAM_FREAD1});
  for (std::size_t number = 0; number < kNames; ++number) {
    const std::string_view name = names[number] = "r" + std::to_string(number);
    if (number % 7 != 0) reads.push_back({name, name.substr(1), name, "\tXY:i:1", BAM_FREAD1 | BAM_FQCFAIL});
    if (number % 7 != 1) reads.push_back({name, "TT", "", "", BAM_FREAD2});
  }
  std::ranges::shuffle(reads, random);
  const std::multiset<std::string> in_memory = molecules_of(reads, WaitingMates::kUsualBytes);
  EXPECT_EQ(in_memory.size(), kNames + kOfOneName);
  for (const std::size_t most_bytes : {0, 2000, 20000}) EXPECT_EQ(molecules_of(reads, most_bytes), in_memory);
}

}  // namespace
}  // namespace tseed::app
