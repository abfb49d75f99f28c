"""A random genome with a human's share of repeats and satellites, and its variants, for sizes that no package has."""
import bisect
import random
from collections.abc import Iterator
from dataclasses import dataclass

CHROMOSOME_BASES = 130_000_000
# The length, the families, the share of the genome and the range of divergence: short and long interspersed repeats.
KINDS = [(300, 20, 0.10, 0.04, 0.16), (6000, 60, 0.20, 0.02, 0.25), (800, 300, 0.12, 0.10, 0.30)]
DUPLICATED_SHARE, TANDEM_SHARE = 0.03, 0.01
# Satellites are 6.2% of the complete human genome, and alpha satellite alone 2.8% (Altemose and others, 2022).
# Arrays of short units stand for most of the rest.
ALPHA_SHARE, SIMPLE_SATELLITE_SHARE = 0.028, 0.025
# Variants of every frequency, of which two haplotypes differ in about one in 1,000 bases.
BASES_PER_SITE = 330
# A satellite also gains or loses whole units.
SATELLITE_BASES_PER_CHANGE = 40_000
LETTERS, COMPLEMENT = b"ACGT" * 64, bytes.maketrans(b"ACGT", b"TGCA")


@dataclass
class Satellite:
    start: int
    end: int
    unit: int


@dataclass
class Site:
    """An edit after the base at `position`, or of that base, as a line of a VCF has it."""
    position: int
    before: bytes
    after: bytes
    carriers: list[bool]


def random_bases(rng: random.Random, length: int) -> bytes:
    return rng.randbytes(length).translate(LETTERS)


def mutated(rng: random.Random, bases: bytes, share: float) -> bytes:
    copy = bytearray(bases)
    # A quarter of these put back the same base.
    for letter in random_bases(rng, int(len(copy) * share * 4 / 3 + rng.random())):
        copy[int(rng.random() * len(copy))] = letter
    return bytes(copy)


def diverged(rng: random.Random, bases: bytes, share: float) -> bytes:
    copy = mutated(rng, bases, share)
    return copy if rng.random() < 0.5 else copy.translate(COMPLEMENT)[::-1]


def satellite(rng: random.Random, unit: bytes, length: int, share: float) -> bytes:
    """It grows by copying some of its own units, with mutations, so neighbours are the most alike."""
    units = [unit]
    while len(units) * len(unit) < length:
        start = rng.randrange(len(units))
        copied = units[start:start + rng.randint(1, 12)]
        units[start:start] = [mutated(rng, one, share) for one in copied]
    return b"".join(units)[:length]


def arms(rng: random.Random, families: list[list[bytes]], length: int) -> bytes:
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


def reference(bases: int) -> Iterator[tuple[bytes, list[Satellite]]]:
    rng = random.Random(1)
    families = [[random_bases(rng, length) for _ in range(count)] for length, count, *_ in KINDS]
    monomer = random_bases(rng, 171)
    for start in range(0, bases, CHROMOSOME_BASES):
        length = min(CHROMOSOME_BASES, bases - start)
        alpha_unit = b"".join(mutated(rng, monomer, 0.12) for _ in range(rng.randint(4, 16)))
        simple_unit = mutated(rng, b"CATTC" * rng.randint(300, 700), 0.1)
        alpha = satellite(rng, alpha_unit, int(length * ALPHA_SHARE), 0.0005)
        simple = satellite(rng, simple_unit, int(length * SIMPLE_SATELLITE_SHARE), 0.002)
        rest = arms(rng, families, length - len(alpha) - len(simple))
        middle = len(rest) // 3
        yield rest[:middle] + alpha + simple + rest[middle:], [
            Satellite(middle, middle + len(alpha), len(alpha_unit)),
            Satellite(middle + len(alpha), middle + len(alpha) + len(simple), len(simple_unit))]


def sites_of(bases: bytes, satellites: list[Satellite], haplotypes: int, seed: int) -> list[Site]:
    """In order. None overlaps another."""
    rng = random.Random(seed)
    units = {rng.randrange(one.start, one.end): one.unit * rng.randint(1, 4)
             for one in satellites for _ in range((one.end - one.start) // SATELLITE_BASES_PER_CHANGE)}
    sites: list[Site] = []
    for position in sorted({*rng.sample(range(len(bases)), len(bases) // BASES_PER_SITE), *units}):
        if sites and position <= sites[-1].position + len(sites[-1].before):
            continue
        base = bases[position:position + 1]
        if position in units:
            longer = bases[position:position + 1 + units[position]]
            alleles = rng.choice([(longer, base), (base, longer)])
        elif rng.random() < 0.12:
            size = 1 + int(rng.expovariate(0.3))
            alleles = rng.choice([(bases[position:position + 1 + size], base), (base, base + random_bases(rng, size))])
        else:
            alleles = base, bytes([rng.choice(b"ACGT".replace(base, b""))])
        frequency = 0.02 * 50 ** rng.random()
        sites.append(Site(position, *alleles, [rng.random() < frequency for _ in range(haplotypes)]))
    return sites


def pairs_from(bases: bytes, sites: list[Site], count: int, seed: int) -> Iterator[tuple[int, bytes, bytes]]:
    """Pairs from the last haplotype, each with where its fragment starts on the reference."""
    length, error = 150, 0.002
    rng = random.Random(seed)
    own = [site for site in sites if site.carriers[-1]]
    positions = [site.position for site in own]
    for _ in range(count):
        size = max(length, round(rng.gauss(400, 50)))
        done = start = rng.randrange(len(bases) - 2 * size)
        number, fragment = bisect.bisect_left(positions, start), b""
        while number < len(own) and len(fragment) + own[number].position - done < size:
            fragment += bases[done:own[number].position] + own[number].after
            done, number = own[number].position + len(own[number].before), number + 1
        fragment = (fragment + bases[done:done + size])[:size]
        mates = [fragment[:length], fragment.translate(COMPLEMENT)[::-1][:length]]
        rng.shuffle(mates)
        yield start, mutated(rng, mates[0], error), mutated(rng, mates[1], error)
