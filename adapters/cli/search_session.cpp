#include "adapters/cli/search_session.hpp"

#include "adapters/common/read_names.hpp"

namespace tseed::app {
namespace {

constexpr std::array kCountNames = {"reads", "bases",    "seeds",         "steps",
                                    "jumps", "landings", "table_lookups", "filter_probes"};

std::vector<std::string> inputs_of(const SearchCommand& command) {
  std::vector<std::string> inputs = command.reads;
  inputs.insert(inputs.end(), {command.index, command.cram_reference});
  return inputs;
}

IndexHandle open_for(const SearchCommand& command) {
  try {
    return open_index(command.index, command.open_flags, command.threads);
  } catch (const Failure& failure) {
    const std::string message = failure.what();
    if (message.find("not a tunnelseed index") == std::string::npos) throw;
    throw Failure(message + "; the index comes first, then the reads");
  }
}

}  // namespace

SearchSession::SearchSession(const SearchCommand& command)
    : command_(command),
      progress_(command.verbosity, command.output),
      stats_(command.stats, command.output, inputs_of(command)),
      crew_(command.threads, !command.stats.empty()),
      threads_(command.threads) {
  refuse_overwriting(command.output, inputs_of(command));
  index_ = open_for(command);
  if (command.verbosity != Verbosity::kQuiet) suggest_upgrade(command.index, index_.get());
  for (Thread& thread : threads_) thread.workspace = create_workspace(index_.get());
}

template <class Results>
void SearchSession::Thread::count_work(const Results& results) {
  std::uint64_t bases = 0;
  for (const tseed_read& read : reads) bases += read.length;
  const decltype(counts) more = {results.read_count,    bases,
                                 results.seed_count,    results.steps,
                                 results.jumps,         results.landings,
                                 results.table_lookups, results.filter_probes};
  for (std::size_t i = 0; i < more.size(); ++i) counts[i] += more[i];
}

std::vector<tseed_read>& SearchSession::new_batch(unsigned thread) {
  threads_[thread].reads.clear();
  return threads_[thread].reads;
}

const tseed_results& SearchSession::search(unsigned thread) {
  Thread& own = threads_[thread];
  tseed_workspace* workspace = own.workspace.get();
  const tseed_search_options* options = &command_.options;
  const std::vector<tseed_read>& reads = own.reads;
  const tseed_results* results = nullptr;
  if (command_.query == SearchKind::kSmems) {
    check(tseed_seed_batch(workspace, options, reads.data(), reads.size(), &results));
  } else if (command_.query == SearchKind::kKmers) {
    check(tseed_kmers_batch(workspace, options, command_.k, command_.step, reads.data(), reads.size(), &results));
  } else {
    check(tseed_find_batch(workspace, options, reads.data(), reads.size(), &results));
  }
  own.count_work(*results);
  return *results;
}

const tseed_chains& SearchSession::chain(unsigned thread, const std::function<std::string_view(std::size_t)>& name_of) {
  Thread& own = threads_[thread];
  tseed_chain_options options = command_.chaining;
  options.flags = command_.has(TSEED_SEARCH_NO_TUNNELS) ? TSEED_CHAIN_NO_TUNNELS : 0;
  options.min_length = command_.options.min_length;
  own.dice.resize(own.reads.size());
  for (std::size_t read = 0; read < own.dice.size(); ++read) own.dice[read] = dice_for(name_of(read));
  options.dice = own.dice.data();
  const tseed_chains* chains = nullptr;
  check(tseed_chain_batch(own.workspace.get(), &options, own.reads.data(), own.reads.size(), &chains));
  // When annotate chains, it also seeds the same reads, and they are counted then.
  if (command_.query == SearchKind::kChains) own.count_work(*chains);
  return *chains;
}

void SearchSession::show_progress(std::uint64_t bytes_read, std::uint64_t bytes_in_all, std::uint64_t bases) {
  bases_done_ += bases;
  progress_.update("searching", bytes_in_all > 0 ? bytes_read : bases_done_, bytes_in_all);
}

void SearchSession::finish() {
  progress_.erase();
  std::string text;
  for (std::size_t i = 0; i < kCountNames.size(); ++i) {
    std::uint64_t total = 0;
    for (const Thread& thread : threads_) total += thread.counts[i];
    text += std::string("  \"") + kCountNames[i] + "\": " + std::to_string(total) + ",\n";
  }
  stats_.write(text + crew_.times().as_json_members(), progress_.seconds());
}

}  // namespace tseed::app
