"""What more threads gain, what stays serial, and what each form of the kernels is worth."""
import json
import os
import statistics
import subprocess
from functools import partial
from pathlib import Path

from measuring import Command, Race, measure, side_by_side, table, written_once
from placing import pair_files
from programs import BUILD_THREADS, Setup, tunnelseed_index

KERNELS = ["avx512", "avx2", "portable", "plain"]
STAGES = ["inflating", "cutting", "reading", "batching", "learning", "writing"]


def compressed(program: str, path: Path) -> Path:
    return written_once([program, "-c", path], Path(f"{path}.{program}.gz"))


def shared_out(setup: Setup, label: str, command: Command, folder: Path) -> list[str]:
    """Of two files' stages, the larger share is given."""
    stats = folder / "stats.json"

    def shares_into_a_file() -> dict[str, float]:
        measure([*command, "-t2", "--stats", stats], folder / "out")
        return dict(json.loads(stats.read_text())["serial_shares"])

    def share_into_a_pipe() -> float:
        subprocess.run([*command, "-t2", "--stats", stats], check=True, capture_output=True)
        return float(json.loads(stats.read_text())["serial_shares"]["writing"])

    race = Race(label, {"-t 1": partial(measure, command, folder / "out"),
                        "-t 2": partial(measure, [*command, "-t2"], folder / "out"),
                        "two": partial(side_by_side, [command, command], [folder / "out", folder / "out2"])},
                setup.rounds)
    shares = [shares_into_a_file() for _ in range(setup.rounds)]
    medians = {stage: statistics.median(max(one.get(stage, 0), one.get(f"{stage}_mates", 0)) for one in shares)
               for stage in STAGES if stage in shares[0]}
    return [label, race.cell("-t 2", -1), race.cell("two", -1),
            *(f"{100 * medians[stage]:.1f}" if stage in medians else "-" for stage in STAGES),
            f"{100 * statistics.median(share_into_a_pipe() for _ in range(setup.rounds)):.1f}"]


def threads(setup: Setup, sets: list[str]) -> str:
    rows = []
    for dataset in sets or ["human8x60", "mhc", "chr20"]:
        folder = setup.folder(dataset)
        index = tunnelseed_index(setup.tunnelseed, folder).ready()
        commands: dict[str, Command] = {
            "`align`, gzip": [setup.tunnelseed, "align", "--output-fmt", "ubam", index,
                              *(compressed("gzip", path) for path in pair_files(folder))],
            "`seed`, BGZF": [setup.tunnelseed, "seed", index, compressed("bgzip", folder / "short.fq")]}
        rows += [shared_out(setup, f"{dataset}, {name}", command, folder) for name, command in commands.items()]
    return table(["set, command, input", "speed-up at `-t 2`", "of two runs side by side",
                  *(f"{stage}, %" for stage in STAGES), "writing to a pipe, %"], rows)


def build_threads(setup: Setup, sets: list[str]) -> str:
    rows = []
    for dataset in sets or ["human8x60"]:
        folder = setup.folder(dataset)
        builds = [tunnelseed_index(setup.tunnelseed, folder, name).build for name in ("first.tsi", "second.tsi")]
        alone = [[word if word != BUILD_THREADS else "-t1" for word in build] for build in builds]
        runs = {"-t 1": partial(measure, alone[0]), "-t 2": partial(measure, builds[0]),
                "two": partial(side_by_side, alone, [Path(os.devnull)] * 2)}
        race = Race(f"{dataset} builds", runs, setup.rounds)
        rows.append([dataset, f"{race.seconds():.0f}", race.cell("-t 2", -1), race.cell("two", -1)])
    return table(["set", "seconds at `-t 1`", "speed-up at `-t 2`", "of two builds side by side"], rows)


def kernels(setup: Setup, sets: list[str]) -> str:
    """Each form's speed, as a share of the fastest that this processor runs."""
    rows = []
    for dataset in sets or ["human8x60", "mhc", "chr20", "pylori"]:
        folder = setup.folder(dataset)
        index = tunnelseed_index(setup.tunnelseed, folder).ready()
        settings = {name: {"TUNNELSEED_KERNELS": name} for name in KERNELS}
        runnable = [name for name in KERNELS if subprocess.run(
            [setup.tunnelseed, "info", index], env={**os.environ, **settings[name]},
            capture_output=True).returncode == 0]
        for query, reads in (("seed", [folder / "short.fq"]), ("align", pair_files(folder))):
            command: Command = [setup.tunnelseed, query, index, *reads]
            race = Race(f"{dataset} {query}", {name: partial(measure, command, folder / "out", settings[name])
                                               for name in runnable}, setup.rounds)
            rows.append([f"{dataset}, `{query}`", *(race.cell(name, -1) for name in KERNELS)])
    return table(["set, command", *(f"`{name}`" for name in KERNELS)], rows)
