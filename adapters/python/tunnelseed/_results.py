"""What a search returns. The native module fills these tuples by position."""
from typing import NamedTuple


class Seed(NamedTuple):
    """A stretch of a read that occurs in the pangenome and lies in no longer one that does."""

    start: int
    end: int
    count: int  # type: ignore[assignment]
    """Its occurrences, on both strands."""


class Anchor(NamedTuple):
    """An exact match to the reference."""

    start: int
    read_start: int
    """On the read, or for a reverse chain on its reverse complement."""
    length: int


class Chain(NamedTuple):
    """A place on the reference for a read or a part of one, from its first anchor to its last."""

    contig: str
    start: int
    end: int
    reverse: bool
    mapq: int
    anchors: list[Anchor]
    read_start: int
    """On the read as it was given."""
    read_end: int
    score: int
    secondary: bool
    """It is another place for bases that an earlier chain holds."""


class Alignment(NamedTuple):
    """A record, as SAM has it. Its CIGAR has soft clips."""

    contig: str
    start: int
    end: int
    reverse: bool
    mapq: int
    cigar: str
    read_start: int
    """On the read as it was given."""
    read_end: int
    score: int
    nm: int
    md: str
    flags: int
    template_length: int

    @property
    def proper_pair(self) -> bool:
        return bool(self.flags & 0x2)

    @property
    def secondary(self) -> bool:
        return bool(self.flags & 0x100)

    @property
    def supplementary(self) -> bool:
        return bool(self.flags & 0x800)
