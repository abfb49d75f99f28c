"""Checks the index of a large synthetic set against its input, with programs that have no index, and aligns to it."""
import itertools
import subprocess
from collections import Counter
from pathlib import Path

import datasets
from measuring import Command, measure, table
from programs import Setup

SHORTEST_SEED = 19
CHECKED_READS = 2000
HAPLOTYPES = [(f"S{number // 2}", number % 2 + 1) for number in range(8)]
MAPQ_BANDS = (0, 1, 10, 20, 30, 60)
# A read lies within this many bases of where its fragment starts, unless a satellite's units came or went in between.
FRAGMENT_REACH = 1000


def output_of(command: Command, given: str = "") -> str:
    return subprocess.run(command, input=given, check=True, capture_output=True, text=True).stdout


def counts_by_scanning(counter: Path, folder: Path, strings: list[str]) -> list[int]:
    """On both strands of the reference, and of the haplotypes as bcftools spells them."""
    path = folder / "strings.txt"
    path.write_text("".join(f"{one}\n{one.translate(datasets.COMPLEMENT)[::-1]}\n" for one in strings))
    genomes = ["cat ref.fa",
               *(f"bcftools consensus -f ref.fa -s {sample} -H {number} pan.vcf.gz" for sample, number in HAPLOTYPES)]
    script = f"{{ {' && '.join(genomes)}; }} 2>/dev/null | \"$0\" \"$1\""
    found = subprocess.run(["bash", "-o", "pipefail", "-c", script, counter, path], cwd=folder, check=True,
                           capture_output=True).stdout.split()
    return [int(forward) + int(backward) for forward, backward in zip(found[::2], found[1::2])]


def check_seeds(setup: Setup, folder: Path, index: Path) -> int:
    """Each seed must have its count, and no shortest stretch that lies in none of them may occur. Returns how many."""
    lines = (folder / "pairs_1.fq").read_text().splitlines()
    reads = lines[1::4 * (len(lines) // 4 // CHECKED_READS)]
    seeds: list[list[tuple[int, int]]] = [[] for _ in reads]
    expected: dict[str, int] = {}
    text = "".join(f">{number}\n{read}\n" for number, read in enumerate(reads))
    for line in output_of([setup.tunnelseed, "seed", index, "-"], text).splitlines():
        number, start, end, count = map(int, line.split())
        seeds[number].append((start, end))
        expected[reads[number][start:end]] = count
    for read, own in zip(reads, seeds):
        for start in range(len(read)):
            # The shortest stretch from here that lies in no seed. It must be absent, and is if the next one lies in it.
            ends = [max([at + SHORTEST_SEED, *(stop + 1 for first, stop in own if first <= at)])
                    for at in (start, start + 1)]
            if ends[0] <= len(read) and ends[1] > ends[0] and expected.setdefault(read[start:ends[0]], 0) != 0:
                raise SystemExit(f"{index}: a seed is missing from {read}")
    counter = setup.tunnelseed.parent / "count_strings"
    for (string, count), found in zip(expected.items(), counts_by_scanning(counter, folder, list(expected))):
        if found != count:
            raise SystemExit(f"{index}: {string} occurs {found} times, but the seeds say {count}")
    return sum(map(len, seeds))


def check_ends(setup: Setup, folder: Path, index: Path) -> None:
    """The first and the last chromosome, of the reference and of the last haplotype."""
    output_of(["samtools", "faidx", folder / "ref.fa"])
    names = [line.split()[0] for line in (folder / "ref.fa.fai").read_text().splitlines()]
    sample, number = HAPLOTYPES[-1]
    for name in {names[0], names[-1]}:
        own = output_of(["samtools", "faidx", folder / "ref.fa", name])
        varied = output_of(["bcftools", "consensus", "-s", sample, "-H", str(number), folder / "pan.vcf.gz"], own)
        for sequence, text in ((name, own), (f"{sample}#{number}#{name}", varied)):
            found = output_of([setup.tunnelseed, "extract", "--no-verify", "-t2", index, sequence])
            if found.split()[1:] != text.split()[1:]:
                raise SystemExit(f"{index}: extract is wrong for {sequence}")


def placements(sam: Path) -> str:
    reads, misplaced = Counter[tuple[str, int]](), Counter[tuple[str, int]]()
    with open(sam) as file:
        for name, flag, contig, position, mapq, _ in (line.split("\t", 5) for line in file if line[0] != "@"):
            if int(flag) & 0x900:
                continue
            origin, start, kind = name.split(":")
            key = kind, max(band for band in MAPQ_BANDS if band <= int(mapq))
            reads[key] += 1
            misplaced[key] += contig != origin or abs(int(position) - int(start)) > FRAGMENT_REACH
    bands = [f"{low}" if high == low + 1 else f"{low}–{high - 1}"
             for low, high in itertools.pairwise((*MAPQ_BANDS, 61))]
    return table(["misplaced, at a MAPQ of", *bands],
                 [[kind, *(f"{misplaced[kind, band]:,} of {reads[kind, band]:,}" for band in MAPQ_BANDS)]
                  for kind in ("arm", "satellite")])


def check_and_align(setup: Setup, folder: Path, index: Path) -> str:
    checked = check_seeds(setup, folder, index)
    check_ends(setup, folder, index)
    pairs = [folder / "pairs_1.fq", folder / "pairs_2.fq"]
    reads = 2 * len(pairs[0].read_text().splitlines()) // 4
    rows = []
    for query in ("seed", "align"):
        seconds = measure([setup.tunnelseed, query, index, *pairs], folder / "out").seconds
        opening = measure([setup.tunnelseed, query, index, "/dev/null"]).seconds
        rows.append([query, f"{opening:.1f}", f"{(seconds - opening) / reads * 1e6:.1f}"])
    return (f"{folder.name}: {checked:,} seeds and the ends' sequences are right.\n\n"
            f"{table(['command', 'seconds to open the index', 'µs a read'], rows)}\n{placements(folder / 'out')}")
