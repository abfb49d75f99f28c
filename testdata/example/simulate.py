"""Writes the files beside it, which the README's examples run on. They are random, and always the same.

The panel has two samples. The donor of the reads has one of the panel's variants, one of its own, and a deletion.
"""
import gzip
import random
from pathlib import Path

FOLDER = Path(__file__).parent
REFERENCE_BASES = 12_000
# From 0, with the genotypes of the panel's samples.
PANEL = {1499: "1|0\t0|1", 2999: "0|0\t1|1", 9499: "0|1\t0|0"}
DONORS_VARIANTS, DELETION = (1499, 3999), slice(6000, 6300)
PAIRS, MATE_BASES, LONG_READS, LONG_BASES = 600, 100, 12, 5000


def changed(base: str) -> str:
    return "CGTA"["ACGT".index(base)]


def reverse_complement(bases: str) -> str:
    return bases[::-1].translate(str.maketrans("ACGT", "TGCA"))


def write_reads(name: str, reads: list[str]) -> None:
    text = "".join(f"@read{number}\n{bases}\n+\n{'I' * len(bases)}\n" for number, bases in enumerate(reads, 1))
    (FOLDER / name).write_bytes(gzip.compress(text.encode(), mtime=0))


def main() -> None:
    rng = random.Random(1)
    reference = "".join(rng.choices("ACGT", k=REFERENCE_BASES))
    lines = (reference[start:start + 100] + "\n" for start in range(0, len(reference), 100))
    (FOLDER / "ref.fa").write_text(">chr1\n" + "".join(lines))
    (FOLDER / "panel.vcf").write_text(
        '##fileformat=VCFv4.2\n##contig=<ID=chr1>\n##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">\n'
        "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tA\tB\n" + "".join(
            f"chr1\t{at + 1}\t.\t{reference[at]}\t{changed(reference[at])}\t.\t.\t.\tGT\t{genotypes}\n"
            for at, genotypes in PANEL.items()))

    letters = [changed(base) if at in DONORS_VARIANTS else base for at, base in enumerate(reference)]
    del letters[DELETION]
    donor = "".join(letters)

    def fragment(length: int) -> str:
        start = rng.randrange(len(donor) - length)
        bases = donor[start:start + length]
        return rng.choice([bases, reverse_complement(bases)])

    inserts = [fragment(round(rng.gauss(350, 30))) for _ in range(PAIRS)]
    write_reads("reads_1.fq.gz", [insert[:MATE_BASES] for insert in inserts])
    write_reads("reads_2.fq.gz", [reverse_complement(insert)[:MATE_BASES] for insert in inserts])
    write_reads("hifi.fq.gz", [fragment(LONG_BASES) for _ in range(LONG_READS)])


if __name__ == "__main__":
    main()
