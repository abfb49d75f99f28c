"""What is inferred of a sample."""
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from . import _native


class Variant(NamedTuple):
    """As VCF spells it, but counted from 0."""

    contig: str
    start: int
    ref: str
    alt: str
    genotype: tuple[int, ...]
    """For each haplotype, 1 if it has the variant."""
    quality: int


class Block(NamedTuple):
    contig: str
    start: int
    end: int
    genomes: tuple[str | None, ...]
    """The one that each haplotype follows there, or None where nothing is known."""
    quality: int


@dataclass(frozen=True)
class Mosaics:
    variants: list[Variant]
    blocks: list[Block]
    closest: list[tuple[str, float]]
    """Genomes, with the shares of the covered reference in which a haplotype follows them. The closest is first."""
    depth: float
    _sample: object = field(repr=False, compare=False)
    _region_of: Callable[[str, int, int | None], tuple[int, int, int]] = field(repr=False, compare=False)

    def haplotype(self, contig: str, number: int = 0, start: int = 0, end: int | None = None) -> str:
        """Haplotype 0 or 1: a range of the reference, with the variants that lie wholly in it."""
        return _native.haplotype(self._sample, self._region_of(contig, start, end), number)
