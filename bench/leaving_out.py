"""Loci that vary in structure. Each donor in turn is left out of the index, and its reads are aligned."""
from pathlib import Path

import datasets
from measuring import measure, table, written_once
from placing import SCORES, bwa_mem, pair_files
from programs import Setup, tunnelseed_index
from scoring import Truth, summary

MOST_DONORS = 8
BASES_PER_PAIR = 20


def donor_folder(setup: Setup, locus: str, haplotypes: list[str], donor: int) -> Path:
    def write(out: Path) -> None:
        datasets.write_fasta(out / "ref.fa", [("ref", haplotypes[0])])
        datasets.write_fasta(out / "pan.fa", ((f"h{number}", bases) for number, bases in enumerate(haplotypes)
                                              if number not in (0, donor)))
        datasets.simulate_pairs(out, haplotypes[donor], len(haplotypes[donor]) // BASES_PER_PAIR)

    return datasets.made_once(setup.data / f"{locus}-without-{donor}", write)


def scores_without(setup: Setup, folder: Path) -> dict[str, list[int]]:
    alone = folder / "alone.tsi"
    measure([setup.tunnelseed, "index", "-r", folder / "ref.fa", "-o", alone])
    outputs = {"`bwa mem`": written_once(bwa_mem(folder), folder / "bwa.pe.sam")}
    pangenome = tunnelseed_index(setup.tunnelseed, folder).ready()
    for name, index in (("ours, the reference alone", alone), ("ours", pangenome)):
        outputs[name] = index.with_suffix(".sam")
        measure([setup.tunnelseed, "align", index, *pair_files(folder)], outputs[name])
    truth = Truth(folder, "pairs")
    return {name: summary(truth.tally(path)) for name, path in outputs.items()}


def leave_one_out(setup: Setup, paths: list[str]) -> str:
    """Each path is a FASTA of one locus with the reference first. The donors are spread evenly over the others."""
    rows: list[list[object]] = []
    for path in map(Path, paths):
        locus, haplotypes = path.name.split(".")[0], [bases.upper() for _, bases in datasets.records(path)]
        count = min(MOST_DONORS, len(haplotypes) - 1)
        donors = [1 + turn * (len(haplotypes) - 1) // count for turn in range(count)]
        scores = [scores_without(setup, donor_folder(setup, locus, haplotypes, donor)) for donor in donors]
        rows += [[f"{locus}, {count}", name, *map(sum, zip(*(one[name] for one in scores)))] for name in scores[0]]
    return table(["locus, donors", "aligner", *SCORES], rows)
