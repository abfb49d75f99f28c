#pragma once

#include "core/index/catalog.hpp"
#include "core/indexing/input/forward_text.hpp"
#include "core/writing/index_image.hpp"

namespace tseed {

/// Packs R as its forward strand streams past. A separator is packed as A.
class ReferencePacker {
 public:
  /// The text starts and ends with a separator. The first is the one that ended the text before.
  void add(PackedBases text, u64 length) {
    words_.resize(PackedBases::padded_words(last_ + length));
    append_bases(text, {0, static_cast<i64>(length)}, static_cast<i64>(last_), words_.data());
    last_ += length - 1;
  }

  /// Needs the reference's catalog in the image.
  void store(IndexImage& image) {
    const auto length = static_cast<i64>(2 * last_ + 1);
    const std::span<u64> words = image.put_records<u64>(Section::kReference, PackedBases::padded_words(length));
    std::copy(words_.begin(), words_.end(), words.begin());
    const PackedBases forward(words_.data());
    for (auto at = static_cast<i64>(last_) / kBasesPerWord * kBasesPerWord; at < length; at += kBasesPerWord) {
      const u64 wanted = bits_of_bases({static_cast<i64>(last_) - at, length - at});
      words[1 + at / kBasesPerWord] |= reverse_complement_word(forward.word_at(length - at - kBasesPerWord)) & wanted;
    }
    const auto clear = [&](u64 at) { words[1 + at / kBasesPerWord] &= ~(u64{3} << (2 * (at % kBasesPerWord))); };
    clear(last_);
    Catalog(image.sections()).for_each_fragment([&](u64 start, u64) { clear(length - start); });
    release(words_);
  }

 private:
  std::vector<u64> words_;
  /// Where the last separator is.
  u64 last_ = 0;
};

}  // namespace tseed
