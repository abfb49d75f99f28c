#pragma once

#include <deque>

#include "adapters/collections/edit_log.hpp"
#include "adapters/collections/variant_file.hpp"

namespace tseed::app {

struct Allele {
  /// A symbolic allele is one that cannot be spelled.
  enum class Kind { kNoChange, kEdit, kSymbolic } kind;
  EditLog::AlleleEdit edit;
};

/// Turns the alleles of a VCF's records into edits of the reference.
class AlleleReader {
 public:
  explicit AlleleReader(const VariantFile& file) : file_(file) {}

  /// Checks REF against the contig's bases, and gives it first. The edits are valid until the next call.
  std::span<Allele> read(bcf1_t& record, std::string_view contig);

 private:
  void check_reference(const bcf1_t& record, std::string_view contig) const;
  Allele read_one(bcf1_t& record, int number, std::string_view contig);
  std::optional<Allele> read_with_unknown_padding(bcf1_t& record, int number, std::string_view contig);
  /// 0 if it is not given.
  std::int64_t info_number(bcf1_t& record, const char* tag, std::size_t index) const;
  Allele read_symbolic(bcf1_t& record, int number, std::string_view contig);
  [[nodiscard]] std::uint64_t length_of(bcf1_t& record, int number) const;
  [[nodiscard]] bool claims_only_depth(bcf1_t& record, int number) const;

  const VariantFile& file_;
  std::vector<Allele> alleles_;
  /// The bases of the record's inversions.
  std::deque<std::string> spelled_;
};

}  // namespace tseed::app
