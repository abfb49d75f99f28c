#pragma once

#include "adapters/aligner/options.hpp"
#include "adapters/alignments/header.hpp"

namespace tseed::app {

/// For -R, and for -H, whose value is a line or a file of them. As in bwa, \t stands for a tab.
void take_read_group(const std::string& given, AlignCommand& options);
void take_header_lines(const std::string& given, AlignCommand& options);

/// Keeps the read groups, programs and comments of the inputs' headers. Throws for a reference that SAM cannot hold.
Header make_header(const AlignCommand& options, const tseed_index* index, std::span<sam_hdr_t* const> inputs,
                   const std::string& command_line);

}  // namespace tseed::app
