"""Diploid calls by bcftools, with indels, under the filters on MAPQ that people use."""
import subprocess
from collections import Counter
from pathlib import Path

from measuring import measure, table, written_once
from people import LONGEST_VARIANT, folders_of
from placing import bwa_mem, pair_files
from programs import Setup, tunnelseed_index

FILTERS = (20, 60)
CALLING = 'bcftools mpileup -Ou -q {} -f ref.fa {} | bcftools call -Ou -mv | bcftools view -Ou -i "QUAL>=20"'
Variant = tuple[int, str, str]


def genotypes(folder: Path, script: str, *arguments: str | Path) -> Counter[Variant]:
    """The copies of each small variant in the judged bases of the VCF that a script writes."""
    script += (" | bcftools norm -Ou -m- -f ref.fa | bcftools norm -Ou -a | bcftools norm -Ou -f ref.fa"
               r" | bcftools query -T truth.bed -f '%POS %REF %ALT [%GT]\n'")
    done = subprocess.run(["bash", "-o", "pipefail", "-c", script, "-", *arguments], cwd=folder, check=True,
                          capture_output=True, text=True)
    copies = Counter[Variant]()
    for at, old, new, genotype in map(str.split, done.stdout.splitlines()):
        if new.isalpha() and abs(len(old) - len(new)) <= LONGEST_VARIANT:
            copies[int(at), old, new] += genotype.count("1")
    return +copies


def judge_calls(folder: Path, alignments: Path, least_mapq: int) -> tuple[int, int]:
    """The right genotypes, and the errors: variants that are missed, false, or have the wrong genotype."""
    truth = genotypes(folder, "cat truth.vcf")
    found = genotypes(folder, 'samtools sort -u "$1" | ' + CALLING.format(least_mapq, "-"), alignments)
    verdicts = Counter(found[variant] == truth[variant] for variant in {*found, *truth})
    return verdicts[True], verdicts[False]


def figures_of(setup: Setup, folder: Path) -> dict[str, list[int]]:
    alone = folder / "alone.tsi"
    measure([setup.tunnelseed, "index", "-t2", "-r", folder / "ref.fa", "-o", alone])
    outputs = {"`bwa mem`": written_once([*bwa_mem(folder), "-t2"], folder / "bwa.pe.sam")}
    pangenome = tunnelseed_index(setup.tunnelseed, folder).ready()
    for name, index in (("ours, the reference alone", alone), ("ours", pangenome)):
        outputs[name] = index.with_suffix(".sam")
        measure([setup.tunnelseed, "align", "-t2", index, *pair_files(folder)], outputs[name])
    return {name: [figure for least in FILTERS for figure in judge_calls(folder, path, least)]
            for name, path in outputs.items()}


def calls(setup: Setup, sets: list[str]) -> str:
    rows: list[list[object]] = []
    for name in sets or ["mhc", "c4", "hg002"]:
        people = [figures_of(setup, folder) for folder in folders_of(setup, name)]
        rows += [[name, aligner, *map(sum, zip(*(one[aligner] for one in people)))] for aligner in people[0]]
    columns = (f"{kind} at MAPQ {least}" for least in FILTERS for kind in ("right", "errors"))
    return table(["set", "aligner", *columns], rows)
