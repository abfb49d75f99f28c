#pragma once

#include "adapters/bwa/base_aligner.hpp"
#include "adapters/bwa/insert_sizes.hpp"

namespace tseed::app {

/// Looks for a read where its mate says that it should be. In so small a window, far shorter seeds than the index's
/// tell the diagonal, so no matrix of the read against the window is filled.
class MateRescue {
 public:
  MateRescue(BaseAligner& aligner, const AlignOptions& options) : aligner_(aligner), match_(options.scores.match) {}

  /// Adds what it finds to the read's places, as a rival of its best. `is_second` says which of the pair the read is.
  void look_near(const Place& mates_place, const InsertModel& model, Mate& read, bool is_second);

 private:
  static constexpr int kSeedBases = 9;
  static constexpr std::size_t kSlots = 1024;

  struct Diagonal {
    int seeds = 0;
    /// The latest run of seeds, and the longest, by their ends on the read.
    int run = 0;
    int run_end = 0;
    int longest = 0;
    int longest_end = 0;
  };

  /// `likeliest` is where the read's leftmost base is expected. Returns false if no seed is shared.
  bool find_anchor(std::string_view read, const Target& window, std::int64_t likeliest, tseed_anchor& anchor);
  void count_seeds(std::string_view read, std::string_view letters);
  void add_place(Place place, Mate& read);

  BaseAligner& aligner_;
  int match_;
  BaseAlignment alignment_;
  /// The read's seeds by hash, in lists of their ends.
  std::array<int, kSlots> latest_{};
  std::vector<std::pair<std::uint32_t, int>> seed_and_earlier_;
  std::vector<Diagonal> diagonals_;
};

}  // namespace tseed::app
