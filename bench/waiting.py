"""What a user waits for besides the aligning: a program's start, and the steps to a BAM file that is ready for use."""
import shutil
from dataclasses import replace
from pathlib import Path

from measuring import Command, table, written_once
from placing import aligners, pair_files, race_of
from programs import Setup, snap_index

SORT_AND_MARK = 'samtools sort -u -T "$0.part" | samtools markdup --write-index - "$0"'


def with_reads(command: Command, old: list[Path], new: list[Path]) -> Command:
    return [dict(zip(old, new)).get(word, word) if isinstance(word, Path) else word for word in command]


def start_up(setup: Setup, sets: list[str]) -> str:
    """A program's start is its time for one pair."""
    rows = []
    for dataset in sets or ["large600"]:
        folder = setup.folder(dataset)
        reads, commands = pair_files(folder), aligners(setup, folder)
        if shutil.which("snap-aligner"):
            commands["SNAP"] = ["snap-aligner", "paired", snap_index(folder), *reads, "-t", "1", "-b-",
                                "-o", "-sam", "-"]
        one_pair = [written_once(["head", "-4", path], path.with_suffix(".one.fq")) for path in reads]
        starting = {name: with_reads(command, reads, one_pair) for name, command in commands.items()}
        starts = race_of(f"{dataset} start", starting, setup.rounds)
        race = race_of(f"{dataset} pairs", commands, setup.rounds)
        own = race.seconds() - starts.seconds()
        rows += [[dataset, name, f"{race.seconds(name):.1f}", f"{starts.seconds(name):.2f}", race.cell(name),
                  f"{(race.seconds(name) - starts.seconds(name)) / own:.1f}"] for name in commands]
    return table(["set", "aligner", "seconds", "of which to start", "over our time", "without the starts"], rows)


def finished_files(setup: Setup, sets: list[str]) -> str:
    """Others' records need fixmate before their duplicates can be marked."""
    rows = []
    for dataset in sets or ["na12878", "human8x60"]:
        folder = setup.folder(dataset)
        commands: dict[str, Command] = {}
        for name, command in aligners(replace(setup, baseline=None, strobealign=None), folder).items():
            mending = "" if name == "tunnelseed" else "samtools fixmate -m -u - - | "
            commands[name] = ["taskset", "-c", "0", "bash", "-o", "pipefail", "-c", f'"$@" | {mending}{SORT_AND_MARK}',
                              folder / "marked.bam", *command]
        race = race_of(f"{dataset} finished", commands, setup.rounds)
        rows.append([dataset, f"{race.seconds():.1f}", race.cell("minibwa")])
    return table(["set", "seconds", "times faster than with minibwa"], rows)
