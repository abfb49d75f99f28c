"""annotate adds tags and changes nothing else."""
from harness import TESTDATA, CommandTest, fasta, fastq, random_bases, table

OURS = ("zs:", "ze:", "zn:", "zc:", "zr:")
HEADER = "@HD\tVN:1.6\n@SQ\tSN:chr1\tLN:800\n@SQ\tSN:chr2\tLN:300\n@PG\tID:first\tPN:first\n@CO\tkept\n"


def record(name, flag, cigar, bases, *tags):
    place = "*\t0" if flag & 4 else "chr1\t11"
    qualities = "*" if bases == "*" else "I" * len(bases)
    return "\t".join([f"{name}\t{flag}\t{place}\t0\t{cigar}\t*\t0\t0\t{bases}\t{qualities}", *tags]) + "\n"


def our_tags(row):
    return [tag for tag in row[11:] if tag.startswith(OURS)]


class Annotate(CommandTest):
    def setUp(self):
        super().setUp()
        self.bases = self.reads.read_text().splitlines()[1]
        self.records = "".join([
            record("forward", 0, "60M", self.bases, "NM:i:0", "XB:B:c,-1,2", "XH:H:1AE3", "XF:f:0.5"),
            record("reverse", 16, "30M30S", self.bases[:30] + "N" * 30),
            record("secondary", 256, "60M", "*"),
            record("clipped", 2048, "20H40M", self.bases[20:]),
            record("unmapped", 4, "*", "ACGTN"),
        ])
        self.write("in.sam", HEADER + self.records)

    def view(self, name, *options):
        return table(self.output("samtools", "view", *options, name))

    def test_tags_are_on_seq_as_stored(self):
        self.tunnelseed("annotate", "--ref", "pan.tsi", "in.sam", "-o", "out.bam")
        self.assertEqual([our_tags(row) for row in self.view("out.bam")], [
            ["zs:B:I,0", "ze:B:I,60", "zn:B:I,3", "zc:i:60", "zr:Z:chr1:+:10"],
            ["zs:B:I,0", "ze:B:I,30", "zn:B:I,3", "zc:i:30", "zr:Z:chr1:+:10"],
            [],
            ["zs:B:I,0", "ze:B:I,40", "zn:B:I,3", "zc:i:40", "zr:Z:chr1:+:30"],
            ["zc:i:0"],
        ])

    def test_every_format_keeps_every_record(self):
        reference = self.write("ref.fa", (TESTDATA / "ref.fa").read_bytes())
        for name, options in (("out.sam", []), ("out.bam", []), ("out.cram", []), ("ref.cram", ["-T", reference])):
            self.tunnelseed("annotate", "-t", "2", *options, "pan.tsi", "in.sam", "-o", name)
            self.tunnelseed("annotate", *options, "pan.tsi", name, "-o", "back.sam")
            # Whoever reads CRAM with its reference works out MD and NM for the records that lack them.
            added = (*OURS, "MD:", "NM:") if options else OURS
            kept = [[cell for cell in row if cell in given or not cell.startswith(added)]
                    for row, given in zip(self.view("back.sam"), table(self.records))]
            self.assertEqual(kept, table(self.records), name)

    def test_annotating_twice_replaces_the_tags_and_chains_the_header(self):
        self.tunnelseed("annotate", "--ref", "pan.tsi", "in.sam", "-o", "a\tb\nc.bam")
        twice = self.tunnelseed("annotate", "-l", "45", "pan.tsi", "-", input=self.read("a\tb\nc.bam"))
        once = self.tunnelseed("annotate", "-l", "45", "pan.tsi", "in.sam")
        self.assertEqual(table(twice)[7:], table(once)[6:])
        programs = [dict(cell.split(":", 1) for cell in row[1:]) for row in table(twice) if row[0] == "@PG"]
        self.assertEqual([(line["ID"], line.get("PP")) for line in programs],
                         [("first", None), ("tunnelseed", "first"), ("tunnelseed.1", "tunnelseed")])

    def test_a_long_cigar_and_equals_signs(self):
        records = record("long", 0, "1M1I" * 35000, self.bases + "N" * 69940) + record("same", 0, "60M", "=" * 60)
        self.tunnelseed("annotate", "pan.tsi", self.write("odd.sam", HEADER + records), "-o", "odd.bam")
        self.tunnelseed("annotate", "pan.tsi", "odd.bam", "-o", "again.bam")
        rows = self.view("again.bam")
        self.assertTrue([row[:11] for row in rows] == table(records))
        self.assertEqual([row[-1] for row in rows], ["zc:i:60", "zc:i:0"])

    def test_fastq_gives_unaligned_records(self):
        self.tunnelseed("annotate", "pan.tsi", self.reads, "-o", "out.bam")
        self.assertEqual(self.output("samtools", "fastq", "out.bam"), self.reads.read_text())
        self.assertEqual({row[1] for row in self.view("out.bam")}, {"4"})

    def test_a_name_cannot_corrupt_the_loci(self):
        self.write("odd.fa", fasta(**{"a,b;c:d": random_bases(1, 50)}))
        self.tunnelseed("index", "-r", "odd.fa", "-o", "odd.tsi")
        self.assertEqual(table(self.tunnelseed("annotate", "--ref", "odd.tsi", "odd.fa"))[-1][-1],
                         "zr:Z:a%2Cb%3Bc%3Ad:+:0")

    def test_chains_become_tags(self):
        self.tunnelseed("annotate", "--chain", "pan.tsi", self.reads, "-o", "once.bam")
        self.tunnelseed("chain", "pan.tsi", "once.bam", "-o", "twice.bam")
        rows = self.view("twice.bam")
        self.assertEqual(rows, self.view("once.bam"))
        self.assertEqual([row[-2:]
                          for row in rows[1:3]], [["zp:Z:chr1:+:100", "zq:i:60"], ["zp:Z:chr1:-:680", "zq:i:60"]])
        self.assertRegex(" ".join(rows[4][-2:]), r"^zq:i:0 zh:Z:\S+#1#chr1:[+-]:\d+$")

    def test_the_tags_in_a_comment_are_kept(self):
        comments = [
            "MM:Z:C+m,0;\tML:B:C,200\tCO:Z:two words", "1:N:0 BC:Z:AC XI:i:4 len=5", "XI:i:x\tXB:B:C,999\tzc:i:9"]
        self.write("in.fq", fastq((f"r {comment}", "ACGT") for comment in comments))
        self.assertEqual([row[11:] for row in table(self.tunnelseed("annotate", "pan.tsi", "in.fq"))[2:]], [
            [*comments[0].split("\t"), "zc:i:0"], ["BC:Z:AC", "XI:i:4", "zc:i:0"], ["zc:i:0"]])
