#pragma once

#include <tunnelseed_align.h>

#include <string_view>

#include "core/query/aligning.hpp"

namespace tseed {

/// Throws unless there is one.
tseed_align_options preset_named(std::string_view name);

/// Throws unless they are all within their limits.
AlignOptions to_core(const tseed_align_options& options);

}  // namespace tseed
