#include "align/query_batch.hpp"

#include "posix/respelling.hpp"

namespace tseed::align {

void QueryBatch::assign(std::span<const tseed_query> queries, u32 encoding) {
  reads_.clear();
  dice_.clear();
  is_first_mate_.clear();
  bases_ = 0;
  bool awaits_mate = false;
  for (const tseed_query& query : queries) {
    boundary::require(query.bases != nullptr || query.length == 0, "a query's bases are NULL");
    boundary::require_within_limit(query.length, TSEED_MAX_QUERY_LENGTH, "a query's length");
    boundary::require_known_flags(query.flags, TSEED_QUERY_FIRST_MATE);
    boundary::require(!awaits_mate || query.flags == 0, "a first mate is followed by another");
    awaits_mate = query.flags != 0;
    bases_ += query.length;
  }
  boundary::require(!awaits_mate, "the last query is a first mate");

  if (codes_.size() < bases_) codes_.resize(bases_);
  u8* codes = codes_.data();
  for (const tseed_query& query : queries) {
    const Codes letters(static_cast<const u8*>(query.bases), query.length);
    if (encoding == TSEED_ASCII) {
      respell<kAsCodes>(letters.data(), letters.size(), codes);
    } else {
      std::ranges::transform(letters, codes, [](u8 code) { return std::min(code, kNoBase); });
    }
    reads_.push_back({codes, query.length});
    dice_.push_back(query.dice);
    is_first_mate_.push_back(query.flags);
    codes += query.length;
  }
}

}  // namespace tseed::align
