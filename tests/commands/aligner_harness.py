"""What the aligner's tests share: a pangenome with a paralog, a gap and dense variants, and pairs from it."""
import random

from harness import BUILD, CommandTest, fasta, fastq, random_bases, reverse_complement, substituted, table

ALIGNER = BUILD / "tunnelseed-bwa"


def tags(row):
    return {tag[:2]: tag[5:] for tag in row[11:]}


class AlignerTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.first, self.second = random_bases(1, 20000), random_bases(2, 5000)
        self.second = self.second[:1000] + substituted(self.first[1000:1300], 150) + self.second[1300:]
        varied = substituted(self.first, *range(3000, 20000, 70), *range(2000, 2300, 15))
        self.haplotype = varied[:9000] + varied[9003:]
        self.index(fasta(one=self.first, two=self.second[:4000] + "NNN" + self.second[4003:]),
                   fasta(hap=reverse_complement(self.haplotype)))

    def index(self, reference, collection=""):
        (self.directory / "ref.fa.fai").unlink(missing_ok=True)
        self.tunnelseed("index", "-r", self.write("ref.fa", reference), "-o", "pan.tsi", self.write(
            "pan.fa", collection))

    def records(self, text):
        return [row for row in table(text) if not row[0].startswith("@")]

    def align(self, *arguments):
        """The records, once samtools has sorted them and found no wrong NM or MD."""
        self.call(ALIGNER, "-o", "out.sam", "pan.tsi", *arguments)
        self.call("samtools", "sort", "-o", "sorted.bam", "out.sam")
        self.assertNotIn(b"different", self.call("samtools", "calmd", "sorted.bam", "ref.fa").stderr)
        return self.records(self.read("out.sam").decode())

    def align_reads(self, *options, **reads):
        return self.align(*options, self.write("reads.fq", fastq(reads.items())))

    def refusal(self, *arguments, status=1):
        return self.call(ALIGNER, *arguments, status=status).stderr.decode()

    def pairs(self, count):
        generator = random.Random(1)
        for number in range(count):
            start = generator.randrange(2500, 19000)
            bases = self.haplotype[start:start + generator.randint(350, 450)]
            yield f"p{number}", bases[:100], reverse_complement(bases[-100:])

    def write_pairs(self, pairs):
        pairs = list(pairs)
        return [self.write(f"{side}.fq", fastq((f"{pair[0]}/{side}", pair[side]) for pair in pairs)) for side in (1, 2)]
