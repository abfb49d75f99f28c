"""Long reads and contigs: where they land, and how they show structural variants."""
import re

from aligner_harness import ALIGNER, tags
from harness import BUILD, fasta, fastq, reverse_complement, substituted
from planted import PlantedTest

NOISE = {"map-hifi": 0.002, "map-ont": 0.08}


class LongReads(PlantedTest):
    def setUp(self):
        super().setUp()
        self.reference = self.dna(70000)
        self.index_genomes(self.reference)

    def reads_of(self, bases, preset, count=6):
        """On both strands."""
        reads = [self.varied(bases, NOISE.get(preset, 0), indels=True) for _ in range(count)]
        return {number: reverse_complement(read) if number % 2 else read for number, read in enumerate(reads)}

    def assert_one_operation(self, bases, kind, size, presets=NOISE):
        for preset in presets:
            for records in self.records_of(self.reads_of(bases, preset), "-x", preset).values():
                self.assertEqual([record.mapq for record in records], [60], (preset, size))
                self.assertEqual([abs(length - size) < size / 8 for length in records[0].lengths(kind) if length > 30],
                                 [True], (preset, size, records[0].lengths(kind)))

    def test_an_indel_is_one_operation_whether_or_not_a_haplotype_has_it(self):
        left, right = self.reference[:20000], self.reference[20000:]
        for size in (80, 1200, 7000, 18000):
            for kind, rest in (("I", self.dna(size) + right), ("D", right[size:])):
                for haplotypes in ([], [left + rest]):
                    self.index_genomes(self.reference, *haplotypes)
                    self.assert_one_operation(left[-4000:] + rest[:4000 + (size if kind == "I" else 0)], kind, size)

    def test_a_tandem_duplication_is_an_insertion_at_its_left_end(self):
        read = self.reference[10000:16000] + self.reference[14500:20000]
        self.assert_one_operation(read, "I", 1500)
        self.assertIn(self.records_of({0: read}, "-x", "asm5")[0][0].lengths("M")[0], range(4490, 4501))

    def test_a_longer_minisatellite_is_one_insertion(self):
        unit, left, right = self.dna(45), self.dna(5000), self.dna(5000)
        copies = [self.varied(unit, 0.03) for _ in range(30)]
        self.index_genomes(left + "".join(copies) + right)
        donor = left + "".join(copies[:20] + copies[10:]) + right
        self.assert_one_operation(donor, "I", 450, ["map-hifi"])
        # Where errors are commoner than the copies' differences, two insertions now and then score better than one.
        found = self.records_of(self.reads_of(donor, "map-ont", 40), "-x", "map-ont")
        self.assertGreaterEqual(sum(max(records[0].lengths("I")) > 420 for records in found.values()), 30)

    def test_a_noisy_stretch_does_not_split_a_read(self):
        for size in (300, 2500):
            middle = self.varied(self.reference[15000:15000 + size], 0.35, indels=True)
            read = self.reference[10000:15000] + middle + self.reference[15000 + size:23000]
            for records in self.records_of(self.reads_of(read, "map-ont"), "-x", "map-ont").values():
                self.assertEqual([record.bases("MD") > 12900 for record in records], [True])

    def test_an_inversion_or_a_moved_part_is_a_supplementary_record(self):
        for size in (300, 600, 900, 3000):
            for start, is_inverted in ((15000, True), (50000, False)):
                middle = self.reference[start:start + size]
                read = (self.reference[10000:15000] + (reverse_complement(middle) if is_inverted else middle)
                        + self.reference[15000 + size:22000])
                for preset in ("asm5", *NOISE) if size > 300 else ("asm5", "map-hifi"):
                    for number, records in self.records_of(self.reads_of(read, preset, 2), "-x", preset).items():
                        self.assertEqual([record.tags.get("SA", "").count(";") for record in records], [2, 2, 2],
                                         (size, start, preset))
                        [part] = [record for record in records if abs(record.start - start) < 60]
                        self.assertEqual(part.flag, 2048 + 16 * (number ^ is_inverted))
                        self.assertGreater(part.bases("M"), 0.8 * size)

    def test_noisy_reads_land_where_they_came_from(self):
        reads = {start: self.varied(self.reference[start:start + 1500], 0.2, indels=True)
                 for start in range(0, 60000, 2000)}
        # These have no seed of 19 bases at all.
        reads |= {start: substituted(self.reference[start:start + 1500], *range(5, 1500, 17)) for start in (100, 9100)}
        for start, records in self.records_of(reads, "-x", "map-ont").items():
            self.assertEqual([(abs(record.start - start) < 150, record.bases("M") > 1100) for record in records],
                             [(True, True)], start)
            self.assertGreaterEqual(records[0].mapq, 30)

    def test_a_part_in_a_common_repeat_leaves_the_other_parts_sure(self):
        unit = self.dna(1000)
        self.index_genomes(self.reference + "".join(unit + self.dna(300) for _ in range(100)))
        records = self.records_of({0: self.reference[:6000] + unit}, "-x", "map-hifi", "--secondary", "no")[0]
        self.assertEqual([record.mapq for record in records], [60, 0])

    def test_a_diverged_part_has_a_record_unless_it_is_one_more_member_of_a_family(self):
        unit = self.reference[9000:9400]
        read = {0: self.reference[-5000:] + self.dna(2000) + self.varied(unit, 0.1) + self.dna(500)}
        self.assertEqual(len(self.records_of(read, "-x", "map-ont")[0]), 2)
        self.index_genomes("".join(self.varied(unit, 0.05) + self.dna(500) for _ in range(20)) + self.reference)
        self.assertEqual(len(self.records_of(read, "-x", "map-ont")[0]), 1)

    def test_the_records_are_the_same_for_every_number_of_threads(self):
        reads = self.reads_of(self.reference[:9000] + self.reference[40000:45000], "map-ont", 8)
        reads = {number: reads[number % 8] for number in range(500)}
        self.assertTrue(self.records_of(reads, "-x", "lr:hq") == self.records_of(reads, "-x", "lr:hq", "-t", "3"))

    def test_secondary_records_may_be_turned_off(self):
        self.index_genomes(self.reference + substituted(self.reference[:3000], 900, 2000))
        self.assertEqual([[record.flag for record in self.records_of({0: self.reference[:3000]}, "-x", "map-hifi",
                                                                     *options)[0]]
                          for options in ([], ["--secondary", "no"])], [[0, 256], [0]])

    def test_long_reads_without_a_preset_get_one_note(self):
        reads = self.write("long.fq", fastq(enumerate([self.reference[:9000]] * 600)))
        self.assertEqual([self.call(ALIGNER, *options, "pan.tsi", reads).stderr.count(b"map-hifi")
                          for options in ([], ["-x", "map-pb"])], [1, 0])

    def test_modified_bases_stay_valid_on_every_part(self):
        read = self.reference[:3000] + reverse_complement(self.reference[50000:52000])
        modified = ["MM:Z:C+m,0,700;", "ML:B:C,200,100", "MN:i:5000"]
        self.write("u.sam", "\t".join(["r\t4\t*\t0\t0\t*\t*\t0\t0", read, "*", *modified]) + "\n")
        self.call("samtools", "view", "-o", "u.bam", "u.sam")
        self.call(ALIGNER, "-x", "map-hifi", "-o", "out.bam", "pan.tsi", "u.bam")
        rows = self.records(self.output("samtools", "view", "out.bam"))
        self.assertEqual([(row[1], row[9], row[-3:]) for row in rows],
                         [("0", read, modified), ("2064", reverse_complement(read), modified)])

    def test_bam_holds_a_cigar_of_more_than_65535_operations(self):
        self.index_genomes(reference := self.dna(1100000))
        self.write("contig.fa", fasta(contig="".join(reference[at:at + 30] for at in range(0, len(reference), 31))))
        [row] = self.align("-x", "map-ont", "contig.fa")
        self.assertGreater(len(re.findall("[MD]", row[5])), 70000)
        self.call(ALIGNER, "-x", "map-ont", "-o", "out.bam", "pan.tsi", "contig.fa")
        self.assertTrue(self.records(self.output("samtools", "view", "out.bam")) == [row])

    def test_minimap2_aligns_from_our_chains(self):
        reads = self.reads_of(self.reference[10000:14000] + self.reference[14300:18000], "map-hifi")
        self.write("long.fq", fastq([*reads.items(), ("junk", self.dna(500))]))
        *theirs, junk = self.records(self.output(BUILD / "minimap2_loop", "pan.tsi", "long.fq"))
        ours = self.align("-x", "map-hifi", "long.fq")[:-1]
        self.assertEqual([(row[:5], tags(row)["AS"]) for row in theirs], [(row[:5], tags(row)["AS"]) for row in ours])
        self.assertEqual(junk[1], "4")
