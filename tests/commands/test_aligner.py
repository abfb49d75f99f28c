"""BWA-MEM on our seeds."""
import random
import unittest

from harness import BUILD, CommandTest, fasta, fastq, random_bases, reverse_complement, substituted, table

ALIGNER = BUILD / "tunnelseed-bwa"


@unittest.skipUnless(ALIGNER.exists(), "built without libbwa")
class Aligner(CommandTest):
    def setUp(self):
        super().setUp()
        self.first, self.second = random_bases(1, 20000), random_bases(2, 5000)
        self.second = self.second[:1000] + substituted(self.first[1000:1300], 150) + self.second[1300:]
        varied = substituted(self.first, *range(3000, 20000, 70), *range(2000, 2300, 15))
        self.haplotype = varied[:9000] + varied[9003:]
        self.write("ref.fa", fasta(one=self.first, two=self.second[:4000] + "NNN" + self.second[4003:]))
        self.write("pan.fa", fasta(hap=reverse_complement(self.haplotype)))
        self.tunnelseed("index", "-r", "ref.fa", "-o", "pan.tsi", "pan.fa")

    def align(self, *arguments):
        """The records, once samtools has sorted them and found no wrong NM or MD."""
        self.call(ALIGNER, "-o", "out.sam", "pan.tsi", *arguments)
        self.call("samtools", "sort", "-o", "sorted.bam", "out.sam")
        self.assertNotIn(b"different", self.call("samtools", "calmd", "sorted.bam", "ref.fa").stderr)
        return [row for row in table(self.read("out.sam").decode()) if not row[0].startswith("@")]

    def test_places_reads_with_true_cigars(self):
        reads = {
            "start": self.first[:100], "end": reverse_complement(self.second[-100:]),
            "variants": self.haplotype[5000:5150], "deletion": self.haplotype[8930:9080],
            "dense": self.haplotype[2005:2155], "gap": self.second[3930:4080],
            "junk": random_bases(3, 100), "empty": "",
        }
        rows = self.align(self.write("reads.fq", fastq(reads.items())))
        self.assertEqual([(row[1], row[2], row[3]) for row in rows], [
            ("0", "one", "1"), ("16", "two", "4901"), ("0", "one", "5001"), ("0", "one", "8931"),
            ("0", "one", "2006"), ("0", "two", "3931"), ("4", "*", "0"), ("4", "*", "0")])
        self.assertRegex(rows[3][5], r"^\d+M3D\d+M$")
        self.assertEqual([rows[i][11] for i in (2, 3, 4, 5)], ["NM:i:2", "NM:i:5", "NM:i:10", "NM:i:3"])

    def test_sees_the_second_best_place(self):
        [row] = self.align(self.write("reads.fq", fastq([("near", self.first[1080:1230])])))
        self.assertEqual(row[2:4], ["one", "1081"])
        self.assertIn("XS:i:145", row)
        self.assertLess(int(row[4]), 30)

    def test_pairs_are_proper_whatever_the_threads(self):
        generator = random.Random(1)
        starts = [generator.randrange(2500, 19000) for _ in range(300)]
        fragments = [self.haplotype[start:start + generator.randint(350, 450)] for start in starts]
        firsts = [(f"p{i}/1", bases[:100]) for i, bases in enumerate(fragments)]
        seconds = [(f"p{i}/2", reverse_complement(bases[-100:])) for i, bases in enumerate(fragments)]
        group = ["-R", "@RG\\tID:run\\tSM:s"]
        rows = self.align(*group, self.write("1.fq", fastq(firsts)), self.write("2.fq", fastq(seconds)))
        self.assertEqual([row[1] for row in rows], ["99", "147"] * 300)
        self.assertIn("RG:Z:run", rows[0])
        both = self.write("both.fq", fastq(read for pair in zip(firsts, seconds) for read in pair))
        self.assertEqual(self.align(*group, "-t", "2", "-p", both), rows)

    def test_mates_out_of_step_are_refused(self):
        self.write("1.fq", fastq([("a", "ACGT"), ("b", "ACGT")]))
        for names, cause in (("a", "ends before"), ("abc", "ends before"), ("ac", "its mate is named b")):
            self.write("2.fq", fastq((name, "ACGT") for name in names))
            done = self.call(ALIGNER, "-o", "out.sam", "pan.tsi", "1.fq", "2.fq", status=1)
            self.assertIn(cause, done.stderr.decode())
            self.assertNotIn("out.sam", self.files())
