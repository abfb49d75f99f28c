#pragma once

#include <array>

#include "adapters/cli/commands.hpp"
#include "adapters/common/crew.hpp"
#include "adapters/common/progress.hpp"
#include "adapters/common/stats_file.hpp"

namespace tseed::app {

/// What chain, seed, kmers, find and annotate share: the open index, a workspace for each thread, and the statistics.
class SearchSession {
 public:
  explicit SearchSession(const SearchCommand& command);

  [[nodiscard]] const SearchCommand& command() const { return command_; }
  [[nodiscard]] const tseed_index* index() const { return index_.get(); }
  Crew& crew() { return crew_; }

  /// Empty, for the thread to put its next reads in.
  std::vector<tseed_read>& new_batch(unsigned thread);
  /// Runs the command's query on the thread's batch.
  const tseed_results& search(unsigned thread);
  const tseed_chains& chain(unsigned thread, const std::function<std::string_view(std::size_t)>& name_of);

  /// Call from one thread at a time. The total is 0 if it is not known.
  void show_progress(std::uint64_t bytes_read, std::uint64_t bytes_in_all, std::uint64_t bases);
  /// Writes the statistics, if they were asked for.
  void finish();

 private:
  /// A cache line of its own, since each thread writes to its counts.
  struct alignas(64) Thread {
    WorkspaceHandle workspace;
    std::vector<tseed_read> reads;
    std::vector<std::uint64_t> dice;
    std::array<std::uint64_t, 8> counts{};

    template <class Results>
    void count_work(const Results& results);
  };

  const SearchCommand& command_;
  Progress progress_;
  IndexHandle index_;
  StatsFile stats_;
  Crew crew_;
  std::vector<Thread> threads_;
  std::uint64_t bases_done_ = 0;
};

}  // namespace tseed::app
