#include "core/search/read_batch.hpp"

#include "core/support/memory.hpp"

namespace tseed {

TSEED_HOT_LOOP void ReadBatch::assign(std::span<const Read> reads, Encoding encoding, i64 shortest) {
  u64 half = 0;
  for (const Read& read : reads) half += divide_up(read.length, kBasesPerWord);
  query_length_ = static_cast<i64>(2 * half) * kBasesPerWord;
  const u64 needed = PackedBases::padded_words(query_length_);
  if (needed > words_.capacity()) {
    // Spare room costs nothing until it is touched, whereas moving costs a fault for every page.
    release(words_);
    words_.reserve(needed + needed / 2);
    advise_huge_pages(words_.data(), words_.capacity() * sizeof(u64));
  }
  words_.resize(std::max(words_.size(), needed));
  u64* words = &words_[1];
  pieces_.clear();
  ranges_.clear();
  holes_.reset();
  i64 origin = 0;
  for (u64 number = 0; number < reads.size(); ++number) {
    constexpr u64 kAhead = 8;
    const Read& coming = reads[std::min(number + kAhead, reads.size() - 1)];
    prefetch_letters(coming.letters, coming.length);
    const std::span letters(static_cast<const u8*>(reads[number].letters), reads[number].length);
    i64 begin = 0;
    const auto end_piece = [&](i64 end) {
      if (end - begin >= shortest) pieces_.push_back({origin + begin, origin + end, origin, number});
      begin = end + 1;
    };
    // A chromosome has a few gaps, and only the blocks with one are gone through letter by letter.
    constexpr i64 kBlock = 128 * kBasesPerWord;
    for (i64 first = 0; first < std::ssize(letters); first += kBlock) {
      const i64 end = std::min<i64>(first + kBlock, std::ssize(letters));
      if (pack_(letters.subspan(first, end - first), encoding, words + (origin + first) / kBasesPerWord)) continue;
      for (i64 at = first; at < end; ++at) {
        if (to_base(letters[at], encoding) != kNoBase) continue;
        if (at == 0 || at > begin) holes_.items.push_back({origin + at, origin + at});
        ++holes_.items.back().end;
        end_piece(at);
      }
    }
    end_piece(std::ssize(letters));
    ranges_.push_back({origin, origin + std::ssize(letters)});
    holes_.end_list();
    origin += static_cast<i64>(round_up(letters.size(), kBasesPerWord));
  }
  mirror_words(words, half, 0, half);
}

void ReadBatch::mark_holes() {
  if (holes_.items.empty()) return;
  hole_words_.assign(PackedBases::padded_words(query_length_), 0);
  for (const Range& hole : holes_.items) {
    for (const Range bases : {hole, Range{query_length_ - hole.end, query_length_ - hole.begin}}) {
      for (i64 first = bases.begin / kBasesPerWord * kBasesPerWord; first < bases.end; first += kBasesPerWord)
        hole_words_[1 + first / kBasesPerWord] |= bits_of_bases({bases.begin - first, bases.end - first});
    }
  }
}

void ReadBatch::keep_suffixes(std::span<const Read> reads) {
  std::erase_if(pieces_, [&](const Piece& piece) {
    return piece.end - piece.origin != static_cast<i64>(reads[piece.read].length);
  });
}

}  // namespace tseed
