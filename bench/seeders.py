"""How each seeder is built and run, and what a run costs."""
import hashlib
import json
import os
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path

Command = Sequence[str | Path]
BUILD_THREADS = "-t2"


@dataclass
class Cost:
    seconds: float
    megabytes: float


def measure(command: Command, output: Path = Path(os.devnull), settings: dict[str, str] | None = None) -> Cost:
    """Wall time and peak resident size of a whole process."""
    with open(output, "wb") as sink, tempfile.TemporaryFile() as messages:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=sink, stderr=messages, env={**os.environ, **(settings or {})})
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            messages.seek(0)
            raise SystemExit(f"{' '.join(map(str, command))} failed:\n{messages.read().decode(errors='replace')}")
    return Cost(seconds, usage.ru_maxrss * 1024 / 1e6)


def digest(path: Path) -> str:
    """Reading a file also puts it in the page cache."""
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha1").hexdigest()


@dataclass
class Seeder:
    name: str
    build: Command
    index_files: list[Path]
    search: Command
    """Without the least length, the index and the reads."""
    index: Path
    settings: dict[str, str] = field(default_factory=dict)

    def built(self) -> Cost:
        """The cost of the index. It is built again only when the program has changed."""
        record = self.index.with_name(f"{self.index.name}.cost.json")
        program = digest(Path(self.build[0]))
        known = json.loads(record.read_text()) if record.exists() else {}
        if program not in known or not all(path.exists() for path in self.index_files):
            known = {program: asdict(measure(self.build))}
            record.write_text(json.dumps(known))
        return Cost(**known[program])

    def index_megabytes(self) -> float:
        return sum(path.stat().st_size for path in self.index_files) / 1e6

    def seed(self, reads: Path, length: int, *options: str | Path, output: Path = Path(os.devnull)) -> Cost:
        return measure([*self.search, f"-l{length}", *options, self.index, reads], output, self.settings)


def tunnelseed(program: Path, folder: Path) -> Seeder:
    index = folder / "pan.tsi"
    build: Command = [program, "index", BUILD_THREADS, "-r", folder / "ref.fa", "-o", index, folder / "pan.fa"]
    return Seeder("tunnelseed", build, [index], [program, "seed"], index)


def joined(folder: Path) -> Path:
    """The reference and the collection in one file, as the peers take them."""
    path = folder / "all.fa"
    if not path.exists():
        partial = folder / "all.partial"
        measure(["cat", folder / "ref.fa", folder / "pan.fa"], partial)
        partial.rename(path)
    return path


def minibwa(program: Path, folder: Path) -> Seeder:
    text = joined(folder)
    return Seeder("minibwa", [program, "index", BUILD_THREADS, text], [folder / "all.fa.mbw", folder / "all.fa.l2b"],
                  [program, "fastmap", "-w0", "-b32"], text, {"GLIBC_TUNABLES": "glibc.malloc.hugetlb=1"})


def ropebwt3(program: Path, folder: Path) -> Seeder:
    index = folder / "all.fmd"
    return Seeder("ropebwt3", [program, "build", BUILD_THREADS, "-do", index, joined(folder)], [index],
                  [program, "mem", "-t1"], index)
