/* What the C tests share. */
#pragma once

#include <stdio.h>
#include <tunnelseed.h>

static int failures = 0;

static inline void check(int holds, const char* text, int line) {
  if (holds) return;
  fprintf(stderr, "line %d: %s does not hold (last error: %s)\n", line, text, tseed_last_error());
  ++failures;
}
#define CHECK(condition) check(condition, #condition, __LINE__)
