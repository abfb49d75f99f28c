#include "core/indexing/parsing/dictionary.hpp"

#include <xxhash.h>

#include <limits>

#include "core/support/error.hpp"

namespace tseed {

u64 Dictionary::hash(std::string_view phrase) { return XXH3_64bits(phrase.data(), phrase.size()); }

PhraseId Dictionary::intern(std::string_view phrase, u64 hash) {
  if (2 * size() >= slots_.size()) grow();
  const auto short_hash = static_cast<u32>(hash);
  u64 at = home(short_hash);
  for (; slots_[at].entry != 0; at = (at + 1) & (slots_.size() - 1)) {
    if (slots_[at].hash == short_hash && (*this)[slots_[at].entry - 1] == phrase) return slots_[at].entry - 1;
  }
  if (size() == std::numeric_limits<PhraseId>::max()) {
    throw Error(Fault::kLimit, "the collection's distinct content is over the limit of 2^32 phrases");
  }
  letters_.append(phrase);
  starts_.push_back(letters_.size());
  slots_[at] = {short_hash, static_cast<u32>(size())};
  return slots_[at].entry - 1;
}

void Dictionary::grow() {
  std::vector<Slot> old = huge_vector<Slot>(std::max<u64>(1024, 2 * slots_.size()));
  slots_.swap(old);
  for (const Slot& slot : old) {
    if (slot.entry == 0) continue;
    u64 at = home(slot.hash);
    while (slots_[at].entry != 0) at = (at + 1) & (slots_.size() - 1);
    slots_[at] = slot;
  }
}

void Dictionary::seal() {
  release(slots_);
  // Sorting reads the letters at random, so they move to huge pages.
  std::string moved;
  moved.reserve(letters_.size());
  advise_huge_pages(moved.data(), letters_.size());
  letters_.swap(moved.append(letters_));
}

}  // namespace tseed
