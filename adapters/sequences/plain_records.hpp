#pragma once

#include <optional>

#include "adapters/sequences/letter_kernels.hpp"
#include "adapters/sequences/records.hpp"

namespace tseed::app {

/// The shortcut for records as sequencers write them: FASTQ of four lines and FASTA of two, with nothing amiss. It
/// changes no byte and keeps no state, so many threads may use it, and on text that is only guessed to start a record.
class PlainRecords {
 public:
  explicit PlainRecords(const RecordLimits& limits) : limits_(limits) {}

  /// From the front of the text, if a whole one is there.
  std::optional<TextRecord> take(std::string_view& text) const;

  /// What follows the last one in the text, if one starts in its last few lines. Otherwise nothing.
  [[nodiscard]] std::string_view guess_unfinished(std::string_view text) const;

 private:
  bool take_qualities(std::string_view& text, TextRecord& record) const;

  RecordLimits limits_;
  BaseScanner scan_bases_ = base_scanner();
};

}  // namespace tseed::app
