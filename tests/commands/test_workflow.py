"""The Snakemake workflow, run locally, and its sheet of samples."""
import contextlib
import io
import json
import sys

from harness import ROOT, TESTDATA, TUNNELSEED, CommandTest, fastq, reverse_complement

sys.path.insert(0, str(ROOT / "adapters/workflow"))
from job_needs import search_megabytes  # noqa: E402
from sample_sheet import Lane, SheetError, parse_sheet  # noqa: E402


class Workflow(CommandTest):
    def snakemake(self, sheet, status=0, **settings):
        self.write("config.json", json.dumps({
            "tunnelseed": str(TUNNELSEED), "samples": str(self.write("sheet.csv", sheet)),
            "reference": str(TESTDATA / "ref.fa"), "collection": str(TESTDATA / "pan.fa"),
            "seed_options": "--ref -l 30", "index_mem_mb": 300, "sort_mem_mb": 20, **settings}))
        done = self.call("snakemake", "-s", ROOT / "adapters/workflow/Snakefile", "--configfile", "config.json", "-pc2",
                         status=status, env={"XDG_CACHE_HOME": str(self.directory)})
        return (done.stdout + done.stderr).decode()

    def test_samples_share_one_index(self):
        self.write("my reads.fq", self.reads.read_bytes())
        log = self.snakemake(
            "\ufeffSample,reads,mates,command\r\n#1,my reads.fq,,\r\ntwo,my reads.fq,,annotate\r\n,,\r\n"
            "three,my reads.fq,my reads.fq,Align\r\nfour,my reads.fq,,chain\r\n")
        self.assertEqual((log.count("rule index:"), log.count("mem_mb=")), (1, 8))
        self.assertIn("--max-memory $((300 * 1000000))", log)
        self.assertEqual(self.read("results/#1.seeds.tsv").decode(),
                         self.tunnelseed("seed", "--ref", "-l", "30", "pan.tsi", self.reads))
        self.assertEqual(self.output("samtools", "view", "results/two.annotated.bam").count("zc:i:"), 5)
        self.assertEqual(
            self.output("samtools", "view", "-f", "1", "results/three.aligned.bam").count("RG:Z:three"), 10)
        self.assertEqual(self.read("results/four.chains.paf").decode(), self.tunnelseed("chain", "pan.tsi", self.reads))

    def test_a_sample_may_have_a_preset(self):
        self.snakemake(f"sample,reads,preset\nlong,{self.reads},Map-ONT\n")
        self.assertIn("-x map-ont", self.output("samtools", "view", "-H", "results/long.aligned.bam"))
        for row in (b"a,a.fq,align,hifi", b"a,a.fq,seed,sr"):
            self.assertRaisesRegex(SheetError, "map-hifi", parse_sheet, b"sample,reads,command,preset\n" + row)

    def test_lanes_end_as_one_sorted_marked_and_indexed_file(self):
        reference = next(iter(self.parse_fasta((TESTDATA / "ref.fa").read_text()).values())).upper()
        for lane in "ab":
            self.write(f"{lane}1.fq", fastq((f"{lane}{at}", reference[at:at + 70]) for at in range(200, 0, -10)))
            self.write(f"{lane}2.fq", fastq((f"{lane}{at}", reverse_complement(reference[at + 130:at + 200]))
                                            for at in range(200, 0, -10)))
        self.call("samtools", "import", "-o", "bare.bam", "-1", "b1.fq", "-2", "b2.fq")
        self.write("named.sam", f"@RG\tID:own\tSM:t\nr\t4\t*\t0\t0\t*\t*\t0\t0\t{reference[:99]}\t*\n")
        sheet = "sample,reads,mates,command,lane\ns.1,a1.fq,a2.fq,align,\ns.1,bare.bam,,align,L2\nt,named.sam,,align,\n"
        blanks = dict.fromkeys(["collection", "threads", "results", "aligner", "index_options", "align_options"])
        for kind, ending in (("bam", "bai"), ("cram", "crai")):
            self.snakemake(sheet, align_format=kind,
                           reference=str(self.write("ref.fa", (TESTDATA / "ref.fa").read_text())),
                           **blanks)
            self.assertTrue(self.read(f"results/s.1.aligned.{kind}.{ending}"))
            text = self.output("samtools", "view", "-h", f"results/s.1.aligned.{kind}")
            self.assertRegex(text, "SO:coordinate(.|\n)*@RG\tID:s.1.L2\tSM:s.1\tLB:s.1\tPL:ILLUMINA\n")
            self.assertEqual((text.count("RG:Z:s.1.1"), text.count("RG:Z:s.1.L2")), (40, 40))
            self.assertEqual(self.output("samtools", "view", "-cf", "0x400", f"results/s.1.aligned.{kind}"), "40\n")
            self.assertIn("RG:Z:own", self.output("samtools", "view", f"results/t.aligned.{kind}"))
        rows, histograms = (json.loads(self.read(f"results/multiqc/tunnelseed{kind}_mqc.json"))["data"]
                            for kind in ("", "_mapq"))
        self.assertEqual((rows["s.1"]["reads"], rows["t"]["mapped"], sum(histograms["s.1"].values())), (80, 100, 80))

    def test_a_sample_may_be_imputed_from_its_lanes(self):
        example = TESTDATA / "example"
        self.snakemake(f"sample,reads,command\nmy one,{example}/reads_1.fq.gz,impute\n"
                       f"my one,{example}/reads_2.fq.gz,impute\n",
                       reference=str(example / "ref.fa"), collection=[str(example / "panel.vcf")])
        self.assertEqual(self.output("zcat", "results/my one.imputed.vcf.gz"), self.tunnelseed(
            "impute", "--sample", "my one", "results/pan.tsi", *example.glob("reads_?.fq.gz")))

    def test_a_jobs_memory_allows_for_contigs(self):
        names = [str(self.write(name, bytes(10**6))) for name in ("a.fq", "a.fa", "a.FASTA.gz")]
        self.assertEqual([search_megabytes("absent", [name], "", 1, 1) for name in names], [320, 336, 384])
        self.assertEqual(search_megabytes("absent", names[:1], "asm5", 1, 2), 672)

    def test_a_wrong_sheet_gets_a_message(self):
        log = self.snakemake("sample\treads\none\ta.fq\none\tb.fq\n", status=1)
        self.assertIn("sheet.csv: row 2", log)
        self.assertNotIn("Traceback", log)


class Sheet(CommandTest):
    def test_however_it_was_saved(self):
        text = "sample,reads,command\nZoë,a.fq,seed\ntwo,b.fq,annotate\n"
        noted = ('sample,reads,command,notes\nZoë,a.fq,Seed,"first line\n# second, ""line""\n\n"\n'
                 '# old,c.fq\ntwo,b.fq,annotate,5" gel\n')
        forms = [text.encode(encoding) for encoding in ("utf-8", "cp1252", "utf-16", "utf-16-be", "utf-32")]
        forms += [form.encode() for form in (noted, "sep=|\r" + text.replace(",", "|").replace("\n", "\r"),
                                             "My samples;;\n\n" + text.replace(",", " ; "), text.replace("\n", ",,\n"))]
        for form in forms:
            with contextlib.redirect_stderr(io.StringIO()):
                self.assertEqual(parse_sheet(form), {"Zoë": ([Lane(["a.fq"])], "seed", ""),
                                                     "two": ([Lane(["b.fq"])], "annotate", "")}, form)
        self.assertEqual(list(parse_sheet("sample,reads\n样本,a.fq\n".encode())), ["样本"])

    def test_no_sample_is_lost_in_silence(self):
        cases = {
            b'sample,reads\none,"a.fq\ntwo,b.fq\n': "never closed",
            b'sample,reads\none,"a.fq\ntwo,b.fq"\n': "two lines",
            b"sample,reads,reads\none,a.fq,b.fq\n": "twice",
            b"sample,reads\none,a.fq,two,b.fq\n": "without a name",
            b"one,a.fq\n": "header",
            b"sample,reads,command\none,a.fq,align\none,./a.fq,align\n": "same reads",
            b"sample,reads,preset\none,a.fq,sr\none,b.fq,map-ont\n": "one preset",
            b"sample,reads,preset,lane\none,a.fq,sr,L1\none,b.fq,sr,L1\n": "lane 'L1'",
            b"sample,reads,command\none,a.fq,align\nONE,b.fq,align\n": "only in case",
            "sample,reads\nZo\u00eb,a.fq\nZoe\u0308,b.fq\n".encode(): "how they are encoded",
            b"\n": "empty",
            b"PK\3\4": "workbook",
            b"sample,reads\n\x81,a.fq\n": "encoding"}
        for content, cause in cases.items():
            with self.assertRaisesRegex(SheetError, cause):
                parse_sheet(content)
        with contextlib.redirect_stderr(io.StringIO()) as messages:
            parse_sheet(b"sample,reads,reads2\n#old,absent.fq\none,a.fq,b.fq\n")
        self.assertRegex(messages.getvalue(), "'reads2' is not used\n.*comment: #old")
