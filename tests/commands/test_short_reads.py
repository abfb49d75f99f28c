"""No short read is lost that bwa mem keeps, and none gets an indel that it does not show."""
from aligner_harness import ALIGNER
from harness import fastq, reverse_complement, substituted
from planted import PlantedTest


class ShortReads(PlantedTest):
    def setUp(self):
        super().setUp()
        self.reference = self.dna(60000)
        self.index_genomes(self.reference)

    def test_an_indel_of_any_length_is_kept_or_splits_the_read(self):
        left, right = self.reference[:10000], self.reference[10000:]
        for size in (20, 60, 115, 130, 150, 190):
            self.assert_both_flanks_shown(left + right[size:], 10000)
        for size in (20, 45, 58, 68):
            self.assert_both_flanks_shown(left + self.dna(size) + right, 10000, size)
        [record] = self.records_of({0: left[-32:] + self.dna(88) + right[:30]})[0][:1]
        self.assertEqual(record.flag, 0)

    def test_a_read_that_ends_in_a_longer_repeat_is_clipped(self):
        reference, _, reads = self.tandem_repeats()
        self.index_genomes(reference)
        # The flank may go on like the repeat but for a base or two, and the best alignment then has a short indel.
        invented = [records[0] for (_, change), records in self.records_of(reads).items()
                    if records[0].mapq >= 20 and records[0].bases("I") - records[0].bases("D") not in (0, change)]
        self.assertLess(len(invented), 0.002 * len(reads))
        self.assertEqual([record for record in invented if record.bases("ID") > 6], [])

    def test_a_haplotype_supports_an_indel_that_the_reads_end_does_not(self):
        donor = self.reference[:10000] + self.reference[10030:]
        read = {0: donor[9862:10012]}
        self.assertEqual(self.records_of(read)[0][0].lengths("D"), [])
        self.index_genomes(self.reference, donor)
        self.assertEqual(self.records_of(read)[0][0].lengths("D"), [30])

    def test_a_proper_mate_may_score_less_than_the_least(self):
        for lengths in ((36, 36), (75, 25), (25, 25)):
            reads, mates = self.pairs_from(self.reference, range(0, 59000, 590), lengths)
            found = self.records_of(reads, mates=mates)
            self.assertEqual({records[0].flag for records in found.values()}, {99})

    def test_the_least_score_is_that_of_the_best_stretch(self):
        for length, least in ((32, 31), (22, 21)):
            read = {0: substituted(self.reference[500:500 + length], length - 1)}
            flags = [self.records_of(read, "-k", "15", "-T", score)[0][0].flag for score in (least, least + 1)]
            self.assertEqual(flags, [0, 4])

    def test_a_large_clip_penalty_loses_no_split_read(self):
        reads = {at: self.reference[at:at + 80] + self.reference[at + 30000:at + 30070] for at in range(500, 9000, 200)}
        for at, records in self.records_of(reads, "-L", "100").items():
            self.assertEqual(records[0].start, at)

    def test_a_drop_of_zero_is_none(self):
        read = {0: substituted(self.reference[500:700], *range(80, 200, 7), 81, 82, 83, 84)}
        self.assertEqual([self.records_of(read, "-d", drop)[0][0].cigar for drop in (0, 5)], ["200M", "80M120S"])

    def test_mates_may_face_outwards_or_lie_on_one_strand(self):
        reads, mates = self.pairs_from(self.reference, range(0, 59000, 590), (100, 100))
        mates[0] = substituted(mates[0], *range(8, 100, 14))

        def turned(given):
            return {key: reverse_complement(bases) for key, bases in given.items()}

        for name, first, second, flag in (("RF", turned(reads), turned(mates), 83), ("FF", reads, turned(mates), 67)):
            found = self.records_of(first, "--stats", "stats.json", mates=second)
            self.assertEqual({records[0].flag for records in found.values()}, {flag})
            self.assertIn(f'"{name}"', self.read("stats.json").decode())

    def test_identical_mates_get_a_warning_and_are_no_proper_pairs(self):
        reads = self.write("r.fq", fastq(self.pairs_from(self.reference, range(0, 59000, 590))[0].items()))
        done = self.call(ALIGNER, "pan.tsi", reads, reads)
        self.assertEqual(done.stderr.count(b"identical"), 1)
        self.assertEqual({row[1] for row in self.records(done.stdout.decode())}, {"65", "129"})
