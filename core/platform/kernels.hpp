#pragma once

#include <algorithm>
#include <array>
#include <cstdlib>
#include <optional>
#include <string_view>

namespace tseed {

/// Which form of each kernel to run. They all give the same results. A kernel that lacks a form runs the one before.
enum class Kernels {
  /// The twins that tests compare the others with.
  kPlain,
  /// The compiler's own vectors of 16 bytes, which become SSE2 or NEON.
  kPortable,
  kAvx2,
  /// That of Intel's Ice Lake and AMD's Zen 4.
  kAvx512,
};

inline constexpr const char* kKernelsVariable = "TUNNELSEED_KERNELS";
inline constexpr std::array<std::string_view, 4> kKernelNames = {"plain", "portable", "avx2", "avx512"};

inline std::string_view name_of(Kernels kernels) { return kKernelNames[static_cast<std::size_t>(kernels)]; }

/// This processor runs these, and all before them.
inline Kernels fastest_kernels() {
#ifdef __x86_64__
  // A processor with these has the others that TSEED_AVX2 and TSEED_AVX512 name.
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2")) return Kernels::kPortable;
  const bool has_avx512 = __builtin_cpu_supports("avx512vbmi2") && __builtin_cpu_supports("gfni") &&
                          __builtin_cpu_supports("avx512vpopcntdq");
  return has_avx512 ? Kernels::kAvx512 : Kernels::kAvx2;
#else
  return Kernels::kPortable;
#endif
}

/// Those that the environment names, or else the fastest. Nothing if it names any that this processor does not run.
inline std::optional<Kernels> requested_kernels() {
  static const std::optional<Kernels> requested = []() -> std::optional<Kernels> {
    const char* name = std::getenv(kKernelsVariable);  // NOLINT(concurrency-mt-unsafe)
    if (name == nullptr || *name == '\0') return fastest_kernels();
    const auto named = static_cast<Kernels>(std::ranges::find(kKernelNames, name) - kKernelNames.begin());
    return named <= fastest_kernels() ? std::optional(named) : std::nullopt;
  }();
  return requested;
}

/// The library refuses a bad request before it does any work.
inline Kernels chosen_kernels() { return requested_kernels().value_or(Kernels::kPlain); }

}  // namespace tseed
