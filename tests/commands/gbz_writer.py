"""Writes version 1 of GBZ from its specification, in the plainest way."""
import struct
from collections import Counter, defaultdict
from itertools import accumulate, groupby


def elements(*numbers):
    return struct.pack(f"<{len(numbers)}Q", *numbers)


def bits(length, value):
    count = -(-length // 64)
    return elements(length, count) + value.to_bytes(8 * count, "little")


def integers(values, width):
    return elements(len(values), width) + bits(len(values) * width, sum(v << width * i for i, v in enumerate(values)))


def sparse(length, positions, width=3):
    high = sum(1 << (position >> width) + rank for rank, position in enumerate(positions))
    return (elements(length, len(positions)) + bits(len(positions) + (length >> width) + 1, high) + elements(0, 0, 0)
            + integers([position % (1 << width) for position in positions], width))


def padded(data):
    return elements(len(data)) + data + bytes(-len(data) % 8)


def strings(texts):
    text = "".join(texts).encode()
    alphabet = bytes(sorted(set(text)))
    starts = [0, *accumulate(len(one.encode()) for one in texts)][:-1]
    return (sparse(len(text), starts) + padded(alphabet)
            + integers([alphabet.index(letter) for letter in text], max(1, len(alphabet).bit_length())))


def byte_code(number):
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + byte_code(number >> 7)


def run(edge, length, edges):
    if edges >= 255:
        return byte_code(edge) + byte_code(length - 1)
    threshold = 256 // edges
    if length < threshold:
        return bytes([edge + edges * (length - 1)])
    return bytes([edge + edges * (threshold - 1)]) + byte_code(length - threshold)


def records(paths, nodes):
    """A visit is ranked by the nodes before it, from the nearest, and then by its path."""
    visits = defaultdict(list)
    for number, path in enumerate(paths):
        for at, node in enumerate([0, *path]):
            visits[node].append(([*path[:max(at - 1, 0)][::-1], 0], number, [*path, 0][at]))
    used = Counter()
    for node in nodes:
        nexts = [following for *_, following in sorted(visits[node])]
        edges = sorted(set(nexts))
        yield (byte_code(len(edges))
               + b"".join(byte_code(edge - last) + byte_code(used[edge]) for last, edge in zip([0, *edges], edges))
               + b"".join(run(edges.index(edge), len(list(same)), len(edges)) for edge, same in groupby(nexts)))
        used.update(nexts)


def gbz(segments, walks, reference_samples="", has_names=True):
    """`segments` has the bases of each number. `walks` has (sample, haplotype, contig, start, signed numbers)."""
    forward = [[2 * abs(step) + (step < 0) for step in walk[4]] for walk in walks]
    paths = [path for one in forward for path in (one, [node ^ 1 for node in one[::-1]])]
    offset, size = 2 * min(segments) - 1, 2 * max(segments) + 2
    encoded = list(records(paths, [0, *range(offset + 1, size)]))
    samples, contigs = (list(dict.fromkeys(walk[field] for walk in walks)) for field in (0, 2))
    names = elements(0x6B375E7A | 2 << 32, len(samples), len(walks), len(contigs), 7, len(walks)) + b"".join(
        struct.pack("<4I", samples.index(sample), contigs.index(contig), haplotype, start)
        for sample, haplotype, contig, start, _ in walks) + b"".join(
        strings(one) + integers(sorted(range(len(one)), key=one.__getitem__), 16) for one in (samples, contigs))
    return (elements(0x205A4247 | 1 << 32, 0) + strings([])
            + elements(0x6B376B37 | 5 << 32, len(paths), sum(map(len, paths)) + len(paths), offset, size,
                       5 + 2 * has_names)
            + strings(["reference_samples", reference_samples])
            + sparse(sum(map(len, encoded)), [0, *accumulate(map(len, encoded))][:-1]) + padded(b"".join(encoded))
            + elements(1, 0) + (elements(len(names) // 8) + names if has_names else elements(0))
            + elements(0x6B3764AF | 3 << 32, len(segments), 2)
            + strings([segments.get(number, "") for number in range(min(segments), max(segments) + 1)])
            + strings([]) + sparse(0, []))
