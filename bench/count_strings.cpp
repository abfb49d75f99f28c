// Counts strings in FASTA with no index, as a check on one.
//
// usage: count_strings STRINGS < FASTA
// STRINGS has one to a line, each of at least 19 bases in upper case. Their counts are printed in that order.
#include <cstdint>
#include <fstream>
#include <iostream>
#include <string>
#include <unordered_map>
#include <vector>

namespace {

constexpr std::size_t kKeyBases = 19;
constexpr unsigned kFilterBits = 24;

/// Of the last kKeyBases letters. Any other letter passes for some base, which the comparison then rules out.
std::uint64_t rolled(std::uint64_t key, char letter) {
  return ((key << 2) | ((letter >> 1) & 3)) & ((std::uint64_t{1} << (2 * kKeyBases)) - 1);
}

class Counter {
 public:
  void add(const std::string& string) {
    std::uint64_t key = 0;
    for (const char letter : string.substr(0, kKeyBases)) key = rolled(key, letter);
    may_start_[slot_of(key)] = true;
    by_key_[key].push_back(strings_.size());
    strings_.push_back({string, 0});
  }

  void scan(std::string_view bases) {
    std::uint64_t key = 0;
    for (std::size_t end = 1; end <= bases.size(); ++end) {
      key = rolled(key, bases[end - 1]);
      if (end < kKeyBases || !may_start_[slot_of(key)] || !by_key_.contains(key)) continue;
      for (const std::size_t number : by_key_[key])
        strings_[number].count += bases.substr(end - kKeyBases).starts_with(strings_[number].bases) ? 1 : 0;
    }
  }

  void print() const {
    for (const Counted& string : strings_) std::cout << string.count << '\n';
  }

 private:
  struct Counted {
    std::string bases;
    std::uint64_t count;
  };

  static std::uint64_t slot_of(std::uint64_t key) { return key * 0x9E3779B97F4A7C15 >> (64 - kFilterBits); }

  std::vector<Counted> strings_;
  std::vector<bool> may_start_ = std::vector<bool>(std::size_t{1} << kFilterBits);
  std::unordered_map<std::uint64_t, std::vector<std::size_t>> by_key_;
};

}  // namespace

int main(int count, char** arguments) {
  std::ifstream strings(count == 2 ? arguments[1] : "");
  if (!strings) {
    std::cerr << "usage: count_strings STRINGS < FASTA\n";
    return 2;
  }
  std::ios::sync_with_stdio(false);
  Counter counter;
  for (std::string line; std::getline(strings, line);) counter.add(line);
  std::string bases;
  for (std::string line; std::getline(std::cin, line);) {
    if (line.starts_with('>')) {
      counter.scan(bases);
      bases.clear();
    } else {
      bases += line;
    }
  }
  counter.scan(bases);
  counter.print();
  return 0;
}
