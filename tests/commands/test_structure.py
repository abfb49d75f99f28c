"""Haplotypes that differ in structure never make a record worse than the reference alone does."""
from collections import Counter

from aligner_harness import ALIGNER
from harness import TUNNELSEED, fasta, reverse_complement, substituted
from planted import PlantedTest


class Breakpoints(PlantedTest):
    def test_reads_across_a_known_breakpoint_show_both_sides(self):
        bases = self.dna(24000)
        left, right = bases[:10000], bases[10000:]
        for name, donor in dict(
                short_deletion=left + right[45:], deletion=left + right[300:], long_deletion=left + right[5000:],
                short_duplication=left + left[-130:] + right, duplication=left + left[-1500:] + right,
                inversion=left + reverse_complement(right[:2000]) + right[2000:],
                moved_block=left + right[6000:10000] + right[:6000] + right[10000:],
                other_origin=bases[14000:] + bases[:14000]).items():
            with self.subTest(name):
                self.index_genomes(bases, donor)
                self.assert_both_flanks_shown(donor, 10000)

    def test_a_known_length_of_a_tandem_repeat_does_not_lower_mapq(self):
        reference, donor, reads = self.tandem_repeats()
        sure = []
        for haplotypes in ([], [donor]):
            self.index_genomes(reference, *haplotypes)
            sure.append(sum(records[0].mapq >= 20 for records in self.records_of(reads).values()))
        self.assertGreater(sure[0], 0.95 * len(reads))
        self.assertGreaterEqual(sure[1], 0.998 * sure[0])


class Copies(PlantedTest):
    def assert_no_worse(self, reference, haplotype, genome, starts, shift=0):
        reads, mates = self.pairs_from(genome, starts)
        counts = []
        for haplotypes in ([], [haplotype]):
            self.index_genomes(reference, *haplotypes)
            counts.append(Counter(abs(records[0].start - start - shift) < 50 for start, records
                                  in self.records_of(reads, mates=mates).items() if records[0].mapq >= 30))
        self.assertGreater(counts[0][True], len(starts) / 2)
        self.assertGreaterEqual(counts[1][True], 0.98 * counts[0][True])
        self.assertEqual(counts[1][False], 0)

    def test_a_haplotype_that_lost_a_tandem_copy(self):
        unit, left, right = self.dna(6000), self.dna(8000), self.dna(8000)
        copies = [self.varied(unit, 0.01) for _ in range(3)]
        reference, donor = left + "".join(copies) + right, self.varied(left + "".join(copies[1:]) + right, 0.001)
        self.assert_no_worse(reference, donor, reference, range(8000, 25500, 40))
        self.assert_no_worse(reference, donor, donor, range(8000, 19500, 40), shift=6000)

    def test_a_haplotype_with_a_moved_block(self):
        donor = self.varied(reference := self.dna(90000), 0.01)
        moved = donor[:20000] + donor[55000:75000] + donor[20000:55000] + donor[75000:]
        self.assert_no_worse(reference, moved, donor, range(55000, 74500, 50))

    def test_a_stretch_that_is_a_seventh_away_is_sure(self):
        reference = self.dna(20000)
        donor = reference[:7000] + self.varied(reference[7000:13000], 0.14) + reference[13000:]
        self.index_genomes(reference, donor)
        found = self.records_of({start: donor[start:start + 150] for start in range(7000, 12850, 20)})
        self.assertEqual([start for start, [record] in found.items()
                          if record.mapq < 30 or abs(record.start - start) > 40], [])

    def test_one_base_alone_does_not_make_a_copy_sure(self):
        unit = self.dna(1000)
        self.index_genomes(self.dna(2000) + unit + self.dna(2000) + substituted(unit, 500) + self.dna(2000))
        self.assertIn(self.records_of({0: unit[430:580]})[0][0].mapq, range(15, 30))

    def test_identical_copies_share_their_reads_and_are_all_listed(self):
        for copies in (40, 600):
            unit = self.dna(600)
            reference = "".join(self.dna(400) + unit for _ in range(copies))
            self.index_genomes(reference, self.varied(reference, 0.0001))
            reads, mates = {}, {}
            for number in range(20 * copies):
                start = self.random.randrange(150)
                reads[number] = unit[start:start + 100]
                mates[number] = reverse_complement(unit[start + 300:start + 400])
            for options in (dict(), dict(mates=mates)):
                found = self.records_of(reads, "-I", "400,30", **options)
                depths = Counter(records[0].start // 1000 for records in found.values())
                self.assertGreater(sum(8 <= depth <= 36 for depth in depths.values()), 0.97 * copies)
                self.assertEqual({records[0].mapq for records in found.values()}, {0})
            self.assertTrue(self.records_of(reads, "-I", "400,30", "-t", "2", mates=mates) == found)
            listed = self.records_of({0: reads[0]}, "-a")[0]
            self.assertEqual(len({record.start for record in listed}), copies)
            self.assertEqual(listed[0].start, self.records_of({0: reads[0]})[0][0].start)

    def test_copies_with_a_tandem_repeat_of_many_lengths_are_listed_once_each(self):
        left, right = self.dna(150), self.dna(150)
        copies = [self.varied(left + "CA" * (5 + i % 25) + right, 0.03) for i in range(200)]
        self.index_genomes("".join(self.dna(200) + copy for copy in copies))
        reads = {start: (left + "CA" * 20 + right)[start:start + 150] for start in range(30, 170, 10)}
        for records in self.records_of(reads, "-a").values():
            self.assertGreater(len(records), 100)
            self.assertEqual(len({(record.start, str(record.cigar)) for record in records}), len(records))


class AltContigs(PlantedTest):
    def setUp(self):
        super().setUp()
        self.chromosome = self.dna(20000)
        self.write("ref.fa", fasta(chr1=self.chromosome, chr1_A_alt=self.varied(self.chromosome[5000:12000], 0.002),
                                   chrM=self.dna(1000)))

    def assert_alt_is_a_haplotype(self):
        found = self.records_of({start: self.chromosome[start:start + 150] for start in range(5000, 12000, 100)})
        self.assertEqual({(records[0].contig, records[0].mapq) for records in found.values()}, {("chr1", 60)})
        self.assertIn("@SQ\tSN:chr1\tLN:20000\n@SQ\tSN:chr1_A_alt\tLN:7000\tAH:*\n@SQ\tSN:chrM\t",
                      self.read("out.sam").decode())

    def test_a_list_beside_the_reference_or_given(self):
        self.write("names.txt", b"\xef\xbb\xbfchr1_A_alt\r\n\r\n")
        self.tunnelseed("index", "--alt", "names.txt", "-r", "ref.fa", "-o", "given.tsi")
        self.write("ref.fa.alt", "@SQ\tSN:chr1\tLN:20000\nchr1_A_alt\t0\tchr1\t5001\t60\t7000M\t*\t0\t0\t*\t*\n")
        self.tunnelseed("index", "-r", "ref.fa", "-o", "pan.tsi")
        self.assertTrue(self.read("given.tsi") == self.read("pan.tsi"))
        self.assert_alt_is_a_haplotype()
        self.tunnelseed("index", "--add", "pan.tsi", "-o", "pan.tsi", self.write("h.fa", fasta(h=self.chromosome[9:])))
        self.assert_alt_is_a_haplotype()

    def test_bam_numbers_the_sequences_as_its_header_does(self):
        self.tunnelseed("index", "--alt", self.write("names.txt", "chr1_A_alt\n"), "-r", "ref.fa", "-o", "pan.tsi")
        self.call(ALIGNER, "-o", "out.bam", "pan.tsi", self.write("m.fa", fasta(r=self.extracted("pan.tsi")["chrM"])))
        self.assertIn("r\t0\tchrM\t1\t", self.output("samtools", "view", "out.bam"))

    def test_without_a_list_their_names_get_a_warning(self):
        self.assertRegex(self.call(TUNNELSEED, "index", "-r", "ref.fa", "-o", "pan.tsi").stderr.decode(),
                         "chr1_A_alt.*--alt")
