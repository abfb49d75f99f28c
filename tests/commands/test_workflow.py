"""The Snakemake workflow, run locally, and its sheet of samples."""
import contextlib
import io
import json
import sys

from harness import ROOT, TESTDATA, TUNNELSEED, CommandTest

sys.path.insert(0, str(ROOT / "adapters/workflow"))
from sample_sheet import SheetError, parse_sheet  # noqa: E402


class Workflow(CommandTest):
    def snakemake(self, sheet, status=0):
        self.write("config.json", json.dumps({
            "tunnelseed": str(TUNNELSEED), "samples": str(self.write("sheet.csv", sheet)),
            "reference": str(TESTDATA / "ref.fa"), "collection": str(TESTDATA / "pan.fa"),
            "seed_options": "--ref -l 30", "index_mem_mb": 300}))
        done = self.call("snakemake", "-s", ROOT / "adapters/workflow/Snakefile", "--configfile", "config.json", "-pc2",
                         status=status, env={"XDG_CACHE_HOME": str(self.directory)})
        return (done.stdout + done.stderr).decode()

    def test_samples_share_one_index(self):
        self.write("my reads.fq", self.reads.read_bytes())
        log = self.snakemake(
            "\ufeffSample,reads,mates,command\r\n#1,my reads.fq,,\r\ntwo,my reads.fq,,annotate\r\n,,\r\n"
            "three,my reads.fq,my reads.fq,Align\r\nfour,my reads.fq,,chain\r\n")
        self.assertEqual((log.count("rule index:"), log.count("mem_mb=")), (1, 5))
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
                self.assertEqual(parse_sheet(form), {"Zoë": (["a.fq"], "seed", ""), "two": (["b.fq"], "annotate", "")},
                                 form)

    def test_no_sample_is_lost_in_silence(self):
        cases = {
            b'sample,reads\none,"a.fq\ntwo,b.fq\n': "never closed",
            b'sample,reads\none,"a.fq\ntwo,b.fq"\n': "two lines",
            b"sample,reads,reads\none,a.fq,b.fq\n": "twice",
            b"sample,reads\none,a.fq,two,b.fq\n": "without a name",
            b"one,a.fq\n": "header",
            b"PK\3\4": "workbook",
            b"sample,reads\n\x81,a.fq\n": "encoding"}
        for content, cause in cases.items():
            with self.assertRaisesRegex(SheetError, cause):
                parse_sheet(content)
        with contextlib.redirect_stderr(io.StringIO()) as messages:
            parse_sheet(b"sample,reads,reads2\n#old,absent.fq\none,a.fq,b.fq\n")
        self.assertRegex(messages.getvalue(), "'reads2' is not used\n.*comment: #old")
