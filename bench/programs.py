"""The programs that are compared, and their indexes."""
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

import datasets
from measuring import Command, digest, measure, written_once

BUILD_THREADS = "-t2"
HUGE_PAGES = {"GLIBC_TUNABLES": "glibc.malloc.hugetlb=1"}


@dataclass
class Index:
    build: Command
    path: Path
    """As the program is given it."""
    files: list[Path] = field(default_factory=list)
    """If they are not just that one."""

    def stamp(self) -> Path:
        return Path(f"{(self.files or [self.path])[0]}.built-by")

    def note_built(self) -> None:
        self.stamp().write_text(digest(Path(self.build[0])))

    def ready(self) -> Path:
        """Builds it again only when the program has changed."""
        files = self.files or [self.path]
        if not all(map(Path.exists, [self.stamp(), *files])) or self.stamp().read_text() != digest(Path(self.build[0])):
            measure(self.build)
            self.note_built()
        return self.path

    def megabytes(self) -> float:
        return sum(path.stat().st_size for path in self.files or [self.path]) / 1e6


@dataclass
class Setup:
    data: Path
    tunnelseed: Path
    baseline: Path | None
    minibwa: Path | None
    ropebwt3: Path | None
    strobealign: Path | None
    given_data: dict[str, Path | None]
    rounds: int

    def folder(self, dataset: str) -> Path:
        # A command's peak memory counts that of the process that starts it, so another process makes the data.
        with ProcessPoolExecutor(1) as maker:
            return maker.submit(datasets.make, dataset, self.data, self.given_data).result()

    def releases(self) -> list[tuple[str, Path, str]]:
        """The name, the program and the index's name of this build, and of the baseline if there is one."""
        ours = ("tunnelseed", self.tunnelseed, "pan.tsi")
        return [ours, ("baseline", self.baseline, "baseline.tsi")] if self.baseline else [ours]


def tunnelseed_index(program: Path, folder: Path, name: str = "pan.tsi", *options: str) -> Index:
    path = folder / name
    collection = [folder / form for form in ("pan.fa", "pan.vcf.gz") if (folder / form).exists()][:1]
    return Index([program, "index", BUILD_THREADS, *options, "-r", folder / "ref.fa", "-o", path, *collection], path)


def joined(folder: Path) -> Path:
    """The reference and the collection in one file, as the other seeders take them."""
    return written_once(["cat", folder / "ref.fa", folder / "pan.fa"], folder / "all.fa")


def minibwa_index(program: Path, fasta: Path) -> Index:
    return Index([program, "index", BUILD_THREADS, fasta], fasta, [Path(f"{fasta}.{end}") for end in ("mbw", "l2b")])


def ropebwt3_index(program: Path, fasta: Path) -> Index:
    path = fasta.with_suffix(".fmd")
    # Its default batch would not fit in memory.
    return Index([program, "build", BUILD_THREADS, "-m400m", "-do", path, fasta], path)


def strobealign_index(program: Path, fasta: Path, length: int) -> Index:
    """It is made for one length of reads."""
    return Index([program, BUILD_THREADS, "--create-index", f"-r{length}", fasta], fasta,
                 [Path(f"{fasta}.r{length}.sti")])


def snap_index(folder: Path) -> Path:
    path = folder / "snap"
    if not (path / "GenomeIndex").exists():
        measure(["snap-aligner", "index", folder / "ref.fa", path, BUILD_THREADS, "-bSpace"])
    return path


def bwa_index(folder: Path) -> Path:
    if not (folder / "ref.fa.sa").exists():
        measure(["bwa", "index", folder / "ref.fa"])
    return folder / "ref.fa"


def minimap2_index(folder: Path, preset: str) -> Path:
    path = folder / f"{preset}.mmi"
    if not path.exists():
        measure(["minimap2", "-x", preset, "-d", path, folder / "ref.fa"])
    return path
