#pragma once

#include "core/index/run_table.hpp"
#include "core/support/dispatch.hpp"

namespace tseed {

/// One step each for many searches, in columns, so that their accesses overlap and vectors can take eight at a time.
/// Fill the first columns, call aim() and then step(), best with other work in between, and read the last columns.
struct StepBatch {
  static constexpr u32 kMost = 256;
  static constexpr u32 kPerVector = 8;
  /// With room for a vector that starts at any item.
  template <class T>
  struct alignas(64) Column : std::array<T, kMost + kPerVector> {};

  /// One for each search.
  using Bits = std::array<u8, kMost / 8>;

  /// Where the guesses for one end of the intervals are kept.
  struct Guesses {
    Column<const RunBlock*> blocks;
    /// A span's number above 16 bits of offset.
    Column<u64> places;
    Column<u64> span_ranks;
  };

  /// The blocks that one end's guesses may lead to. The AVX2 form asks for them a second time just before the step:
  /// on Zen 5 many of its first burst do not arrive, and asking for a line that has come costs little.
  struct Lines {
    /// Two for each search, and room for a vector.
    std::array<const void*, 2 * kMost + kPerVector> addresses;
    u32 count = 0;

    void fetch() const {
#pragma GCC unroll 4
      for (const void* address : std::span(addresses).first(count)) prefetch(address);
    }
  };

  explicit StepBatch(const RunTable& table, Kernels chosen = chosen_kernels()) : runs(table), kernels(chosen) {}

  void set(u32 i, Interval rows, u64 base) {
    begins[i] = rows.begin;
    ends[i] = rows.end;
    bases[i] = base << kBaseShift;
  }
  [[nodiscard]] Interval rows(u32 i) const { return {begins[i], ends[i]}; }
  [[nodiscard]] u32 base(u32 i) const { return bases[i] >> kBaseShift; }
  void aim(u32 size);
  void step(bool finds_tops);
  [[nodiscard]] Interval result(u32 i) const { return {next_begins[i], next_ends[i]}; }
  /// Whether the top row has the base for its letter, if that was asked for.
  [[nodiscard]] bool keeps_top(u32 i) const { return ((kept_tops[i / 8] >> (i % 8)) & 1) != 0; }

  static constexpr u32 kBaseShift = 62;
  Column<u64> begins;
  Column<u64> ends;
  /// In the highest two bits. The others are the caller's.
  Column<u64> bases;

  RunTable runs;
  Kernels kernels;
  u32 count = 0;
  Guesses for_begins;
  Guesses for_ends;
  Lines lines;

  Column<u64> next_begins;
  Column<u64> next_ends;
  Bits kept_tops;

  // The vector forms move a guess that is short on by one block, and leave the searches with a guess that is still
  // wrong to step_again().
  void aim_by_avx2();
  void step_by_avx2(bool finds_tops);
  void aim_by_avx512();
  void step_by_avx512(bool finds_tops);
  void step_again(const Bits& wrong, bool finds_tops);
};

}  // namespace tseed
