"""extract, upgrade, --add and --max-memory."""
import gzip
import json
import os
import re
import resource
import signal
import subprocess

from harness import TESTDATA, TUNNELSEED, CommandTest, fasta, random_bases, substituted, table

OLD_INDEX = TESTDATA / "format-1/pan.tsi"


class Extracting(CommandTest):
    def test_everything_and_regions_are_as_from_samtools(self):
        self.write("all.fa", (TESTDATA / "ref.fa").read_text() + (TESTDATA / "pan.fa").read_text())
        names = [row[0] for row in table(self.tunnelseed("extract", "--list", "pan.tsi"))]
        regions = ["chr2", "chr1:5-5", "A#1#chr1:61-200", "B#1#chr1:700", "chr1:790-1,000", "{chr1}:1-3"]
        for index in ("pan.tsi", OLD_INDEX):
            self.assertEqual(self.tunnelseed("extract", index), self.output("samtools", "faidx", "all.fa", *names))
            self.assertEqual(self.tunnelseed("extract", index, *regions),
                             self.output("samtools", "faidx", "all.fa", *regions))
        self.assertEqual(list(self.parse_fasta(self.tunnelseed("extract", "--genome", "B#1", "pan.tsi"))), ["B#1#chr1"])
        for wrong in (["chr1", "chr9"], ["chr1:9-5"], ["--genome", "chr9"]):
            self.assertEqual(self.assert_refused(["extract", "pan.tsi", *wrong], wrong[-1]).stdout, b"")

    def test_long_sequences_and_letters_that_are_not_bases(self):
        bases = random_bases(1, 1_100_000)
        done = self.call(TUNNELSEED, "index", "-r", self.write("ref.fa", fasta(r="acguRYn-X" + bases)), "-o", "x.tsi",
                         self.write("pan.fa", fasta(h=bases[5:] + "NRxa", empty="")))
        self.assertIn("the reference has '-'", done.stderr.decode())
        self.tunnelseed("extract", "-t", "2", "-o", "out.fa.gz", "x.tsi")
        self.assertTrue(self.parse_fasta(gzip.decompress(self.read("out.fa.gz")).decode())
                        == {"r": "ACGTRYNX" + bases, "h": bases[5:] + "NNNA", "empty": ""})


class Upgrading(CommandTest):
    def test_an_old_index_says_once_that_it_could_be_upgraded_in_place(self):
        self.write("old.tsi", OLD_INDEX.read_bytes())
        query = [TUNNELSEED, "chain", "-t", "2", "old.tsi", self.reads, self.reads]
        before = self.call(*query)
        self.assertEqual(before.stderr.count(b"upgrade"), 1)
        self.assert_refused(["upgrade", "old.tsi", "-o", "old.tsi"], "too large",
                            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000)))
        self.assertTrue(self.read("old.tsi") == OLD_INDEX.read_bytes())
        self.assertEqual(self.call(TUNNELSEED, "upgrade", "-q", "old.tsi", "-o", "old.tsi").stderr, b"")
        after = self.call(*query)
        self.assertEqual((after.stdout, after.stderr, self.files()), (before.stdout, b"", ["old.tsi", "pan.tsi"]))

    def test_an_index_without_notes_gives_the_same_records_and_gets_them(self):
        self.write("old.tsi", (OLD_INDEX.parents[1] / "format-3/pan.tsi").read_bytes())
        query = [TUNNELSEED, "align", "old.tsi", self.reads]
        before = self.call(*query)
        self.assertEqual(before.stderr.count(b"has no notes; 'tunnelseed upgrade'"), 1)
        self.tunnelseed("upgrade", "old.tsi", "-o", "old.tsi")
        after = self.call(*query)
        self.assertEqual((after.stdout, after.stderr), (before.stdout, b""))


class Adding(CommandTest):
    def test_either_format_gives_the_bytes_of_a_fresh_build(self):
        chromosome = self.extracted("pan.tsi")["chr1"]
        variants = ("#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tD\n"
                    f"chr1\t1\t.\t{chromosome[0]}\tGG\t.\t.\t.\tGT\t1\n")
        more = [self.write("more.fa", fasta(**{"C#1#chr1": substituted(chromosome, 9)})), self.write("d.vcf", variants)]
        self.tunnelseed("index", "-r", TESTDATA / "ref.fa", "-o", "fresh.tsi", TESTDATA / "pan.fa", *more)
        self.tunnelseed("index", "--add", OLD_INDEX, "-o", "from-old.tsi", *more)
        older = self.read("pan.tsi")
        self.assert_refused(["index", "--add", "pan.tsi", "-o", "pan.tsi",
                             self.write("bad.fa", ">p\nMKLE\n")], "bad.fa")
        self.assertTrue(self.read("pan.tsi") == older)
        self.tunnelseed("index", "--add", "pan.tsi", "-o", "pan.tsi", *more)
        self.assertTrue(self.read("pan.tsi") == self.read("from-old.tsi") == self.read("fresh.tsi"))


class Limits(CommandTest):
    def setUp(self):
        super().setUp()
        bases = random_bases(1, 600_000)
        self.build = ["index", "-r", self.write("ref.fa", fasta(r=bases)), "-o", "pan.tsi",
                      self.write("pan.fa", fasta(h=substituted(bases, *range(0, len(bases), 99))))]

    def test_the_limit_that_a_refusal_names_will_do_and_changes_no_byte(self):
        refusal = self.assert_refused([*self.build, "--max-memory", "20M"], "the limit is 20M").stderr.decode()
        self.tunnelseed(*self.build, "--max-memory", re.search(r"needs a memory limit of (\w+)", refusal)[1])
        limited = self.read("pan.tsi")
        self.tunnelseed(*self.build, "-t", "2", "--max-memory", "1.5g")
        self.assertTrue(self.read("pan.tsi") == limited)
        self.assert_refused(self.build, "machine or job has only 20M", env={"SLURM_MEM_PER_NODE": "20"})
        for limit in ({"SLURM_MEM_PER_NODE": "20480K"}, {"SLURM_MEM_PER_CPU": "10m", "SLURM_CPUS_ON_NODE": "2"}):
            self.assert_refused(self.build, "machine or job has only 20M", env=limit)
        self.tunnelseed(*self.build, env={"SLURM_MEM_PER_NODE": "2G"})
        for size in ("0", "-1G", "8X", "G"):
            self.assert_refused([*self.build, "--max-memory", size], "--max-memory", status=2)

    def needs(self, *options):
        return {key: int(value) for key, value, _ in table(self.tunnelseed(*self.build, "--estimate", *options))}

    def test_an_estimate_writes_nothing_and_is_near_the_truth(self):
        older, files = self.read("pan.tsi"), self.files()
        needs = {favour: self.needs("--favour", favour) for favour in ("speed", "size")}
        self.assertTrue((self.read("pan.tsi"), self.files()) == (older, files))
        self.assertIn("index", self.tunnelseed("index", "--estimate", "-r", "ref.fa"))
        seeds = set()
        for favour, need in needs.items():
            self.tunnelseed(*self.build, "--favour", favour, "--max-memory", need["least_memory"])
            self.assertAlmostEqual(need["index"] / len(self.read("pan.tsi")), 1, delta=0.25)
            seeds.add(self.tunnelseed("seed", "--ref", "pan.tsi", "pan.fa"))
        self.assertLess(needs["size"]["index"], 0.8 * needs["speed"]["index"])
        self.assertEqual(len(seeds), 1)
        self.assert_refused([*self.build, "--favour", "both"], "speed or size", status=2)

    def test_a_haplotype_of_some_of_the_reference_is_not_taken_for_a_repeat(self):
        self.write("pan.fa", fasta(h=random_bases(1, 600_000)[:170_000]))
        self.tunnelseed(*self.build)
        self.assertAlmostEqual(self.needs()["index"] / len(self.read("pan.tsi")), 1, delta=0.25)

    def test_temporary_files_on_a_tmpfs_count_as_memory(self):
        kinds = self.output("stat", "-f", "-c", "%T", ".", "/dev/shm").split()
        if kinds[0] == "tmpfs" or kinds[1] != "tmpfs":
            self.skipTest("it needs a directory on a disk and one in memory")
        on_disk = self.needs()
        self.assertGreater(self.needs("--tmp-dir", "/dev/shm")["least_memory"],
                           on_disk["least_memory"] + on_disk["disk"] / 2)

    def test_the_stages_times_add_up(self):
        self.tunnelseed(*self.build, "-t", "2", "--stats", "stats.json")
        stats = json.loads(self.read("stats.json"))
        self.assertIn("building the BWT", stats["stages"])
        self.assertAlmostEqual(sum(stage["seconds"] for stage in stats["stages"].values()), stats["seconds"], delta=0.5)

    def test_waiting_for_input_is_serial_only_once(self):
        self.output("bash", "-c", '(sleep 0.5; cat "$1") | "$0" index -t 2 -r - -o waited.tsi --stats stats.json',
                    TUNNELSEED, TESTDATA / "ref.fa")
        for name, stage in json.loads(self.read("stats.json"))["stages"].items():
            self.assertLessEqual(stage["serial_seconds"], stage["seconds"], name)

    def test_a_full_disk_at_any_stage_loses_nothing(self):
        older, files = self.read("pan.tsi"), self.files()
        for most in (1 << 12, 1 << 20, 1 << 21, 1 << 22):
            self.assert_refused(self.build, "too large",
                                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (most, most)))
            self.assertTrue((self.read("pan.tsi"), self.files()) == (older, files))

    def test_a_kill_at_any_stage_loses_nothing(self):
        older, files = self.read("pan.tsi"), self.files()
        command = [TUNNELSEED, *self.build, "--progress"]
        stages = len(self.call(*command).stderr.splitlines())
        whole = self.read("pan.tsi")
        for stage in range(1, stages):
            self.write("pan.tsi", older)
            with subprocess.Popen(command, cwd=self.directory, stderr=subprocess.PIPE, bufsize=0) as process:
                for _ in range(stage):
                    process.stderr.readline()
                os.kill(process.pid, signal.SIGKILL)
            self.assertTrue(self.read("pan.tsi") in (older, whole) and self.files() == files, stage)
