"""Judges places and variant calls by where simulated reads came from.

A read's true place is its place on the donor, carried to the reference by minimap2's alignment of the two. That is an
opinion, so in rearranged stretches no aligner can be wholly right.
"""
import re
import subprocess
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from datasets import LONG_LENGTH, SHORT_LENGTH

SURE = 30
BANDS = (0, 1, 10, 20, 30, 60)


class Place(NamedTuple):
    read: str
    contig: str
    start: int
    end: int
    mapq: int


class Block(NamedTuple):
    """Bases of the donor that lie on the reference without a gap."""
    donor_start: int
    length: int
    contig: str
    start: int
    is_reverse: bool


def best_places(path: Path) -> Iterator[Place]:
    """One for each read, from SAM or PAF. A read without a place has '*' for its contig."""
    last = ""
    with open(path) as file:
        for line in file:
            if path.suffix == ".paf":
                name, *_, contig, _, start, end, _, _, mapq = line.split("\t", 12)[:12]
                if name != last:
                    yield Place(last := name, contig, int(start), int(end), int(mapq))
            elif not line.startswith("@"):
                name, flags, contig, position, mapq, cigar, _ = line.split("\t", 6)
                if not int(flags) & 0x900:
                    span = sum(map(int, re.findall(r"(\d+)[MD=X]", cigar)))
                    yield Place(f"{name}/{int(flags) >> 6 & 3}" if int(flags) & 1 else name,
                                "*" if int(flags) & 4 else contig,
                                int(position) - 1,
                                int(position) - 1 + span, int(mapq))


class Truth:
    def __init__(self, folder: Path, reads: str) -> None:
        self.folder = folder
        self.blocks: list[Block] = []
        self.substitutions: set[tuple[str, int, str]] = set()
        for line in (folder / "donor.paf").read_text().splitlines():
            self.add_alignment(line.split("\t"))
        self.blocks.sort()
        self.starts = [block.donor_start for block in self.blocks]
        self.length, self.slack = (LONG_LENGTH, 1000) if reads == "long" else (SHORT_LENGTH, 100)
        simulated = () if reads == "long" else best_places(folder / f"{reads}.truth.sam")
        self.origins = {place.read: place.start for place in simulated}

    def add_alignment(self, row: list[str]) -> None:
        is_reverse, contig, at, walked = row[4] == "-", row[5], int(row[7]), 0
        [differences] = (tag for tag in row[12:] if tag.startswith("cs:Z:"))
        for same, changed, inserted, deleted in re.findall(r":(\d+)|\*.(.)|\+(\w+)|-(\w+)", differences[5:]):
            length = int(same or len(changed))
            if length:
                start = int(row[3]) - walked - length if is_reverse else int(row[2]) + walked
                self.blocks.append(Block(start, length, contig, at, is_reverse))
            if changed:
                self.substitutions.add((contig, at + 1, changed.upper()))
            at += length + len(deleted)
            walked += length + len(inserted)

    def verdict(self, place: Place) -> str:
        """Right or wrong if half the read lies on the reference, stray if none does, and else nothing."""
        start = self.origins[place.read] if self.origins else int(place.read.split("_")[1][:-1])
        end, on_reference, is_near = start + self.length, 0, False
        for block in self.blocks[max(bisect_right(self.starts, start) - 1, 0):bisect_left(self.starts, end)]:
            first, last = max(start - block.donor_start, 0), min(end - block.donor_start, block.length)
            there = block.start + (block.length - last if block.is_reverse else first)
            on_reference += max(last - first, 0)
            is_near |= (first < last and block.contig == place.contig and there <= place.end + self.slack
                        and place.start <= there + last - first + self.slack)
        if 2 * on_reference < self.length:
            return "" if on_reference else "stray"
        return "right" if is_near else "wrong"

    def tally(self, path: Path) -> Counter[tuple[str, int]]:
        """The placed reads by their verdict and their MAPQ."""
        return Counter((self.verdict(place), place.mapq) for place in best_places(path) if place.contig != "*")

    def calls(self, alignments: Path) -> tuple[int, int]:
        """The true and the false substitutions that haploid bcftools calls at a MAPQ and a QUAL of 20."""
        script = ('samtools sort -u "$1" | bcftools mpileup -Ou -I -q20 -f "$2" - | bcftools call -Ou -mv --ploidy 1'
                  r' | bcftools query -i "QUAL>=20" -f "%CHROM %POS %ALT\n"')
        done = subprocess.run(["bash", "-o", "pipefail", "-c", script, "-", alignments, self.folder / "ref.fa"],
                              check=True, capture_output=True, text=True)
        found = {(contig, int(at), base) for contig, at, base in map(str.split, done.stdout.splitlines())}
        return len(found & self.substitutions), len(found - self.substitutions)


def count(tally: Counter[tuple[str, int]], verdicts: str, least: int = 0, below: int = 256) -> int:
    return sum(reads for (verdict, mapq), reads in tally.items()
               if verdict in verdicts.split() and least <= mapq < below)


def summary(tally: Counter[tuple[str, int]]) -> list[int]:
    """Right, right and sure, and misplaced and sure."""
    return [count(tally, "right"), count(tally, "right", SURE), count(tally, "wrong stray", SURE)]


def error_rates(tally: Counter[tuple[str, int]]) -> list[str]:
    bands = [(count(tally, "wrong stray", *band), count(tally, "right wrong stray", *band))
             for band in zip(BANDS, [*BANDS[1:], 256])]
    return [f"{100 * wrong / reads:.2g}% of {reads:,}" if reads else "-" for wrong, reads in bands]
