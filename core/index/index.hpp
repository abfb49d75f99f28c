#pragma once

#include "core/index/catalog.hpp"
#include "core/index/kmer_filter.hpp"
#include "core/index/kmer_table.hpp"
#include "core/index/locus_breaks.hpp"
#include "core/index/minimizer_table.hpp"
#include "core/index/reference_map.hpp"
#include "core/index/reference_notes.hpp"
#include "core/index/run_table.hpp"
#include "core/index/samples.hpp"
#include "core/index/tunnels.hpp"

namespace tseed {

/// The structures that spell T.
struct TextStructures {
  explicit TextStructures(const Sections& sections)
      : catalog(sections), runs(sections), tunnels(sections), map(sections) {}

  Catalog catalog;
  RunTable runs;
  Tunnels tunnels;
  ReferenceMap map;
};

/// Every structure that searches use, as read-only views of sections that must outlive it.
/// Construction checks that the sections' sizes agree, and reads none of their contents.
struct Index : TextStructures {
  explicit Index(const Sections& sections)
      : TextStructures(sections),
        parameters(sections.parameters),
        samples(sections, runs),
        kmers(sections),
        presence(sections.records<u64>(Section::kPresenceFilter), parameters.filter_k),
        minimizers(sections[Section::kMinimizers], parameters),
        breaks(sections),
        notes(sections) {}

  Parameters parameters;
  Samples samples;
  KmerTable kmers;
  /// Holds every k-mer of T.
  KmerFilter presence;
  MinimizerTable minimizers;
  LocusBreaks breaks;
  ReferenceNotes notes;
};

}  // namespace tseed
