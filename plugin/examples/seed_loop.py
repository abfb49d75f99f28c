#!/usr/bin/env python3
"""seed_loop.c from Python. ctypes lets go of the interpreter's lock in a call, so the threads search at once.

usage: seed_loop.py pan.tsi READ...
"""
import ctypes as c
import os
import sys
from concurrent.futures import ThreadPoolExecutor

THREADS = 2
SEARCH_LOCI = 2
u32, u64 = c.c_uint32, c.c_uint64


class Options(c.Structure):
    """Only the leading fields: the library gives those past `size` their defaults."""
    _fields_ = [("size", u32), ("flags", u32)]


class Read(c.Structure):
    _fields_ = [("bases", c.c_char_p), ("length", c.c_size_t)]


class Seed(c.Structure):
    _fields_ = [("start", u64), ("end", u64), ("count", u64), ("flags", u32), ("reserved", u32)]


class Place(c.Structure):
    _fields_ = [("offset", u64), ("sequence", u32), ("reverse", c.c_uint8), ("exact", c.c_uint8),
                ("reserved", c.c_uint16)]


class Results(c.Structure):
    _fields_ = [("size", u32), ("reserved", u32), ("read_count", u64), ("seed_count", u64),
                ("first_seed", c.POINTER(u64)), ("seeds", c.POINTER(Seed)),
                ("first_position", c.POINTER(u64)), ("positions", c.POINTER(Place)),
                ("first_locus", c.POINTER(u64)), ("loci", c.POINTER(Place))]


library = c.CDLL("libtunnelseed.so.1")
library.tseed_last_error.restype = c.c_char_p


def check(status: int) -> None:
    if status != 0:
        sys.exit(os.fsdecode(library.tseed_last_error()))


def sequence_name(index: c.c_void_p, sequence: int) -> str:
    name = c.c_char_p()
    check(library.tseed_index_sequence(index, u64(sequence), c.byref(name), None, None))
    return os.fsdecode(name.value or b"")


def seed_batch(index: c.c_void_p, reads: list[bytes], first: int) -> str:
    """A line for each locus of each seed."""
    options = Options(c.sizeof(Options), SEARCH_LOCI)
    batch = (Read * len(reads))(*(Read(bases, len(bases)) for bases in reads))
    workspace, results = c.c_void_p(), c.POINTER(Results)()
    check(library.tseed_workspace_create(index, c.byref(workspace)))
    try:
        check(library.tseed_seed_batch(workspace, c.byref(options), batch, c.c_size_t(len(reads)), c.byref(results)))
        found = results.contents
        return "".join(
            f"{first + read}\t{found.seeds[seed].start}\t{found.seeds[seed].end}\t"
            f"{sequence_name(index, locus.sequence)}:{'+-'[locus.reverse]}:{locus.offset}\n"
            for read in range(len(reads))
            for seed in range(found.first_seed[read], found.first_seed[read + 1])
            for locus in found.loci[found.first_locus[seed]:found.first_locus[seed + 1]])
    finally:
        library.tseed_workspace_destroy(workspace)


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    index = c.c_void_p()
    check(library.tseed_index_open(os.fsencode(sys.argv[1]), None, c.byref(index)))
    reads = [os.fsencode(bases) for bases in sys.argv[2:]]
    cuts = [len(reads) * thread // THREADS for thread in range(THREADS + 1)]
    with ThreadPoolExecutor(THREADS) as pool:
        sys.stdout.writelines(pool.map(lambda first, end: seed_batch(index, reads[first:end], first), cuts, cuts[1:]))
    library.tseed_index_close(index)


if __name__ == "__main__":
    main()
