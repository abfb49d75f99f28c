#pragma once

#include <string>

#include "core/index/sections.hpp"
#include "core/indexing/runs/run_store.hpp"

namespace tseed {

/// What to prefer where the size of the index and the speed of searches conflict.
enum class Favour : u32 { kByReference, kSpeed, kSize };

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
  Favour favour = Favour::kByReference;
  /// The input is only counted, and no file is made.
  bool only_estimates = false;

  // The rest is outside the ABI. Tests set these to reach, with small inputs, what only large ones would.
  u64 position_bits = 0;
  u64 sample_spacing = 0;
  u64 context_length = 0;
  u64 break_gap = 0;
  /// One window in this many ends a phrase.
  u64 phrase_spacing = 64;
  /// One symbol in this many ends a phrase of a parse, unless the parse has at most `whole_parse` of them.
  u64 symbol_spacing = 8;
  u64 whole_parse = 1 << 12;
  /// More memory for one stage's buffers would save little time.
  u64 largest_buffer = u64{16} << 30;
  /// Phrase suffixes that agree for this long are ordered by the ranks of a sample.
  u64 long_phrase = 1024;
  /// A phrase with more places than this is crowded. At 255, none is.
  u64 crowded_phrase = 32;
  /// So many items are sorted at a time, which a cache can hold.
  u64 bin_items = 1 << 17;
  /// Bases gathered before they are parsed and mapped.
  u64 batch_bases = u64{16} << 20;
  /// Sorts every suffix of the text in memory: the twin of prefix-free parsing.
  bool plain_suffix_sort = false;

  /// Throws unless the options are in range.
  void check() const;
  // What suits an input, where the options leave it open. None of it changes a seed.

  /// Fills in what follows from |R| and |T|. The other functions need that.
  void choose_for_lengths(Parameters& parameters) const;
  /// Fills in the rest. Needs the counts of rows and runs, and of T's distinct k-mers of kShortestContext bases.
  void choose_for_runs(u64 kmers, Parameters& parameters) const;

  [[nodiscard]] BreakThinning break_thinning(const Parameters& parameters) const;
  /// Of the presence filter, for each k-mer with its reverse complement.
  [[nodiscard]] u64 filter_bits(const Parameters& parameters) const;
  /// Phi is not stored for a stretch of at most this many positions. Needs the counts of rows and runs.
  [[nodiscard]] u64 short_phi_stretch(const Parameters& parameters) const;
};

}  // namespace tseed
