"""Each command that has threads, with several. tests/run also runs this under the thread sanitizer."""
import gzip

from harness import fasta, fastq
from planted import PlantedTest


class Threads(PlantedTest):
    def test_several_threads_give_what_one_does(self):
        reference = self.dna(60000)
        self.write("ref.fa", fasta(chr=reference))
        self.write("pan.fa", fasta(**{f"h{number}": self.varied(reference, 0.002, indels=True) for number in range(4)}))
        for side, reads in enumerate(self.pairs_from(self.varied(reference, 0.005), range(0, 59000, 10))):
            (self.directory / f"{side}.fq.gz").write_bytes(gzip.compress(fastq(reads.items()).encode()))

        def outputs(threads):
            self.tunnelseed("index", threads, "-r", "ref.fa", "-o", "pan.tsi", "pan.fa")
            self.tunnelseed("align", threads, "-o", "aligned.bam", "pan.tsi", "0.fq.gz", "1.fq.gz")
            self.tunnelseed("annotate", threads, "-o", "annotated.bam", "pan.tsi", "aligned.bam")
            return [(self.directory / "pan.tsi").read_bytes(), self.output("samtools", "view", "annotated.bam"),
                    self.tunnelseed("impute", threads, "--panel", threads[1:], "-o", "own.fa", "pan.tsi", "0.fq.gz")
                    + self.read("own.fa").decode(), self.read(threads[1:]),
                    self.tunnelseed("extract", threads, "pan.tsi"),
                    *(self.tunnelseed(command, threads, "pan.tsi", "0.fq.gz") for command in ("seed", "chain"))]

        for alone, together in zip(outputs("-t1"), outputs("-t3")):
            self.assertGreater(len(alone), 10000)
            self.assertTrue(alone == together)
