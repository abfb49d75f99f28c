"""Seeding: against the peers on the whole pangenome, and against an earlier release."""
import itertools
import json
from collections.abc import Callable
from functools import partial
from pathlib import Path

import datasets
from measuring import Command, Cost, Race, digest, measure, table, written_once
from programs import HUGE_PAGES, Setup, joined, minibwa_index, ropebwt3_index, tunnelseed_index

CASES = ["mhc:short.fq:19", "mhc:long.fq:31", "chr20:short.fq:19", "chr20:long.fq:31", "human64:short.fq:19",
         "human64:long.fq:31", "human8x60:short.fq:19", "human8x60:long.fq:31", "saureus:short.fq:19",
         "pylori:short.fq:19", "pylori:long.fq:31", "klebsiella:long.fq:19"]
QUERIES = [("mhc", "seed --ref"), ("chr20", "seed --ref"), ("mhc", "seed --ref --reseed"),
           ("chr20", "seed --ref --reseed"), ("mhc", "kmers -k 31"), ("chr20", "seed --genomes")]
QUERY_READS, WHOLE_READS = 200_000, 5


def reads_file(folder: Path, name: str) -> Path:
    path = folder / name
    return written_once(["gzip", "-c", path.with_suffix("")], path) if path.suffix == ".gz" else path


def first_reads(folder: Path, count: int) -> Path:
    return written_once(["head", "-n", str(4 * count), folder / "short.fq"], folder / f"short-{count}.fq")


def checked(command: Command, output: Path, expected: str) -> Cost:
    cost = measure(command, output)
    if digest(output) != expected:
        raise SystemExit(f"{' '.join(map(str, command))} prints other bytes than tunnelseed; they are in {output}")
    return cost


def run_case(setup: Setup, case: str) -> list[object]:
    dataset, name, length = case.split(":")
    folder = setup.folder(dataset)
    reads, seeds, stats, least = reads_file(folder, name), folder / "seeds.tsv", folder / "stats.json", f"-l{length}"
    ours: Command = [setup.tunnelseed, "seed", least, tunnelseed_index(setup.tunnelseed, folder).ready(), reads]
    measure([*ours, "--stats", stats], seeds)
    commands: dict[str, Command] = {"tunnelseed": ours, "-t 2": [*ours, "-t2"], "steps": [*ours, "--no-tunnels"]}
    if setup.baseline:
        older = tunnelseed_index(setup.baseline, folder, "baseline.tsi").ready()
        commands["baseline"] = [setup.baseline, "seed", least, older, reads]
    expected = digest(seeds)
    runs: dict[str, Callable[[], Cost]] = {
        name: partial(checked, one, seeds, expected) for name, one in commands.items()}
    # For a large collection minibwa's index may not fit in memory and ropebwt3's is very slow to build, so they
    # then have the easier task of the reference alone.
    is_whole = (folder / "pan.fa").stat().st_size < 10**8
    text = joined(folder) if is_whole and (setup.ropebwt3 or setup.minibwa) else folder / "ref.fa"
    if setup.ropebwt3:
        theirs: Command = [setup.ropebwt3, "mem", "-t1", least, ropebwt3_index(setup.ropebwt3, text).ready(), reads]
        runs["ropebwt3"] = partial(checked, theirs, seeds, expected) if is_whole else partial(measure, theirs, seeds)
    if setup.minibwa:
        # It prints another layout, which is not compared.
        theirs = [setup.minibwa, "fastmap", "-w0", "-b32", least, minibwa_index(setup.minibwa, text).ready(), reads]
        runs["minibwa"] = partial(measure, theirs, seeds, HUGE_PAGES)
    race = Race(case, runs, setup.rounds)
    counts = json.loads(stats.read_text())
    return [f"{dataset} {name.replace('.fq', '')} {length}", f"{race.seconds():.2f}",
            *(race.cell(peer) + ("" if is_whole or peer not in runs else " ‡")
              for peer in ("minibwa", "ropebwt3")),
            race.cell("baseline"), race.cell("steps"), race.cell("-t 2", -1),
            *(f"{counts[work] / counts['reads']:.1f}" for work in ("steps", "jumps"))]


def seeds(setup: Setup, cases: list[str]) -> str:
    return table([
        "set, reads, `-l`", "seconds", "times faster than minibwa", "ropebwt3", "the baseline", "`--no-tunnels`",
        "speed-up at `-t 2`", "steps a read", "jumps a read"], (run_case(setup, case) for case in cases or CASES))


def chromosomes(setup: Setup, sets: list[str]) -> str:
    """Opening the index would hide the difference, so the time for one read is taken off."""
    rows = []
    for dataset in sets or ["mhc", "chr20", "human64"]:
        folder = setup.folder(dataset)
        whole = {"donors": list(datasets.records(folder / "donor.fa")) * WHOLE_READS,
                 "haplotypes": list(itertools.islice(datasets.records(folder / "pan.fa"), WHOLE_READS))}
        files = {"long": folder / "long.fq", "one": first_reads(folder, 1)}
        bases = {"long": sum(map(len, files["long"].read_text().split("\n")[1::4]))}
        for name, records in whole.items():
            files[name] = folder / f"{name}.fa"
            datasets.write_fasta(files[name], records)
            bases[name] = sum(len(letters) for _, letters in records)
        command: Command = [setup.tunnelseed, "seed", "-l31", tunnelseed_index(setup.tunnelseed, folder).ready()]
        race = Race(dataset, {name: partial(measure, [*command, path]) for name, path in files.items()}, setup.rounds)
        rows.append([dataset, *(f"{(race.seconds(name) - race.seconds('one')) / count * 1e9:.1f}"
                                for name, count in bases.items())])
    return table(["ns a base", "long reads", "the donor, five times", "five haplotypes of the index"], rows)


def queries(setup: Setup, sets: list[str]) -> str:
    rows = []
    for dataset, query in QUERIES:
        if sets and dataset not in sets:
            continue
        folder = setup.folder(dataset)
        programs = {"pan.tsi": setup.tunnelseed, "baseline.tsi": setup.baseline}
        commands: dict[str, Command] = {
            name: [
                program, *query.split(),
                tunnelseed_index(program, folder, name).ready(),
                first_reads(folder, QUERY_READS)] for name, program in programs.items() if program}
        # Hundreds of megabytes of output would measure the file system.
        race = Race(f"{dataset} {query}", {name: partial(measure, one) for name, one in commands.items()}, setup.rounds)
        rows.append([dataset, f"`{query}`", f"{race.seconds() / QUERY_READS * 1e6:.1f}", race.cell("baseline.tsi")])
    return table(["set", "query", "µs a read", "times faster than the baseline"], rows)
