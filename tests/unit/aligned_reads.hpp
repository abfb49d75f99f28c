#pragma once

#include "core/query/aligning.hpp"
#include "tests/unit/built_index.hpp"

namespace tseed::test {

struct TestRead {
  std::string bases;
  /// As in FASTQ. Empty for none.
  std::string qualities = {};
  bool is_first_mate = false;
};

inline const RecordResults& align_reads(Aligning& aligning, const std::vector<TestRead>& reads) {
  std::vector<Read> views;
  std::vector<ReadTraits> traits;
  for (const TestRead& read : reads) {
    views.push_back({read.bases.data(), read.bases.size()});
    traits.push_back({read.qualities.empty() ? nullptr : bytes_of(read.qualities).data(), 0, read.is_first_mate});
  }
  aligning.begin(views, traits);
  return aligning.finish();
}

inline std::string cigar_of(const Record& record) {
  std::string text;
  for (const u32 operation : std::span(record.cigar, record.cigar_length))
    text += std::to_string(operation >> 4) + "MIDNSHP=X"[operation & 15];
  return text;
}

inline std::string substituted(std::string bases, std::initializer_list<u64> places) {
  for (const u64 place : places) bases[place] = bases[place] == 'A' ? 'C' : 'A';
  return bases;
}

/// About one base in every `spacing`.
inline std::string with_substitutions(Random& random, std::string bases, u64 spacing) {
  for (char& base : bases) {
    if (!random.one_in(spacing)) continue;
    for (const char old = base; base == old;) base = random.letters(1)[0];
  }
  return bases;
}

/// Gives the bases a sequencer's qualities, and the errors that those promise.
inline TestRead sequenced(Random& random, const std::string& bases) {
  TestRead read;
  for (const char base : bases) {
    const int quality = random.one_in(40) ? 11 : random.one_in(12) ? 25 : 37;
    read.bases += with_substitutions(random, {base}, std::lround(from_decibels(quality)));
    read.qualities += static_cast<char>('!' + quality);
  }
  return read;
}

/// Appends the two ends of a fragment.
inline void add_pair(Random& random, const std::string& fragment, u64 length, std::vector<TestRead>& reads) {
  reads.push_back(sequenced(random, fragment.substr(0, length)));
  reads.back().is_first_mate = true;
  reads.push_back(sequenced(random, reverse_complemented(fragment).substr(0, length)));
}

}  // namespace tseed::test
