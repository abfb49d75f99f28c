"""Measures how many --ref loci are wrong, on simulated haplotypes whose true coordinates are known.

A locus is right if an occurrence of the seed truly lies within 50 bases of it, on that strand.
"""
import argparse
import bisect
import random
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import datasets

HAPLOTYPES, READS, READ_LENGTH = 8, 100_000, 150
VARIANT_SPACING, NEAR, MOST_POSITIONS = 500, 50, 2000


@dataclass
class Haplotype:
    bases: str
    starts: list[int]
    """Where each stretch that was copied from the reference starts, before any reversal."""
    sources: list[int]
    is_reversed: bool

    def on_reference(self, strand: str, start: int, length: int) -> tuple[str, int]:
        if self.is_reversed:
            strand, start = "+-"[strand == "+"], len(self.bases) - start - length
        stretch = bisect.bisect_right(self.starts, start) - 1
        return strand, self.sources[stretch] + start - self.starts[stretch]


def simulate(reference: str, rng: random.Random, is_reversed: bool) -> Haplotype:
    parts, starts, sources, length, at = [], [], [], 0, 0
    while at < len(reference):
        end = min(at + 1 + int(rng.expovariate(1 / VARIANT_SPACING)), len(reference))
        removed, added = datasets.random_edit(rng, reference[end:end + 1] or "N")
        parts.append(reference[at:end] + added)
        starts.append(length)
        sources.append(at)
        length, at = length + len(parts[-1]), end + removed
    bases = "".join(parts)
    return Haplotype(bases.translate(datasets.COMPLEMENT)[::-1] if is_reversed else bases, starts, sources, is_reversed)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="a folder for the data sets, outside the repository")
    parser.add_argument("tunnelseed", nargs="?", default=str(Path(__file__).parents[1] / "build/tunnelseed"))
    options = parser.parse_args()
    program = options.tunnelseed
    fasta = datasets.make("human64", options.data.resolve(), {}) / "ref.fa"
    reference = "".join(fasta.read_text().splitlines()[1:])
    rng = random.Random(1)
    haplotypes = {f"h{i}": simulate(reference, rng, i % 2 == 1) for i in range(HAPLOTYPES)}
    sources = rng.choices([one.bases for one in haplotypes.values()], k=READS)
    reads = (bases[(start := rng.randrange(len(bases) - READ_LENGTH)):start + READ_LENGTH] for bases in sources)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        datasets.write_fasta(folder / "pan.fa", ((key, one.bases) for key, one in haplotypes.items()))
        datasets.write_fasta(folder / "reads.fa", (("read", bases) for bases in reads))
        subprocess.run([program, "index", "-q", "-t2", "-r", fasta, "-o", folder / "pan.tsi", folder / "pan.fa"],
                       check=True)
        seeds = subprocess.check_output([program, "seed", "--ref", f"-p{MOST_POSITIONS}", folder / "pan.tsi",
                                         folder / "reads.fa"], text=True).splitlines()
    haplotypes["chrX"] = Haplotype(reference, [0], [0], False)
    listed = wrong = unplaced = 0
    for line in seeds:
        _, first, end, count, loci, _, *positions = line.split("\t")
        unplaced += loci == "."
        if loci == "." or int(count) > MOST_POSITIONS:
            continue
        truths = [haplotypes[sequence].on_reference(strand, int(offset), int(end) - int(first))
                  for sequence, strand, offset in (position.split(":") for position in positions)]
        for _, strand, offset in (locus.split(":") for locus in loci.removesuffix(",...").split(",")):
            listed += 1
            wrong += not any(strand == true[0] and abs(int(offset) - true[1]) <= NEAR for true in truths)
    print(f"{len(seeds)} seeds, {unplaced} with no locus; {listed} loci, {wrong} wrong")


if __name__ == "__main__":
    main()
