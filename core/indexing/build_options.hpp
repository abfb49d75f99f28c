#pragma once

#include <string>

#include "core/index/sections.hpp"

namespace tseed {

struct BuildOptions {
  u32 threads = 1;
  /// Empty for the directory of the index.
  std::string scratch_directory;
  /// Of the whole process. 0 for what is on offer.
  u64 max_memory = 0;

  /// 0 asks for a value that suits the input.
  u64 tunnel_length = 0;
  u64 stride = 0;
  u64 depth = 0;
  u64 copies = 0;
  u64 table_k = 0;

  // The rest is outside the ABI. Tests set these to reach, with small inputs, what only large ones would.
  u64 position_bits = 0;
  u64 sample_spacing = 0;
  /// One window in this many ends a phrase.
  u64 phrase_spacing = 64;
  /// One symbol in this many ends a phrase of a parse, unless the parse has at most `whole_parse` of them.
  u64 symbol_spacing = 8;
  u64 whole_parse = 1 << 18;
  /// More memory for one stage's buffers would save little time.
  u64 largest_buffer = u64{16} << 30;
  /// Phrase suffixes that agree for this long are ordered by a suffix sort instead of by comparison.
  u64 long_phrase = 1024;
  /// Bases gathered before they are parsed and mapped.
  u64 batch_bases = u64{16} << 20;
  /// Sorts every suffix of the text in memory: the twin of prefix-free parsing.
  bool plain_suffix_sort = false;

  /// Throws unless the options are in range.
  void check() const;
  /// Fills in what the options leave open. Needs the counts of rows and runs, and of distinct contexts.
  void choose_parameters(u64 contexts, Parameters& parameters) const;
};

}  // namespace tseed
