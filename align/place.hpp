#pragma once

#include <vector>

#include "align/support.hpp"
#include "posix/byte_vectors.hpp"

namespace tseed::align {

/// Where a read, or a part of it, may lie. Its `part` is the number of a place of the same read.
struct Place : tseed_chain {
  Place() : tseed_chain{}, odds{} {}
  Place(const tseed_chains& found, u64 chain)
      : tseed_chain(found.chains[chain]),
        odds(found.odds[chain]),
        anchors(list_of(found.anchors, found.first_anchor, chain)) {}

  [[nodiscard]] bool is_rival() const { return (flags & TSEED_CHAIN_RIVAL) != 0; }
  [[nodiscard]] bool is_off_reference() const { return (flags & TSEED_CHAIN_OFF_REFERENCE) != 0; }
  [[nodiscard]] i64 read_bases() const { return i64{read_end} - read_start; }
  [[nodiscard]] i64 read_bases_shared_with(const Place& other) const {
    return i64{std::min(read_end, other.read_end)} - std::max(read_start, other.read_start);
  }

  /// Sets the anchors, and the ranges that follow from them.
  void set_anchors(Anchors given, i64 read_length) {
    anchors = given;
    start = given.front().offset;
    end = end_of(given.back());
    read_start = reverse != 0 ? read_length - read_end_of(given.back()) : given.front().read_start;
    read_end = read_start + read_end_of(given.back()) - given.front().read_start;
  }

  /// The part of it that some of its anchors make, with their share of its scores.
  [[nodiscard]] Place piece(Anchors some, i64 read_length) const {
    Place cut = *this;
    cut.set_anchors(some, read_length);
    const auto share_of = [&](i64 whole) { return static_cast<std::int32_t>(whole * cut.read_bases() / read_bases()); };
    cut.odds.evidence = cut.score = share_of(score);
    cut.odds.known_gain = share_of(odds.known_gain);
    cut.rival_score = share_of(rival_score);
    cut.matches = share_of(matches);
    return cut;
  }

  tseed_odds odds;
  Anchors anchors;
};

/// Where a read's first base would lie: at it on the forward strand, and just after it on the reverse.
inline i64 five_prime_of(const tseed_chain& chain) {
  return chain.reverse != 0 ? static_cast<i64>(chain.end + chain.read_start)
                            : static_cast<i64>(chain.start) - chain.read_start;
}

/// A read while it is being placed.
struct Mate {
  void load(Codes read, const tseed_chains& found, u64 number) {
    bases = read;
    reversed.clear();
    places.clear();
    for (u64 chain = found.first_chain[number]; chain < found.first_chain[number + 1]; ++chain)
      places.emplace_back(found, chain);
    const auto on_haplotype = list_of(found.haplotype_places, found.first_haplotype_place, number);
    haplotype_place = on_haplotype.empty() ? nullptr : on_haplotype.data();
    start_over();
  }

  void add_part(const Place& place) {
    places.push_back(place);
    places.back().part = places.size() - 1;
  }

  /// Takes the places as they now are for those that were listed, and chooses the first.
  void start_over() {
    listed = places.size();
    chosen = 0;
    mapq = places.empty() ? 0 : places[0].mapq;
  }

  /// The reverse complement is made when it is first asked for.
  Codes strand(bool is_reverse) {
    if (is_reverse && reversed.empty()) {
      reversed.resize(bases.size());
      copy_reversed(bases.data(), bases.size(), reversed.data());
      change_bytes(reversed.data(), reversed.size(), reversed.data(),
                   [](ByteVector codes) { return codes ^ (reinterpret_cast<ByteVector>(codes != kNoBase) & 3); });
    }
    return is_reverse ? reversed : bases;
  }

  Codes bases;
  std::vector<u8> reversed;
  /// First those that the search library listed, and then those that were found near the mate.
  std::vector<Place> places;
  u64 listed = 0;
  /// It lies in sequence that the reference lacks, at this place on a haplotype.
  const tseed_place* haplotype_place = nullptr;

  /// The place of its primary record, if it has any place, and that record's MAPQ.
  u64 chosen = 0;
  int mapq = 0;
};

}  // namespace tseed::align
