#pragma once

#include "core/indexing/parsing/dictionary.hpp"
#include "core/support/workers.hpp"

namespace tseed {

/// A text as a sequence of phrases.
struct Parse {
  Dictionary dictionary;
  std::vector<PhraseId> phrases;

  /// Adds a text that starts and ends with a separator. One window in about `spacing` is a trigger.
  void append(std::string_view text, u64 spacing, const Workers& workers);

  /// Completes T from its forward strand, and seals the dictionary.
  void append_reverse_strand();
};

}  // namespace tseed
