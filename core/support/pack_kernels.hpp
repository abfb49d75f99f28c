#pragma once

#include <span>

#include "core/support/bases.hpp"
#include "core/support/dispatch.hpp"

namespace tseed {

/// Packs letters into ceil(size / 32) words and returns whether every one was a base.
/// The two bits of any other letter, and the bits past the end, are zero. Reads nothing outside `letters`.
using PackKernel = bool (*)(std::span<const u8> letters, Encoding encoding, u64* words);

PackKernel pack_kernel(Kernels kernels = chosen_kernels());

}  // namespace tseed
