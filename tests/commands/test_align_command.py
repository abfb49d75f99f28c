"""tunnelseed align, and what it shares with tunnelseed-bwa."""
import gzip
import json
import os
import pty
import re

from aligner_harness import ALIGNER, AlignerTest, tags
from harness import TUNNELSEED, fasta, fastq, random_bases, reverse_complement, substituted, table


class AlignCommand(AlignerTest):
    def setUp(self):
        super().setUp()
        split = reverse_complement(self.second[2000:2060]) + self.first[300:400]
        self.mates = self.write_pairs([*self.pairs(3000), ("split", split, random_bases(9, 100)),
                                       ("near", self.first[1080:1230], reverse_complement(self.first[1400:1500]))])

    def test_both_commands_and_every_format_give_the_same_records(self):
        expected = self.align(*self.mates)
        for options in (["-t", "3"], ["-x", "sr", "-q"], ["-o", "out.bam", "-t", "2"], ["-o", "out.cram"]):
            text = self.tunnelseed("align", *options, "pan.tsi", *self.mates)
            rows = self.records(text or self.output("samtools", "view", options[1]))
            self.assertTrue([(row[:11], tags(row)) for row in rows] == [(row[:11], tags(row)) for row in expected])

    def test_bam_has_the_bytes_that_htslib_would_write(self):
        for form in ("bam", "ubam"):
            self.tunnelseed("align", "-t", "3", "--output-fmt", form, "-o", "out", "pan.tsi", *self.mates)
            self.output("bash", "-c", "samtools view --no-PG -h out | samtools view --no-PG -b -o again")
            self.assertTrue(gzip.decompress(self.read("out")) == gzip.decompress(self.read("again")))
            self.assertEqual(len(self.read("out")) > 2 * len(self.read("again")), form == "ubam")

    def test_threads_share_compressed_mates_and_report_each_serial_stage(self):
        expected = self.align(*self.mates)
        self.output("bash", "-c", 'gzip -c "$0" > first.gz; bgzip -c "$1" > second.gz', *self.mates)
        for threads in ("1", "8"):
            text = self.tunnelseed("align", "-t", threads, "--stats", "stats.json", "pan.tsi", "first.gz", "second.gz")
            self.assertTrue(self.records(text) == expected)
            shares = json.loads(self.read("stats.json"))["serial_shares"]
            self.assertEqual(set(shares), {"batching", "learning", "writing", *(
                stage + file for stage in ("inflating", "cutting", "reading") for file in ("", "_mates"))})
            self.assertTrue(0 < sum(shares.values()) <= 1, shares)

    def test_calmd_would_notice_a_wrong_tag(self):
        self.align(*self.mates)
        self.write("wrong.sam", self.read("out.sam").replace(b"NM:i:1", b"NM:i:2", 1))
        self.assertIn(b"different NM", self.call("samtools", "calmd", "wrong.sam", "ref.fa").stderr)

    def test_statistics_count_the_records(self):
        rows = self.records(self.tunnelseed("align", "--stats", "stats.json", "pan.tsi", *self.mates))
        counts, flags = json.loads(self.read("stats.json")), [int(row[1]) for row in rows if not int(row[1]) & 0x900]
        self.assertEqual([counts[name] for name in ("reads", "mapped", "proper", "split", "off_reference")],
                         [6004, sum(not flag & 4 for flag in flags), sum(flag & 2 > 0 for flag in flags), 1, 0])
        self.assertAlmostEqual(counts["insert_sizes"]["FR"]["mean"], 400, delta=3)
        self.assert_refused(["align", "--stats", "x", "-o", "x", "pan.tsi", self.reads], "same file", status=2)

    def test_quiet_and_progress(self):
        def said(*options):
            return self.call(TUNNELSEED, "align", *options, "pan.tsi", *self.mates).stderr

        self.assertEqual(said("-q"), b"")
        self.assertNotIn(b"aligning", said())
        self.assertIn(b"aligning", said("--progress"))

    def test_progress_shows_on_a_terminal(self):
        reader, terminal = pty.openpty()
        self.addCleanup(os.close, reader)
        self.addCleanup(os.close, terminal)
        # Work that ends within a second shows none.
        self.call("bash", "-c", f'(sleep 1.2; cat "$1") | "$0" pan.tsi - 2>{os.ttyname(terminal)}', ALIGNER, self.reads)
        os.write(terminal, b".")
        self.assertIn(b"aligning", os.read(reader, 1000))

    def test_it_has_its_own_help_and_refuses_what_only_bwa_means(self):
        self.assertIn("tunnelseed align [OPTIONS]", self.tunnelseed("align", "--help"))
        self.assertIn("align", self.tunnelseed("--help"))
        self.assert_refused(["align", "-c", "9", "pan.tsi", self.reads], "-c is not an option", status=2)

    def test_numbers_are_spelled_as_bwa_takes_them(self):
        self.assertEqual(self.align("-t", "0", "-O", "9:5", "-I", "400.5;30", *self.mates),
                         self.align("-O", "9,5", "-I", "400.5,30", *self.mates))

    def test_paf_and_eqx_tell_each_difference(self):
        bases = substituted(self.second[2000:2050], 20) + self.second[2053:2100] + "TTTTT" + self.second[2100:2150]
        reads = self.write("r.fq", fastq(dict(r=reverse_complement(bases), junk=random_bases(9, 80)).items()))
        [row, _] = self.align("--eqx", reads)
        self.assertRegex(row[5], r"^20=1X\d+=3D\d+=5I\d+=$")
        self.tunnelseed("align", "--eqx", "-o", "out.paf", "pan.tsi", reads)
        line, junk = table(self.read("out.paf").decode())
        self.assertEqual(line[:12], [*"r 152 0 152 - two 5000 2000 2150 146 155".split(), row[4]])
        self.assertEqual((line[-2], junk[4:6]), ("cg:Z:" + row[5], ["*", "*"]))
        spelled, at = "", 2000
        for kind, text in re.findall(r"([:*+-])(\w+)", line[-1][5:].upper()):
            old = {":": self.second[at:at + int(text)] if kind == ":" else "", "*": text[0], "-": text, "+": ""}[kind]
            self.assertEqual(old, self.second[at:at + len(old)])
            spelled, at = spelled + {":": old, "*": text[1:], "-": "", "+": text}[kind], at + len(old)
        self.assertEqual(spelled, bases)

    def test_close_rivals_may_be_records(self):
        rows = self.align_reads("--secondary", "yes", near=self.first[1080:1230])
        self.assertEqual([(row[1], "XA" in tags(row)) for row in rows], [("0", False), ("256", False)])

    def test_comment_tags_are_dropped_only_by_name_and_type_and_never_silently(self):
        kept = ["TS:Z:ACGT", "SM:Z:s1", "XS:Z:x", "a1:A:c", "a2:i:-300", "a3:f:0.5", "a4:H:1F", "a5:B:s,-1,2"]
        self.write("c.fa", fasta(**{"r " + "\t".join([*kept, "NM:i:7"]): self.first[300:400]}) * 2)
        for name in ("out.sam", "out.bam"):
            self.assertEqual(self.call(ALIGNER, "-C", "-o", name, "pan.tsi", "c.fa").stderr.count(b"NM:i"), 1)
            self.assertEqual(self.records(self.output("samtools", "view", name))[0][11:],
                             ["NM:i:0", "MD:Z:100", "AS:i:100", *kept])

    def test_second_calls_follow_the_strand(self):
        read = reverse_complement(self.first[300:340])
        self.write("u.sam", f"r\t4\t*\t0\t0\t*\t*\t0\t0\t{read}\t*\tE2:Z:{'AAC' * 13}N\n")
        for name in ("out.sam", "out.bam"):
            self.call(ALIGNER, "-o", name, "pan.tsi", "u.sam")
            self.assertEqual(tags(self.records(self.output("samtools", "view", name))[0])["E2"], "N" + "GTT" * 13)
