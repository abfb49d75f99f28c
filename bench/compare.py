"""Makes the data sets, runs tunnelseed and its peers alternately, checks and scores their output, and prints tables."""
import argparse
from collections.abc import Callable
from pathlib import Path

import building
import calling
import chart
import imputing
import leaving_out
import placing
import scaling
import seeding
import waiting
from programs import Setup

PARTS: dict[str, Callable[[Setup, list[str]], str]] = {
    "chains": placing.chains, "places": placing.places, "long-chains": placing.long_chains, "pairs": placing.pairs,
    "start-up": waiting.start_up, "finished-files": waiting.finished_files,
    "long-reads": placing.long_reads, "long-calls": placing.long_calls, "satellite": placing.satellite,
    "calls": calling.calls, "pair-places": placing.pair_places, "leave-one-out": leaving_out.leave_one_out,
    "impute": imputing.accuracy, "impute-cost": imputing.cost, "impute-recipe": imputing.recipe,
    "closest": imputing.closest,
    "seeds": seeding.seeds, "chromosomes": seeding.chromosomes,
    "queries": seeding.queries, "threads": scaling.threads, "kernels": scaling.kernels, "chart": chart.chart,
    "builds": building.builds, "build-threads": scaling.build_threads}


def full_path(text: str) -> Path:
    return Path(text).resolve()


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("data", type=full_path, help="a folder for the data sets and indexes, outside the repository")
    parser.add_argument(
        "cases", nargs="*", metavar="CASE",
        help="instead of a part's usual ones: SET:READS:LENGTH for seeds, SET[:LIMIT] for builds, a FASTA for "
        "leave-one-out, else SET")
    parser.add_argument("--part", action="append", choices=PARTS,
                        help="only this one (default: all, or with cases, seeds)")
    parser.add_argument("--tunnelseed", type=full_path,
                        default=Path(__file__).resolve().parents[1] / "build/tunnelseed")
    parser.add_argument("--baseline", type=full_path, help="the binary of an earlier release")
    parser.add_argument("--minibwa", type=full_path, help="its binary, best built by clang")
    parser.add_argument("--ropebwt3", type=full_path, help="its binary")
    parser.add_argument("--strobealign", type=full_path, help="its binary")
    parser.add_argument("--na12878", type=full_path, help="the folder of the real pairs")
    parser.add_argument("--hg002", type=full_path, help="the folder of the real pairs over RHD, with their truth")
    parser.add_argument("--mhc", type=full_path, help="the FASTA of the MHC haplotypes")
    parser.add_argument("--c4", type=full_path, help="the FASTA of the C4 haplotypes")
    parser.add_argument("--centromere", type=full_path, help="the FASTA of a satellite array")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--name", default="results", help="writes NAME.md in the data folder")
    given = parser.parse_intermixed_args()
    setup = Setup(given.data, given.tunnelseed, given.baseline, given.minibwa, given.ropebwt3, given.strobealign,
                  {kind: getattr(given, kind) for kind in ("mhc", "na12878", "hg002", "c4", "centromere")},
                  given.rounds)
    setup.data.mkdir(parents=True, exist_ok=True)
    with open(setup.data / f"{given.name}.md", "w") as report:
        for part in given.part or (["seeds"] if given.cases else PARTS):
            if part == "seeds" and any(case.count(":") != 2 for case in given.cases):
                parser.error("a case for seeds is SET:READS:LENGTH")
            text = f"## {part}\n\n{PARTS[part](setup, given.cases)}"
            print(text, flush=True)
            print(text, file=report, flush=True)


if __name__ == "__main__":
    main()
