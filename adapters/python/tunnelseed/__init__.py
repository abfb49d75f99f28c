"""Alignments, places and exact seeds of reads, from a pangenome. Coordinates are 0-based and half-open."""
from ._index import Index
from ._mosaics import Block, Mosaics, Variant
from ._native import Error
from ._native import version as __version__
from ._results import Alignment, Anchor, Chain, Seed

__all__ = ["Alignment", "Anchor", "Block", "Chain", "Error", "Index", "Mosaics", "Seed", "Variant", "__version__"]
