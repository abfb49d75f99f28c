"""Makes the data sets, runs tunnelseed and its peers alternately, checks the seeds, and writes tables and a chart."""
import argparse
import json
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import datasets
import seeders
from report import OURS, PARSING, STEPS_ONLY, TWO_THREADS, Build, Result, draw_chart, tables
from seeders import Cost, Seeder

CASES = ["human64:short.fq:19", "human64:long.fq:31", "saureus:short.fq:19", "saureus:long.fq:31",
         "klebsiella:long.fq:19"]
LONGEST_READ = 2**30


def reads_file(folder: Path, name: str) -> Path:
    path = folder / name
    if path.suffix == ".gz" and not path.exists():
        seeders.measure(["gzip", "-c", path.with_suffix("")], folder / "reads.partial")
        (folder / "reads.partial").rename(path)
    return path


def run_case(label: str, ours: Seeder, peers: list[Seeder], reads: Path, length: int, rounds: int) -> Result:
    seeds, stats = reads.with_name("seeds.tsv"), reads.with_name("stats.json")
    ours.seed(reads, length, "--stats", stats, output=seeds)
    expected = seeders.digest(seeds)
    result = Result(label, json.loads(stats.read_text()))
    seed = partial(ours.seed, reads, length, output=seeds)
    runs: dict[str, Callable[[], Cost]] = {
        TWO_THREADS: partial(seed, "-t2"),
        STEPS_ONLY: partial(seed, "--no-tunnels"),
        OURS: seed,
        **{peer.name: partial(peer.seed, reads, length, output=seeds) for peer in peers},
        # No read is this long, so each is parsed and packed and none is searched.
        PARSING: partial(ours.seed, reads, LONGEST_READ),
    }
    for peer in peers:
        for path in peer.index_files:
            seeders.digest(path)
    for _ in range(rounds):
        for name, run in runs.items():
            result.runs.setdefault(name, []).append(run())
            print(f"{label}: {name} {result.runs[name][-1].seconds:.2f} s", file=sys.stderr)
            # minibwa prints another layout.
            if name not in ("minibwa", PARSING) and seeders.digest(seeds) != expected:
                raise SystemExit(f"{label}: the seeds of {name} differ from tunnelseed's; they are in {seeds}")
    return result


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("data", type=Path, help="a folder for the data sets and indexes, outside the repository")
    parser.add_argument("cases", nargs="*", default=CASES, metavar="SET:READS:LENGTH",
                        help=f"READS may end in .gz (default: {' '.join(CASES)})")
    parser.add_argument("--tunnelseed", type=Path, default=Path(__file__).parents[1] / "build/tunnelseed")
    parser.add_argument("--minibwa", type=Path, help="its binary, best built by clang")
    parser.add_argument("--ropebwt3", type=Path, help="its binary")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--name", default="results", help="writes NAME.md and NAME.svg in the data folder")
    arguments = parser.parse_intermixed_args()

    results, builds = [], {}
    for case in arguments.cases:
        if case.count(":") != 2 or not case.split(":")[2].isdigit():
            parser.error(f"a case is SET:READS:LENGTH, not {case}")
        dataset, reads, length = case.split(":")
        folder = datasets.make(dataset, arguments.data.resolve())
        ours = seeders.tunnelseed(arguments.tunnelseed.resolve(), folder)
        offered = ((seeders.minibwa, arguments.minibwa), (seeders.ropebwt3, arguments.ropebwt3))
        peers = [describe(program.resolve(), folder) for describe, program in offered if program]
        for one in (ours, *peers):
            builds[dataset, one.name] = Build(dataset, one.name, one.built(), one.index_megabytes())
        label = f"{dataset} {reads.replace('.fq', '')} {length}"
        results.append(run_case(label, ours, peers, reads_file(folder, reads), int(length), arguments.rounds))

    text = tables(results, list(builds.values()))
    print(text)
    (arguments.data / f"{arguments.name}.md").write_text(text)
    draw_chart(results, arguments.data / f"{arguments.name}.svg")


if __name__ == "__main__":
    main()
