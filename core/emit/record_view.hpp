#pragma once

#include "core/emit/shown.hpp"
#include "core/emit/view.hpp"
#include "core/support/append_buffer.hpp"
#include "core/support/lists.hpp"

namespace tseed {

/// It crosses the ABI as it is, and tunnelseed_align.h explains it.
struct Record {
  /// SAM's.
  enum Flag : u16 {
    kPaired = 1,
    kProperPair = 2,
    kUnmapped = 4,
    kMateUnmapped = 8,
    kReverse = 16,
    kMateReverse = 32,
    kFirstMate = 64,
    kSecondMate = 128,
    kSecondary = 256,
    kSupplementary = 2048,
  };

  u64 start;
  u64 end;
  i64 template_length;
  i64 score;
  i64 rival_score;
  u64 edits;
  const u32* cigar;
  const char* md;
  u32 cigar_length;
  u32 sequence;
  u32 read_start;
  u32 read_end;
  u32 part;
  u16 flags;
  u8 mapq;
  u8 reserved;
};

struct RecordOptions {
  /// Which rivals become secondary records, as tunnelseed_align.h numbers the ways.
  enum class Secondaries : u32 { kNone, kFew, kBest, kAll };

  bool first_part_is_primary = false;
  bool keeps_part_mapq = false;
  bool tells_mismatches = false;
  Secondaries secondaries = Secondaries::kFew;
  u64 max_close = 5;
  u64 max_secondary = 1000;
};

struct RecordResults {
  /// For each read.
  Lists<Record> records;
  Lists<Place> haplotype_places;
};

/// Shows candidates as SAM does.
class RecordView final : public View {
 public:
  RecordView(const Catalog& catalog, const Scores& scores, const RecordOptions& options)
      : catalog_(catalog), scores_(scores), options_(options) {}

  void clear();
  void add(const Inquiry& read) override;
  void add_pair(const std::array<Inquiry, 2>& mates, const Pairing::Choice& choice) override;
  void put_in_order(std::span<const u32> turns) override;
  /// Valid until the view is cleared.
  [[nodiscard]] const RecordResults& results() const { return results_; }

 private:
  void add_single(const Inquiry& read);
  void add_mates(const std::array<Inquiry, 2>& mates, const Pairing::Choice& choice);
  /// Leaves the parts to show in `parts`, with the primary one first.
  void choose_parts(const Inquiry& read, u32 chosen, bool is_proper, std::vector<u32>& parts) const;
  void add_records(const Inquiry& read, std::span<const u32> parts, const Candidate* mate, u32 flags);
  void add_rivals(const Inquiry& read, std::span<const u32> parts, const Candidate* mate, u32 flags);
  Record& add_record(const Inquiry& read, const Candidate& candidate, const Candidate* mate, u32 flags);
  void describe(const Query& query, const Candidate& candidate, const Path& path, Record& record);

  const Catalog& catalog_;
  Scores scores_;
  RecordOptions options_;
  std::array<std::vector<u32>, 2> parts_;
  std::vector<u32> rivals_;
  /// As they were added, and in the order of the reads.
  RecordResults added_;
  RecordResults results_;
  /// Of all the records, end to end. Each MD ends with a NUL.
  AppendBuffer<u32> operations_;
  AppendBuffer<char> differences_;
  std::vector<u64> first_differences_;
};

}  // namespace tseed
