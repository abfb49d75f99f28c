"""tunnelseed-bwa where a script had bwa mem."""
import gzip

from aligner_harness import ALIGNER, AlignerTest, tags
from harness import fasta, fastq, reverse_complement


def unaligned(name, flag, bases, *extra):
    return "\t".join([name, str(flag), "*\t0\t0\t*\t*\t0\t0", bases, "I" * len(bases), *extra]) + "\n"


class CommandLine(AlignerTest):
    def test_bwas_usual_line_and_the_released_one(self):
        files = self.write_pairs(self.pairs(50))
        (self.directory / "ref.fa.tsi").symlink_to("pan.tsi")
        done = self.call(ALIGNER, "mem", "-K", "100000000", "-v1", "-t2", "-YMj", "-R", r"@RG\tID:a\tSM:s", "-c", "9",
                         "-H", r"@CO\tsome words", "ref.fa", *files)
        self.assertEqual(done.stderr, b"")
        self.assertIn("\n@CO\tsome words\n", done.stdout.decode())
        old = self.call(ALIGNER, "--threads=2", "--no-verify", "-T", "ref.fa", "pan.tsi", *files, "--read-group",
                        "@RG\tID:a\tSM:s", "-j")
        self.assertEqual(self.records(old.stdout.decode()), self.records(done.stdout.decode()))
        self.assertRegex(old.stderr.decode(), "-j has no meaning(.|\n)*insert size is 40")

    def test_wrong_options_are_refused_by_name(self):
        for options in (["-Z"], ["--bogus"], ["-k", "x"], ["-x", "rna"], ["-I", "a"], ["-R", "ID:1"], ["-t", "x"]):
            self.assertIn(options[0], self.refusal(*options, "pan.tsi", self.reads, status=2))
        self.assertIn("Usage", self.output(ALIGNER, "-h"))

    def test_the_output_follows_its_name_or_the_format(self):
        files = self.write_pairs(self.pairs(50))
        expected = self.align(*files)
        for name, options, magic in (("a.BAM", [], b"BAM"), ("a.cram", [], b"CRAM\3\0"), ("a.sam.gz", [], b"@HD"),
                                     ("b", ["--output-fmt", "cram,version=3.1", "-T", "ref.fa"], b"CRAM\3\1"),
                                     ("c.sam", ["--output-fmt", "BAM", "-t", "2"], b"BAM")):
            self.call(ALIGNER, "-o", name, *options, "pan.tsi", *files)
            self.assertTrue(
                (self.read(name) if b"CRAM" in magic else gzip.decompress(self.read(name))).startswith(magic))
            rows = self.records(self.output("samtools", "view", name))
            self.assertEqual([(row[:11], tags(row)) for row in rows], [(row[:11], tags(row)) for row in expected])

    def test_names_that_sam_forbids(self):
        for name in ("@q", "a@b", "é", "n" * 255):
            self.assertIn(name[:50], self.refusal("pan.tsi", self.write("odd.fq", fastq([(name, "ACGT")]))))
        for name in ("*one", "=", "a,b", "chr(1)"):
            self.index(fasta(**{name: self.first}))
            self.assertIn(name, self.refusal("pan.tsi", self.reads))


class Inputs(AlignerTest):
    def test_two_pipes_from_one_writer_in_any_order(self):
        self.write_pairs(self.pairs(45000))
        self.call("mkfifo", "a", "b")
        for writer in ("cat 2.fq > b; cat 1.fq > a", "exec 4> b 3> a; cat 1.fq >&3; gzip -1 < 2.fq >&4"):
            script = f'({writer}) & "$0" pan.tsi a b | grep -vc ^@'
            self.assertEqual(self.output("bash", "-c", script, ALIGNER, timeout=120), "90000\n")

    def test_an_interleaved_file_with_lone_reads_and_any_digits(self):
        reads = [(f"{name}/{digit}", bases) for name, *mates in self.pairs(30) for digit, bases in zip("13", mates)]
        rows = self.align("-p", self.write("both.fq", fastq(reads[1:20] + reads[21:-1])))
        self.assertEqual([row[0] for row in rows if not int(row[1]) & 1], ["p0/3", "p10/3", "p29/1"])
        self.assertEqual([row[1] for row in rows if int(row[1]) & 1], ["99", "147"] * 27)
        self.assertFalse(any("/" in row[0] for row in rows if int(row[1]) & 1))

    def test_comments_are_copied_as_sound_tags(self):
        reads = self.write("c.fq", fastq((name, self.first[:100])
                                         for name in ("a CB:Z:A\tXY:i:4", "b 1:N:0:AC BC:Z:T")))
        self.assertEqual([row[15:] for row in self.align("-C", reads)],
                         [["CB:Z:A", "XY:i:4"], ["BC:Z:T", "CO:Z:1:N:0:AC"]])
        self.assertEqual([row[15:] for row in self.align(reads)], [[], []])

    def test_bam_is_paired_by_its_flags_and_keeps_its_tags(self):
        kept = ["RG:Z:lane", "RX:Z:ACG", "MM:Z:C+m,0;", "ML:B:C,200", "rq:f:0.9991234", "XM:Z:TTT"]
        self.write("u.sam", "@RG\tID:lane\tSM:s\n" + "".join(
            unaligned(name, 141, second, *kept) + unaligned(name, 77, first, *kept)
            for name, first, second in self.pairs(50)) + unaligned("lone", 77 + 512, self.first[:100]))
        rows = self.align("u.sam")
        self.assertIn("@RG\tID:lane\tSM:s\n", self.read("out.sam").decode())
        self.assertEqual([row[1] for row in rows], ["99", "147"] * 50 + ["512"])
        self.assertEqual(rows[1][-6:], kept)
        # Aligned and sorted, mates lie apart, half of them are reversed, and all have tags about their old places.
        self.call("samtools", "view", "-T", "ref.fa", "-o", "sorted.cram", "sorted.bam")
        (self.directory / "sorted.bam").rename(self.directory / "in.bam")
        for name in ("in.bam", "sorted.cram"):
            again = self.align("-T", "ref.fa", name)
            self.assertEqual(sorted([*row[:11], *sorted(row[11:])] for row in again),
                             sorted([*row[:11], *sorted(row[11:])] for row in rows))
        self.assertEqual({tags(row)["RG"] for row in self.align("-R", r"@RG\tID:new", "u.sam")}, {"new"})

    def test_tags_with_a_letter_for_each_base_follow_the_record(self):
        read, old = reverse_complement(self.first[300:400]) + self.second[2000:2060], "ABCD" * 40
        primary, other = self.align(self.write("u.sam", unaligned("r", 4, read, f"OQ:Z:{old}", "MM:Z:C+m,0;",
                                                                  "BC:Z:A")))
        self.assertEqual((primary[1], tags(primary)["OQ"]), ("16", old[::-1]))
        self.assertEqual({"OQ", "MM", "BC"} & set(tags(other)), {"BC"})
