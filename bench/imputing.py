"""How right and how quick `tunnelseed impute` is, for people whom the index lacks."""
import json
import re
import subprocess
from collections import Counter
from pathlib import Path

from calling import CALLING, Variant, genotypes
from datasets import COMPLEMENT, records
from measuring import Command, Cost, Race, measure, table, written_once
from people import DEPTH_OF_A_HAPLOTYPE, folders_of
from placing import pair_files
from programs import BUILD_THREADS, Setup, tunnelseed_index

FULL_DEPTH = 2 * DEPTH_OF_A_HAPLOTYPE
BANDS = ((0, 9), (10, 19), (20, 29), (30, 60))
MANUAL = Path(__file__).resolve().parents[1] / "docs/impute.md"


def thinned(folder: Path, depth: int) -> list[Path]:
    """Both files lose the same pairs."""
    script = f"BEGIN {{srand(1)}} NR % 4 == 1 {{keeps = rand() < {depth / FULL_DEPTH}}} keeps"
    return [path if depth == FULL_DEPTH else written_once(["awk", script, path], path.with_suffix(f".{depth}x.fq"))
            for path in pair_files(folder)]


def errors(found: Counter[Variant], truth: Counter[Variant]) -> int:
    return sum(found[variant] != truth[variant] for variant in {*found, *truth})


def impute(setup: Setup, folder: Path, reads: list[Path]) -> None:
    index = tunnelseed_index(setup.tunnelseed, folder).ready()
    measure([setup.tunnelseed, "impute", "-t2", "-o", folder / "imputed.vcf.gz", index, *reads])


def accuracy(setup: Setup, sets: list[str]) -> str:
    """A set may name its depth, as chr20:5."""
    rows: list[list[object]] = []
    for case in sets or ["chr20", "chr20:5", "chr20:1", "c4", "c4:5", "mhc", "hg002"]:
        name, _, depth = case.partition(":")
        total = Counter[object]()
        for folder in folders_of(setup, name):
            impute(setup, folder, thinned(folder, int(depth or FULL_DEPTH)))
            truth = genotypes(folder, "cat truth.vcf")
            found = genotypes(folder, "cat imputed.vcf.gz")
            total.update(variants=len(truth), errors=errors(found, truth), missed=len({*truth} - {*found}))
            for least, most in BANDS:
                some = genotypes(folder, f"bcftools view -Ou -i 'GQ>={least} && GQ<={most}' imputed.vcf.gz")
                total[least, "all"] += len(some)
                total[least, "wrong"] += sum(found[one] != truth[one] for one in some)
        rows.append([name, f"{depth}x" if depth else "full", total["variants"], total["errors"], total["missed"],
                     *(f"{total[least, 'wrong']:,} of {total[least, 'all']:,}" for least, _ in BANDS)])
    return table(["set", "depth", "true variants", "errors", "of which missed",
                  *(f"wrong at GQ {least}–{most}" for least, most in BANDS)], rows)


def recipe(setup: Setup, sets: list[str]) -> str:
    """Runs the manual's own lines, on our alignments to the pangenome."""
    [lines] = re.findall(r"(?s)```sh\n(.*?)```", MANUAL.read_text())
    rows: list[list[object]] = []
    for name in sets or ["c4", "mhc", "hg002"]:
        total = Counter[str]()
        for folder in folders_of(setup, name):
            impute(setup, folder, pair_files(folder))
            script = ('"$0" align -t2 -R "@RG\\tID:a\\tSM:sample" pan.tsi pairs_[12].fq |'
                      " samtools sort -o aligned.bam\n"
                      + CALLING.format(20, "aligned.bam") + " | bcftools view -Oz -o called.vcf.gz\n" + lines)
            subprocess.run(["bash", "-eo", "pipefail", "-c", script, setup.tunnelseed], cwd=folder, check=True,
                           capture_output=True)
            truth = genotypes(folder, "cat truth.vcf")
            total.update({kind: errors(genotypes(folder, f"cat {kind}.vcf.gz"), truth)
                          for kind in ("called", "imputed", "both")})
        rows.append([name, *total.values()])
    return table(["set", "errors of the caller", "of `impute` alone", "of both"], rows)


def cost(setup: Setup, sets: list[str]) -> str:
    """Beside the baseline's aligning, or else our own."""
    rows = []
    for name in sets or ["chr20"]:
        folder = folders_of(setup, name)[0]
        ours = tunnelseed_index(setup.tunnelseed, folder)
        _, aligner, its_index = setup.releases()[-1]
        reads, panel = pair_files(folder), Path(f"{ours.ready()}.panel")

        def prepare() -> Cost:
            panel.unlink(missing_ok=True)
            return measure([setup.tunnelseed, "impute", "--prepare", BUILD_THREADS, ours.path])

        preparing = Race(f"{name} preparing", {"prepare": prepare, "index": lambda: measure(ours.build)}, setup.rounds)
        aligning: Command = [aligner, "align", tunnelseed_index(aligner, folder, its_index).ready(), *reads]
        race = Race(f"{name} imputing", {"impute": lambda: measure([setup.tunnelseed, "impute", ours.path, *reads]),
                                         "align": lambda: measure(aligning)}, setup.rounds)
        rows.append([name, f"{preparing.seconds():.1f}", preparing.cell("index", -1),
                     f"{panel.stat().st_size / 1e6:.1f}", f"{ours.megabytes():.1f}", f"{race.seconds():.1f}",
                     race.cell("align", -1), f"{max(one.megabytes for one in race.costs['impute']):.0f}"])
    return table(["set", "seconds to prepare", "over the build's", "panel, MB", "index, MB", "seconds to impute",
                  "over aligning's", "memory, MB"], rows)


def kmers_of(sequences: list[str]) -> set[int]:
    """The hashes of a tenth of the 31-mers, on both strands: those that start with ACG or TGA, or with CC."""
    strands = (strand for bases in sequences for strand in (bases, bases[::-1].translate(COMPLEMENT)))
    return {hash(kmer) for strand in strands for kmer in re.findall("(?=((?:ACG|TGA|CC.).{28}))", strand)}


def closest(setup: Setup, sets: list[str]) -> str:
    """Beside a count that uses neither the index nor the reads: the donor's 31-mers that each genome has."""
    rows: list[list[object]] = []
    for name in sets or ["saureus"]:
        folder = setup.folder(name)
        measure([setup.tunnelseed, "impute", "--ploidy", "1", "--stats", folder / "closest.json",
                 tunnelseed_index(setup.tunnelseed, folder).ready(), *pair_files(folder)])
        genomes = {"ref": [bases.upper() for _, bases in records(folder / "ref.fa")]}
        for label, bases in records(folder / "pan.fa"):
            genomes.setdefault(label.rpartition("#")[0], []).append(bases.upper())
        own = kmers_of([bases.upper() for _, bases in records(folder / "donor.fa")])
        rows += [[name, entry["genome"], f"{entry['share']:.3f}",
                  f"{len(own & kmers_of(genomes[entry['genome']])) / len(own):.3f}"]
                 for entry in json.loads((folder / "closest.json").read_text())["closest"]]
    return table(["set", "genome", "share", "share of the donor's 31-mers"], rows)
