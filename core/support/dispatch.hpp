#pragma once

#include "core/platform/kernels.hpp"

/// For a hot loop: inlines all that it calls, and on x86-64 compiles it a second time with BMI2, whose shifts take one
/// instruction. The loader picks the copy that the processor can run. Both copies are the same source.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__) && \
    !defined(__SANITIZE_ADDRESS__)
#define TSEED_HOT_LOOP [[gnu::flatten, gnu::target_clones("default", "arch=x86-64-v3")]]
#else
#define TSEED_HOT_LOOP
#endif

/// For functions that may be called only with those Kernels.
#ifdef __x86_64__
#define TSEED_AVX2 __attribute__((target("avx2,bmi,bmi2,lzcnt,popcnt")))
#define TSEED_AVX512                                                                   \
  [[gnu::target(                                                                       \
      "avx512f,avx512bw,avx512cd,avx512dq,avx512vl,avx512vbmi,avx512vbmi2,avx512vnni," \
      "avx512vpopcntdq,gfni,bmi,bmi2,lzcnt,popcnt")]]
#endif
