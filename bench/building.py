"""What building costs, with and without a memory limit, and how near the estimates come."""
import json
import subprocess
from functools import partial

import large
from measuring import Race, measure, table
from programs import Setup, tunnelseed_index

CASES = ["saureus", "pylori", "klebsiella", "mhc", "chr20", "human64", "human640", "human8x60"]
MANY_THREADS = 32


def stage_table(dataset: str, stages: dict[str, dict[str, float]]) -> str:
    """What many threads would take follows from Amdahl's law, and so supposes that memory keeps up with them."""
    rows = [(name, one["seconds"], one["serial_seconds"],
             one["serial_seconds"] + max(one["processor_seconds"] - one["serial_seconds"], 0) / MANY_THREADS)
            for name, one in stages.items()]
    rows.append(("all", sum(row[1] for row in rows), sum(row[2] for row in rows), sum(row[3] for row in rows)))
    return table([f"{dataset}: stage", "seconds", "serial seconds", f"left for {MANY_THREADS} threads"],
                 [[name, *(f"{seconds:.1f}" for seconds in times)] for name, *times in rows])


def builds(setup: Setup, cases: list[str]) -> str:
    rows, more = [], []
    for case in cases or CASES:
        dataset, _, limit = case.partition(":")
        folder, is_large = setup.folder(dataset), dataset.startswith("large")
        index = tunnelseed_index(setup.tunnelseed, folder, "pan.tsi", *(["--max-memory", limit] if limit else []))
        estimate = subprocess.run([*index.build, "--estimate"], check=True, capture_output=True, text=True).stdout
        needs = {key: int(value) / 1e6 for key, value, *_ in map(str.split, estimate.splitlines())}
        runs = {"tunnelseed": partial(measure, [*index.build, "--stats", folder / "stages.json"], watches_disk=True)}
        if setup.baseline and not is_large:
            runs["baseline"] = partial(measure, tunnelseed_index(setup.baseline, folder, "baseline.tsi").build)
        race = Race(case, runs, 1)
        index.note_built()
        [cost] = race.costs["tunnelseed"]
        info = json.loads(
            subprocess.run([setup.tunnelseed, "info", "--json", index.path], check=True, capture_output=True).stdout)
        found = {"memory": cost.megabytes, "disk": max(cost.scratch_megabytes, index.megabytes()),
                 "index": index.megabytes()}
        rows.append([
            dataset, limit or "-", *(f"{number / 1e6:,.1f}" for number in (info["n"] / 2, info["bases"], info["r"])),
            round(cost.seconds), *(f"{size:,.0f} ({needs[key] / size:.2f})" for key, size in found.items()),
            race.cell("baseline")])
        if is_large or dataset == "human8x60":
            more.append(stage_table(dataset, json.loads((folder / "stages.json").read_text())["stages"]))
        if is_large:
            more.append(large.check_and_align(setup, folder, index.path))
    return "\n".join([table(["set", "limit", "reference, Mb", "all bases, Mb", "r, millions", "seconds", "memory, MB",
                             "disk, MB", "index, MB", "times faster than the baseline"], rows), *more])
