"""tunnelseed impute: its files, its options and its messages. The unit tests judge its inference."""
import gzip
import json
import os
import re
import shutil
import sys
import warnings

from harness import BUILD, ROOT, TESTDATA, TUNNELSEED, fasta, fastq, reverse_complement, substituted, table
from planted import PlantedTest

sys.path.insert(0, str(BUILD / "python"))
import tunnelseed  # noqa: E402


class Impute(PlantedTest):
    def setUp(self):
        super().setUp()
        repeats = "".join(self.dna(700) + unit * 9 for unit in ("A", "CA", "GAT", "T") * 3)
        self.reference = {"one": "AAAA" + self.dna(20000) + repeats + self.dna(3000) + "NNRN" + self.dna(9000),
                          "X": self.dna(40000)}
        self.panel = {f"s{number}#1#{name}": self.varied(bases[:-1], 0.006, indels=True) + bases[-1]
                      for number in range(4) for name, bases in self.reference.items()}
        first = self.panel["s0#1#one"]
        self.panel["s0#1#one"] = (first[:3000] + first[4500:8000] + reverse_complement(first[8000:9000])
                                  + first[9000:12000] + self.dna(900) + first[12000:]
                                  ).replace("CA" * 9, "CA" * 11).replace("T" * 9, "T" * 7)
        self.index(fasta(**self.reference), fasta(**self.panel))
        self.own = [self.panel[name] for name in ("s0#1#one", "s1#1#one", "s2#1#X")]
        self.write("r.fq", self.reads_of(*self.own))

    def reads_of(self, *genomes, step=10, length=150):
        return fastq(enumerate(genome[max(start, 0):start + length] for genome in genomes
                               for start in range(step - length, len(genome), step)))

    def impute(self, *options, reads="r.fq", **more):
        done = self.call(TUNNELSEED, "impute", *options, "pan.tsi", reads, **more)
        self.messages = done.stderr.decode()
        return [row for row in table(done.stdout.decode()) if not row[0].startswith("#")]

    def test_the_files_agree_with_each_other_and_with_bcftools(self):
        self.impute("--haploid", "X", "--sample", "me", "--blocks", "b.bed", "--stats", "s.json",
                    *(f"-oout.{ending}" for ending in ("vcf", "vcf.gz", "bcf", "fa.gz")))
        self.assertNotIn("warning", self.messages)
        records = self.output("bcftools", "view", "-H", "out.vcf")
        for name in ("out.vcf.gz", "out.bcf"):
            self.call("bcftools", "index", name)
            self.assertEqual(self.output("bcftools", "view", "-H", name), records)
        self.assertEqual(self.output("bcftools", "norm", "--no-version", "-f", "ref.fa", "out.vcf"),
                         self.read("out.vcf").decode())
        self.assertEqual({row[9].split(":")[0] for row in table(records) if row[0] == "X"}, {"1"})
        self.assertEqual(sum(max(len(row[3]), len(row[4])) > 800 for row in table(records)), 3)
        spelled = self.parse_fasta(gzip.decompress(self.read("out.fa.gz")).decode())
        self.assertEqual(list(spelled), ["me#1#one", "me#1#X", "me#2#one"])
        for name, bases in spelled.items():
            applied = self.output("bcftools", "consensus", "-f", "ref.fa", "-H", name[3], "out.bcf")
            self.assertTrue(self.parse_fasta(applied)[name[5:]] == bases, name)
        self.assertTrue(spelled["me#1#X"][50:-50] in self.own[2])
        self.assertEqual({self.own[0][300:29000] in bases for bases in spelled.values()}, {True, False})
        self.tunnelseed("index", "--add", "pan.tsi", "-o", "more.tsi", "out.fa.gz")
        self.assertIn("me#2#one\t", self.tunnelseed("extract", "--list", "--genome", "me#2", "more.tsi"))

        blocks = table(self.read("b.bed").decode())
        self.assertEqual(sum(int(row[2]) - int(row[1]) for row in blocks), sum(map(len, self.reference.values())) - 4)
        self.assertEqual([row[3:5] for row in blocks if row[0] == "X"], [["s2#1", "."]])
        stats = json.loads(self.read("s.json"))
        self.assertEqual(stats["closest"][0]["genome"], "s2#1")
        self.assertAlmostEqual(stats["depth"], 30, delta=2)
        self.assertAlmostEqual(sum(entry["share"] for entry in stats["closest"]), 1, 4)

    def test_any_form_of_the_reads_and_long_ones(self):
        expected = self.impute()
        self.call("samtools", "sort", "-o", "r.bam", input=self.call(TUNNELSEED, "align", "pan.tsi", "r.fq").stdout)
        self.call("samtools", "view", "-T", "ref.fa", "-o", "r.cram", "r.bam")
        for name in ("r.bam", "r.cram"):
            self.assertEqual(self.impute("-T", "ref.fa", "-t3", reads=name), expected)
        long = self.impute(reads=self.write("long.fq", self.reads_of(*self.own, step=500, length=8000)))
        self.assertEqual(*([(*row[:5], row[9][:3].count("1")) for row in rows] for rows in (long, expected)))

    def test_regions_that_are_asked_for_or_covered(self):
        everything = self.impute()
        some = self.impute("--region", "one:15,001-18000", "--region", "one:16000-19000")
        self.assertEqual([row[:5] for row in some],
                         [row[:5] for row in everything
                          if row[0] == "one" and 15000 < int(row[1]) <= 19001 - len(row[3])])
        self.impute("--region", "X:101-300", "--ploidy", "1", "-o", "part.fa")
        self.assertEqual(list(self.parse_fasta(self.read("part.fa").decode())), ["sample#1#X:101-300"])
        self.write("part.fq", self.reads_of(*(bases[14000:24000] for bases in self.own[:2])))
        found = self.impute("--blocks", "b.bed", reads="part.fq")
        self.assertGreater(len(found), 80)
        self.assertEqual([row for row in found if row[0] != "one" or not 13000 < int(row[1]) < 26000], [])
        self.assertEqual([row[3:] for row in table(self.read("b.bed").decode()) if row[0] == "X"], [[".", ".", "0"]])

    def test_a_sample_that_no_haplotype_fits_gets_no_sure_guess(self):
        # Each of its bases that a haplotype has changed is a third one.
        places = [int(row[1]) - 1 for row in self.impute("--haploid", "X") if row[0] == "X"]
        far = substituted(substituted(self.reference["X"], *places), *(at + 3 for at in places[:-1]))
        self.write("far.fq", self.reads_of(far))
        rows = self.impute("--ploidy", "1", reads="far.fq")
        self.assertEqual([row for row in rows if int(row[9].split(":")[1]) >= 20], [])

    def test_a_ploidy_that_the_reads_contradict(self):
        self.impute()
        self.assertRegex(self.messages, "warning: .*homozygous throughout X, ")
        self.impute("--ploidy", "1")
        self.assertRegex(self.messages, "warning: .*heterozygous on one, ")

    def test_the_panel_is_kept_and_tied_to_its_index(self):
        self.assertIn(b"saved", self.call(TUNNELSEED, "impute", "--prepare", "pan.tsi").stderr)
        whole, expected = self.read("pan.tsi.panel"), self.impute()
        self.assertNotIn("saved", self.messages)
        self.tunnelseed("impute", "--prepare", "--panel", "other", TESTDATA / "format-1/pan.tsi")
        for content in (self.read("other"), whole[:-8], whole[:999] + b"x" + whole[1000:],
                        whole[:8] + b"\2" + whole[9:], b""):
            self.write("pan.tsi.panel", content)
            self.assertEqual((self.impute(), self.read("pan.tsi.panel")), (expected, whole))
        for unfit in ("/proc/panel", "ref.fa"):
            self.assertEqual(self.impute("--panel", unfit), expected)
            self.assertIn(f"warning: {unfit}", self.messages)
        self.assertEqual(self.read("ref.fa").decode(), fasta(**self.reference))

    def test_what_cannot_be_imputed(self):
        self.tunnelseed("index", "-r", "ref.fa", "-o", "alone.tsi")
        for arguments, words in ((["alone.tsi", "r.fq"], "no haplotypes"),
                                 (["pan.tsi", self.write("none.fq", "")], "no reads"),
                                 (["pan.tsi", self.write("other.fq", self.reads_of(self.dna(9000)))],
                                  "another species"),
                                 (["--haploid", "Y", "pan.tsi", "r.fq"], "names Y"),
                                 (["--region", "s0#1#X", "pan.tsi", "r.fq"], "s0#1#X")):
            self.assert_refused(["impute", "-o", "out.vcf", *arguments], words)
            self.assertNotIn("out.vcf", self.files())
        for options in (["--ploidy", "3"], ["--sample", "a\tb"], ["-o", "x.bam"], ["--blocks", "-"], ["--prepare"]):
            self.assert_refused(["impute", *options, "pan.tsi", "r.fq"], status=2)

    def test_python_and_c_give_the_commands_results(self):
        reads = self.read("r.fq").decode().splitlines()[1::4]
        with tunnelseed.Index(self.directory / "pan.tsi") as index:
            found = index.impute(iter(reads), haploid=["X"], threads=2)
            with warnings.catch_warnings(record=True) as told:
                warnings.simplefilter("always")
                self.assertEqual({one.contig for one in index.impute(reads, regions=[("X", 0, 39000)]).variants}, {"X"})
            self.assertIn("homozygous", str(told[0].message))
            self.assertRaisesRegex(tunnelseed.Error, "no reads", index.impute, [])
        self.assertEqual([[one.contig, str(one.start + 1), one.ref, one.alt,
                           "|".join(map(str, one.genotype)) + f":{one.quality}"] for one in found.variants],
                         [[*row[:2], *row[3:5], row[9]] for row in self.impute("--haploid", "X")])
        self.assertEqual((found.closest[0][0], found.blocks[-1].genomes), ("s2#1", ("s2#1",)))
        self.assertIn(found.haplotype("X", 0, 1000, 9000), self.own[2])
        self.assertRaises(tunnelseed.Error, found.haplotype, "X", 1)
        self.assertEqual(table(self.output(BUILD / "impute_loop", "pan.tsi", input="\n".join(reads).encode())),
                         [[*row[:2], *row[3:5], *row[9].split(":")] for row in self.impute()])


class Manual(PlantedTest):
    PAGE = (ROOT / "docs/impute.md").read_text()

    def shell(self, script):
        return self.output("bash", "-eo", "pipefail", "-c", script, env={"PATH": f"{BUILD}:{os.environ['PATH']}"})

    def test_the_example_prints_what_it_shows(self):
        shutil.copytree(TESTDATA / "example", self.directory, dirs_exist_ok=True)
        lines = re.search(r"(?s)```console\n(.*?)```", self.PAGE)[1].splitlines()
        printed = self.shell("\n".join(line[2:] for line in lines if line.startswith("$ ")))
        self.assertEqual([line.split() for line in printed.splitlines()],
                         [line.split() for line in lines if not line.startswith("$ ")])

    def test_the_recipe_calls_a_variant_in_a_twin_and_a_new_one(self):
        twin = self.dna(3000)
        reference = self.dna(5000) + twin + self.dna(5000) + twin + self.dna(5000)
        known = substituted(reference, 1000, 4500, 6500, 9000)
        self.index_genomes(reference, known, substituted(reference, 12000))
        own = substituted(known, 19000)
        for side, reads in enumerate(self.pairs_from(own, range(0, len(own) - 450, 10)), 1):
            self.write(f"reads_{side}.fq.gz", gzip.compress(fastq(reads.items()).encode()))
        self.shell("""tunnelseed index -r ref.fa -o alone.tsi
            tunnelseed align -R '@RG\\tID:a\\tSM:sample' alone.tsi reads_?.fq.gz | samtools sort -o aligned.bam
            bcftools mpileup -q 20 -f ref.fa aligned.bam | bcftools call -mv -Oz -o called.vcf.gz
            tunnelseed impute -o imputed.vcf.gz pan.tsi reads_?.fq.gz""")
        self.shell(re.search(r"(?s)```sh\n(.*?)```", self.PAGE)[1])
        self.assertEqual([self.output("bcftools", "query", "-f", "%POS ", name)
                          for name in ("called.vcf.gz", "both.vcf.gz")],
                         ["1001 4501 9001 19001 ", "1001 4501 6501 9001 19001 "])
