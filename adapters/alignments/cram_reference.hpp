#pragma once

#include <htslib/sam.h>

#include <string>

namespace tseed::app {

// Left alone, htslib 1.16 fetches a CRAM's reference from a public server, or from a URL in the file's header.
// These keep it to the FASTA that the user gave, the user's own REF_PATH and REF_CACHE, and local files.

/// Call before any thread starts: it may change the environment.
void forbid_default_reference_server();

/// `fasta` may be empty.
void set_reference_for_reading(htsFile* cram, const std::string& fasta);

/// Without a reference that is known to be at hand, the CRAM is made to hold its own bases.
void set_reference_for_writing(htsFile* cram, sam_hdr_t* header, const std::string& fasta);

}  // namespace tseed::app
