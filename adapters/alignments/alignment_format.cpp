#include "adapters/alignments/alignment_format.hpp"

#include "adapters/common/words.hpp"
#include "adapters/streams/line_reader.hpp"

namespace tseed::app {

void AlignmentFormat::take(const std::string& option, std::string_view spelling, bool may_be_paf) {
  name = in_lower_case(std::string(take_field(spelling, ',')));
  if (may_be_paf) {
    one_of(option, name, {"sam", "sam.gz", "bam", "ubam", "cram", "paf"});
  } else {
    one_of(option, name, {"sam", "sam.gz", "bam", "ubam", "cram"});
  }
  while (!spelling.empty()) {
    std::string_view value = take_field(spelling, ',');
    if (one_of(option + ", after a comma,", std::string(take_field(value, '=')), {"level", "version"}) == "version") {
      cram_version = one_of(option + "'s version", std::string(value), {"2.1", "3.0", "3.1"});
      continue;
    }
    level = number_in<int>(value);
    if (!level || value.size() != 1)
      throw UsageError(option + "'s level takes a number from 0 to 9, not '" + std::string(value) + "'");
  }
  // As in samtools.
  if (level && name == "sam") name = "sam.gz";
}

}  // namespace tseed::app
