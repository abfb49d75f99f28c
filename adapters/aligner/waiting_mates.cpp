#include "adapters/aligner/waiting_mates.hpp"

#include <utility>

#include "adapters/common/process.hpp"

namespace tseed::app {
namespace {

/// What a packed read starts with. Its mate's flag, its name, its bases, its qualities and its tags follow.
struct Heading {
  std::uint64_t number;
  std::uint32_t name;
  std::uint32_t bases;
  std::uint32_t qualities;
  std::uint32_t flags;
  std::uint64_t tags;

  static Heading of(std::string_view packed) {
    Heading heading{};
    std::memcpy(&heading, packed.data(), sizeof heading);
    return heading;
  }
  [[nodiscard]] std::size_t packed_bytes() const { return sizeof(Heading) + 1 + name + bases + qualities + tags; }
};

/// Of a list's node and a hash table's.
constexpr std::size_t kOverheadBytes = 128;

std::string packed(const InputRead& read) {
  const auto size_of = [](std::string_view text) { return static_cast<std::uint32_t>(text.size()); };
  const Heading heading{read.number, size_of(read.name), size_of(read.bases), size_of(read.qualities),
                        read.flags,  read.tags.size()};
  std::string bytes;
  bytes.reserve(heading.packed_bytes());
  bytes.append(reinterpret_cast<const char*>(&heading), sizeof heading) += static_cast<char>(read.flags & kMateFlags);
  for (const std::string_view field : {read.name, read.bases, read.qualities, read.tags}) bytes += field;
  return bytes;
}

std::string_view key_of(std::string_view packed) {
  return packed.substr(sizeof(Heading), 1 + Heading::of(packed).name);
}

HeldRead unpacked(std::string_view packed) {
  const Heading heading = Heading::of(packed);
  const SharedStore store = std::make_shared<ReadStore>();
  std::string_view rest = store->keep(packed.substr(sizeof heading + 1));
  const auto take = [&](std::size_t bytes) { return std::exchange(rest, rest.substr(bytes)).substr(0, bytes); };
  store->reads.push_back({take(heading.name), take(heading.bases), take(heading.qualities), take(heading.tags),
                          static_cast<std::uint16_t>(heading.flags), 0, heading.number});
  return {store->reads.data(), store};
}

}  // namespace

std::optional<HeldRead> WaitingMates::meet(const InputRead& read) {
  key_.assign(1, static_cast<char>(~read.flags & kMateFlags)).append(read.name);
  if (const auto entry = by_key_.find(key_); entry != by_key_.end()) {
    const auto waiter = entry->second;
    HeldRead mate = unpacked(*waiter);
    bytes_ -= waiter->size() + kOverheadBytes;
    by_key_.erase(entry);
    waiting_.erase(waiter);
    return mate;
  }
  // Two reads always fit, so that a pair meets however long it is.
  if (bytes_ > most_bytes_ && waiting_.size() > 1 && can_spill()) spill();
  bytes_ += waiting_.emplace_back(packed(read)).size() + kOverheadBytes;
  by_key_.emplace(key_of(waiting_.back()), std::prev(waiting_.end()));
  return std::nullopt;
}

void WaitingMates::spill() {
  while (filling_.size() < std::size_t{1} << kBitsOfAFile)
    filling_.push_back({std::make_unique<ScratchFile>(temporary_directory()), source_.shared_bits + kBitsOfAFile});
  for (const std::string& read : waiting_) {
    const std::size_t hash = std::hash<std::string_view>()(key_of(read).substr(1));
    filling_[(hash >> source_.shared_bits) % filling_.size()].file->append(read);
  }
  by_key_.clear();
  waiting_.clear();
  bytes_ = 0;
}

HeldRead WaitingMates::take_oldest() {
  if (!by_key_.empty()) by_key_.clear();
  HeldRead oldest = unpacked(waiting_.front());
  bytes_ -= waiting_.front().size() + kOverheadBytes;
  waiting_.pop_front();
  return oldest;
}

std::optional<WaitingMates::Leaver> WaitingMates::next_leaver() {
  ByteBuffer bytes;
  while (true) {
    // Only reads of one name fill the memory once every bit of the hash is used.
    const bool is_stuck = !can_spill() && bytes_ > most_bytes_ && waiting_.size() > 1;
    if (source_.file && source_.bytes_taken < source_.file->size() && !is_stuck) {
      const Heading heading = Heading::of(source_.file->load(source_.bytes_taken, sizeof(Heading), bytes));
      HeldRead read = unpacked(source_.file->load(source_.bytes_taken, heading.packed_bytes(), bytes));
      source_.bytes_taken += heading.packed_bytes();
      if (std::optional<HeldRead> mate = meet(*read.read)) return Leaver{std::move(*mate), std::move(read)};
    } else if (!filling_.empty()) {
      spill();
      std::ranges::move(filling_, std::back_inserter(filled_));
      filling_.clear();
    } else if (!waiting_.empty()) {
      return Leaver{take_oldest(), std::nullopt};
    } else if (!filled_.empty()) {
      source_ = std::move(filled_.back());
      filled_.pop_back();
    } else {
      return std::nullopt;
    }
  }
}

}  // namespace tseed::app
