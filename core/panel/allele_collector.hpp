#pragma once

#include "core/panel/marker_chooser.hpp"
#include "core/panel/text_reader.hpp"
#include "core/panel/track_finder.hpp"

namespace tseed {

/// What the tracks have in some bins of one fragment.
struct CollectedAlleles {
  struct Span {
    /// Of k-mers, on T's forward strand.
    Range starts;
    u32 track;
    u32 first_bin;
  };

  /// For each bin, in the order of the first tracks that have them.
  std::vector<std::vector<SpelledAllele>> alleles;
  std::vector<Span> spans;
};

/// Needs the panel's bins and tracks. Writes those bins' items of `pieces`.
CollectedAlleles collect_alleles(const TextReader& text, const Panel& panel, std::span<const TrackCourse> courses,
                                 Range bins, std::span<u16> pieces);

}  // namespace tseed
