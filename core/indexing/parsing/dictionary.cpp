#include "core/indexing/parsing/dictionary.hpp"

namespace tseed {

Dictionary::Dictionary() {
  starts_.push_back(0);
  pad_for(0);
}

void Dictionary::pad_for(i64 letters) {
  const u64 more = PackedBases::padded_words(letters) - words_.size();
  std::fill_n(words_.grow(more), more, 0);
}

PhraseId Dictionary::intern(PackedBases text, const Phrase& phrase, u64 hash) {
  const PhraseId id = numbering_.number(hash, [&](PhraseId known) { return is(known, text, phrase); });
  if (id < forward_count()) return id;
  pad_for(letters_ + phrase.length);
  append_bases(text, {phrase.start, phrase.start + phrase.length}, letters_, words_.data());
  letters_ += phrase.length;
  starts_.data()[id] |= flags_of(phrase);
  starts_.push_back(letters_ << kFlagBits);
  return id;
}

void Dictionary::seal(const Workers& workers) {
  numbering_.seal();
  const u64 count = divide_up(letters_, kBasesPerWord);
  letters_ = static_cast<i64>(2 * count * kBasesPerWord);
  words_.grow(count);
  u64* words = words_.data() + 1;
  workers.run_ranges(nullptr, count, 1 << 18, [&](u64 begin, u64 end) { mirror_words(words, count, begin, end); });
  words[2 * count] = words[2 * count + 1] = 0;
}

}  // namespace tseed
