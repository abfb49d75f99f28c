"""What a run of a program costs, and how two programs compare."""
import contextlib
import glob
import hashlib
import os
import random
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

Command = Sequence[str | Path]

# These are so much slower than the others that they run in the first round alone.
SLOW_PROGRAMS = ("ropebwt3", "bwa mem")


@dataclass
class Cost:
    seconds: float
    megabytes: float
    scratch_megabytes: float = 0


def nameless_bytes(process: int) -> int:
    """Of the files that a process has open and that no directory lists."""
    sizes = {}
    with contextlib.suppress(OSError):
        for descriptor in Path(f"/proc/{process}/fd").iterdir():
            status = descriptor.stat()
            sizes[status.st_ino] = 512 * status.st_blocks if status.st_nlink == 0 else 0
    return sum(sizes.values())


def read_into_cache(command: Command) -> None:
    """Some machines drop idle files from the page cache within seconds. A peer's index is named after its FASTA."""
    for named in (word for word in command if isinstance(word, Path)):
        for path in filter(Path.is_file, named.iterdir() if named.is_dir()
                           else named.parent.glob(f"{glob.escape(named.name)}*")):
            with open(path, "rb", buffering=0) as file:
                while file.read(1 << 20):
                    pass


def measure(command: Command, output: Path = Path(os.devnull), settings: dict[str, str] | None = None,
            watches_disk: bool = False) -> Cost:
    """Wall time and peak resident size of a whole process."""
    scratch, has_ended = [0], threading.Event()

    def watch(process: int) -> None:
        while watches_disk and not has_ended.wait(0.02):
            scratch.append(nameless_bytes(process))

    read_into_cache(command)
    with open(output, "wb") as sink, tempfile.TemporaryFile() as messages:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=sink, stderr=messages, env={**os.environ, **(settings or {})})
        threading.Thread(target=watch, args=[process.pid], daemon=True).start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        has_ended.set()
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            messages.seek(0)
            raise SystemExit(f"{' '.join(map(str, command))} failed:\n{messages.read().decode(errors='replace')}")
    return Cost(seconds, usage.ru_maxrss * 1024 / 1e6, max(scratch) / 1e6)


def side_by_side(commands: Sequence[Command], outputs: Sequence[Path]) -> Cost:
    """The time for each, when all run at once. What that loses against one alone, no threads can win back."""
    with ThreadPoolExecutor(len(commands)) as pool:
        costs = list(pool.map(measure, commands, outputs))
    return Cost(statistics.mean(cost.seconds for cost in costs) / len(costs), sum(cost.megabytes for cost in costs))


def written_once(command: Command, path: Path) -> Path:
    """A command's output, which is kept for later runs."""
    if not path.exists():
        partial = path.with_name(path.name + ".partial")
        measure(command, partial)
        partial.rename(path)
    return path


def digest(path: Path) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha1").hexdigest()


class Race:
    """Runs of several programs in turn. A round's runs share the machine's mood, so only those are compared.

    Each round has its own order, because a run's time depends on what the run before it left in memory.
    """

    def __init__(self, label: str, runs: Mapping[str, Callable[[], Cost]], rounds: int) -> None:
        self.costs: dict[str, list[Cost]] = {name: [] for name in runs}
        self.first = next(iter(runs))
        for turn in range(rounds):
            for name, run in random.Random(turn).sample(list(runs.items()), len(runs)):
                if turn > 0 and name in SLOW_PROGRAMS:
                    continue
                self.costs[name].append(run())
                print(f"{label}: {name} {self.costs[name][-1].seconds:.2f} s", file=sys.stderr)

    def seconds(self, name: str = "") -> float:
        return statistics.median(cost.seconds for cost in self.costs[name or self.first])

    def ratio(self, name: str) -> float:
        """That program's time over the first's."""
        return statistics.median(a.seconds / b.seconds for a, b in zip(self.costs[name], self.costs[self.first]))

    def cell(self, name: str, power: int = 1) -> str:
        if name not in self.costs:
            return "-"
        ratio = self.ratio(name) ** power
        return f"{ratio:.{2 if ratio < 3 else 1 if ratio < 30 else 0}f}{' †' if len(self.costs[name]) == 1 else ''}"


def table(header: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    columns = list(header)
    cells = ([f"{cell:,}" if isinstance(cell, int) else str(cell) for cell in row] for row in rows)
    return "".join(f"| {' | '.join(row)} |\n" for row in [columns, ["---"] * len(columns), *cells])
