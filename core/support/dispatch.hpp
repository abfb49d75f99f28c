#pragma once

#include <cstdlib>

/// For a hot loop: inlines all that it calls, and on x86-64 compiles it a second time with BMI2, whose shifts take one
/// instruction. The loader picks the copy that the processor can run. Both copies are the same source.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__) && \
    !defined(__SANITIZE_ADDRESS__)
#define TSEED_HOT_LOOP [[gnu::flatten, gnu::target_clones("default", "arch=x86-64-v3")]]
#else
#define TSEED_HOT_LOOP
#endif

/// For a function that may be called only if best_vectors() is kAvx512: Intel's Ice Lake, AMD's Zen 4, and later.
#ifdef __x86_64__
#define TSEED_AVX512                                                                   \
  [[gnu::target(                                                                       \
      "avx512f,avx512bw,avx512cd,avx512dq,avx512vl,avx512vbmi,avx512vbmi2,avx512vnni," \
      "avx512vpopcntdq,gfni,bmi,bmi2,lzcnt,popcnt")]]
#endif

namespace tseed {

/// Which twin of a kernel to run.
enum class Vectors { kPlain, kAvx512 };

inline Vectors best_vectors() {
#ifdef TSEED_AVX512
  // Every processor with these has the others that TSEED_AVX512 names.
  if (__builtin_cpu_supports("avx512vbmi2") && __builtin_cpu_supports("gfni") &&
      __builtin_cpu_supports("avx512vpopcntdq")) {
    return Vectors::kAvx512;
  }
#endif
  return Vectors::kPlain;
}

}  // namespace tseed
