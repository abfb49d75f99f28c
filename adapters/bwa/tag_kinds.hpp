#pragma once

#include <algorithm>
#include <array>
#include <string_view>

namespace tseed::app {

/// Takes a tag's name and its SAM type. Local names mean different things to different programs, so those go by type
/// too: XM:i counts mismatches, but XM:Z is a barcode.
inline bool describes_alignment(std::string_view name_and_type) {
  using namespace std::string_view_literals;
  constexpr std::array kNames = {
      // The SAM specification's.
      "AM"sv, "AS"sv, "BQ"sv, "CC"sv, "CG"sv, "CM"sv, "CP"sv, "H0"sv, "H1"sv, "H2"sv, "HI"sv, "IH"sv, "MC"sv, "MD"sv,
      "MQ"sv, "NH"sv, "NM"sv, "PG"sv, "PQ"sv, "SA"sv, "SM"sv, "TS"sv, "UQ"sv,
      // Those of bwa, Bowtie 2, minimap2 and samtools fixmate.
      "XAZ"sv, "XS"sv, "X0i"sv, "X1i"sv, "XGi"sv, "XMi"sv, "XNi"sv, "XOi"sv, "XTA"sv, "paf"sv, "YSi"sv, "YTZ"sv,
      "cmi"sv, "csZ"sv, "def"sv, "dvf"sv, "msi"sv, "nni"sv, "rli"sv, "s1i"sv, "s2i"sv, "tpA"sv, "tsA"sv, "zdi"sv,
      "ctZ"sv,
      // Our own, which are on SEQ as it was stored.
      "zsB"sv, "zeB"sv, "znB"sv, "zci"sv, "zrZ"sv, "zpZ"sv, "zqi"sv, "zhZ"sv};
  return std::any_of(kNames.begin(), kNames.end(),
                     [&](std::string_view name) { return name_and_type.starts_with(name); });
}

/// For a whole tag: whether it has a letter for each base, in the order of SEQ.
inline bool follows_strand(std::string_view tag) { return tag.starts_with("OQ:Z:") || tag.starts_with("U2:Z:"); }

/// Whether it would be wrong on a record that holds only some of the read's bases.
inline bool needs_whole_read(std::string_view tag) {
  const std::string_view name = tag.substr(0, 2);
  return follows_strand(tag) || name == "MM" || name == "ML" || name == "MN" || name == "Mm" || name == "Ml";
}

}  // namespace tseed::app
