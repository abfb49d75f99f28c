#include "adapters/collections/haplotype_speller.hpp"

#include "adapters/common/words.hpp"

namespace tseed::app {

void VariantDoubts::warn() const {
  const auto tell = [](const Tally& tally, const std::string& thing, const char* fate) {
    if (tally.count == 0) return;
    app::warn(std::to_string(tally.count) + thing + (tally.count == 1 ? " was " : "s were ") + fate + "; " +
              tally.first);
  };
  tell(unphased, " unphased heterozygous genotype", "taken as written");
  tell(symbolic, " symbolic allele", "skipped, having no bases to spell");
}

HaplotypeSpeller::HaplotypeSpeller(VariantFile& file, ReferenceStore& reference, SampleChoice& choice,
                                   VariantDoubts& doubts, const std::string& scratch_directory)
    : file_(file),
      reference_(reference),
      doubts_(doubts),
      shelf_(scratch_directory, std::size_t{2} * bcf_hdr_nsamples(file.header())) {
  for (int column = 0; column < bcf_hdr_nsamples(file.header()); ++column) {
    if (choice.takes(file.header()->samples[column])) samples_.push_back({column, {}});
  }
  AlleleReader reader(file);
  while (bcf1_t* record = file.next()) {
    enter(*record);
    alleles_ = reader.read(*record, reference_.bases_of(*shelf_.contigs.back()));
    apply_genotypes(*record);
  }
  if (!shelf_.contigs.empty() && !has_genotypes_) throw file.failure("the file ends, and no record has had a GT field");
}

void HaplotypeSpeller::enter(const bcf1_t& record) {
  const bool is_same_contig = !shelf_.contigs.empty() && shelf_.contigs.back()->name == file_.contig();
  if (!is_same_contig) {
    const ReferenceStore::Contig* contig = reference_.find(file_.contig());
    if (contig == nullptr) throw file_.failure(why_missing(std::string(file_.contig())));
    shelf_.contigs.push_back(contig);
  }
  if (is_same_contig ? record.pos < position_ : !contigs_seen_.insert(shelf_.contigs.back()).second) {
    throw file_.failure("it is out of order; sort the file with bcftools sort");
  }
  position_ = record.pos;
}

std::string HaplotypeSpeller::why_missing(const std::string& contig) const {
  std::string cause = "the reference has no sequence named " + contig;
  const bool has_prefix = contig.starts_with("chr");
  std::string other = has_prefix ? contig.substr(3) : "chr" + contig;
  if (reference_.find(other) == nullptr && (contig == "MT" || contig == "chrM")) other = has_prefix ? "MT" : "chrM";
  if (reference_.find(other) == nullptr) return cause;
  return cause + ", but it has " + other + "; " + (has_prefix ? "remove" : "add") +
         " the 'chr' prefix with bcftools annotate --rename-chrs";
}

void HaplotypeSpeller::apply_genotypes(bcf1_t& record) {
  std::int32_t* values = genotypes_.release();
  const int count = bcf_get_genotypes(file_.header(), &record, &values, &genotype_capacity_);
  genotypes_.reset(values);
  if (count <= 0) return;
  has_genotypes_ = true;
  const std::size_t most = count / bcf_hdr_nsamples(file_.header());
  for (Sample& sample : samples_) {
    const std::int32_t* first = values + sample.column * most;
    apply(sample, {first, std::find(first, first + most, bcf_int32_vector_end)});
  }
}

void HaplotypeSpeller::apply(Sample& sample, std::span<const std::int32_t> genotype) {
  if (sample.haplotypes.size() < genotype.size()) sample.haplotypes.resize(genotype.size());
  int first_called = -1;
  bool is_heterozygous = false;
  bool is_phased = true;
  for (std::size_t haplotype = 0; haplotype < genotype.size(); ++haplotype) {
    EditLog& log = sample.haplotypes[haplotype];
    if (!log.is_on_last_contig(shelf_)) log.start_contig(shelf_);
    is_phased &= haplotype == 0 || bcf_gt_is_phased(genotype[haplotype]) != 0;
    const int number = bcf_gt_allele(genotype[haplotype]);
    if (number < 0) continue;
    if (number >= std::ssize(alleles_)) {
      throw file_.failure(std::string("the genotype of ") + file_.header()->samples[sample.column] +
                          " names an allele that it lacks");
    }
    first_called = first_called < 0 ? number : first_called;
    is_heterozygous |= number != first_called;
    Allele& allele = alleles_[number];
    if (allele.kind == Allele::Kind::kEdit) log.add(shelf_, allele.edit);
    if (log.length() > TSEED_MAX_SEQUENCE_LENGTH) {
      throw file_.failure("a haplotype is over the limit of " + std::to_string(TSEED_MAX_SEQUENCE_LENGTH) + " bases");
    }
    if (allele.kind == Allele::Kind::kSymbolic) {
      count(doubts_.symbolic);
      allele.kind = Allele::Kind::kNoChange;
    }
  }
  if (is_heterozygous && !is_phased) count(doubts_.unphased);
}

void HaplotypeSpeller::count(VariantDoubts::Tally& tally) const {
  if (tally.count++ == 0) tally.first = file_.failure("this is the first").what();
}

void HaplotypeSpeller::give(const SequenceSink& sink) {
  ByteBuffer bases;
  for (Sample& sample : samples_) {
    const std::string name = as_one_word(file_.header()->samples[sample.column]);
    for (std::size_t haplotype = 0; haplotype < sample.haplotypes.size(); ++haplotype) {
      const std::string genome = name + "#" + std::to_string(haplotype + 1);
      sample.haplotypes[haplotype].spell(shelf_, reference_, bases, [&](std::string_view contig) {
        sink({(genome + "#").append(contig), bases.view(), genome});
      });
    }
  }
  reference_.free_memory();
}

}  // namespace tseed::app
