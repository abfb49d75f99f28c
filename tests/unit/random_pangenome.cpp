#include "tests/unit/random_pangenome.hpp"
#include "core/index/text.hpp"

#include <algorithm>

namespace tseed::test {
namespace {

std::string random_part(Random& random, std::string_view bases, u64 longest) {
  const u64 length = random.between(0, std::min<u64>(longest, bases.size()));
  u64 start = random.between(0, bases.size() - length);
  if (random.one_in(4)) start = random.one_in(2) ? 0 : bases.size() - length;
  return std::string(bases.substr(start, length));
}

std::string random_reference(Random& random) {
  std::string bases = random.letters(random.between(1, 300));
  for (u64 parts = random.between(0, 6); parts > 0; --parts) {
    switch (random.between(0, 6)) {
      case 0: bases += mutated(random, random_part(random, bases, 200), 60); break;
      case 1: bases += reverse_complemented(bases.substr(bases.size() - std::min<u64>(bases.size(), 40))); break;
      case 2: bases += std::string(random.between(1, 30), 'N'); break;
      case 3: {
        const std::string unit = random.letters(random.between(1, 5));
        for (u64 copies = random.between(5, 60); copies > 0; --copies) bases += unit;
        break;
      }
      default: bases += random.letters(random.between(1, 300));
    }
  }
  return bases;
}

std::string rearranged(Random& random, std::string bases) {
  const u64 at = random.between(0, bases.size());
  const u64 length = std::min(random.between(0, 150), bases.size() - at);
  if (random.one_in(4)) bases.replace(at, length, reverse_complemented(bases.substr(at, length)));
  if (random.one_in(4)) bases.insert(at, random.letters(length));
  if (random.one_in(6)) bases.insert(at, 1, 'N');
  return random.one_in(4) ? reverse_complemented(bases) : bases;
}

}  // namespace

std::string Random::letters(u64 length, std::string_view alphabet) {
  std::string text(length, ' ');
  for (char& letter : text) letter = alphabet[between(0, alphabet.size() - 1)];
  return text;
}

std::string reverse_complemented(std::string_view bases) {
  constexpr std::string_view kBases = "ACGT";
  std::string other(bases.rbegin(), bases.rend());
  for (char& letter : other) letter = kBases.find(letter) < 4 ? kBases[3 - kBases.find(letter)] : letter;
  return other;
}

std::string mutated(Random& random, std::string_view bases, u64 spacing) {
  std::string result;
  for (u64 at = 0; at < bases.size(); ++at) {
    if (!random.one_in(spacing)) {
      result += bases[at];
    } else if (random.one_in(4)) {
      at += random.between(0, 3);
      result += random.letters(random.between(0, 4));
    } else {
      result += random.letters(1);
    }
  }
  return result;
}

Pangenome random_pangenome(Random& random) {
  Pangenome pangenome;
  for (u64 count = random.between(1, 3); count > 0; --count) {
    pangenome.push_back({"ref" + std::to_string(pangenome.size()), random_reference(random), true});
  }
  const u64 spacing = random.pick<u64>({15, 60, 200});
  for (u64 count = random.one_in(6) ? 0 : random.between(1, 10); count > 0; --count) {
    const std::string bases = rearranged(random, mutated(random, random.pick(pangenome).bases, spacing));
    pangenome.push_back({"hap" + std::to_string(pangenome.size()), bases, false});
  }
  return pangenome;
}

std::vector<std::string> random_reads(Random& random, const Pangenome& pangenome, u64 count) {
  std::vector<std::string> reads(count);
  for (std::string& read : reads) {
    for (u64 parts = random.one_in(4) ? 3 : 1; parts > 0; --parts) {
      read += random_part(random, random.pick(pangenome).bases, random.one_in(8) ? 700 : 160);
      if (random.one_in(4)) read += random.letters(random.between(1, 25), random.one_in(2) ? "ACGT" : "AAAAAN");
    }
    read = mutated(random, read, random.pick<u64>({20, 100, 10000}));
    if (random.one_in(2)) read = reverse_complemented(read);
  }
  return reads;
}

BuildOptions random_options(Random& random) {
  BuildOptions options;
  if (random.one_in(5)) return options;
  if (random.one_in(3)) {
    options.tunnel_length = options.depth = random.pick<u64>({1, 2, 8, 16, 31, 32, 33, 64});
    options.stride = options.copies = 1;
  } else {
    options.stride = random.between(1, 16);
    options.tunnel_length = options.stride * random.between(1, 4);
    options.depth = random.between(1, 20);
    options.copies = random.pick<u64>({1, 2, 8, 64});
  }
  options.table_k = random.between(0, 6);
  options.position_bits = random.pick<u64>({0, 0, 33, 41, 48});
  options.sample_spacing = random.between(1, 12);
  options.phrase_spacing = random.pick<u64>({2, 8, 64});
  options.symbol_spacing = random.pick<u64>({2, 3, 8});
  options.whole_parse = random.pick<u64>({4, 40, 1 << 20});
  options.largest_buffer = random.pick<u64>({1, 3000, 1 << 30});
  options.long_phrase = random.pick<u64>({4, 32, 1024});
  options.favour = random.one_in(3) ? Favour::kSize : Favour::kSpeed;
  options.context_length = random.pick<u64>({0, 0, 21, kLongestContext});
  options.break_gap = random.pick<u64>({0, 1, 3, 50});
  options.crowded_phrase = random.pick<u64>({1, 3, 255});
  options.bin_items = random.pick<u64>({7, 300, 1 << 17});
  options.batch_bases = random.pick<u64>({1, 1000, 1 << 20});
  return options;
}

}  // namespace tseed::test
