#include "core/indexing/build_options.hpp"

#include "core/index/kmer_table.hpp"
#include "core/index/locus_breaks.hpp"
#include "core/index/text.hpp"
#include "core/index/tunnels.hpp"
#include "core/indexing/runs/run_writer.hpp"
#include "core/writing/parameter_choice.hpp"

namespace tseed {
namespace {

/// What differs between an index that favours speed and one that favours size. docs/sizing.md has what each gains.
struct Leaning {
  u64 tunnel_length;
  u64 copies;
  u64 minimizer_spacing;
  u64 filter_bits;
  u64 least_sample_spacing;
  u64 least_break_gap;
  u64 break_burst;
};
constexpr Leaning kForSpeed{16, 4, 1, 7, 12, 1, 3};
constexpr Leaning kForSize{64, 2, 16, 4, 24, BreakThinning::kSparseGap, 0};
/// Of both strands. Below it, an index for speed is under half a gigabyte.
constexpr u64 kLargeReference = 64'000'000;

const Leaning& leaning_of(const BuildOptions& options, const Parameters& parameters) {
  const bool favours_size = options.favour == Favour::kByReference ? parameters.reference_length >= kLargeReference
                                                                   : options.favour == Favour::kSize;
  return favours_size ? kForSize : kForSpeed;
}

u64 given_or(u64 given, u64 fallback) { return given != 0 ? given : fallback; }

constexpr u64 kMostCopies = 64;

void require_at_most(const char* name, u64 value, u64 most) {
  if (value <= most) return;
  throw Error(Fault::kArgument,
              std::string(name) + " is " + std::to_string(value) + ", but can be at most " + std::to_string(most));
}

}  // namespace

void BuildOptions::check() const {
  require_at_most("the tunnel length", tunnel_length, Tunnels::kLongest);
  require_at_most("the stride", stride, Tunnels::kLongest);
  require_at_most("the depth", depth, Tunnels::kLongest);
  require_at_most("the number of copies", copies, kMostCopies);
  require_at_most("the k-mer table's k", table_k, KmerTable::kLargestK);
  if (stride != 0 && tunnel_length % stride != 0) {
    throw Error(Fault::kArgument, "the stride (" + std::to_string(stride) + ") must divide the tunnel length (" +
                                      std::to_string(tunnel_length) + ")");
  }
}

void BuildOptions::choose_for_lengths(Parameters& parameters) const {
  const Leaning& leaning = leaning_of(*this, parameters);
  const u64 chance_length = saturating_k(parameters.reference_length);
  parameters.tunnel_length =
      given_or(tunnel_length, std::min(round_up(leaning.tunnel_length, given_or(stride, 1)),
                                       Tunnels::kLongest / given_or(stride, 1) * given_or(stride, 1)));
  parameters.stride = given_or(stride, parameters.tunnel_length);
  // One entrance in 256 then has a copy by chance. Such copies cost marks, and deeper entrances cost steps.
  parameters.depth = given_or(depth, chance_length + 4);
  parameters.copies = given_or(copies, leaning.copies);
  parameters.minimizer_k = choose_minimizer_k(parameters.reference_length);
  parameters.minimizer_spacing = leaning.minimizer_spacing;
  parameters.position_bits = given_or(position_bits, bits_for(parameters.text_length));
  // One context in 16,000 then recurs by chance, and costs a break and a search for rivals.
  parameters.context_length =
      given_or(context_length, std::clamp<u64>(chance_length + 7, kShortestContext, kLongestContext));
  parameters.reach_bits = LocusBreaks::kReachBits;
}

void BuildOptions::choose_for_runs(u64 kmers, Parameters& parameters) const {
  parameters.table_k = given_or(table_k, choose_table_k(parameters));
  // A shorter k-mer rules out more windows, as long as it is rarely present by chance. One that is longer than the
  // usual window would rule out none.
  parameters.filter_k = std::min<u64>(saturating_k(kmers * 64), kShortestContext);
  parameters.sample_spacing = given_or(
      sample_spacing, std::max(short_phi_stretch(parameters), leaning_of(*this, parameters).least_sample_spacing));
}

/// A locus has about a row for each haplotype. So a gap of half as many hides few breaks, unless copies interleave,
/// and bounds the stored ones by the reference.
BreakThinning BuildOptions::break_thinning(const Parameters& parameters) const {
  constexpr u64 kWidest = LocusBreaks::kLongestReach / RunWriter::kCrowdedGaps;
  const u64 haplotypes = parameters.text_length / parameters.reference_length;
  const Leaning& leaning = leaning_of(*this, parameters);
  return {given_or(break_gap, std::clamp(haplotypes / 2, leaning.least_break_gap, kWidest)), leaning.break_burst};
}

u64 BuildOptions::filter_bits(const Parameters& parameters) const { return leaning_of(*this, parameters).filter_bits; }

/// The longer the runs, the fewer rows lie in the stretches where phi must walk to a sample.
u64 BuildOptions::short_phi_stretch(const Parameters& parameters) const {
  return given_or(sample_spacing, std::clamp<u64>(parameters.rows() / parameters.bwt_runs / 8, 8, 32));
}

}  // namespace tseed
