#include "adapters/collections/haplotype_speller.hpp"

#include "adapters/common/words.hpp"

namespace tseed::app {
namespace {

char in_capitals(char letter) { return static_cast<char>(letter >= 'a' && letter <= 'z' ? letter - 32 : letter); }

/// A VCF has no ambiguous letters but N, so where the reference has one, REF may have any.
bool agrees(char stated, char actual) {
  const auto as_dna = [](char letter) { return in_capitals(letter) == 'U' ? 'T' : in_capitals(letter); };
  return as_dna(stated) == as_dna(actual) || std::string_view("ACGT").find(as_dna(actual)) == std::string_view::npos;
}

std::string shortened(std::string_view bases) {
  constexpr std::size_t kLongestShown = 30;
  return std::string(bases.substr(0, kLongestShown)) + (bases.size() > kLongestShown ? "..." : "");
}

}  // namespace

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
  while (bcf1_t* record = file.next()) {
    enter(*record);
    // htslib tells an indel from a substitution by comparing the alleles' letters.
    for (char* allele : std::span(record->d.allele, record->n_allele)) {
      std::transform(allele, allele + std::strlen(allele), allele, in_capitals);
    }
    const std::string_view bases = reference_.bases_of(*shelf_.contigs.back());
    check_reference(*record, bases);
    alleles_.assign(1, {Allele::Kind::kNoChange, {}});
    for (int number = 1; number < record->n_allele; ++number)
      alleles_.push_back(read_allele(*record, number, bases.size()));
    apply_genotypes(*record);
  }
  if (!shelf_.contigs.empty() && !has_genotypes_) throw file.failure("the file ends, and no record has had a GT field");
}

void HaplotypeSpeller::enter(const bcf1_t& record) {
  if (record.rid != contig_) {
    const std::string name = bcf_seqname_safe(file_.header(), &record);
    const ReferenceStore::Contig* contig = reference_.find(name);
    if (contig == nullptr) throw file_.failure(why_missing(name));
    shelf_.contigs.push_back(contig);
  }
  if (record.rid == contig_ ? record.pos < position_ : !contigs_seen_.insert(record.rid).second) {
    throw file_.failure("it is out of order; sort the file with bcftools sort");
  }
  contig_ = record.rid;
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

void HaplotypeSpeller::check_reference(const bcf1_t& record, std::string_view bases) const {
  const std::string_view stated = record.d.allele[0];
  // A breakend at a telomere lies just outside its contig.
  const bool is_at_telomere = record.pos == -1 || record.pos == std::ssize(bases);
  if (is_at_telomere && stated == "N") return;
  if (record.pos < 0 || record.pos + stated.size() > bases.size()) {
    throw file_.failure("its REF lies outside the reference's sequence, which has " + std::to_string(bases.size()) +
                        " bases");
  }
  const std::string_view actual = bases.substr(record.pos, stated.size());
  if (stated.empty() || !std::equal(stated.begin(), stated.end(), actual.begin(), agrees)) {
    throw file_.failure("its REF is " + shortened(stated) + ", but the reference has " + shortened(actual) +
                        "; the file may be for another assembly");
  }
}

HaplotypeSpeller::Allele HaplotypeSpeller::read_allele(bcf1_t& record, int number, std::uint64_t contig_length) const {
  const std::string_view stated = record.d.allele[0];
  const std::string_view allele = record.d.allele[number];
  if (allele == "*" || allele == ".") return {Allele::Kind::kNoChange, {}};
  const auto begin = static_cast<std::uint64_t>(record.pos);
  if (begin >= contig_length) return {Allele::Kind::kSymbolic, {}};
  if (allele == "<DEL>" || allele.starts_with("<DEL:")) {
    const std::uint64_t end = std::min(deletion_end(record, number), contig_length);
    if (end > begin + 1) return {Allele::Kind::kEdit, {begin, end, stated.substr(0, 1), true}};
  }
  if (allele.find_first_of("<[].") != std::string_view::npos) return {Allele::Kind::kSymbolic, {}};
  if (allele.empty() || !std::all_of(allele.begin(), allele.end(), is_nucleotide)) {
    throw file_.failure("its ALT " + shortened(allele) + " is neither bases nor symbolic");
  }
  const bool has_padding_base = (bcf_get_variant_type(&record, number) & VCF_INDEL) != 0 && allele[0] == stated[0];
  return {Allele::Kind::kEdit, {begin, begin + stated.size(), allele, has_padding_base}};
}

/// From END, which htslib has applied, or else from SVLEN, which newer files give instead.
std::uint64_t HaplotypeSpeller::deletion_end(bcf1_t& record, int number) const {
  if (record.rlen > 1) return record.pos + record.rlen;
  std::int32_t* values = nullptr;
  int capacity = 0;
  const int count = bcf_get_info_int32(file_.header(), &record, "SVLEN", &values, &capacity);
  const Owned<std::int32_t, std::free> lengths(values);
  if (count < number || values[number - 1] <= bcf_int32_vector_end) return 0;
  return record.pos + 1 + std::abs(values[number - 1]);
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
