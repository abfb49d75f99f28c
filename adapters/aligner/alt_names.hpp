#pragma once

#include <set>
#include <string>

namespace tseed::app {

/// Which sequences of the reference's file are ALT contigs. As for bwa, they are the first column of a list, or the
/// mapped records of SAM. bwa.kit's file has the decoys too, as unmapped records.
class AltNames {
 public:
  /// The list that is given, or else the one beside the reference, or else none.
  static std::string list_for(const std::string& given, const std::string& reference);

  /// `list` may be empty.
  explicit AltNames(std::string list);

  [[nodiscard]] bool lists(std::string_view name) const { return names_.contains(name); }
  /// To be asked once of each sequence.
  bool is_alt(std::string_view name);

  /// Says what was taken, or what looks as if it should have been.
  void report() const;

 private:
  std::string list_;
  std::set<std::string, std::less<>> names_;
  std::size_t found_ = 0;
  /// The first sequence that is named like an ALT contig and is not listed.
  std::string suspect_;
};

}  // namespace tseed::app
