"""A phased VCF or BCF is indexed as the haplotypes that it spells."""
import gzip
import random

from harness import TUNNELSEED, CommandTest, fasta, random_bases, reverse_complement, substituted

REFERENCE = {"chr1": random_bases(1, 120), "chr2": random_bases(2, 60), "bare": random_bases(3, 30)}
FIRST = REFERENCE["chr1"]
HEADER = ('##fileformat=VCFv4.2\n##contig=<ID=chr1>\n##contig=<ID=chr2>\n'
          '##INFO=<ID=END,Number=1,Type=Integer,Description="">\n'
          '##FORMAT=<ID=GT,Number=1,Type=String,Description="">\n')


def vcf(samples, *records):
    rows = [("#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT", *samples)]
    rows += [(contig, str(place), ".", old, new, ".", ".", info, "GT", *genotypes)
             for contig, place, old, new, info, *genotypes in records]
    return HEADER + "".join("\t".join(row) + "\n" for row in rows)


def snp(place, *genotypes, contig="chr1"):
    return contig, place, FIRST[place - 1], substituted(FIRST, place - 1)[place - 1], ".", *genotypes


def random_records(generator, contig, ploidies):
    bases, place = REFERENCE[contig], 1
    while place < len(bases) - 10:
        old, info = bases[place - 1:place + generator.choice([0, 0, 0, 1, 4])], "."
        alleles = {generator.choice([old[0], "", old]) + "".join(generator.choices("ACGT", k=generator.randint(0, 3)))
                   for _ in range(generator.randint(1, 3))} - {"", old}
        if generator.random() < 0.05:
            old, info, alleles = old[0], f"END={place + 5}", {"<DEL>"}
        calls = [".", *map(str, range(len(alleles) + 1))]
        genotypes = ["|".join(generator.choices(calls, k=generator.choice(choices))) for choices in ploidies]
        if alleles:
            yield contig, place, old, ",".join(sorted(alleles)), info, *genotypes
        place += generator.choice([0, 0, 1, 1, 2, 6])


class Variants(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("ref.fa", fasta(**REFERENCE))

    def spell(self, content, *options):
        done = self.call(TUNNELSEED, "index", "-q", "-r", "ref.fa", "-o", "v.tsi", *options, self.write("in", content))
        self.warnings = done.stderr.decode()
        return {name: bases for name, bases in self.extracted("v.tsi").items() if name not in REFERENCE}

    def test_random_files_spell_what_bcftools_consensus_does(self):
        for seed in range(25):
            generator = random.Random(seed)
            ploidies = {"diploid": [2], "haploid": [1], "mixed": [1, 2, 3]}
            records = [
                record for contig in ("chr1", "chr2")
                for record in random_records(generator, contig, ploidies.values())]
            text = vcf(ploidies, *records)
            self.call("bcftools", "view", "-Ob", "-o", "in.bcf", self.write("in.vcf", text))
            self.call("bcftools", "index", "-f", "in.bcf")
            expected = {}
            for column, sample in enumerate(ploidies, 5):
                for haplotype in range(1, max(ploidies[sample]) + 1):
                    spelled = self.output("bcftools", "consensus", "-f", "ref.fa", "-s", sample, "-H", haplotype,
                                          "in.bcf")
                    expected |= {
                        f"{sample}#{haplotype}#{contig}": bases for contig, bases in self.parse_fasta(spelled).items()
                        if any(row[0] == contig and row[column].count("|") + 1 >= haplotype for row in records)}
            self.assertEqual(list(self.spell(text).items()), list(expected.items()), seed)
            self.assertEqual(self.spell(self.read("in.bcf")), expected, seed)

    def test_the_index_is_that_of_the_fasta_however_the_file_was_saved(self):
        text = vcf(["a", "b"], snp(5, "0|1", "1|1"), ("chr1", 20, FIRST[19:23], f"{FIRST[19]},*", ".", "1|2", ".|0"))
        haplotypes = self.spell(text)
        self.assertEqual(haplotypes["a#2#chr1"], substituted(FIRST, 4))
        index = self.read("v.tsi")
        packed = self.call("bcftools", "view", "-Ob", "in").stdout
        for form in (fasta(**haplotypes), text.replace("\n", "\r\n"), text.replace("\n", " \n\n"), text.rstrip(),
                     text.encode("utf-16"), text.encode("utf-8-sig"), gzip.compress(text.encode()), text[len(HEADER):],
                     text.replace(FIRST[19:23], FIRST[19:23].lower()), self.call("zstd", input=packed).stdout):
            self.spell(form)
            self.assertTrue(self.read("v.tsi") == index, form)

    def test_indels_as_sniffles_writes_them_without_a_reference(self):
        for old, new, info, expected in (
                ("N", "GATTACA", "SVLEN=7", FIRST[:10] + "GATTACA" + FIRST[10:]),
                ("N", "GATTACA", ".", FIRST[:10] + "GATTACA" + FIRST[10:]),
                ("N", "NGATTACA", "SVLEN=7", FIRST[:10] + "GATTACA" + FIRST[10:]),
                ("N", FIRST[9] + "GATTACA", "SVLEN=7", FIRST[:10] + "GATTACA" + FIRST[10:]),
                (FIRST[9:16], "N", "SVLEN=-7", FIRST[:9] + FIRST[16:]),
                (FIRST[9:16], "N", "SVLEN=-6", FIRST[:10] + FIRST[16:])):
            self.assertEqual(self.spell(vcf(["s"], ("chr1", 10, old, new, info, "1"))), {"s#1#chr1": expected}, new)

    def test_edits_that_overflow_to_disk(self):
        bases = random_bases(4, 9000)
        self.write("ref.fa", fasta(chr1=bases))
        records = [("chr1", place, bases[place - 1], bases[place - 1] + "GATTACA" * 9, ".", "1")
                   for place in range(1, 9001)]
        self.assertTrue(self.spell(vcf(["s"], *records)) == {"s#1#chr1": "".join(b + "GATTACA" * 9 for b in bases)})

    def test_choosing_samples(self):
        text = vcf(["a", "b c", "d"], snp(5, "1", "1", "1"))
        self.write("names", "\ufeffb c\r\nd\r\n")
        for options, names in ((["--samples", "d,a"], "a d"), (["--samples", "^a"], "b_c d"),
                               (["--samples-file", "names"], "b_c d")):
            self.assertEqual([name.split("#")[0] for name in self.spell(text, *options)], names.split())
        self.assert_refused(["index", "-r", "ref.fa", "-o", "x", "--samples", "e", "in"], "sample e")

    def test_doubtful_records_get_one_warning_of_each_kind(self):
        spelled = self.spell(
            vcf(["s"], snp(5, "0/1"), snp(6, "1/1"), snp(7, "1/0"), ("chr1", 9, FIRST[8], "<INS>", "SVLEN=30", "1|1"),
                ("chr1", 40, FIRST[39], "<DEL>", "SVLEN=-10", "0|1")))
        self.assertEqual(list(spelled.values()), [substituted(FIRST, 5, 6), substituted(FIRST, 4, 5)[:40] + FIRST[50:]])
        self.assertRegex(self.warnings, r"^.* 2 unphased .*chr1:5.*\n.* 1 symbolic .*chr1:9.*\n$")

    def test_structural_alleles_are_spelled_from_text_and_from_bcf(self):
        deleted, before, inside, after = FIRST[:10] + FIRST[30:], FIRST[:10], FIRST[10:30], FIRST[30:]
        cases = [
            ("4.4", "<DEL>,<DEL>", "END=30;SVLEN=5,20", [before + FIRST[15:], deleted]),
            ("4.5", "<DEL>,<INV>", "SVLEN=-5,20", [before + FIRST[15:], before + reverse_complement(inside) + after]),
            ("4.4", "<DEL>,<DEL>", "END=30;SVLEN=5,.", [before + FIRST[15:], deleted]),
            ("4.2", "<CN0>,<DEL:ME:ALU>", "END=30;SVLEN=-7", [deleted, deleted]),
            ("4.2", "<DUP>,<DUP:TANDEM>", "END=30", [before + 2 * inside + after] * 2),
            ("4.4", "<DUP>,<DUP>", "SVLEN=20,20;SVCLAIM=D,DJ", [FIRST, before + 2 * inside + after]),
            ("4.2", "<DUP:DISPERSED>,<DELETED>", "END=30", [FIRST, FIRST]),
        ]
        tags = "".join(f'##INFO=<ID={tag},Number=.,Type={kind},Description="">\n'
                       for tag, kind in (("SVLEN", "Integer"), ("SVCLAIM", "String")))
        for version, alleles, info, expected in cases:
            for stated in (FIRST[9], "N"):
                text = vcf(["s"], ("chr1", 10, stated, alleles, info, "1|2")).replace("4.2\n", f"{version}\n{tags}")
                for form in (text, self.call("bcftools", "view", "-Ob", input=text.encode()).stdout):
                    self.assertEqual(list(self.spell(form).values()), expected, (version, alleles, info))

    def test_phase_marks_filters_and_other_fields_change_nothing(self):
        text = vcf(["a", "b"], snp(5, "0|1", "1"), snp(9, "1|1", "."))
        expected = self.spell(text)
        for form in (text.replace("\t0|1\t1", "\t|0|1\t/1"),
                     text.replace("\t.\t.\t.\tGT", '\tlow\tQD<2,0;a="b\tX<=1;;\tGT'),
                     text.replace("GT\t0|1\t1", "DP:GT:A<B\t7:0|1:x\t.:1")
                     + f"chr1\t20\t.\t{FIRST[19]}\tN\t.\t.\t.\tDP\t1\t2\n"):
            self.assertEqual((self.spell(form), self.warnings), (expected, ""))

    def test_a_wrong_file_is_refused_by_its_record(self):
        sound = vcf(["s"], snp(5, "0|1"), snp(9, "0|1"))
        packed = self.call("bcftools", "view", "-Ob", self.write("in", sound)).stdout
        cases = {
            vcf(["s"], ("chr1", 5, substituted(FIRST, 4)[4], "N", ".", "0|0")): ["chr1:5", "REF"],
            vcf(["s"], ("chr1", 500, "A", "C", ".", "0|1")): ["chr1:500", "outside"],
            vcf(["s"], snp(5, "0|1", contig="1")): ["1:5", "'chr' prefix"],
            vcf(["s"], snp(9, "0|1"), snp(5, "0|1")): ["record 2", "bcftools sort"],
            vcf(["s"], snp(5, "0|2")): ["chr1:5", "allele"],
            vcf([]): ["no samples"],
            sound[:-8]: ["line 8", "cut short"],
            gzip.compress(sound.encode())[:-9]: ["cut short"],
            packed[:-28]: ["cut short"],
        }
        for content, words in cases.items():
            self.assert_refused(["index", "-r", "ref.fa", "-o", "x.tsi",
                                 self.write("bad.vcf", content)], "bad.vcf", *words)
            self.assertNotIn("x.tsi", self.files())
