#pragma once

#include "core/aligner/mate_seeker.hpp"
#include "core/locate/locator.hpp"

namespace tseed {

/// The steps by which any read is placed. Those that search take many molecules, so that their accesses overlap.
class GeneralWay {
 public:
  GeneralWay(const Index& index, const Setting& setting, Locator& locator, Extender& extender, MateSeeker& seeker)
      : index_(index),
        setting_(setting),
        locator_(locator),
        extender_(extender),
        seeker_(seeker),
        pairing_(setting.model, setting.inserts) {}

  void seed(Molecules molecules);
  /// A noisy stretch of a long read may have no seed of the usual length.
  void seed_uncovered_stretches(Molecules molecules);
  /// Finds the close copies of each read's best places, which its seeds hide.
  void find_copies(Molecules molecules);
  /// Also seeks each mate near the other's places, wherever that could change the choice.
  void decide(Molecule& molecule);
  /// Adds rivals that count for nothing to the reads that are in no proper pair.
  void list_more_rivals(Molecules decided);

  /// Instead of all those, places a single read within a window.
  void place_within(Molecules molecules, std::span<const InsertModel::Window> windows);

 private:
  void search_seeds(Molecules molecules);
  void extend_new_hits(Molecules molecules);
  [[nodiscard]] bool shares_phrases(const Molecule& molecule) const;
  bool is_tied(Molecule& molecule);
  void ask_for_copies(Query& query, Range bases, u64 depth, i64 wanted);
  void take_new_substitutions_out(const Inquiry& read, const Candidate& part);

  const Index& index_;
  const Setting& setting_;
  Locator& locator_;
  Extender& extender_;
  MateSeeker& seeker_;
  Pairing pairing_;

  std::vector<Request> requests_;
  std::vector<Locator::CopyRequest> copy_requests_;
  /// The batch's bases, with the reference's in place of the new substitutions of some parts.
  std::vector<u64> corrected_;
  std::vector<Range> covered_;
  /// Listing more must change nothing that has been decided, so it works on copies of the reads.
  std::vector<Query> listing_;
  Candidates listed_;
};

}  // namespace tseed
