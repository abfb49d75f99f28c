#pragma once

#include <string>

#include "core/support/integers.hpp"

namespace tseed {

/// A bound on the resident memory of the whole process.
class MemoryBudget {
 public:
  /// For stacks, small buffers, and huge pages that are only partly used.
  static constexpr u64 kMargin = u64{12} << 20;

  /// With 0 the bound is what the machine, the container and the cluster job have left.
  MemoryBudget(u64 limit, u64 largest_buffer);

  [[nodiscard]] u64 limit() const { return limit_; }
  /// For files on a tmpfs, which take memory without being resident.
  void set_aside(u64 bytes) { set_aside_ = bytes; }
  /// What a stage may take for its buffers now.
  [[nodiscard]] u64 spare() const;
  /// Throws unless this many more bytes fit now.
  void require(u64 bytes) const;
  /// Throws, saying that the build needs a limit of `least`.
  [[noreturn]] void refuse(u64 least) const;

  /// Gives freed memory back first.
  static u64 resident_bytes();

 private:
  u64 limit_;
  u64 largest_buffer_;
  bool is_given_;
  u64 set_aside_ = 0;
};

/// What the process could grow to: the least of the machine's available memory and swap, what is left in its control
/// groups, and its Slurm job's allowance. The files are read from under `root`, which tests replace.
u64 memory_on_offer(const std::string& root, u64 resident_bytes);

/// Rounded up, with K, M or G for powers of 1,024.
std::string spell_bytes(u64 bytes);

}  // namespace tseed
