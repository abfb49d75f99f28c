#include "adapters/aligner/molecule_reader.hpp"

#include "adapters/streams/pipe_pair.hpp"

namespace tseed::app {
namespace {

struct StoredRead {
  const InputRead& read;
  const SharedStore& store;
};

inline void add_as(unsigned mate, StoredRead one, MoleculeBatch& batch) { batch.add(one.read, one.store, mate); }

inline void add_pair(StoredRead earlier, StoredRead later, MoleculeBatch& batch) {
  const bool is_swapped =
      (earlier.read.flags & kMateFlags) == BAM_FREAD2 && (later.read.flags & kMateFlags) == BAM_FREAD1;
  add_as(BAM_FREAD1, is_swapped ? later : earlier, batch);
  add_as(BAM_FREAD2, is_swapped ? earlier : later, batch);
}

}  // namespace

MoleculeReader::MoleculeReader(const AlignCommand& options, HtsSettings& settings, Crew& crew)
    : is_interleaved_(options.is_interleaved) {
  const std::vector<std::string>& paths = options.reads;
  std::array<std::unique_ptr<ByteSource>, 2> pipes;
  if (paths.size() == 2 && is_pipe(paths[0]) && is_pipe(paths[1])) pipes = open_pipe_pair(paths[0], paths[1]);
  for (std::size_t file = 0; file < paths.size(); ++file) {
    const Help help{&crew, file == 0 ? "" : "_mates"};
    auto input = pipes[file]
                     ? std::make_unique<InputFile>(std::move(pipes[file]),
                                                   paths[file] == "-" ? "standard input" : paths[file], nullptr, help)
                     : std::make_unique<InputFile>(paths[file], nullptr, help);
    (file == 0 ? first_ : second_) = std::make_unique<ReadStream>(std::move(input), options, settings);
  }
}

std::vector<sam_hdr_t*> MoleculeReader::headers() const {
  std::vector<sam_hdr_t*> headers{first_->header(), second_ ? second_->header() : nullptr};
  std::erase(headers, nullptr);
  return headers;
}

bool MoleculeReader::fill(MoleculeBatch& batch) {
  // Enough to keep the search's lanes full, and few enough to stay in the cache.
  constexpr std::size_t kMostReads = 8192;
  constexpr std::size_t kMostBytes = std::size_t{4} << 20;
  batch.clear();
  const auto take = [&] {
    return batch.size() < kMostReads && batch.bytes() < kMostBytes &&
           (second_ ? take_from_two_files(batch) : take_from_one_file(batch));
  };
  failure_.fill(take, [&] { return batch.size() > 0; });
  return batch.size() > 0;
}

bool MoleculeReader::take_from_two_files(MoleculeBatch& batch) {
  const InputRead* read = first_->next();
  const InputRead* mate = second_->next();
  if (read == nullptr && mate == nullptr) return false;
  if (read == nullptr) throw second_->failure(*mate, first_->label() + " ends before its mate");
  if (mate == nullptr)
    throw Failure(second_->label() + ": the file ends before the mate of " + std::string(read->name));
  if (mate->name_as_mate() != read->name_as_mate())
    throw second_->failure(*mate, "its mate is named " + std::string(read->name));
  add_pair({*read, first_->store()}, {*mate, second_->store()}, batch);
  return true;
}

bool MoleculeReader::take_from_one_file(MoleculeBatch& batch) {
  const InputRead* read = is_at_end_ ? nullptr : first_->next();
  is_at_end_ = read == nullptr;
  if (is_at_end_) return give_up_waiting(batch);
  if ((read->flags & kMateFlags) != 0) {
    match_by_flags(*read, batch);
  } else if (is_interleaved_) {
    match_neighbours(*read, batch);
  } else {
    batch.add(*read, first_->store(), 0);
  }
  return true;
}

void MoleculeReader::match_by_flags(const InputRead& read, MoleculeBatch& batch) {
  if (last_flagged_ && last_flagged_->read->name == read.name &&
      (last_flagged_->read->flags & read.flags & kMateFlags) == 0) {
    add_pair({*last_flagged_->read, last_flagged_->store}, {read, first_->store()}, batch);
    return last_flagged_.reset();
  }
  let_last_flagged_wait(batch);
  last_flagged_ = {&read, first_->store()};
}

void MoleculeReader::let_last_flagged_wait(MoleculeBatch& batch) {
  const std::optional<HeldRead> last = std::exchange(last_flagged_, std::nullopt);
  if (!last) return;
  if (const std::optional<HeldRead> mate = waiting_.meet(*last->read))
    add_pair({*mate->read, mate->store}, {*last->read, last->store}, batch);
}

void MoleculeReader::match_neighbours(const InputRead& read, MoleculeBatch& batch) {
  if (neighbour_ && neighbour_->read->name_as_mate() == read.name_as_mate()) {
    add_pair({*neighbour_->read, neighbour_->store}, {read, first_->store()}, batch);
    return neighbour_.reset();
  }
  if (neighbour_) batch.add(*neighbour_->read, neighbour_->store, 0);
  neighbour_ = {&read, first_->store()};
}

bool MoleculeReader::give_up_waiting(MoleculeBatch& batch) {
  if (neighbour_) {
    batch.add(*neighbour_->read, neighbour_->store, 0);
    neighbour_.reset();
    return true;
  }
  let_last_flagged_wait(batch);
  const std::optional<WaitingMates::Leaver> leaver = waiting_.next_leaver();
  if (leaver && leaver->mate) {
    add_pair({*leaver->read.read, leaver->read.store}, {*leaver->mate->read, leaver->mate->store}, batch);
  } else if (leaver) {
    if (lone_count_++ == 0) first_lone_name_ = leaver->read.read->name;
    batch.add(*leaver->read.read, leaver->read.store, 0);
  } else if (lone_count_ > 0) {
    warn(first_->label() + ": " + std::to_string(std::exchange(lone_count_, 0)) + " of its paired records, such as " +
         first_lone_name_ + ", had no mate in the file, and were aligned alone");
  }
  return leaver.has_value();
}

}  // namespace tseed::app
