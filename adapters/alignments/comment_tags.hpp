#pragma once

#include <string_view>
#include <vector>

namespace tseed::app {

/// The comment of a FASTA or FASTQ header, cut into SAM tags and other text. Tabs part its fields. So does a space
/// before a tag, in a comment that has no tab.
struct CommentFields {
  /// Each is well formed, and no two have one name.
  std::vector<std::string_view> tags;
  std::vector<std::string_view> others;

  void split(std::string_view comment);
};

}  // namespace tseed::app
