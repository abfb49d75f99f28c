"""Where tunnelseed-bwa puts reads, and how it describes them."""
import random
import re

from aligner_harness import AlignerTest, tags
from harness import fasta, fastq, random_bases, reverse_complement, substituted


class Placing(AlignerTest):
    def test_places_reads_with_true_cigars(self):
        rows = self.align_reads(
            start=self.first[:100], end=reverse_complement(self.second[-100:]), variants=self.haplotype[5000:5150],
            deletion=self.haplotype[8930:9080], dense=self.haplotype[2005:2155], gap=self.second[3930:4080],
            junk=random_bases(3, 100), empty="")
        self.assertEqual([(row[1], row[2], row[3]) for row in rows], [
            ("0", "one", "1"), ("16", "two", "4901"), ("0", "one", "5001"), ("0", "one", "8931"),
            ("0", "one", "2006"), ("0", "two", "3931"), ("4", "*", "0"), ("4", "*", "0")])
        self.assertRegex(rows[3][5], r"^\d+M3D\d+M$")
        self.assertEqual([tags(rows[i])["NM"] for i in (2, 3, 4, 5)], ["2", "5", "10", "3"])
        self.assertEqual((rows[4][4], tags(rows[4])["AS"]), ("60", "100"))

    def test_sees_the_second_best_place(self):
        [row] = self.align_reads(near=self.first[1080:1230])
        self.assertEqual((row[2:4], tags(row)["XS"], tags(row)["XA"]), (["one", "1081"], "145", "two,+1081,150M,1;"))
        self.assertLess(int(row[4]), 30)
        rows = self.align_reads("-a", near=self.first[1080:1230])
        self.assertEqual([(row[1], row[2], len(row[9])) for row in rows], [("0", "one", 150), ("256", "two", 1)])

    def test_indels_are_left_aligned_on_both_strands_and_letters_are_the_references(self):
        left, right = random_bases(4, 300) + "G", "T" + random_bases(5, 300)
        self.index(fasta(chr=left + "CA" * 6 + right[:20] + "RY" + right[22:]))
        reads = {f"r{copies}": left[-60:] + "CA" * copies + right[:70] for copies in (4, 7)}
        rows = self.align_reads(**reads, **{name + "b": reverse_complement(bases) for name, bases in reads.items()})
        self.assertEqual([row[5] for row in rows], ["60M4D78M", "60M2I82M"] * 2)
        self.assertEqual(tags(rows[0])["MD"], "60^CACA28R0Y48")

    def test_a_read_from_sequence_that_the_reference_lacks(self):
        novel, copy = random_bases(6, 400), substituted(self.first[15000:15300], *range(20, 300, 30))
        self.index(fasta(one=self.first), fasta(hap=self.first[:6000] + novel + copy + self.first[6000:]))
        rows = self.align_reads(novel=novel[100:250], copy=copy[70:220])
        self.assertEqual([(row[1], row[4], tags(row)["zh"]) for row in rows],
                         [("4", "0", "hap:+:6100"), ("0", "0", "hap:+:6470")])

    def test_a_split_read(self):
        read = reverse_complement(self.second[2000:2060]) + self.first[300:400]
        primary, other = self.align_reads(split=read)
        self.assertEqual((primary[1:3], other[1:4], "H" in other[5]), (["0", "one"], ["2064", "two", "2001"], True))
        self.assertEqual(tags(primary)["SA"], f"two,{other[3]},-,{other[5].replace('H', 'S')},60,{tags(other)['NM']};")
        self.assertEqual([(row[1], len(row[9])) for row in self.align_reads("-M", "-Y", split=read)],
                         [("0", 160), ("272", 160)])
        self.assertEqual([row[1] for row in self.align_reads("-5", split=read)], ["16", "2048"])

    def test_scores_have_bwas_meaning(self):
        def cigars(read, *options):
            return [(row[5], tags(row)["AS"]) for row in self.align_reads(*options, read=read)]

        near_end = substituted(self.first[300:400], 96, 98)
        self.assertEqual(cigars(near_end), [("96M4S", "96")])
        self.assertEqual(cigars(near_end, "-L", "20"), [("100M", "90")])
        self.assertEqual(cigars(near_end, "-B", "1"), [("100M", "96")])
        self.assertEqual(cigars(near_end, "-A", "2"), [("96M4S", "192")])
        self.assertEqual(cigars(near_end, "-T", "97"), [("*", "0")])
        self.assertEqual(cigars(substituted(self.first[300:400], 98), "-L", "0"), [("98M2S", "98")])
        gapped = self.first[300:380] + self.first[410:480]
        self.assertEqual([cigars(gapped, *options)[0][1]
                          for options in ([], ["-O", "9,1", "-E", "2,1"])], ["114", "81"])
        self.assertEqual(["D" in cigar for cigar, _ in cigars(gapped, "-w", "10")], [False, False])
        self.assertEqual([cigars(self.first[300:316], "-T", "15", "-k", k)[0][0] for k in ("15", "19")], ["16M", "*"])

    def test_noisy_reads_of_any_length_have_sound_records(self):
        generator = random.Random(2)
        reads = {}
        for number in range(300):
            source = generator.choice([self.haplotype, self.second])
            start, rate = generator.randrange(len(source)), generator.choice([0.01, 0.05, 0.12])
            bases = "".join(letter if generator.random() > rate else generator.choice(["", "A", "C", "GT", "N"])
                            for letter in source[start:start + generator.choice([40, 150, 150, 3000])])
            reads[f"r{number}"] = bases if number % 2 else reverse_complement(bases)
        for options in ([], ["-x", "ont2d"], ["-w", "2", "-Y"]):
            rows = self.align_reads(*options, **reads)
            self.assertGreater(sum(row[2] != "*" for row in rows), 220)
            for row in rows:
                self.assertRegex(re.sub(r"\d+[SH]", "", row[5]), r"^(\*|\d+M(.*M)?)$")


class Pairing(AlignerTest):
    def align_with(self, first, second, *options):
        """The records of one pair, among enough others to learn the insert size from."""
        files = self.write_pairs([*self.pairs(100), ("odd", first, second)])
        return [row for row in self.align(*options, *files) if row[0] == "odd"]

    def test_pairs_are_proper_whatever_the_threads_and_fixmate_agrees(self):
        files = self.write_pairs(self.pairs(5000))
        rows = self.align("-R", "@RG\\tID:run\\tSM:s", *files)
        self.assertEqual([row[1] for row in rows], ["99", "147"] * 5000)
        self.assertEqual([tags(rows[0])[tag] for tag in ("RG", "MC", "MQ")], ["run", rows[1][5], "60"])
        fixed = self.records(self.output("samtools", "fixmate", "-O", "sam", "out.sam", "-"))
        self.assertTrue([row[:9] for row in fixed] == [row[:9] for row in rows])
        self.call("bash", "-ec", "samtools fixmate -m out.sam - | samtools sort | samtools markdup - marked.bam")
        self.assertTrue(self.align("-R", "@RG\\tID:run\\tSM:s", "-t", "3", *files) == rows)

    def test_a_mate_settles_a_repeat(self):
        repeat = self.first[1160:1260]
        self.assertEqual(self.align_reads(alone=repeat)[0][4], "0")
        for name, sequence in (("one", self.first), ("two", self.second)):
            first, _ = self.align_with(repeat, reverse_complement(sequence[1460:1560]))
            self.assertEqual(first[1:5], ["99", name, "1161", "60"])

    def test_a_mate_without_a_seed_is_rescued(self):
        pair = self.second[2000:2100], reverse_complement(substituted(self.second[2300:2400], *range(8, 100, 14)))
        self.assertEqual([row[1:4] for row in self.align_with(*pair)], [["99", "two", "2001"], ["147", "two", "2301"]])
        self.assertEqual([row[1] for row in self.align_with(*reversed(pair))], ["83", "163"])
        self.assertEqual([row[1:4] for row in self.align_with(*pair, "-S")],
                         [["73", "two", "2001"], ["133", "two", "2001"]])
        self.assertEqual([row[1] for row in self.align_with(*pair, "-P")], ["97", "145"])

    def test_the_insert_size_may_be_given(self):
        pair = self.second[2000:2100], reverse_complement(self.second[2900:3000])
        self.assertEqual([(row[1], row[8]) for row in self.align_with(*pair)], [("97", "1000"), ("145", "-1000")])
        self.assertEqual([row[1] for row in self.align_with(*pair, "-I", "1000,50")], ["99", "147"])

    def test_mates_out_of_step_are_refused(self):
        self.write("1.fq", fastq([("a", "ACGT"), ("b", "ACGT")]))
        for names, cause in (("a", "ends before"), ("abc", "ends before"), ("ac", "its mate is named b")):
            self.write("2.fq", fastq((name, "ACGT") for name in names))
            self.assertIn(cause, self.refusal("-o", "out.sam", "pan.tsi", "1.fq", "2.fq"))
            self.assertNotIn("out.sam", self.files())
