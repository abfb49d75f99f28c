#pragma once

#include "adapters/aligner/read_maker.hpp"
#include "adapters/reads/record_file.hpp"

namespace tseed::app {

/// The reads of one file, one at a time, in IUPAC's capitals. Of alignments it gives the primary ones.
class ReadStream {
 public:
  ReadStream(std::unique_ptr<InputFile> input, const AlignCommand& options, HtsSettings& settings);

  [[nodiscard]] const std::string& label() const { return input_->label(); }
  [[nodiscard]] std::uint64_t bytes_read() const { return input_->bytes_read(); }
  /// Null for FASTA and FASTQ.
  [[nodiscard]] sam_hdr_t* header() const { return file_.header(); }

  /// Null at the end. It is valid until the next call, or for as long as someone holds its store().
  const InputRead* next() {
    if (left_.empty() && !take_parcel()) return nullptr;
    return std::exchange(left_, left_.subspan(1)).data();
  }
  [[nodiscard]] const SharedStore& store() const { return parcel_.reads; }
  [[nodiscard]] Failure failure(const InputRead& read, const std::string& cause) const {
    return record_failure(label(), read.number, read.name, cause);
  }

 private:
  struct Parcel {
    StoredRecords stored;
    SharedStore reads = std::make_shared<ReadStore>();
  };

  bool take_parcel();
  void make_reads(Parcel& parcel);

  std::unique_ptr<InputFile> input_;
  const AlignCommand& options_;
  RecordFile file_;
  DroppedTags dropped_;
  Parcel parcel_;
  std::span<const InputRead> left_;
  /// Stores that batches may still hold. Those let go only on the thread that calls next().
  std::vector<SharedStore> lent_;
  Conveyor<Parcel> parcels_;
};

}  // namespace tseed::app
