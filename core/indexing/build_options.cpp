#include "core/indexing/build_options.hpp"

#include "core/index/kmer_table.hpp"
#include "core/index/text.hpp"
#include "core/index/tunnels.hpp"
#include "core/writing/parameter_choice.hpp"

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

void BuildOptions::choose_parameters(u64 contexts, Parameters& parameters) const {
  const auto given_or = [](u64 given, u64 fallback) { return given != 0 ? given : fallback; };
  parameters.tunnel_length = given_or(tunnel_length, round_up(kUsualTunnelLength, given_or(stride, 1)));
  parameters.stride = given_or(stride, parameters.tunnel_length);
  // One entrance in 256 then has a copy by chance. Such copies cost marks, and deeper entrances cost steps.
  parameters.depth = given_or(depth, saturating_k(parameters.reference_length) + 4);
  parameters.copies = given_or(copies, kUsualCopies);
  parameters.table_k = given_or(table_k, choose_table_k(parameters));
  // A shorter k-mer rules out more windows, as long as it is rarely present by chance.
  parameters.filter_k = std::min<u64>(saturating_k(contexts * 64), kContextLength);
  parameters.position_bits = given_or(position_bits, bits_for(parameters.text_length));
  parameters.sample_spacing = given_or(sample_spacing, choose_sample_spacing(parameters));
}

}  // namespace tseed
