"""What follows from one likelihood: qualities count, and neither a haplotype nor an idle option does harm."""
from harness import fasta, fastq, reverse_complement, substituted
from planted import PlantedTest


class Model(PlantedTest):
    def align_with_qualities(self, reads):
        self.write("q.fq", "".join(f"@{number}\n{bases}\n+\n{qualities}\n"
                                   for number, (bases, qualities) in enumerate(reads)))
        return self.align("q.fq")

    def test_variants_and_a_poor_tail_leave_a_unique_read_sure(self):
        reference = self.dna(100000)
        for haplotypes in ([], [self.varied(reference, 0.001)]):
            self.index_genomes(reference, *haplotypes)
            reads = [(substituted(reference[at:at + 100], *self.random.sample(range(100), 3))
                      + self.varied(reference[at + 100:at + 150], 0.16), "I" * 100 + ")" * 50)
                     for at in range(0, 99000, 500)]
            self.assertGreaterEqual([row[4] for row in self.align_with_qualities(reads)].count("60"), len(reads) - 2)

    def test_of_two_copies_a_read_goes_to_the_one_that_has_its_good_base(self):
        unit = self.dna(150)
        self.index_genomes(self.dna(1000) + unit + self.dna(850) + substituted(unit, 40, 110) + self.dna(1000))
        read = substituted(unit, 110)
        rows = self.align_with_qualities([(read, "I" * poor + "#" + "I" * (149 - poor)) for poor in (110, 40)])
        self.assertEqual([(row[3], int(row[4]) >= 10) for row in rows], [("1001", True), ("2001", True)])

    def test_a_known_substitution_lets_no_read_invent_an_indel(self):
        loci = [(self.dna(300), self.varied(self.dna(self.random.choice([2, 3, 6])) * 60, 0.05)) for _ in range(100)]
        reference = "".join(flank + repeat for flank, repeat in loci)
        alleles = [(substituted(flank, 275), repeat) for flank, repeat in loci]
        reads = dict(enumerate(substituted((flank + repeat)[start:start + 150], *self.random.sample(range(110, 150), 2))
                               for flank, repeat in alleles for start in range(185, 260, 2)))
        counts = []
        for haplotypes in ([], ["".join(flank + repeat for flank, repeat in alleles)]):
            self.index_genomes(reference, *haplotypes)
            counts.append(sum(parts[0].bases("ID") > 0 for parts in self.records_of(reads).values()))
        self.assertLessEqual(counts[1], counts[0] + 1)

    def test_a_short_tandem_duplication_shows_both_its_parts(self):
        reference = self.dna(9000)
        for size, is_known in ((52, False), (80, True)):
            donor = reference[:5000] + reference[5000 - size:]
            self.index_genomes(reference, *[donor] * is_known)
            for parts in self.records_of({at: donor[at:at + 150] for at in range(4895, 4955)}).values():
                self.assertTrue(len(parts) == 2 or parts[0].lengths("I") == [size], parts)

    def test_listing_more_or_giving_a_default_changes_no_primary_record(self):
        unit = self.dna(400)
        reference = "".join(self.dna(300) + self.varied(unit, 0.01) for _ in range(60))
        self.index_genomes(reference, self.varied(reference, 0.003, indels=True))
        donor = self.varied(reference, 0.005, indels=True)
        reads, mates = self.pairs_from(donor, range(0, 41000, 50))

        def primaries(*options, given=reads, others=mates):
            found = self.records_of(given, *options, mates=others)
            return [parts[0][:5] for parts in found.values()]

        for options in (["-a"], ["--secondary", "yes"], ["-h", "50"], ["-w", "100"], ["-d", "100"], ["-k", "19"]):
            self.assertTrue(primaries(*options) == primaries(), options)
            self.assertTrue(primaries(*options, others=None) == primaries(others=None), options)
        long = dict(given={0: donor[1000:6000] + donor[9000:15000]}, others=None)
        self.assertEqual(primaries("-x", "map-hifi", "-w", "20000", **long), primaries("-x", "map-hifi", **long))


class LongReads(PlantedTest):
    def test_a_short_end_beyond_a_deletion_is_shown(self):
        self.index_genomes(reference := self.dna(40000))
        reads = {at: self.varied(reference[at - 3000:at] + reference[at + 2000:at + 2240], 0.06, indels=True)
                 for at in range(4000, 34000, 500)}
        ends = [max(part.start + part.bases("MD") for part in parts) - at
                for at, parts in self.records_of(reads, "-x", "map-ont").items()]
        self.assertGreaterEqual(sum(end > 2100 for end in ends), 0.9 * len(reads))

    def test_the_best_of_many_constructs_is_found_and_the_close_ones_are_secondary(self):
        backbone = [self.dna(length) for length in (350, 1000, 700)]
        firsts, seconds = ([self.dna(40) for _ in range(10)] for _ in range(2))
        library = {f"v{i}{j}": backbone[0] + first + backbone[1] + second + backbone[2]
                   for i, first in enumerate(firsts) for j, second in enumerate(seconds)}
        self.index(fasta(**library), "")
        found = self.records_of({name: self.varied(bases, 0.04, indels=True) for name, bases in library.items()},
                                "-x", "map-ont")
        self.assertGreaterEqual(sum(records[0].contig == name for name, records in found.items()), 97)
        self.assertGreaterEqual(sum(any(record.flag & 256 for record in records) for records in found.values()), 90)

    def test_each_preset_for_long_reads_keeps_a_long_deletion(self):
        self.index_genomes(reference := self.dna(20000))
        self.write("long.fq", fastq([("read", reverse_complement(reference[:6000] + reference[9000:15000]))]))
        for preset in ("asm10", "asm20", "lr:hq", "pacbio", "ont2d", "intractg"):
            [row] = self.align("-x", preset, "long.fq")
            self.assertRegex(row[5], r"^\d+M3000D\d+M$")
