"""Chains and alignments, against aligners that have only the reference."""
import itertools
from dataclasses import replace
from functools import partial
from pathlib import Path

from datasets import first_long_reads, reads_cut_from_reference
from measuring import Command, Race, measure, table, written_once
from programs import HUGE_PAGES, Setup, bwa_index, minibwa_index, minimap2_index, strobealign_index, tunnelseed_index
from scoring import BANDS, SURE, Truth, best_places, count, error_rates, summary
from seeding import first_reads

SCORED_READS = 200_000
SCORES = ["right", "right at MAPQ 30", "misplaced at MAPQ 30"]


def race_of(label: str, commands: dict[str, Command], rounds: int) -> Race:
    """The output is thrown away, since hundreds of megabytes in a file would measure the file system."""
    return Race(label, {name: partial(measure, command, settings=HUGE_PAGES if name == "minibwa" else None)
                        for name, command in commands.items()}, rounds)


def chains(setup: Setup, sets: list[str]) -> str:
    rows = []
    for dataset in sets or ["mhc", "chr20", "human8x60"]:
        folder = setup.folder(dataset)
        reads = folder / "short.fq"
        commands: dict[str, Command] = {
            name: [program, "chain", tunnelseed_index(program, folder, index).ready(), reads]
            for name, program, index in setup.releases()}
        if setup.minibwa:
            index = minibwa_index(setup.minibwa, folder / "ref.fa").ready()
            commands["minibwa"] = [setup.minibwa, "map", "-t1", index, "--chain-only", reads]
        race = race_of(f"{dataset} chains", commands, setup.rounds)
        rows.append([dataset, f"{race.seconds():.2f}", race.cell("minibwa"), race.cell("baseline")])
    return table(["set", "seconds", "times faster than minibwa", "than the baseline"], rows)


def places(setup: Setup, sets: list[str]) -> str:
    rows, bands = [], []
    for dataset in sets or ["mhc", "mhc-DBB", "chr20", "saureus", "pylori"]:
        folder = setup.folder(dataset)
        reads, truth = first_reads(folder, SCORED_READS), Truth(folder, "short")
        measure([setup.tunnelseed, "chain",
                 tunnelseed_index(setup.tunnelseed, folder).ready(), reads], folder / "short.paf")
        ours = truth.tally(folder / "short.paf")
        theirs = truth.tally(written_once(["bwa", "mem", bwa_index(folder), reads], folder / "bwa.sam"))
        rows.append([dataset, *(f"{a:,} / {b:,}" for a, b in zip(summary(ours), summary(theirs)))])
        bands.append([dataset, *error_rates(ours)])
    return table(["set: chain / bwa mem", *SCORES], rows) + "\n" + table(["misplaced, from MAPQ", *map(str, BANDS)],
                                                                         bands)


def agreement(ours: Path, theirs: Path) -> list[str]:
    """For real reads, whose true places are not known: of those that minimap2 is sure of, the ones placed alike."""
    sure = {place.read: place for place in best_places(theirs) if place.mapq >= SURE}
    pairs = [(place, sure[place.read]) for place in best_places(ours) if place.read in sure]
    alike = [(a.contig == b.contig and a.start < b.end and b.start < a.end, a.mapq >= SURE) for a, b in pairs]
    return [
        f"{sum(same for same, _ in alike):,} of its {len(sure):,}", f"{alike.count((True, True)):,}",
        f"{alike.count((False, True)):,}"]


def long_chains(setup: Setup, sets: list[str]) -> str:
    rows = []
    for dataset in sets or ["mhc", "chr20", "klebsiella"]:
        folder = setup.folder(dataset)
        is_simulated = (folder / "donor.paf").exists()
        preset, least = ("map-hifi", "-l31") if is_simulated else ("map-ont", "-l19")
        ours, theirs, reads = folder / "long.paf", folder / "minimap2.paf", folder / "long.fq"
        index = tunnelseed_index(setup.tunnelseed, folder).ready()
        race = Race(
            f"{dataset} long", {
                "tunnelseed":
                partial(measure, [setup.tunnelseed, "chain", least, index, reads], ours),
                "minimap2":
                partial(measure, ["minimap2", "-t1", "-x", preset,
                                  minimap2_index(folder, preset), reads], theirs), }, setup.rounds)
        if is_simulated:
            truth = Truth(folder, "long")
            scores = [f"{a:,} / {b:,}" for a, b in zip(summary(truth.tally(ours)), summary(truth.tally(theirs)))]
        else:
            scores = agreement(ours, theirs)
        rows.append([dataset, f"{race.seconds():.2f}", race.cell("minimap2"), *scores])
    return table(["set: chain / minimap2", "seconds", "times faster", *SCORES], rows)


def pair_files(folder: Path) -> list[Path]:
    return [folder / "pairs_1.fq", folder / "pairs_2.fq"]


def aligners(setup: Setup, folder: Path) -> dict[str, Command]:
    """Each on one thread, with its index made beforehand."""
    reference, reads = folder / "ref.fa", pair_files(folder)
    commands: dict[str, Command] = {
        name: [f"{program}-bwa", tunnelseed_index(program, folder, index).ready(), *reads]
        for name, program, index in setup.releases()}
    if setup.minibwa:
        commands["minibwa"] = [setup.minibwa, "map", "-t1", minibwa_index(setup.minibwa, reference).ready(), *reads]
    if setup.strobealign:
        with open(reads[0]) as file:
            length = 150 if len(next(itertools.islice(file, 1, 2))) > 135 else 100
        commands["strobealign"] = [setup.strobealign, "-t1", "--use-index", f"-r{length}",
                                   strobealign_index(setup.strobealign, reference, length).ready(), *reads]
    return commands


def bwa_mem(folder: Path) -> Command:
    return ["bwa", "mem", bwa_index(folder), *pair_files(folder)]


def pairs(setup: Setup, sets: list[str]) -> str:
    rows = []
    for dataset in sets or ["na12878", "human8x60", "chr20", "mhc", "saureus", "pylori"]:
        folder = setup.folder(dataset)
        race = race_of(f"{dataset} pairs", aligners(setup, folder), setup.rounds)
        rows.append([dataset, f"{race.seconds():.2f}", *map(race.cell, ("minibwa", "strobealign", "baseline"))])
    return table(["set", "seconds", "times faster than minibwa", "than strobealign", "than the baseline"], rows)


def pair_places(setup: Setup, sets: list[str]) -> str:
    rows: list[list[object]] = []
    for dataset in sets or ["mhc", "chr20", "human8x60", "saureus", "pylori"]:
        folder = setup.folder(dataset)
        measure([*aligners(replace(setup, baseline=None, minibwa=None, strobealign=None), folder)["tunnelseed"], "-t2"],
                folder / "pairs.sam")
        outputs = {"tunnelseed": folder / "pairs.sam",
                   "`bwa mem`": written_once(bwa_mem(folder), folder / "bwa.pe.sam")}
        truth = Truth(folder, "pairs")
        tallies = {name: truth.tally(path) for name, path in outputs.items()}
        rows += [[dataset, name, *summary(tally), count(tally, "wrong stray", 60)] for name, tally in tallies.items()]
    return table(["set", "aligner", *SCORES, "at MAPQ 60"], rows)


def long_reads(setup: Setup, sets: list[str]) -> str:
    """A set may be followed by :noisy, for its reads with more errors."""
    rows = []
    for case in sets or ["mhc", "mhc:noisy", "chr20", "klebsiella"]:
        folder = setup.folder(case.partition(":")[0])
        is_simulated = (folder / "donor.paf").exists()
        preset, reads = "map-hifi" if is_simulated else "map-ont", first_long_reads(folder, case.endswith(":noisy"))
        runs: dict[str, Command] = {
            name: [program, "align", "-x", preset, tunnelseed_index(program, folder, index).ready(), reads]
            for name, program, index in setup.releases()}
        runs["minimap2"] = ["minimap2", "-t1", "-ax", preset, minimap2_index(folder, preset), reads]
        if setup.minibwa:
            runs["minibwa"] = [setup.minibwa, "map", "-t1", minibwa_index(setup.minibwa, folder / "ref.fa").ready(),
                               reads]
        race = race_of(f"{case} long", runs, setup.rounds)
        rows.append([case, f"{race.seconds():.2f}", *map(race.cell, ("minimap2", "minibwa", "baseline"))])
    return table(["set", "seconds", "times faster than minimap2", "than minibwa", "than the baseline"], rows)


def satellite(setup: Setup, sets: list[str]) -> str:
    """Reads of 15 kb with one error in 100 bases, from a satellite array and from a bacterium."""
    commands: dict[str, Command] = {}
    for dataset in ["saureus", *(sets or ["centromere0"])]:
        folder = setup.folder(dataset)
        commands[dataset] = [setup.tunnelseed, "align", "-x", "map-hifi",
                             tunnelseed_index(setup.tunnelseed, folder).ready(), reads_cut_from_reference(folder)]
    race = race_of("satellite", commands, setup.rounds)
    return table(["reads from", "seconds", "over those of unique reads"],
                 [[name, f"{race.seconds(name):.2f}", race.cell(name)] for name in commands])


def long_calls(setup: Setup, sets: list[str]) -> str:
    rows: list[list[object]] = []
    for dataset in sets or ["mhc"]:
        folder = setup.folder(dataset)
        index, reads = tunnelseed_index(setup.tunnelseed, folder).ready(), folder / "long.fq"
        measure([setup.tunnelseed, "align", "-t2", "-x", "map-hifi", index, reads], folder / "long.sam")
        theirs = written_once(["minimap2", "-ax", "map-hifi", minimap2_index(folder, "map-hifi"), reads],
                              folder / "minimap2.sam")
        truth = Truth(folder, "long")
        rows += [[dataset, name, *summary(truth.tally(path)), *truth.calls(path)]
                 for name, path in (("tunnelseed", folder / "long.sam"), ("minimap2", theirs))]
    return table(["set", "aligner", *SCORES, "true calls", "false calls"], rows)
