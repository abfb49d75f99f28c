#pragma once

#include <vector>

#include "align/support.hpp"

namespace tseed::align {

/// A copy of the caller's reads, as codes.
class QueryBatch {
 public:
  /// Throws for queries that break the header's rules.
  void assign(std::span<const tseed_query> queries, u32 encoding);

  [[nodiscard]] u64 size() const { return reads_.size(); }
  [[nodiscard]] u64 bases() const { return bases_; }
  [[nodiscard]] std::span<const tseed_read> reads() const { return reads_; }
  [[nodiscard]] Codes operator[](u64 query) const {
    return {static_cast<const u8*>(reads_[query].bases), reads_[query].length};
  }
  [[nodiscard]] const u64* dice() const { return dice_.data(); }
  [[nodiscard]] bool has_pairs() const { return std::ranges::any_of(is_first_mate_, std::identity()); }
  /// 2 if the query is a first mate, and else 1.
  [[nodiscard]] u64 reads_from(u64 query) const { return is_first_mate_[query] != 0 ? 2 : 1; }

 private:
  std::vector<u8> codes_;
  std::vector<tseed_read> reads_;
  std::vector<u64> dice_;
  std::vector<u8> is_first_mate_;
  u64 bases_ = 0;
};

}  // namespace tseed::align
