#include "adapters/collections/variant_file.hpp"

#include "adapters/common/words.hpp"
#include "adapters/sequences/records.hpp"

namespace tseed::app {
namespace {

/// htslib warns of each contig and tag that the header does not declare, which makes no difference here.
class OnlyErrors {
 public:
  OnlyErrors() { hts_set_log_level(std::min(level_, HTS_LOG_ERROR)); }
  OnlyErrors(const OnlyErrors&) = delete;
  OnlyErrors& operator=(const OnlyErrors&) = delete;
  ~OnlyErrors() { hts_set_log_level(level_); }

 private:
  htsLogLevel level_ = hts_get_log_level();
};

}  // namespace

VariantFile::VariantFile(InputFile& input, std::size_t longest_line) : input_(input) {
  if (!record_) throw std::bad_alloc();
  const OnlyErrors quiet;
  if (input.is_bcf()) {
    binary_ = input.open_for_htslib();
    header_.reset(bcf_hdr_read(binary_.get()));
    if (!header_) throw Failure(input.label() + ": the header is damaged or cut short");
    note_version(bcf_hdr_get_version(header_.get()));
  } else {
    lines_ = std::make_unique<LineReader>(input.open_text(), input.label(), longest_line);
    read_text_header();
  }
  if (bcf_hdr_nsamples(header_) == 0) throw Failure(input.label() + ": it has no samples, and so spells no haplotypes");
}

void VariantFile::note_version(std::string_view name) {
  take_field(name, 'v');
  const std::optional<int> major = number_in<int>(take_field(name, '.'));
  puts_lengths_first_ = std::pair{major.value_or(0), number_in<int>(name).value_or(0)} >= std::pair{4, 4};
}

/// Of the meta-information only a few types matter, and those are fixed by the specification. The rest is left out, so
/// that no slip in it stops a build.
void VariantFile::read_text_header() {
  std::optional<std::string_view> line = lines_->next();
  for (; line && line->starts_with("##"); line = lines_->next()) {
    if (line->starts_with("##fileformat=")) note_version(*line);
  }
  if (!line || !line->starts_with("#CHROM")) throw lines_->failure("the header lacks its #CHROM line");
  std::string text =
      "##fileformat=VCFv4.2\n##INFO=<ID=END,Number=1,Type=Integer,Description=\"\">\n"
      "##INFO=<ID=SVLEN,Number=.,Type=Integer,Description=\"\">\n"
      "##INFO=<ID=SVCLAIM,Number=.,Type=String,Description=\"\">\n##contig=<ID=any>\n"
      "##FORMAT=<ID=GT,Number=1,Type=String,Description=\"\">\n";
  if (line->ends_with("\tINFO\tFORMAT")) line->remove_suffix(std::strlen("\tFORMAT"));
  text.append(*line).append("\n");
  header_.reset(bcf_hdr_init("r"));
  if (!header_ || bcf_hdr_parse(header_.get(), text.data()) != 0) {
    throw lines_->failure("the #CHROM line is malformed: its columns must be parted by tabs, and its samples differ");
  }
}

bcf1_t* VariantFile::next() {
  const OnlyErrors quiet;
  has_record_ = false;
  ++number_;
  if (!(lines_ ? read_text() : read_binary())) return nullptr;
  if (record_->rid < 0 || record_->rid >= header_->n[BCF_DT_CTG] || record_->n_allele == 0 ||
      bcf_unpack(record_.get(), BCF_UN_STR) != 0) {
    throw failure("it is malformed");
  }
  if (!lines_) contig_ = bcf_seqname_safe(header_.get(), record_.get());
  has_record_ = true;
  return record_.get();
}

bool VariantFile::read_text() {
  const std::optional<std::string_view> line = lines_->next();
  if (!line) return false;
  if (line->starts_with('#')) throw failure("a header line stands among the records; join VCFs with bcftools concat");
  const auto columns = std::count(line->begin(), line->end(), '\t') + 1;
  if (const int expected = 9 + bcf_hdr_nsamples(header_); columns != expected) {
    throw failure("it has " + std::to_string(columns) + " columns, but the header has " + std::to_string(expected) +
                  (columns < expected ? "; the file may be cut short" : ""));
  }
  simplify(*line);
  line_.assign(simplified_);
  if (vcf_parse(&line_, header_.get(), record_.get()) != 0) throw failure("it is malformed");
  return true;
}

/// Keeps only what spells haplotypes, in a form that every htslib takes. Version 1.16 refuses some FILTER text and a
/// phase mark before the first allele, and goes through its whole header for each contig or tag that is new to it.
void VariantFile::simplify(std::string_view line) {
  contig_ = take_field(line);
  const std::string_view position = take_field(line);
  // htslib would read a position up to its first letter.
  if (position.empty() || position.find_first_not_of("0123456789") != std::string_view::npos) {
    throw failure("its POS is not a number");
  }
  take_field(line);
  simplified_.assign("any\t").append(position).append("\t.\t").append(take_field(line));
  simplified_.append("\t").append(take_field(line)).append("\t.\t.\t");
  take_field(line);
  take_field(line);
  for (std::string_view info = take_field(line); !info.empty();) {
    const std::string_view item = take_field(info, ';');
    if (item.starts_with("END=") || item.starts_with("SVLEN=") || item.starts_with("SVCLAIM="))
      simplified_.append(simplified_.back() == '\t' ? "" : ";").append(item);
  }
  if (simplified_.back() == '\t') simplified_ += '.';

  int keys_before = 0;
  std::string_view key;
  for (std::string_view keys = take_field(line); !keys.empty() && (key = take_field(keys, ':')) != "GT";) ++keys_before;
  if (key != "GT") return;
  simplified_ += "\tGT";
  for (int sample = 0; sample < bcf_hdr_nsamples(header_); ++sample) {
    std::string_view values = take_field(line);
    for (int skipped = 0; skipped < keys_before; ++skipped) take_field(values, ':');
    std::string_view genotype = take_field(values, ':');
    if (genotype.starts_with('|') || genotype.starts_with('/')) genotype.remove_prefix(1);
    (simplified_ += '\t') += genotype.empty() ? "." : genotype;
  }
}

bool VariantFile::read_binary() {
  const int result = bcf_read(binary_.get(), header_.get(), record_.get());
  if (const auto cause = result < 0 ? input_.why_cut(binary_.get(), result == -1) : std::nullopt) throw failure(*cause);
  if (result < -1) throw failure("it is malformed, or the file is damaged or cut short");
  return result == 0;
}

Failure VariantFile::failure(const std::string& cause) const {
  const std::string place = has_record_ ? contig_ + ":" + std::to_string(record_->pos + 1) : "";
  if (!lines_) return record_failure(input_.label(), number_, place, cause);
  return record_failure(input_.label() + ": line " + std::to_string(lines_->line_number()), number_, place, cause);
}

}  // namespace tseed::app
