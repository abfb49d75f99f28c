#include "core/indexing/parameter_choice.hpp"

#include "core/index/anchors.hpp"
#include "core/index/kmer_table.hpp"
#include "core/index/tunnels.hpp"

namespace tseed {
namespace {

constexpr u64 kUsualTunnelLength = 16;
constexpr u64 kUsualCopies = 4;
constexpr u64 kMostCopies = 64;

void require_at_most(const char* name, u64 value, u64 most) {
  if (value <= most) return;
  throw Error(Fault::kArgument,
              std::string(name) + " is " + std::to_string(value) + ", but can be at most " + std::to_string(most));
}

/// The least k with 4^k >= count: where a random k-mer stops being expected among `count` of them.
u64 saturating_k(u64 count) { return (bits_for(count - 1) + 1) / 2; }

u64 choose_run_length_bits(u64 rows, u64 runs) {
  // Eight times the mean length splits few runs. Longer fields would widen every stored key.
  u64 bits = std::clamp<u64>(bits_for(8 * (rows / runs)), 4, MoveTable::kMostLengthBits);
  while (bits_for(runs + (rows >> bits)) + 2 * bits + MoveTable::kLengthShift > 64) --bits;
  return bits;
}

}  // namespace

void check_options(const BuildOptions& options) {
  require_at_most("the tunnel length", options.tunnel_length, Tunnels::kLongest);
  require_at_most("the stride", options.stride, Tunnels::kLongest);
  require_at_most("the depth", options.depth, Tunnels::kLongest);
  require_at_most("the number of copies", options.copies, kMostCopies);
  require_at_most("the k-mer table's k", options.table_k, KmerTable::kLargestK);
  if (options.stride != 0 && options.tunnel_length % options.stride != 0) {
    throw Error(Fault::kArgument, "the stride (" + std::to_string(options.stride) +
                                      ") must divide the tunnel length (" + std::to_string(options.tunnel_length) +
                                      ")");
  }
}

u64 choose_anchor_k(u64 reference_length) {
  // An odd k-mer is never its own reverse complement, so it always tells the strand.
  return std::clamp<u64>((saturating_k(reference_length) + 3) | 1, 11, Anchors::kLargestK);
}

void choose_parameters(const BuildOptions& options, u64 contexts, Parameters& parameters) {
  const auto given_or = [](u64 given, u64 fallback) { return given != 0 ? given : fallback; };
  parameters.tunnel_length = given_or(options.tunnel_length, round_up(kUsualTunnelLength, given_or(options.stride, 1)));
  parameters.stride = given_or(options.stride, parameters.tunnel_length);
  // One entrance in 256 then has a copy by chance. Such copies cost marks, and deeper entrances cost steps.
  parameters.depth = given_or(options.depth, saturating_k(parameters.reference_length) + 4);
  parameters.copies = given_or(options.copies, kUsualCopies);
  // The largest table with at most one entry for every eight runs, which is a third of the move table's size.
  parameters.table_k =
      given_or(options.table_k, std::clamp<u64>((bits_for(parameters.bwt_runs / 8) - 1) / 2, 1, KmerTable::kLargestK));
  // A shorter k-mer rules out more windows, as long as it is rarely present by chance.
  parameters.filter_k = std::min<u64>(saturating_k(contexts * 64), kContextLength);
  parameters.run_length_bits =
      given_or(options.run_length_bits, choose_run_length_bits(parameters.rows(), parameters.bwt_runs));
  parameters.sample_spacing = options.sample_spacing;
}

}  // namespace tseed
