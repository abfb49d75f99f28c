#pragma once

#include <bwa/bwa.h>

#include <optional>

#include "adapters/common/deferred_failure.hpp"
#include "adapters/reads/read_source.hpp"

namespace tseed::app {

/// Reads as BWA-MEM takes them, with mates side by side. Their bases are codes, and lie in order in one buffer.
struct BwaBatch {
  std::vector<bseq1_t> reads;
  /// How many reads came before these.
  std::int64_t first_number = 0;
  ByteBuffer bytes;
};

/// Cuts one file of reads, or of pairs, or two files of mates into batches.
class BatchReader {
 public:
  BatchReader(const std::vector<std::string>& paths, bool is_interleaved, HtsSettings& settings);

  [[nodiscard]] bool is_paired() const { return is_paired_; }

  /// Returns false at the end. The reads before a fault are given first, and the next call throws.
  bool fill(BwaBatch& batch);

 private:
  /// One file, a record at a time.
  class Stream {
   public:
    Stream(const std::string& path, HtsSettings& settings) : source_({path}, settings) {}

    /// Valid until the next call.
    const Record* next();
    [[nodiscard]] Failure failure(const std::string& cause) const;
    [[nodiscard]] const std::string& label() const { return source_.label(); }

   private:
    ReadSource source_;
    Chunk chunk_;
    std::size_t taken_ = 0;
  };

  /// Where a read is in its batch's bytes: its name, its bases and its qualities, each with a NUL.
  struct Stored {
    std::size_t start;
    std::size_t name_length;
    std::size_t length;
    bool has_qualities;
  };

  bool take_fragment(ByteBuffer& bytes);
  static Stored store(const Stream& stream, const Record& record, ByteBuffer& bytes);

  Stream first_;
  std::optional<Stream> second_;
  bool is_paired_;
  std::vector<Stored> stored_;
  std::int64_t bases_ = 0;
  std::int64_t reads_given_ = 0;
  DeferredFailure failure_;
};

}  // namespace tseed::app
