"""What each command prints."""
import gzip
import json
import re
import shlex

from harness import ROOT, TESTDATA, TUNNELSEED, CommandTest, fasta, random_bases, reverse_complement, substituted, table


class Outputs(CommandTest):
    def test_seeds_are_those_of_a_plain_search(self):
        text = "".join(path.read_text() for path in (TESTDATA / "ref.fa", TESTDATA / "pan.fa"))
        text = re.sub(">.*\n", "$", text).replace("\n", "")
        text += "$" + reverse_complement(text)
        expected = []
        lines = self.reads.read_text().splitlines()
        for name, read in zip(lines[::4], lines[1::4]):
            last_end = 0
            for start in range(len(read)):
                end = max(end for end in range(start, len(read) + 1) if read[start:end] in text)
                if end > last_end and end - start >= 19:
                    expected.append([name[1:], str(start), str(end), str(text.count(read[start:end]))])
                last_end = end
        self.assertEqual(table(self.tunnelseed("seed", "pan.tsi", self.reads)), expected)

    def test_the_manuals_examples_are_true(self):
        """An example is a command and the lines that it prints first, with spaces for tabs."""
        self.write("reads.fq", self.reads.read_bytes())
        manual = (ROOT / "docs/outputs.md").read_text()
        examples = re.findall(r"^\$ tunnelseed (.*)\n((?:[^$`\n].*\n)+)", manual, re.MULTILINE)
        self.assertGreater(len(examples), 10)
        for command, shown in examples:
            with self.subTest(command):
                printed = [line.split() for line in self.tunnelseed(*shlex.split(command)).splitlines()]
                expected = [line.split() for line in shown.splitlines()]
                self.assertEqual(printed[:len(expected)], expected)

    def test_threads_and_tunnels_change_nothing(self):
        reads = self.many_reads(5000)
        for query in (["seed", "--ref", "--genomes", "-p", "3", "--reseed"], ["kmers", "--step", "9"], ["find"], [
                "chain"]):
            expected = self.tunnelseed(*query, "pan.tsi", reads)
            for options in (["-t", "3"], ["--no-tunnels"], ["--copy-index", "--no-verify"]):
                self.assertTrue(self.tunnelseed(*query, *options, "pan.tsi", reads) == expected, (query, options))

    def test_each_kernel_that_the_processor_runs_gives_the_same_output(self):
        def run(kernels, *arguments):
            return self.output(TUNNELSEED, *arguments, env={"TUNNELSEED_KERNELS": kernels})

        refusal = self.call(TUNNELSEED, "seed", "pan.tsi", self.reads, env={"TUNNELSEED_KERNELS": "mmx"}, status=1)
        names = refusal.stderr.decode().split("this processor runs: ")[1].strip().split(", ")
        self.assertEqual(names[:2], ["plain", "portable"])
        for name in names:
            run(name, "index", "-r", TESTDATA / "ref.fa", "-o", "own.tsi", TESTDATA / "pan.fa")
            self.assertTrue(self.read("own.tsi") == self.read("pan.tsi"), name)
            for query in (["seed", "--ref", "--reseed"], ["kmers"], ["chain"]):
                self.assertEqual(run(name, *query, "--stats", "stats.json", "pan.tsi", self.reads),
                                 self.tunnelseed(*query, "pan.tsi", self.reads))
            self.assertEqual(json.loads(self.read("stats.json"))["kernels"], name)

    def test_stats_count_the_work(self):
        self.tunnelseed("seed", "--stats", "stats.json", "pan.tsi", self.reads)
        stats = json.loads(self.read("stats.json"))
        self.assertEqual((stats["reads"], stats["bases"], stats["seeds"]), (5, 300, 6))
        self.assertGreater(stats["jumps"], 0)

    def test_info_describes_the_index(self):
        info = json.loads(self.tunnelseed("info", "--json", "pan.tsi"))
        self.assertEqual((info["sequences"], info["genomes"], info["N"]), (5, 3, 2 * (info["bases"] + 5)))
        self.assertEqual(info["file_bytes"], len(self.read("pan.tsi")))
        self.assertLess(sum(info["sections"].values()), info["file_bytes"])

    def test_genomes_are_files_when_there_are_several_and_names_are_made_distinct(self):
        bases = random_bases(1, 50)
        self.write("ref.fa", fasta(chr=bases))
        self.write("one.fa", fasta(chr=bases + "A"))
        self.write("two.fa", fasta(chr=bases, other=bases[:20] + "--" + bases[20:]))
        self.write("list.txt", "\ufeffone.fa\r\n\r\n# a note\r\ntwo.fa \r\n")
        self.tunnelseed("index", "-r", "ref.fa", "--list", "list.txt", "-o", "files.tsi")
        [row] = table(self.tunnelseed("seed", "--genomes", "-p", "9", "files.tsi", "ref.fa"))
        self.assertEqual(row[3:6], ["3", "ref,one,two", "3"])
        self.assertEqual(sorted(row[6:]), ["chr:+:0", "chr_one:+:0", "other:+:0"])

    def test_a_capped_list_of_loci_says_so(self):
        unit = random_bases(2, 40)
        self.write("ref.fa", fasta(**{f"c{i}": unit for i in range(3)}))
        self.tunnelseed("index", "-r", "ref.fa", "-o", "copies.tsi")
        for most, ending in (("2", "..."), ("3", "c2:+:0")):
            loci = table(self.tunnelseed("seed", "--ref", "--max-loci", most, "copies.tsi", "ref.fa"))[0][4].split(",")
            self.assertEqual(loci[2:], [ending])

    def test_a_files_format_follows_its_name(self):
        for command in ("seed", "chain", "kmers", "find"):
            self.tunnelseed(command, "-t", "2", "-o", "out.GZ", "--stats", "stats.gz", "pan.tsi", self.reads)
            self.assertEqual(
                gzip.decompress(self.read("out.GZ")).decode(), self.tunnelseed(command, "pan.tsi", self.reads))
            self.assertEqual(json.loads(gzip.decompress(self.read("stats.gz")))["reads"], 5)
            for name in ("out.bam", "out.cram"):
                self.tunnelseed(command, "-o", name, "pan.tsi", self.reads)
                self.assertIn(name[4:].upper(), self.output("htsfile", name))
                self.assertEqual(self.output("samtools", "view", name).count("zc:i:"), 5)
        self.tunnelseed("annotate", "-o", "out.gz", "pan.tsi", self.reads)
        self.assertTrue(gzip.decompress(self.read("out.gz")).startswith(b"@HD"))
        for command in (["seed", "--cov", "pan.tsi", self.reads], ["extract", "pan.tsi"], ["index", "-r", self.reads]):
            self.assert_refused([*command, "-o", "no.bam"], "no.bam", status=2)

    def test_paf_counts_true_matches_and_cuts_an_overhang_from_the_query(self):
        bases = random_bases(3, 600)
        haplotype = "N" + random_bases(4, 20) + substituted(bases, 40, 300) + random_bases(5, 30)
        self.tunnelseed("index", "-r", self.write("ref.fa", fasta(c=bases)), "-o", "x.tsi",
                        self.write("h.fa", fasta(h=haplotype)))
        reads = [haplotype[1:121], haplotype[271:371], haplotype[-130:]]
        self.write("reads.fa", "".join(fasta(r=read, s=reverse_complement(read)) for read in reads))
        rows = table(self.tunnelseed("seed", "--ref", "--format", "paf", "x.tsi", "reads.fa"))
        self.assertEqual([" ".join(row[2:5] + row[7:11]) for row in rows], [
            "20 120 + 0 100 99 100", "0 100 - 0 100 99 100", "0 100 + 250 350 99 100", "0 100 - 250 350 99 100",
            "0 100 + 500 600 100 100", "30 130 - 500 600 100 100"])
