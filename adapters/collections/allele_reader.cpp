#include "adapters/collections/allele_reader.hpp"

#include "adapters/collections/sequence_sink.hpp"
#include "adapters/sequences/letter_kernels.hpp"

namespace tseed::app {
namespace {

char in_capitals(char letter) { return static_cast<char>(letter >= 'a' && letter <= 'z' ? letter - 32 : letter); }

/// A VCF has no ambiguous letters but N, so where the reference has one, REF may have any.
bool agrees(char stated, char actual) { return base_or_n(stated) == base_or_n(actual) || base_or_n(actual) == 'N'; }

std::string shortened(std::string_view bases) {
  constexpr std::size_t kLongestShown = 30;
  return std::string(bases.substr(0, kLongestShown)) + (bases.size() > kLongestShown ? "..." : "");
}

/// Breakends too.
bool is_symbolic(std::string_view allele) {
  return allele != "." && allele.find_first_of("<[].") != std::string_view::npos;
}

/// The values of a tag of INFO.
template <class Value>
class InfoValues {
 public:
  InfoValues(bcf_hdr_t* header, bcf1_t& record, const char* tag, int type) {
    void* values = nullptr;
    int capacity = 0;
    count_ = std::max(bcf_get_info_values(header, &record, tag, &values, &capacity, type), 0);
    values_.reset(static_cast<Value*>(values));
  }

  [[nodiscard]] std::span<const Value> all() const { return {values_.get(), static_cast<std::size_t>(count_)}; }

 private:
  Owned<Value, std::free> values_;
  int count_;
};

}  // namespace

std::span<Allele> AlleleReader::read(bcf1_t& record, std::string_view contig) {
  // htslib tells an indel from a substitution by comparing the alleles' letters.
  for (char* allele : std::span(record.d.allele, record.n_allele)) {
    std::transform(allele, allele + std::strlen(allele), allele, in_capitals);
  }
  check_reference(record, contig);
  spelled_.clear();
  alleles_.assign(1, {Allele::Kind::kNoChange, {}});
  for (int number = 1; number < record.n_allele; ++number) alleles_.push_back(read_one(record, number, contig));
  return alleles_;
}

void AlleleReader::check_reference(const bcf1_t& record, std::string_view contig) const {
  const std::string_view stated = record.d.allele[0];
  // A breakend at a telomere lies just outside its contig.
  const bool is_at_telomere = record.pos == -1 || record.pos == std::ssize(contig);
  if (is_at_telomere && stated == "N") return;
  if (record.pos < 0 || record.pos + stated.size() > contig.size()) {
    throw file_.failure("its REF lies outside the reference's sequence, which has " + std::to_string(contig.size()) +
                        " bases");
  }
  // Many callers do not look up the base before a symbolic allele or an insertion.
  const auto needs_no_base = [](std::string_view allele) { return allele.size() > 1; };
  if (stated == "N" && std::ranges::any_of(std::span(record.d.allele, record.n_allele), needs_no_base)) return;
  const std::string_view actual = contig.substr(record.pos, stated.size());
  if (stated.empty() || !std::equal(stated.begin(), stated.end(), actual.begin(), agrees)) {
    throw file_.failure("its REF is " + shortened(stated) + ", but the reference has " + shortened(actual) +
                        "; the file may be for another assembly");
  }
}

Allele AlleleReader::read_one(bcf1_t& record, int number, std::string_view contig) {
  const std::string_view stated = record.d.allele[0];
  const std::string_view allele = record.d.allele[number];
  if (allele == "*" || allele == ".") return {Allele::Kind::kNoChange, {}};
  const auto begin = static_cast<std::uint64_t>(record.pos);
  if (begin >= contig.size()) return {Allele::Kind::kSymbolic, {}};
  if (is_symbolic(allele)) return read_symbolic(record, number, contig);
  if (allele.empty() || !std::all_of(allele.begin(), allele.end(), is_nucleotide)) {
    throw file_.failure("its ALT " + shortened(allele) + " is neither bases nor symbolic");
  }
  if (const std::optional<Allele> indel = read_with_unknown_padding(record, number, contig)) return *indel;
  const bool has_padding_base = (bcf_get_variant_type(&record, number) & VCF_INDEL) != 0 && allele[0] == stated[0];
  return {Allele::Kind::kEdit, {begin, begin + stated.size(), allele, has_padding_base}};
}

/// Callers that work without the reference, as Sniffles may, write N for the side of an indel that has no bases of its
/// own.
std::optional<Allele> AlleleReader::read_with_unknown_padding(bcf1_t& record, int number, std::string_view contig) {
  const std::string_view stated = record.d.allele[0];
  const std::string_view allele = record.d.allele[number];
  if ((stated != "N" && allele != "N") || stated.size() == allele.size()) return std::nullopt;
  const auto begin = static_cast<std::uint64_t>(record.pos);
  const std::string_view padding = contig.substr(begin, 1);
  const std::uint64_t length = std::abs(info_number(record, "SVLEN", number - 1));
  if (allele == "N") {
    if (length == stated.size()) return Allele{Allele::Kind::kEdit, {begin, begin + length, {}, false}};
    if (length + 1 == stated.size()) return Allele{Allele::Kind::kEdit, {begin, begin + stated.size(), padding, true}};
    return std::nullopt;
  }
  const bool is_padded =
      length != allele.size() && (allele[0] == 'N' || (length + 1 == allele.size() && agrees(allele[0], padding[0])));
  const std::string& bases = spelled_.emplace_back(std::string(padding).append(allele.substr(is_padded ? 1 : 0)));
  return Allele{Allele::Kind::kEdit, {begin, begin + 1, bases, true}};
}

/// It affects the bases after POS.
Allele AlleleReader::read_symbolic(bcf1_t& record, int number, std::string_view contig) {
  const std::string_view allele = record.d.allele[number];
  const auto is_kind = [&](std::string_view kind) {
    return allele.starts_with(kind) &&
           (allele.substr(kind.size()) == ">" || allele.substr(kind.size()).starts_with(':'));
  };
  const auto begin = static_cast<std::uint64_t>(record.pos);
  const std::string_view padded = contig.substr(begin, 1 + length_of(record, number));
  if (padded.size() == 1) return {Allele::Kind::kSymbolic, {}};
  if (is_kind("<DEL") || is_kind("<CN0"))
    return {Allele::Kind::kEdit, {begin, begin + padded.size(), padded.substr(0, 1), true}};
  if (is_kind("<INV")) {
    std::string& bases = spelled_.emplace_back(padded);
    reverse_complement(std::span(bases).subspan(1));
    return {Allele::Kind::kEdit, {begin, begin + padded.size(), bases, true}};
  }
  // The copy goes first, so that variants within it can still be applied to the original.
  if (is_kind("<DUP:TANDEM") || (allele == "<DUP>" && !claims_only_depth(record, number)))
    return {Allele::Kind::kEdit, {begin, begin + 1, padded, true}};
  return {Allele::Kind::kSymbolic, {}};
}

std::int64_t AlleleReader::info_number(bcf1_t& record, const char* tag, std::size_t index) const {
  const InfoValues<std::int32_t> values(file_.header(), record, tag, BCF_HT_INT);
  return index < values.all().size() && values.all()[index] > bcf_int32_vector_end ? values.all()[index] : 0;
}

std::uint64_t AlleleReader::length_of(bcf1_t& record, int number) const {
  const std::int64_t own = std::abs(info_number(record, "SVLEN", number - 1));
  const std::int64_t by_end = std::max<std::int64_t>(info_number(record, "END", 0) - record.pos - 1, 0);
  const auto [first, second] = file_.puts_lengths_first() ? std::pair{own, by_end} : std::pair{by_end, own};
  return first > 0 ? first : second > 0 ? second : std::strlen(record.d.allele[0]) - 1;
}

/// Nothing is then known of where the copy lies.
bool AlleleReader::claims_only_depth(bcf1_t& record, int number) const {
  const InfoValues<char> values(file_.header(), record, "SVCLAIM", BCF_HT_STR);
  std::string_view claims = values.all().empty() ? "" : values.all().data();
  for (int skipped = 1; skipped < number; ++skipped) take_field(claims, ',');
  return take_field(claims, ',') == "D";
}

}  // namespace tseed::app
