"""The Snakemake workflow, run locally."""
import json

from harness import ROOT, TESTDATA, TUNNELSEED, CommandTest


class Workflow(CommandTest):
    def snakemake(self, sheet, status=0):
        self.write("config.json", json.dumps({
            "tunnelseed": str(TUNNELSEED), "samples": str(self.write("sheet.csv", sheet)),
            "reference": str(TESTDATA / "ref.fa"), "collection": str(TESTDATA / "pan.fa"),
            "seed_options": "--ref -l 30"}))
        done = self.call("snakemake", "-s", ROOT / "adapters/workflow/Snakefile", "--configfile", "config.json", "-c2",
                         status=status, env={"XDG_CACHE_HOME": str(self.directory)})
        return (done.stdout + done.stderr).decode()

    def test_two_samples_share_one_index(self):
        self.write("my reads.fq", self.reads.read_bytes())
        log = self.snakemake("\ufeffSample,reads,command\r\none,my reads.fq,\r\ntwo,my reads.fq,annotate\r\n,,\r\n")
        self.assertEqual((log.count("rule index:"), log.count("mem_mb=")), (1, 3))
        self.assertEqual(self.read("results/one.seeds.tsv").decode(),
                         self.tunnelseed("seed", "--ref", "-l", "30", "pan.tsi", self.reads))
        self.assertEqual(self.output("samtools", "view", "results/two.annotated.bam").count("zc:i:"), 5)

    def test_a_sample_named_twice_is_refused(self):
        self.assertIn("row 2", self.snakemake("sample\treads\none\ta.fq\none\tb.fq\n", status=1))
