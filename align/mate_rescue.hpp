#pragma once

#include "align/pairing.hpp"
#include "align/second_search.hpp"

namespace tseed::align {

/// Looks for reads where their mates say that they should be. All of a batch's searches are asked for, then run, and
/// then handed out in the same order.
class MateRescue {
 public:
  MateRescue(const tseed_index* index, const Settings& settings);

  void clear();
  /// For the pair that starts with this query, which has been weighed.
  void ask(u64 query, std::span<const Mate, 2> mates, const Pairing& pairing, const InsertModel& model);
  void run() { search_.run(); }
  /// Adds what was found to the mates' places, and weighs them.
  void hand_out(u64 query, std::span<Mate, 2> mates, Pairing& pairing, const InsertModel& model);
  /// Adds again what the last hand_out() did, to mates that were loaded anew.
  void add_rescued_to(std::span<Mate, 2> mates) const;

 private:
  struct Request {
    u64 query;
    /// The place that a partner is sought for.
    u64 side;
    u64 place;
  };

  void ask_near(const Request& request, std::span<const Mate, 2> mates, const InsertModel& model);

  SecondSearch search_;
  std::vector<Request> requests_;
  u64 handed_out_ = 0;
  /// For the pair in hand, each with the number of its mate.
  std::vector<std::pair<u64, Place>> rescued_;
};

}  // namespace tseed::align
