"""What production pipelines and minimap2's users type, and the files that they bring."""
import json
import os
import random
import shutil
import subprocess

from aligner_harness import ALIGNER, AlignerTest, tags
from harness import TUNNELSEED, fasta, fastq, random_bases, reverse_complement, substituted, table
from test_aligner_in_pipelines import unaligned


class AsBwa(AlignerTest):
    def test_snippys_commands(self):
        version = self.tunnelseed("--version").split()[1]
        self.assertIn(f"\nVersion: {version}\n", self.refusal(status=2))
        self.assertIn("run: tunnelseed-bwa index ref.fa", self.refusal("mem", "ref.fa", self.reads))
        self.assertIn("run: tunnelseed-bwa index -p db/x ", self.refusal("mem", "db/x", self.reads))
        self.assert_refused(["align", "absent.tsi", self.reads], "run: tunnelseed index -o absent.tsi -r ")
        (self.directory / "bwa").symlink_to(ALIGNER)
        self.call("./bwa", "index", "ref.fa")
        self.call("./bwa", "index", "-a", "bwtsw", "-b", "50000000", "-6", "-p", "named", "ref.fa", "pan.fa")
        self.assertEqual(self.read("named.tsi"), self.read("pan.tsi"))
        self.assertEqual(list(self.extracted("ref.fa.tsi")), ["one", "two"])
        out = self.output("./bwa", "mem", "-Y", "-M", "-R", r"@RG\tID:s\tSM:s", "-t", "2", "ref.fa",
                          *self.write_pairs(self.pairs(20)))
        self.assertEqual(len(self.records(out)), 40)

    def test_the_gatks_line_with_bwa_kits_alt_file(self):
        decoy = substituted(self.first[5000:7000], *range(7, 2000, 50))
        self.write("hs.fa", fasta(one=self.first, one_alt=self.first[:2000], decoy=decoy, two_alt=self.second))
        reads = fastq((f"r{at}", decoy[at + step:at + step + 100]) for at in range(0, 1500, 50) for step in (0, 200))
        line = [ALIGNER, "mem", "-K", "100000000", "-p", "-v", "3", "-t", "2", "-Y", "hs.fa", "/dev/stdin", "-"]
        self.call(ALIGNER, "index", "hs.fa")
        self.write("hs.fa.64.alt", "@SQ\tSN:one\tLN:20000\none_alt\t0\tone\t1\t60\t2000M\t*\t0\t0\t*\t*\n"
                                   "decoy\t4\t*\t0\t0\t*\t*\t0\t0\t*\t*\n")
        self.assertRegex(self.call(*line, input=reads.encode()).stderr.decode(),
                         "read 0 ALT contigs\n.*lists one_alt.*build the index again")
        self.assertRegex(self.call(ALIGNER, "index", "hs.fa").stderr.decode(), "two_alt looks like.*does not list it")
        done = self.call(*line, input=reads.encode())
        self.assertRegex(done.stderr.decode(), "the second query file is ignored\n.*read 1 ALT contigs\n")
        self.assertEqual([row[2] for row in self.records(done.stdout.decode())], ["decoy"] * 60)

    def test_duplicates_are_marked_as_after_fixmate(self):
        generator = random.Random(1)
        pairs = [(f"{name}.{copy}", *mates) for name, *mates in self.pairs(40) for copy in range(3)]
        for side in (1, 2):
            self.write(f"{side}.fq", "".join(f"@{pair[0]}\n{pair[side]}\n+\n"
                                             f"{''.join(generator.choices('#5?I', k=100))}\n"
                                             for pair in pairs))
        marked = [self.output("bash", "-c", f'"$0" pan.tsi 1.fq 2.fq | {mend} samtools sort | samtools markdup - - | '
                              "samtools view -f 0x400 | cut -f 1,2", ALIGNER)
                  for mend in ("", "samtools fixmate -m - - |")]
        self.assertEqual((marked[0].count("\n"), marked[0]), (160, marked[1]))

    def test_levels_of_compression(self):
        files = self.write_pairs(self.pairs(300))
        for kind in ("bam", "sam", "cram,version=3.0"):
            for level in "09":
                self.call(ALIGNER, "--output-fmt", f"{kind},level={level}", "-o", level, "pan.tsi", *files)
            self.assertEqual(*(self.output("samtools", "view", level) for level in "09"))
            self.assertGreater(len(self.read("0")), 1.5 * len(self.read("9")), kind)
        for wrong in ("bam,level=10", "bam,level", "bam,nthreads=2"):
            self.assertIn("--output-fmt", self.refusal("--output-fmt", wrong, "pan.tsi", self.reads, status=2))

    def test_stats_agree_with_the_records(self):
        rows = self.align_reads("--stats", "s.json", a=substituted(self.first[:100], 30, 60), b=self.first[1000:1100],
                                c=self.first[300:380] + substituted(self.first[380:400], *range(20)), d="N" * 50)
        stats = json.loads(self.read("s.json"))
        self.assertEqual([row[4] for row in rows], ["60", "0", "60", "0"])
        self.assertEqual(stats["mapq_histogram"], [1] + [0] * 59 + [2])
        self.assertAlmostEqual(stats["error_rate"], 2 / 280, 5)
        self.assertAlmostEqual(stats["clipped_share"], 20 / 300, 5)

    def test_a_number_is_the_least_score_whatever_files_there_are(self):
        self.write("20", "")
        self.assertEqual(self.align_reads("-T", "20", r=self.first[100:125])[0][2], "one")


class AsMinimap2(AlignerTest):
    def setUp(self):
        super().setUp()
        self.index(fasta(one=self.first, two=self.second[:4000] + "NRN" + self.second[4003:], three=self.first[:6000]))
        bases = self.first
        self.write("long.fq", fastq([("r XY:i:1", bases[:1000] + "A" + bases[1000:2500] + bases[2550:5000])]))

    def test_a_presets_own_values_change_nothing(self):
        for preset, *spellings in (
                ("map-ont", "-a", "-A2 -B4 -O 4,24 -E 2,1", "-w10 -I 8G -K 500M -2 -H -f 0.0002 -g 5k",
                 "--MD -L", "-N 5",
                 "-r 500,20k -z 400,200 -s 80"),
                ("map-hifi", "-O6,26 -E2,1 -w19 -k19 -U50,500"), ("asm5", "-O39,81 -E3,1 -B19")):
            plain = self.align("-x", preset, "long.fq")
            self.assertEqual([int(row[1]) for row in plain], [0, 256])
            for spelling in spellings:
                self.assertEqual(self.align(*spelling.split(), "-x", preset, "long.fq"), plain, spelling)

    def test_its_letters_do_what_they_do_there(self):
        def score(*options):
            return int(tags(self.align("-ax", "map-ont", *options, "long.fq")[0])["AS"])

        self.assertEqual([2 * 4950 - score(*options) for options in ([], ["-O5,30"], ["-E3,2"], ["-O", "9"])],
                         [6 + 74, 7 + 80, 7 + 124, 10 + 59])
        self.assertEqual(len(self.align("-x", "map-ont", "-N0", "long.fq")), 1)
        self.assertEqual(tags(self.align("-yax", "map-ont", "long.fq")[0])["XY"], "1")
        self.assertEqual(self.tunnelseed("align", "-cx", "map-ont", "pan.tsi", "long.fq"),
                         self.tunnelseed("align", "-x", "map-ont", "--output-fmt", "paf", "pan.tsi", "long.fq"))
        both = fastq((name, bases) for name, *mates in self.pairs(20) for bases in mates)
        self.assertEqual({int(row[1]) & 3 for row in self.align("-ax", "sr", self.write("both.fq", both))}, {3})
        for refused in ("-p 0.5", "-p0.5", "-M 0.3", "-uf", "-X", "-P", "-G 100k", "--splice"):
            self.assertIn(refused[:2], self.refusal("-x", "map-ont", *refused.split(), "pan.tsi", "long.fq", status=2))

    def test_ambiguous_bases_are_counted_and_spelled_as_it_does(self):
        bases = substituted(self.second, 3300)
        read = bases[3000:3500] + "Y" + bases[3501:3700] + "NAN" + bases[3700:4001] + "N" + bases[4002:]
        self.write("n.fq", fastq([("forward", read), ("reverse", reverse_complement(read).replace("Y", "R"))]))
        for options in (["-c", "--cs"], ["-c", "--cs=long"], ["-a", "--cs"], ["-c", "--MD"]):
            ours, theirs = (self.records(self.output(program, *options, "-x", "map-hifi", index, "n.fq"))
                            for program, index in ((ALIGNER, "pan.tsi"), ("minimap2", "ref.fa")))
            for one, other in zip(ours, theirs, strict=True):
                self.assertEqual(one[:11], other[:11])
                self.assertEqual(tags(one)["NM"], tags(other)["NM"])
                self.assertEqual(tags(one)["cs"], tags(other)["cs"]) if "--MD" not in options else self.assertIn(
                    "MD", tags(one))

    def test_a_cigar_too_long_for_bam_can_go_to_a_tag(self):
        bases = random_bases(5, 33000 * 30)
        self.index(fasta(long=bases))
        self.write("many.fq", fastq([("r", "".join(bases[at:at + 29] for at in range(0, len(bases), 30)))]))
        plain, moved = (self.output(ALIGNER, *more, "-x", "map-ont", "pan.tsi", "many.fq") for more in ([], ["-L"]))
        self.assertRegex(self.records(moved)[0][5], r"^957000S\d+N$")
        self.assertEqual(self.records(self.output("samtools", "view", input=moved.encode())), self.records(plain))


class Files(AlignerTest):
    def test_bgzf_without_an_end_block(self):
        text = fastq((name, first) for name, first, _ in self.pairs(3000))
        expected = self.align(self.write("whole.fq", text))

        def cut(content):
            return self.write("cut.gz", self.call("bgzip", input=content.encode()).stdout[:-28])

        for content in (text, text[:-1], text + "\n"):
            for threads in "12":
                done = self.call(ALIGNER, "-t", threads, "pan.tsi", cut(content))
                self.assertEqual(self.records(done.stdout.decode()), expected)
                self.assertEqual(done.stderr.count(b"warning: " + bytes(self.directory / "cut.gz")), 1)
        for content in (text[:-2], text[:-104], text + "@next", fasta(a=self.first)):
            self.assertIn("cut short", self.refusal("pan.tsi", cut(content)))

    def test_sam_with_bare_carriage_returns_is_refused(self):
        text = "@HD\tVN:1.6\nr\t4\t*\t0\t0\t*\t*\t0\t0\tACGT\t*\n"
        self.assertIn("carriage return", self.refusal("pan.tsi", self.write("old.sam", text.replace("\n", "\r"))))
        out = self.output(ALIGNER, "pan.tsi", self.write("dos.sam", text.replace("\n", "\r\n")))
        self.assertEqual(len(self.records(out)), 1)

    def test_names_and_letters_are_kept(self):
        read = self.first[:50] + "RYK" + self.first[53:100]
        self.write("u.sam", "".join(unaligned(f"t/{n}", 4, reverse_complement(read[:99 + n])) for n in (0, 1))
                   + unaligned("m/1", 77, read) + unaligned("m/1", 141, read))
        rows = self.align("u.sam")
        self.assertEqual([row[0] for row in rows], ["t/0", "t/1", "m/1", "m/1"])
        self.assertEqual([row[9][50:53] for row in rows], ["YRM", "YRM", "RYK", "RYK"])
        self.assertEqual(self.align_reads(**{"lone/1": read})[0][0], "lone/1")

    def test_a_paired_record_without_its_mate_gets_a_warning(self):
        self.write("u.sam", "".join(unaligned(name, flag, self.first[:100])
                                    for name, flag in (("a", 77), ("b", 141), ("c", 77), ("c", 77), ("a", 141))))
        self.assertIn("3 of its paired records, such as b,", self.call(ALIGNER, "pan.tsi", "u.sam").stderr.decode())

    def test_no_tag_for_each_base_stays_on_a_hard_clipped_record(self):
        read = self.first[3000:5500] + reverse_complement(self.first[9500:10700])
        kept = ["sn:B:f,1,2,3,4", "CO:Z:" + "x" * len(read), "np:i:9"]
        whole = ["ip:B:C" + ",1" * len(read), "zz:B:s" + ",-7" * len(read), "dq:Z:" + "5" * len(read), "mv:B:c,5,1,0,1"]
        self.write("u.sam", unaligned("r", 4, read, *whole, *kept))
        for kind in ("sam", "bam"):
            self.call(ALIGNER, "-x", "map-hifi", "-o", f"o.{kind}", "pan.tsi", "u.sam")
            primary, part = table(self.output("samtools", "view", f"o.{kind}"))
            self.assertEqual((primary[-7:], part[-3:], part[-4][:2]), (whole + kept, kept, "SA"))


class Faults(AlignerTest):
    def test_a_failed_write_of_cram_with_threads(self):
        reads = self.write("many.fq", fastq((name, first) for name, first, _ in self.pairs(60000)))
        for command in ("align", "annotate"):
            for script in ('ulimit -c 0 -f 20; "$@" -o o.cram', '"$@" -o full.cram'):
                (self.directory / "full.cram").unlink(missing_ok=True)
                (self.directory / "full.cram").symlink_to("/dev/full")
                done = self.call("bash", "-c", script, "-", TUNNELSEED, command, "-t2", "pan.tsi", reads, status=1)
                self.assertRegex(done.stderr.decode(), "cram: cannot write: (File too large|No space)")
                self.assertNotIn("o.cram", self.files())

    def test_an_index_that_is_overwritten_while_in_use(self):
        self.tunnelseed("index", "-r", self.write("other.fa", fasta(other=random_bases(9, 90000))), "-o", "other.tsi")
        reads = fastq((name, first) for name, first, _ in self.pairs(10000)).encode()
        for command in ("align", "seed", "chain"):
            for newer in ("other.tsi", "pan.tsi"):
                shutil.copyfile(self.directory / "pan.tsi", self.directory / "used.tsi")
                os.utime(self.directory / "used.tsi", (1, 1))
                with subprocess.Popen([TUNNELSEED, command, "-o", "out", "used.tsi", "-"], cwd=self.directory,
                                      stdin=subprocess.PIPE, stderr=subprocess.PIPE, bufsize=0) as process:
                    # No pipe holds so much, so the index is open by then.
                    process.stdin.write(reads)
                    shutil.copyfile(self.directory / newer, self.directory / "used.tsi")
                    message = process.communicate(reads, timeout=60)[1]
                self.assertEqual((process.returncode, "out" in self.files()), (1, False), message)
                self.assertIn(b"used.tsi: the index was cut short or overwritten", message)
