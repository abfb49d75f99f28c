#pragma once

#include <tunnelseed.h>

#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "adapters/common/failure.hpp"
#include "adapters/common/index_watch.hpp"
#include "adapters/common/process.hpp"

namespace tseed::app {

// Owning handles for the C ABI, which is the adapters' only way into the library.

inline void check(tseed_status status) {
  if (status != TSEED_OK) throw Failure(tseed_last_error());
}

template <auto kRelease>
struct Releaser {
  template <class T>
  void operator()(T* handle) const {
    kRelease(handle);
  }
};

/// A pointer that a C function frees.
template <class T, auto kRelease>
using Owned = std::unique_ptr<T, Releaser<kRelease>>;

using IndexHandle = Owned<tseed_index, tseed_index_close>;
using WorkspaceHandle = Owned<tseed_workspace, tseed_workspace_destroy>;

inline IndexHandle open_index(const std::string& path, std::uint32_t flags, unsigned threads) {
  tseed_open_options options;
  tseed_open_options_init(&options, sizeof options);
  options.flags = flags;
  options.threads = threads;
  tseed_index* index = nullptr;
  if ((flags & TSEED_OPEN_COPY) == 0) watch_index(path);
  check(tseed_index_open(path.c_str(), &options, &index));
  return IndexHandle(index);
}

inline void suggest_upgrade(const std::string& path, const tseed_index* index) {
  const std::uint32_t format = tseed_index_info(index)->format_version;
  if (format < TSEED_FORMAT_VERSION) {
    note(path + " is in format " + std::to_string(format) + "; 'tunnelseed upgrade' writes it in the current one");
  } else if (tseed_index_info(index)->has_notes == 0) {
    note(path + " has no notes; 'tunnelseed upgrade' adds them, which makes aligning faster");
  }
}

inline WorkspaceHandle create_workspace(const tseed_index* index) {
  tseed_workspace* workspace = nullptr;
  check(tseed_workspace_create(index, &workspace));
  return WorkspaceHandle(workspace);
}

inline tseed_search_options default_search_options() {
  tseed_search_options options;
  tseed_search_options_init(&options, sizeof options);
  return options;
}

inline tseed_chain_options default_chain_options() {
  tseed_chain_options options;
  tseed_chain_options_init(&options, sizeof options);
  return options;
}

struct SequenceInfo {
  std::string_view name;
  std::uint64_t length;
};

/// The first `count` sequences.
inline std::vector<SequenceInfo> list_sequences(const tseed_index* index, std::uint64_t count) {
  std::vector<SequenceInfo> sequences(count);
  for (std::uint64_t i = 0; i < count; ++i) {
    const char* name = nullptr;
    check(tseed_index_sequence(index, i, &name, &sequences[i].length, nullptr));
    sequences[i].name = name;
  }
  return sequences;
}

/// The numbers of the reference's sequences and of its ALT contigs, in the order of its file.
inline std::vector<std::uint64_t> list_dictionary(const tseed_index* index) {
  std::vector<std::uint64_t> numbers(tseed_index_info(index)->reference_sequences +
                                     tseed_index_info(index)->alt_sequences);
  for (std::uint64_t rank = 0; rank < numbers.size(); ++rank)
    check(tseed_index_dictionary(index, rank, &numbers[rank]));
  return numbers;
}

/// One owner's part of the lists in a tseed_results.
template <class T>
std::span<const T> list_of(const T* items, const std::uint64_t* firsts, std::uint64_t owner) {
  return {items + firsts[owner], items + firsts[owner + 1]};
}

}  // namespace tseed::app
