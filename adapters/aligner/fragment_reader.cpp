#include "adapters/aligner/fragment_reader.hpp"

#include "adapters/streams/pipe_pair.hpp"

namespace tseed::app {
namespace {

constexpr unsigned kMateFlags = BAM_FREAD1 | BAM_FREAD2;

void add_as(unsigned mate, Read read, ReadStore& batch) {
  read.flags = (read.flags & ~kMateFlags) | mate;
  batch.add(read);
}

void add_pair(const Read& earlier, const Read& later, ReadStore& batch) {
  const bool is_swapped = (earlier.flags & kMateFlags) == BAM_FREAD2 && (later.flags & kMateFlags) == BAM_FREAD1;
  add_as(BAM_FREAD1, is_swapped ? later : earlier, batch);
  add_as(BAM_FREAD2, is_swapped ? earlier : later, batch);
}

}  // namespace

FragmentReader::FragmentReader(const AlignOptions& options, HtsSettings& settings)
    : is_interleaved_(options.is_interleaved) {
  const std::vector<std::string>& paths = options.reads;
  std::array<std::unique_ptr<ByteSource>, 2> pipes;
  if (paths.size() == 2 && is_pipe(paths[0]) && is_pipe(paths[1])) pipes = open_pipe_pair(paths[0], paths[1]);
  for (std::size_t file = 0; file < paths.size(); ++file) {
    auto input = pipes[file] ? std::make_unique<InputFile>(std::move(pipes[file]),
                                                           paths[file] == "-" ? "standard input" : paths[file])
                             : std::make_unique<InputFile>(paths[file]);
    (file == 0 ? first_ : second_) = std::make_unique<ReadStream>(std::move(input), options, settings);
  }
}

std::vector<sam_hdr_t*> FragmentReader::headers() const {
  std::vector<sam_hdr_t*> headers{first_->header(), second_ ? second_->header() : nullptr};
  std::erase(headers, nullptr);
  return headers;
}

bool FragmentReader::fill(ReadStore& batch) {
  // Enough to keep the search's lanes full, and few enough to stay in the cache.
  constexpr std::size_t kMostReads = 2048;
  constexpr std::size_t kMostBytes = std::size_t{4} << 20;
  batch.clear();
  const auto take = [&] {
    return batch.size() < kMostReads && batch.bytes() < kMostBytes &&
           (second_ ? take_from_two_files(batch) : take_from_one_file(batch));
  };
  failure_.fill(take, [&] { return batch.size() > 0; });
  return batch.size() > 0;
}

bool FragmentReader::take_from_two_files(ReadStore& batch) {
  const Read* read = first_->next();
  const Read* mate = second_->next();
  if (read == nullptr && mate == nullptr) return false;
  if (read == nullptr) throw second_->failure(first_->label() + " ends before its mate");
  if (mate == nullptr)
    throw Failure(second_->label() + ": the file ends before the mate of " + std::string(read->name));
  if (mate->name != read->name) throw second_->failure("its mate is named " + std::string(read->name));
  add_pair(*read, *mate, batch);
  return true;
}

bool FragmentReader::take_from_one_file(ReadStore& batch) {
  const Read* read = is_at_end_ ? nullptr : first_->next();
  is_at_end_ = read == nullptr;
  if (is_at_end_) return give_up_waiting(batch);
  if ((read->flags & kMateFlags) != 0) {
    match_by_flags(*read, batch);
  } else if (is_interleaved_) {
    match_neighbours(*read, batch);
  } else {
    batch.add(*read);
  }
  return true;
}

void FragmentReader::match_by_flags(const Read& read, ReadStore& batch) {
  for (auto [entry, end] = waiting_by_name_.equal_range(read.name); entry != end; ++entry) {
    const auto waiter = entry->second;
    if (((*waiter)[0].flags & read.flags & kMateFlags) != 0) continue;
    add_pair((*waiter)[0], read, batch);
    waiting_by_name_.erase(entry);
    waiting_.erase(waiter);
    return;
  }
  waiting_.emplace_back().add(read);
  waiting_by_name_.emplace(waiting_.back()[0].name, std::prev(waiting_.end()));
}

void FragmentReader::match_neighbours(const Read& read, ReadStore& batch) {
  const bool is_mate = neighbour_.size() > 0 && neighbour_[0].name == read.name;
  if (is_mate) {
    add_pair(neighbour_[0], read, batch);
  } else if (neighbour_.size() > 0) {
    batch.add(neighbour_[0]);
  }
  neighbour_.clear();
  if (!is_mate) neighbour_.add(read);
}

bool FragmentReader::give_up_waiting(ReadStore& batch) {
  if (neighbour_.size() > 0) {
    batch.add(neighbour_[0]);
    neighbour_.clear();
    return true;
  }
  if (waiting_.empty()) return false;
  if (!waiting_by_name_.empty()) waiting_by_name_.clear();
  add_as(0, waiting_.front()[0], batch);
  waiting_.pop_front();
  return true;
}

}  // namespace tseed::app
