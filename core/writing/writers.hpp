#pragma once

#include <functional>

#include "core/index/samples.hpp"
#include "core/index/tunnel_layout.hpp"
#include "core/support/workers.hpp"
#include "core/writing/index_image.hpp"

namespace tseed {

// The layout of the current format, written in one place for the builder and for the migration of older files.
// Each call adds sections to the image, from the parameters and the sections of the calls above it.

/// Gives the same items in the same order each time that it is called, so a writer can count before it stores.
template <class... Item>
using Replay = std::function<void(const std::function<void(Item...)>&)>;

/// The same in parts, by their numbers, which threads can take at once.
template <class... Item>
using ReplayPart = std::function<void(u64, const std::function<void(Item...)>&)>;

u64 minimizer_slot_count(const Parameters& parameters);
/// Needs the catalog and the packed reference.
void write_minimizers(IndexImage& image, const Workers& workers);

/// From each run's letter and number of rows. A row that is to have a sample must start one. Part i has the rows of
/// `spans_per_part` spans, from i times as many on.
void write_run_table(const ReplayPart<u32, u64>& runs, u64 spans_per_part, IndexImage& image, const Workers& workers);

/// From the rows that have a sample, in any order, with their positions: some that start runs, and all whose letter
/// is a separator.
void write_samples(const ReplayPart<u64, TextPos>& samples, u64 parts, IndexImage& image, const Workers& workers);

/// From the start of each stretch of T, in order, and what phi adds in it, or 0 where that is left out.
void write_phi(const Replay<u64, u64>& stretches, IndexImage& image);

void write_kmer_table(IndexImage& image, const Workers& workers);

struct DugMark {
  Mark mark;
  /// The first row that the marks of its distance and letter reach as they leave.
  u64 side_exit = 0;
};

/// A node as it is found, with `exit` as a row of the BWT.
struct DugNode {
  Node node;
  u64 top = 0;
};

/// From each node with its marks and narrowings. The few that would widen the fields of all are closed.
void write_tunnels(const Replay<const DugNode&, std::span<const DugMark>>& nodes, IndexImage& image);

/// Rows of T's forward strand that walks can start from.
struct WalkStarts {
  /// Of each fragment's last base.
  PackedVector fragment_ends;
  /// Enough more to share out even one long fragment. Their positions rise.
  std::vector<LocatedRow> inner;
};
/// Needs the samples.
WalkStarts find_walk_starts(const Sections& sections, const Workers& workers);
/// Walks all of T's forward strand. Needs the tunnels, and no longer the samples.
void write_text_rows(const WalkStarts& starts, IndexImage& image, const Workers& workers);

}  // namespace tseed
