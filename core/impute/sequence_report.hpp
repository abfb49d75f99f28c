#pragma once

#include "core/impute/imputation.hpp"
#include "core/impute/sample_mosaics.hpp"
#include "core/panel/text_reader.hpp"

namespace tseed {

/// What is told of one reference sequence.
struct SequenceReport {
  std::vector<SampleVariant> variants;
  std::vector<MosaicBlock> blocks;
  /// Of the bins that have reads; and the sum of their misfits.
  double known_bins = 0;
  double misfit = 0;
};

/// For some windows of a sequence, which hold all the bins of its regions. What lies outside those is left out.
SequenceReport report_sequence(const TextReader& text, const SampleEvidence& sample, std::span<const BinChoice> choices,
                               std::span<const SampleMosaics::Window> windows, std::span<const ReferenceRegion> regions,
                               const Workers& workers);

}  // namespace tseed
