"""A random genome with a human's share of repeat families, and haplotypes of it, for sizes that no package has."""
import random
from collections.abc import Iterator

CHROMOSOME_BASES = 50_000_000
# The length, the families, the share of the genome and the range of divergence: short and long interspersed repeats.
KINDS = [(300, 20, 0.10, 0.04, 0.16), (6000, 60, 0.20, 0.02, 0.25), (800, 300, 0.12, 0.10, 0.30)]
DUPLICATED_SHARE, TANDEM_SHARE = 0.03, 0.01
# Variants of every frequency, of which two haplotypes differ in about one in 1,000 bases.
BASES_PER_SITE = 330
LETTERS, COMPLEMENT = b"ACGT" * 64, bytes.maketrans(b"ACGT", b"TGCA")


def random_bases(rng: random.Random, length: int) -> bytes:
    return rng.randbytes(length).translate(LETTERS)


def diverged(rng: random.Random, bases: bytes, share: float) -> bytes:
    copy = bytearray(bases)
    # A quarter of these put back the same base.
    for letter in random_bases(rng, int(len(copy) * share * 4 / 3)):
        copy[int(rng.random() * len(copy))] = letter
    return bytes(copy if rng.random() < 0.5 else copy.translate(COMPLEMENT)[::-1])


def chromosome(rng: random.Random, families: list[list[bytes]], length: int) -> bytes:
    parts: list[bytes] = []

    def add_until(share: float, pieces: Iterator[bytes]) -> None:
        total = 0
        while total < share * length:
            parts.append(next(pieces))
            total += len(parts[-1])

    def copies(units: list[bytes], least: float, most: float) -> Iterator[bytes]:
        while True:
            unit = rng.choice(units)
            yield diverged(rng, unit[-rng.randint(250, len(unit)):], rng.uniform(least, most))

    def arrays() -> Iterator[bytes]:
        while True:
            yield diverged(rng, random_bases(rng, rng.choice([1, 2, 4, 40, 171])) * rng.randint(10, 60), 0.02)

    for units, (_, _, share, least, most) in zip(families, KINDS):
        add_until(share, copies(units, least, most))
    add_until(TANDEM_SHARE, arrays())
    unique = 1 - DUPLICATED_SHARE - TANDEM_SHARE - sum(kind[2] for kind in KINDS)
    add_until(unique, iter(lambda: random_bases(rng, 1000), b""))
    rng.shuffle(parts)
    whole = b"".join(parts)
    add_until(DUPLICATED_SHARE, (diverged(rng, whole[start:start + 20_000], rng.uniform(0.005, 0.05))
                                 for start in iter(lambda: rng.randrange(len(whole)), -1)))
    return (whole + b"".join(parts)[len(whole):])[:length]


def reference(bases: int) -> Iterator[bytes]:
    rng = random.Random(1)
    families = [[random_bases(rng, length) for _ in range(count)] for length, count, *_ in KINDS]
    for start in range(0, bases, CHROMOSOME_BASES):
        yield chromosome(rng, families, min(CHROMOSOME_BASES, bases - start))


def haplotypes(bases: bytes, count: int, seed: int) -> Iterator[bytes]:
    rng = random.Random(seed)
    sites = []
    for position in sorted(rng.sample(range(len(bases)), len(bases) // BASES_PER_SITE)):
        size = 1 + int(rng.expovariate(0.3))
        substitution = (1, bytes([rng.choice(b"ACGT".replace(bases[position:position + 1], b""))]))
        edit = rng.choice([(size, b""), (0, random_bases(rng, size))]) if rng.random() < 0.12 else substitution
        sites.append((position, *edit, 0.02 * 50 ** rng.random()))
    for _ in range(count):
        parts, done = [], 0
        for position, removed, added, frequency in sites:
            if rng.random() < frequency and position >= done:
                parts += [bases[done:position], added]
                done = position + removed
        yield b"".join(parts) + bases[done:]
