"""For tests that plant a variant in random sequence, so that the right records are known."""
import random
import re
from collections import defaultdict
from typing import NamedTuple

from aligner_harness import AlignerTest, tags
from harness import fasta, fastq, reverse_complement


class Record(NamedTuple):
    flag: int
    contig: str
    start: int
    mapq: int
    cigar: str
    tags: dict

    def lengths(self, operations):
        return [int(length) for length, kind in re.findall(r"(\d+)(\D)", self.cigar) if kind in operations]

    def bases(self, operations):
        return sum(self.lengths(operations))


class PlantedTest(AlignerTest):
    def setUp(self):
        super().setUp()
        self.random = random.Random(self.id())

    def dna(self, length):
        return "".join(self.random.choices("ACGT", k=length))

    def varied(self, bases, rate, indels=False):
        def changed(base):
            other = self.random.choice([letter for letter in "ACGT" if letter != base])
            return self.random.choice([other, "", base + other]) if indels else other
        return "".join(changed(base) if self.random.random() < rate else base for base in bases)

    def index_genomes(self, reference, *haplotypes):
        self.index(fasta(chr=reference), fasta(**{f"h{number}": bases for number, bases in enumerate(haplotypes)}))

    def records_of(self, reads, *options, mates=None):
        """From a dict of reads, the records of each under the same keys. Those of the mates are then in `of_mates`."""
        files = [self.write(f"{side}.fq", fastq(enumerate(given.values())))
                 for side, given in enumerate([reads, mates]) if given]
        found, self.of_mates = defaultdict(list), defaultdict(list)
        keys = list(reads)
        for row in self.align(*options, *files):
            (self.of_mates if int(row[1]) & 0x80 else found)[keys[int(row[0])]].append(
                Record(int(row[1]), row[2], int(row[3]) - 1, int(row[4]), row[5], tags(row)))
        self.assertEqual((list(found), list(self.of_mates)), (keys, keys if mates else []))
        for key, [mate, *_] in self.of_mates.items():
            for one, other in ((found[key][0], mate), (mate, found[key][0])):
                self.assertEqual((one.flag & 0x2, one.flag >> 3 & 1, one.tags.get("MC", "*")),
                                 (other.flag & 0x2, other.flag >> 2 & 1, other.cigar), key)
        return found

    def pairs_from(self, genome, starts, lengths=(150, 150)):
        ends = {start: start + self.random.randint(350, 450) for start in starts}
        return ({start: genome[start:start + lengths[0]] for start in starts},
                {start: reverse_complement(genome[end - lengths[1]:end]) for start, end in ends.items()})

    def assert_both_flanks_shown(self, donor, junction, inserted=0):
        """Alone and as either mate, each read with 40 bases on both sides is sure, and has them in its records."""
        starts = range(junction + inserted - 110, junction - 39, 3)
        reads, mates = self.pairs_from(donor, [*starts, *range(200, 2000, 30)])
        self.records_of(mates, mates=reads)
        for found in (self.of_mates, self.records_of(reads), self.records_of(reads, mates=mates)):
            for start in starts:
                self.assertGreaterEqual(min(part.mapq for part in found[start]), 50, found[start])
                self.assertGreaterEqual(sum(part.bases("M") for part in found[start]), 147 - inserted, found[start])

    def tandem_repeats(self):
        """A reference, a donor in which its repeats have other lengths, and reads over them by their true change."""
        reference = donor = self.dna(400)
        places = []
        for _ in range(80):
            unit, flank = self.dna(self.random.choice([2, 3, 4, 6, 12, 20])), self.dna(400)
            copies = self.random.randint(20, 90) // len(unit) + 1
            change = max(-copies, self.random.choice([-3, -1, 1, 2, 5, 8]))
            places += [(len(donor) + offset, change * len(unit)) for offset in range(-150, 150, 7)]
            reference, donor = reference + unit * copies + flank, donor + unit * (copies + change) + flank
        return reference, donor, {place: donor[place[0]:place[0] + 150] for place in places}
