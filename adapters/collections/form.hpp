#pragma once

#include "adapters/streams/input_file.hpp"

namespace tseed::app {

enum class Form {
  kSequences,
  kVariants,
  kGraph,
  kArchive,
  /// Alone, such a file is still read as sequences, which says what is wrong with it. In an archive it is skipped.
  kOther
};

/// By the file's first bytes, which stay to be read.
Form form_of(InputFile& input);

}  // namespace tseed::app
