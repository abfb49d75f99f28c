#pragma once

#include "core/index/anchors.hpp"
#include "core/index/catalog.hpp"
#include "core/index/kmer_filter.hpp"
#include "core/index/kmer_table.hpp"
#include "core/index/locus_breaks.hpp"
#include "core/index/reference_map.hpp"
#include "core/index/run_table.hpp"
#include "core/index/samples.hpp"
#include "core/index/tunnels.hpp"

namespace tseed {

/// Every structure of an index, as read-only views of sections that must outlive it.
/// Construction checks that the sections' sizes agree, and reads none of their contents.
struct Index {
  explicit Index(const Sections& sections)
      : parameters(sections.parameters),
        catalog(sections),
        runs(sections),
        samples(sections, runs),
        kmers(sections),
        presence(sections.records<u64>(Section::kPresenceFilter), parameters.filter_k),
        anchors(sections[Section::kAnchors], parameters.anchor_k, parameters.reference_length),
        tunnels(sections),
        map(sections),
        breaks(sections) {}

  Parameters parameters;
  Catalog catalog;
  RunTable runs;
  Samples samples;
  KmerTable kmers;
  /// Holds every k-mer of T.
  KmerFilter presence;
  Anchors anchors;
  Tunnels tunnels;
  ReferenceMap map;
  LocusBreaks breaks;
};

}  // namespace tseed
