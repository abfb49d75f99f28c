"""The Python package, as it lies in the build directory and as pip installs it."""
import gc
import re
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

from aligner_harness import AlignerTest, tags
from harness import BUILD, ROOT, TESTDATA, CommandTest, fastq, reverse_complement, table

sys.path.insert(0, str(BUILD / "python"))
import tunnelseed  # noqa: E402


class Package(AlignerTest):
    def setUp(self):
        super().setUp()
        self.opened = tunnelseed.Index(self.directory / "pan.tsi")
        self.bases = [self.haplotype[8930:9080], reverse_complement(self.second[2000:2150]), "ACGT", "",
                      reverse_complement(self.second[2000:2060]) + self.first[300:400]]
        self.write("r.fq", fastq(enumerate(self.bases)))

    def test_seeds_and_chains_are_the_commands(self):
        seeds = self.opened.seeds((bases.encode() for bases in self.bases), min_length=25)
        self.assertEqual([[str(field) for field in (number, seed.start, seed.end, seed.count)]
                          for number, found in enumerate(seeds) for seed in found],
                         table(self.tunnelseed("seed", "-l", "25", "pan.tsi", "r.fq")))
        chains = self.opened.chains(self.bases)
        self.assertEqual([(chain.reverse, chain.contig, chain.start, chain.end, chain.mapq)
                          for found in chains for chain in found],
                         [(row[4] == "-", row[5], int(row[7]), int(row[8]), int(row[11]))
                          for row in table(self.tunnelseed("chain", "pan.tsi", "r.fq")) if row[5] != "*"])
        self.assertEqual(chains[1][0].anchors, [tunnelseed.Anchor(start=2000, read_start=0, length=150)])

    def test_records_are_the_commands(self):
        def as_sam(lists):
            return [(record.flags, record.contig, record.start + 1, record.mapq, record.cigar, record.md)
                    for records in lists for record in records]

        def written(*arguments):
            return [(int(row[1]), row[2], int(row[3]), int(row[4]), row[5], tags(row)["MD"])
                    for row in self.align("-Y", *arguments) if row[5] != "*"]

        for preset in ("sr", "map-ont"):
            self.assertEqual(as_sam(self.opened.align(self.bases, preset=preset)), written("-x", preset, "r.fq"))
        self.assertEqual([len(records) for records in self.opened.align(self.bases)], [1, 1, 0, 0, 2])
        pairs = list(self.pairs(3000))
        found = self.opened.align([pair[1] for pair in pairs], (pair[2] for pair in pairs))
        self.assertTrue(as_sam(records for pair in found for records in pair) == written(*self.write_pairs(pairs)))
        self.assertEqual([self.opened.align([pairs[0][1]], [pairs[0][2]], insert_size=size)[0][0][0].proper_pair
                          for size in ((400, 30), (900, 30))], [True, False])

    def test_a_poor_base_is_no_reason_to_clip(self):
        read = list(self.first[1000:1100])
        for place in (93, 96, 99):
            read[place] = "C" if read[place] == "A" else "A"
        reads, mate, poor = ["".join(read)] * 2, reverse_complement(self.first[1300:1400]), "I" * 93 + "#II#II#"
        found = self.opened.align(reads, qualities=["", poor])
        self.assertEqual([records[0].cigar for records in found], ["93M7S", "100M"])
        [(_, second)] = self.opened.align([mate], reads[:1], qualities=[b"I" * 100], mate_qualities=[poor.encode()])
        self.assertEqual(second[0].cigar, "100M")
        for wrong in ([poor], [poor] * 3, [poor, "II"]):
            self.assertRaisesRegex(tunnelseed.Error, "not as many", self.opened.align, reads, qualities=wrong)
        self.assertRaisesRegex(tunnelseed.Error, "mate_qualities", self.opened.align, reads, reads, qualities=["", ""])

    def test_the_reference(self):
        self.assertEqual(self.opened.contigs, dict(one=20000, two=5000))
        self.assertEqual(self.opened.reference("two", 3998, 4004), self.second[3998:4000] + "NNN" + self.second[4003])

    def test_failures_are_exceptions(self):
        self.assertRaisesRegex(FileNotFoundError, "absent.tsi", tunnelseed.Index, "absent.tsi")
        self.assertRaises(OSError, tunnelseed.Index, self.directory)
        self.assertRaisesRegex(tunnelseed.Error, "not a tunnelseed index", tunnelseed.Index, self.reads)
        for call in (lambda: self.opened.align(["A"], preset="rna"), lambda: self.opened.align(["A"], []),
                     lambda: self.opened.seeds([], 0), lambda: self.opened.chains(["A"], -1),
                     lambda: self.opened.seeds(["é"]), lambda: self.opened.reference("two", 0, 5001),
                     lambda: self.opened.align(["A"], ["A"], insert_size=(400, float("nan")))):
            self.assertRaises(tunnelseed.Error, call)
        for reads in ("ACGT", [None], [bytearray(b"ACGT")], 5):
            self.assertRaises(TypeError, self.opened.align, reads)
        for call in (self.opened.align, self.opened.chains, self.opened.seeds):
            for letter in "\n-\0 *":
                self.assertRaisesRegex(tunnelseed.Error, "at base 3 of a read", call, [f"AC{letter}GT"])
            self.assertEqual(call([b"acgunRYX."]), [[]])
        self.assertRaisesRegex(tunnelseed.Error, "quality", self.opened.align, ["AC"], qualities=["I\n"])

    def test_results_hash_as_their_tuples_do(self):
        reads = [self.first[:100], self.first[300:399]]
        results = [found[0] for call in (self.opened.align, self.opened.seeds) for found in call(reads)]
        self.assertEqual([hash(result) for result in results], [hash((*result,)) for result in results])
        self.assertEqual(self.opened.align(self.bases)[1][0].start, 2000)

    def test_threads_share_it_and_closing_spares_their_searches(self):
        expected = self.opened.align(self.bases * 1000)
        started = threading.Barrier(4)

        def reads():
            started.wait()
            yield from self.bases * 1000

        with ThreadPoolExecutor(3) as pool:
            with self.opened as index:
                searches = [pool.submit(index.align, reads()) for _ in range(3)]
                started.wait()
            gc.collect()
        self.assertTrue(all(search.result() == expected for search in searches))
        self.assertRaisesRegex(tunnelseed.Error, "closed", index.seeds, ["ACGT"])

    def test_other_threads_run_during_a_search(self):
        # No switch is forced in this time, so the other thread can run only if the search lets go of the lock.
        self.addCleanup(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(1000)
        go, has_run = threading.Event(), []
        threading.Thread(target=lambda: go.wait() and has_run.append(True)).start()
        go.set()
        for _ in range(1000):
            if not has_run:
                self.opened.align(self.bases * 400)
        self.assertTrue(has_run)


class Installing(CommandTest):
    def test_a_wheel_from_a_git_url_runs_the_readmes_example(self):
        sources = re.findall(r"(?m)^\w+ (.+)$", (ROOT / "MANIFEST.in").read_text())
        (self.directory / "copy").mkdir()
        self.call("env", "-C", ROOT, "cp", "-r", "--parents", *sources, "pyproject.toml", "setup.py", "docs", "LICENSE",
                  "licenses", self.directory / "copy")
        self.call("bash", "-ec", "cd copy; git init -q; git add .; "
                  "git -c user.name=test -c user.email=test@example.invalid commit -qm Copy")
        self.call("/usr/bin/python3", "-m", "venv", "--system-site-packages", "--without-pip", "env")
        pip = ["env/bin/python", "-m", "pip", "--isolated"]
        # Unoptimized, it builds in half the time.
        self.call(*pip, "wheel", "--no-build-isolation", "--no-index", f"git+file://{self.directory}/copy",
                  env={"CMAKE_BUILD_TYPE": "None"})
        self.call(*pip, "install", "--no-index", *self.directory.glob("*.whl"))
        self.call("rm", "-r", "copy")
        self.tunnelseed("index", "-r", TESTDATA / "example/ref.fa", "-o", "pan.tsi", TESTDATA / "example/panel.vcf")
        [(example, printed)] = re.findall(r"(?s)```python\n(.*?)  # (.*?)\n```", (ROOT / "README.md").read_text())
        self.assertEqual(self.output("env/bin/python", "-c", example), printed + "\n")
        self.assertTrue(list((self.directory / "env").rglob("tunnelseed/py.typed")))
