#include "adapters/cli/vcf_output.hpp"

#include <htslib/hfile.h>

#include "adapters/common/words.hpp"

namespace tseed::app {

VcfOutput::VcfOutput(const std::string& path, std::span<const SequenceInfo> reference, const std::string& sample)
    : output_(path),
      mode_(in_lower_case(path).ends_with(".bcf") ? "wb" : (format_named_by(path) == NamedFormat::kGzip ? "wz" : "w")),
      header_(bcf_hdr_init("w")) {
  if (!header_) throw std::bad_alloc();
  std::vector<std::string> lines = {
      std::string("##source=tunnelseed impute ") + tseed_version(),
      "##tunnelseedScope=Only variants of the index's haplotypes can be listed. Where no reads lie, none is.",
      R"(##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype, phased by the index's haplotypes">)",
      R"(##FORMAT=<ID=GQ,Number=1,Type=Integer,Description="Phred-scaled chance that the genotype, without its phase, is wrong">)"};
  for (const SequenceInfo& sequence : reference) {
    if (sequence.name.find_first_of(",<>\"") != std::string_view::npos)
      throw Failure("VCF forbids the reference name " + std::string(sequence.name) +
                    ": it may not hold a comma, a quote or an angle bracket");
    lines.push_back("##contig=<ID=" + std::string(sequence.name) + ",length=" + std::to_string(sequence.length) + ">");
  }
  for (const std::string& line : lines) {
    if (bcf_hdr_append(header_.get(), line.c_str()) != 0) throw Failure("VCF cannot hold the header line " + line);
  }
  if (bcf_hdr_add_sample(header_.get(), sample.c_str()) != 0 || bcf_hdr_sync(header_.get()) != 0)
    throw UsageError("VCF cannot hold the sample name '" + sample + "'");
}

VcfOutput::~VcfOutput() {
  if (file_) output_.cut_off_borrower();
}

void VcfOutput::check_write(int result) const {
  if (result != 0) throw system_failure(output_.label(), "write", errno != 0 ? errno : EIO);
}

void VcfOutput::write(const tseed_mosaics& mosaics) {
  hFILE* stream = hdopen(output_.lend_descriptor(), "w");
  if (stream != nullptr) file_.reset(hts_hopen(stream, "-", mode_));
  const Owned<bcf1_t, bcf_destroy> record(bcf_init());
  if (!file_ || !record) throw system_failure(output_.label(), "create", errno);
  check_write(bcf_hdr_write(file_.get(), header_.get()));
  int passes = bcf_hdr_id2int(header_.get(), BCF_DT_ID, "PASS");
  for (const tseed_variant& variant : std::span(mosaics.variants, mosaics.variant_count)) {
    bcf_clear(record.get());
    record->rid = static_cast<std::int32_t>(variant.sequence);
    record->pos = static_cast<hts_pos_t>(variant.start);
    std::array alleles = {variant.reference, variant.alternate};
    const std::array<std::int32_t, 2> genotype = {bcf_gt_unphased(variant.haplotypes & 1),
                                                  bcf_gt_phased(variant.haplotypes >> 1)};
    const std::int32_t quality = variant.quality;
    check_write(bcf_update_alleles(header_.get(), record.get(), alleles.data(), alleles.size()));
    check_write(bcf_update_filter(header_.get(), record.get(), &passes, 1));
    check_write(bcf_update_genotypes(header_.get(), record.get(), genotype.data(), mosaics.ploidies[variant.sequence]));
    check_write(bcf_update_format_int32(header_.get(), record.get(), "GQ", &quality, 1));
    check_write(bcf_write(file_.get(), header_.get(), record.get()));
  }
}

void VcfOutput::commit() {
  check_write(hts_close(file_.release()));
  output_.commit();
}

}  // namespace tseed::app
