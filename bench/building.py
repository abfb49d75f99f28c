"""What building costs, with and without a memory limit, and a check of a large index against its FASTA."""
import json
import random
import subprocess
from functools import partial
from pathlib import Path

import datasets
from measuring import Race, measure, table
from programs import Setup, tunnelseed_index
from seeding import first_reads

CASES = ["saureus", "pylori", "klebsiella", "mhc", "chr20", "chr20:600M", "human64", "human640:1G", "human8x60:1G"]
CHECKED_READS, COUNTED_SEEDS = 20_000, 10


def check_seeds(program: Path, folder: Path, index: Path) -> None:
    """Every listed position must spell its seed and be maximal there, and some seeds are counted in the whole FASTA."""
    reads_path = first_reads(folder, CHECKED_READS)
    lines = reads_path.read_text().splitlines()
    reads = {name[1:]: bases for name, bases in zip(lines[::4], lines[1::4])}
    listed = subprocess.run([program, "seed", "-p3", index, reads_path], check=True, capture_output=True, text=True)
    rows = [line.split("\t") for line in listed.stdout.splitlines()]
    counted = random.Random(1).sample(rows, COUNTED_SEEDS)
    left = [int(row[3]) for row in counted]
    for path in (folder / "ref.fa", folder / "pan.fa"):
        for name, bases in datasets.records(path):
            strands = {"+": bases.upper(), "-": bases.upper().translate(datasets.COMPLEMENT)[::-1]}
            for row in rows:
                read, start, end = reads[row[0]], int(row[1]), int(row[2])
                for _, sign, offset in (place.rsplit(":", 2) for place in row[5:] if place.startswith(f"{name}:")):
                    at = int(offset) if sign == "+" else len(bases) - int(offset) - (end - start)
                    text, after = strands[sign], at + end - start
                    if (text[at:after] != read[start:end]
                            or (start > 0 and at > 0 and text[at - 1] == read[start - 1] != "N")
                            or (end < len(read) and text[after:after + 1] == read[end] != "N")):
                        raise SystemExit(f"{index}: a position is wrong: {' '.join(row)}")
            for number, row in enumerate(counted):
                for text in strands.values():
                    at = -1
                    while (at := text.find(reads[row[0]][int(row[1]):int(row[2])], at + 1)) >= 0:
                        left[number] -= 1
    if any(left):
        raise SystemExit(f"{index}: a count is wrong among {[row[:4] for row in counted]}")


def builds(setup: Setup, cases: list[str]) -> str:
    rows = []
    for case in cases or CASES:
        dataset, _, limit = case.partition(":")
        folder = setup.folder(dataset)
        index = tunnelseed_index(setup.tunnelseed, folder, "pan.tsi", *(["--max-memory", limit] if limit else []))
        runs = {"tunnelseed": partial(measure, index.build, watches_disk=True)}
        older = tunnelseed_index(setup.baseline, folder,
                                 "baseline.tsi") if setup.baseline and not dataset.startswith("large") else None
        if older:
            runs["baseline"] = partial(measure, older.build)
        race = Race(case, runs, 1)
        for built in filter(None, (index, older)):
            built.note_built()
        [cost] = race.costs["tunnelseed"]
        info = json.loads(
            subprocess.run([setup.tunnelseed, "info", "--json", index.path], check=True, capture_output=True).stdout)
        if dataset.startswith("large"):
            check_seeds(setup.tunnelseed, folder, index.path)
        rows.append([
            dataset, limit or "-", *(f"{number / 1e6:,.1f}" for number in (info["n"] / 2, info["bases"], info["r"])),
            round(cost.seconds),
            round(cost.megabytes),
            round(cost.scratch_megabytes),
            round(index.megabytes()),
            race.cell("baseline"),
            round(older.megabytes()) if older else "-"])
    return table(["set", "limit", "reference, Mb", "all bases, Mb", "r, millions", "seconds", "memory, MB", "disk, MB",
                  "index, MB", "times faster than the baseline", "its index, MB"], rows)
