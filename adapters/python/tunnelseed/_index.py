"""An open index, and the batches in which it searches."""
import os
import warnings
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice, zip_longest
from typing import overload

from . import _native
from ._mosaics import Block, Mosaics, Variant
from ._native import Error
from ._results import Alignment, Anchor, Chain, Seed

Reads = Iterable[str | bytes]
Pair = tuple[list[Alignment], list[Alignment]]

# Enough to search many side by side, and few enough for an interrupt to be noticed soon.
BATCH_READS, BATCH_BASES = 2048, 1 << 21


def _each(reads: Reads) -> Iterator[str | bytes]:
    if isinstance(reads, (str, bytes)):
        raise TypeError("give a list of reads, and not one read")
    return iter(reads)


def _interleaved(reads: Reads, mates: Reads | None) -> Iterator[str | bytes]:
    if mates is None:
        yield from _each(reads)
        return
    for pair in zip_longest(_each(reads), _each(mates), fillvalue=...):
        for read in pair:
            if not isinstance(read, (str, bytes)):
                raise Error("there are not as many mates as reads") if read is ... else TypeError(
                    "a read must be str or bytes")
            yield read


def _batches(reads: Iterator[str | bytes]) -> Iterator[tuple[str | bytes, ...]]:
    """Each but the last has an even number of reads, so mates stay together. The last may be empty."""
    batch, bases = [], 0
    for read in reads:
        batch.append(read)
        bases += len(read)
        if len(batch) == BATCH_READS or (bases >= BATCH_BASES and len(batch) % 2 == 0):
            yield tuple(batch)
            batch, bases = [], 0
    yield tuple(batch)


def _with_qualities(reads: Iterator[str | bytes], qualities: Iterator[str | bytes] | None
                    ) -> Iterator[tuple[tuple[str | bytes, ...], tuple[str | bytes, ...]]]:
    """Batches of both."""
    miscounted = Error("there are not as many strings of qualities as reads")
    for batch in _batches(reads):
        own = tuple(islice(qualities or (), len(batch)))
        if qualities is not None and len(own) < len(batch):
            raise miscounted
        yield batch, own
    if qualities is not None and tuple(islice(qualities, 1)):
        raise miscounted


class Index:
    """An index from `tunnelseed index`. Threads may share it, and they search at the same time.

    Without `verify` its checksums are skipped, and a damaged file may then crash the process. With `copy` it is read
    into memory and not mapped, so that nothing which happens to the file later can harm it.
    """

    def __init__(self, path: "str | bytes | os.PathLike[str] | os.PathLike[bytes]", *, verify: bool = True,
                 copy: bool = False) -> None:
        try:
            handle, contigs = _native.open_index(os.fsencode(path), verify, copy)
        except OSError as failure:
            # The library gives no error number, from which Python would choose a class such as FileNotFoundError.
            try:
                open(path, "rb", opener=lambda name, flags: os.open(name, flags | os.O_NONBLOCK)).close()
            except OSError as cause:
                raise OSError(cause.errno, str(failure)) from None
            raise
        self._path = os.path.abspath(os.fsencode(path))
        self._names = tuple(name for name, _ in contigs)
        self._numbers = {name: number for number, name in enumerate(self._names)}
        self._lengths = dict(contigs)
        # The index, and the workspaces and aligners that no thread is using. A search holds on to both until it ends.
        self._open: tuple[object, dict[Hashable, list[object]]] | None = handle, {}

    def close(self) -> None:
        """Searches that have begun go on, and the memory is freed when the last of them ends."""
        self._open = None

    def __enter__(self) -> "Index":
        return self

    def __exit__(self, *failure: object) -> None:
        self.close()

    @property
    def contigs(self) -> dict[str, int]:
        """The length of each sequence of the reference, by its name."""
        return dict(self._lengths)

    def reference(self, contig: str, start: int = 0, end: int | None = None) -> str:
        """Bases of the reference, in upper case."""
        number, start, end = self._region_of(contig, start, end)
        return _native.reference(self._opened()[0], number, start, end - start)

    def seeds(self, reads: Reads, min_length: int = 19, *, min_count: int = 1) -> list[list[Seed]]:
        """Each read's super-maximal exact matches to the pangenome, by their starts."""
        with self._borrow(None, _native.new_workspace) as workspace:
            return [found for batch in _batches(_each(reads))
                    for found in _native.seeds(workspace, batch, min_length, min_count, Seed)]

    def chains(self, reads: Reads, min_length: int = 19, *, max_rivals: int = 5) -> list[list[Chain]]:
        """Each read's places: the best for each of its parts, and then up to `max_rivals` secondary ones."""
        with self._borrow(None, _native.new_workspace) as workspace:
            return [found for batch in _batches(_each(reads))
                    for found in _native.chains(workspace, batch, min_length, max_rivals, self._names, Chain, Anchor)]

    @overload
    def align(self, reads: Reads, mates: None = None, preset: str = "sr", *, secondary: bool | None = None,
              eqx: bool = False, qualities: Reads | None = None) -> list[list[Alignment]]: ...

    @overload
    def align(self, reads: Reads, mates: Reads, preset: str = "sr", *, secondary: bool | None = None,
              eqx: bool = False, insert_size: tuple[float, float] | None = None, qualities: Reads | None = None,
              mate_qualities: Reads | None = None) -> list[Pair]: ...

    def align(self, reads: Reads, mates: Reads | None = None, preset: str = "sr", *, secondary: bool | None = None,
              eqx: bool = False, insert_size: tuple[float, float] | None = None, qualities: Reads | None = None,
              mate_qualities: Reads | None = None) -> list[list[Alignment]] | list[Pair]:
        """Each read's records: the primary one, the supplementary ones, and the secondary ones. A pair has two lists.

        The presets are sr, map-hifi, lr:hq, map-ont, map-pb, asm5, asm10 and asm20. All but sr give secondary records,
        unless `secondary` says otherwise. `insert_size` is a mean and a standard deviation. If it is not given, it is
        learnt from the pairs of this call. `qualities` and `mate_qualities` have a string for each read, as in FASTQ,
        or an empty one.
        """
        if (mate_qualities is not None) != (mates is not None and qualities is not None):
            raise Error("mate_qualities is needed with both mates and qualities, and only then")
        mean, deviation = insert_size or (0.0, 0.0)
        if insert_size is not None and not mean > 0:
            raise Error("the mean of the insert size must be above 0")
        options = preset, secondary, eqx, mean, deviation
        learner = None if mates is None else _native.new_learner()
        with self._borrow(options, lambda index: _native.new_aligner(index, *options)) as aligner:
            batches = _with_qualities(_interleaved(reads, mates),
                                      None if qualities is None else _interleaved(qualities, mate_qualities))
            records = [found for batch, own in batches
                       for found in _native.align(aligner, batch, own, learner, self._names, Alignment)]
        if mates is None:
            return records
        pairs: list[Pair] = list(zip(records[::2], records[1::2]))
        return pairs

    def impute(self, reads: Reads, ploidy: int = 2, *, haploid: Iterable[str] = (),
               regions: Iterable[str | tuple[str, int, int]] = (), threads: int = 1,
               panel: "str | os.PathLike[str] | None" = None) -> Mosaics:
        """A sample's haplotypes, as mosaics of the index's. It finds only variants that those have.

        `reads` are all the sample's reads, mates included. `haploid` names contigs that have one haplotype. A region is
        a contig, or one with a start and an end. What depends on the index alone is kept in the file `panel`, which is
        by default the index's name and .panel.
        """
        index = self._opened()[0]
        numbers = tuple(self._region_of(contig)[0] for contig in ([haploid] if isinstance(haploid, str) else haploid))
        ranges = tuple(self._region_of(region) if isinstance(region, str) else self._region_of(*region)
                       for region in ([regions] if isinstance(regions, str) else regions))
        path = self._path + b".panel" if panel is None else os.fsencode(panel)
        opened, why_unsaved = _native.open_panel(index, path, threads)
        sample = _native.new_sample(opened)
        for batch in _batches(_each(reads)):
            _native.add_reads(sample, batch)
        variants, blocks, closest, depth, doubts = _native.impute(index, sample, ploidy, threads, numbers, ranges)
        for message in filter(None, [why_unsaved, *doubts]):
            warnings.warn(message, stacklevel=2)
        return Mosaics([Variant(self._names[one[0]], *one[1:]) for one in variants],
                       [Block(self._names[one[0]], *one[1:]) for one in blocks], closest, depth, sample,
                       self._region_of)

    def _region_of(self, contig: str, start: int = 0, end: int | None = None) -> tuple[int, int, int]:
        if contig not in self._numbers:
            raise Error(f"the reference has no sequence named {contig}")
        end = self._lengths[contig] if end is None else end
        if not 0 <= start <= end <= self._lengths[contig]:
            raise Error(f"{start} to {end} is no range of {contig}")
        return self._numbers[contig], start, end

    def _opened(self) -> tuple[object, dict[Hashable, list[object]]]:
        opened = self._open
        if opened is None:
            raise Error("the index is closed")
        return opened

    @contextmanager
    def _borrow(self, kind: Hashable, make: Callable[[object], object]) -> Iterator[object]:
        index, idle = self._opened()
        try:
            worker = idle[kind].pop()
        except (KeyError, IndexError):
            worker = make(index)
        yield worker
        idle.setdefault(kind, []).append(worker)
