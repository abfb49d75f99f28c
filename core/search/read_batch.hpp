#pragma once

#include <span>
#include <vector>

#include "core/search/match.hpp"
#include "core/support/lists.hpp"
#include "core/support/pack_kernels.hpp"

namespace tseed {

struct Read {
  const void* letters;
  std::size_t length;
};

/// A batch of reads packed into one query that, like T, is its own reverse complement. Extending a match to the
/// right is then backward search in the query's second half.
class ReadBatch {
 public:
  /// A longest stretch of bases in a read, in query positions.
  struct Piece {
    i64 begin;
    i64 end;
    /// Where its read starts.
    i64 origin;
    u64 read;
    /// A guess at what to add to its positions, to give those in R.
    i64 diagonal = kNoDiagonal;
  };

  /// Keeps the pieces of at least `shortest` bases.
  void assign(std::span<const Read> reads, Encoding encoding, i64 shortest);

  [[nodiscard]] PackedBases query() const { return PackedBases(words_.data()); }
  [[nodiscard]] i64 query_length() const { return query_length_; }
  [[nodiscard]] const std::vector<Piece>& pieces() const { return pieces_; }

  [[nodiscard]] u64 read_count() const { return ranges_.size(); }
  /// Where a read lies in the query, and its stretches of letters that are not bases, which are packed as A.
  [[nodiscard]] Range range_of(u64 read) const { return ranges_[read]; }
  [[nodiscard]] std::span<const Range> holes_of(u64 read) const { return holes_[read]; }

  void mark_holes();
  /// Laid out as the query is, with 3 for each of those letters and 0 for each base. Valid once they are marked.
  [[nodiscard]] PackedBases hole_marks() const { return PackedBases(hole_words_.data()); }

  /// Drops the pieces that do not end their read.
  void keep_suffixes(std::span<const Read> reads);

 private:
  PackKernel pack_ = pack_kernel();
  std::vector<u64> words_;
  std::vector<u64> hole_words_;
  std::vector<Piece> pieces_;
  std::vector<Range> ranges_;
  Lists<Range> holes_;
  i64 query_length_ = 0;
};

}  // namespace tseed
