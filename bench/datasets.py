"""Writes benchmark pangenomes and their reads from Debian's example packages. A name always gives the same files.

mhc         the MHC of GRCh38 and 5 real assembled MHCs, with reads simulated from a sixth (SSTO)
mhc-DONOR   the same with another haplotype left out, such as mhc-DBB
chr20       4 Mb of GRCh37 chr20 and 598 real phased haplotypes, with reads from one more; pan.vcf.gz spells pan.fa
na12878     all of GRCh37 chr20 and no collection, with real pairs of Illumina's from 100 kb of it, given eight times.
            It has no other files. The folder with reads_1.fq.gz and reads_2.fq.gz is given by its path
saureus     S. aureus NCTC8325 and 8 real strains, with reads simulated from USA300
pylori      H. pylori G27 and 3 real strains that differ by about 5%, with reads simulated from SJM180
klebsiella  K. pneumoniae HS11286 and 7 real assemblies, with real nanopore reads (SRR5665597)
humanH      8 Mb of GRCh37 chrX and H coalescent haplotypes, with reads simulated from one more
humanHxM    the same on the first M Mb of chrX, gaps included
largeM      M Mb of random chromosomes with repeats and satellites, and 8 haplotypes in pan.vcf.gz. It has no other
            files but pairs from one more haplotype, whose names say where they came from
c4          real haplotypes of that gene, from a FASTA file with the reference first. It has no reads
centromereH a satellite array, from a FASTA file, and H haplotypes that descend from it. It has no reads

Unless it says otherwise, a set has ref.fa, pan.fa and long.fq. The simulated ones also have short.fq and pairs_1.fq
with pairs_2.fq, whose places on donor.fa are in short.truth.sam and pairs.truth.sam, and donor.paf, minimap2's
alignment of the donor to ref.fa.
pan.fa never holds the reads' own genome. The MHC haplotypes are those of Houwaart and others (2022) and the Genome
Reference Consortium, in one FASTA file with the reference first; no Debian package has them, so their path is given.
"""
import functools
import gzip
import itertools
import lzma
import random
import re
import shutil
import subprocess
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Literal, TextIO

import synthetic

Record = tuple[str, str]

SHORT_READS, PAIRS, SHORT_LENGTH = 1_000_000, 250_000, 150
LONG_READS, LONG_LENGTH, LONG_ERROR = 10_000, 15_000, 0.001
TIMED_LONG_READS = 2000
THETA, RHO, INDEL_SHARE = 0.001, 0.0004, 0.12  # Per base, near human values.
COMPLEMENT = str.maketrans("ACGTacgt", "TGCAtgca")


def package(name: str, root: Path) -> Path:
    """Unpacks a Debian package under root, without installing it, and returns its doc folder."""
    folder = root / "packages" / name
    if not folder.exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        subprocess.run(["apt-get", "-qq", "-o", "APT::Sandbox::User=root", "download", name], cwd=folder.parent,
                       check=True)
        deb = next(folder.parent.glob(f"{name}_*.deb"))
        subprocess.run(["dpkg", "-x", deb, folder], check=True)
        deb.unlink()
    return folder / "usr/share/doc"


def records(path: Path) -> Iterator[Record]:
    openers: dict[str, Callable[[Path, Literal["rt"]], TextIO]] = {".gz": gzip.open, ".xz": lzma.open}
    name, lines = "", list[str]()
    with openers.get(path.suffix, Path.open)(path, "rt") as file:
        for line in itertools.chain(file, [">end"]):
            if not line.startswith(">"):
                lines.append(line.strip())
                continue
            if name:
                yield name, "".join(lines)
            name, lines = line[1:].split()[0], []


def write_fasta(path: Path, entries: Iterable[Record], mode: Literal["w", "a"] = "w") -> None:
    with open(path, mode) as file:
        for name, bases in entries:
            file.write(f">{name}\n")
            file.write("".join(bases[i:i + 80] + "\n" for i in range(0, len(bases), 80)))


def samples(paths: Iterable[Path]) -> Iterator[Record]:
    """Records named SAMPLE#1#CONTIG, as in the PanSN convention."""
    for path in paths:
        for name, bases in records(path):
            yield f"{path.name.split('.')[0]}#1#{name}", bases


def illumina(out: Path, prefix: str, count: int, *options: str) -> None:
    subprocess.run(["art_illumina", "-q", "-na", "-sam", "-ss", "HS25", "-l", str(SHORT_LENGTH), "-rs", "1", *options,
                    "-c", str(count), "-i", out / "donor.fa", "-o", out / prefix], check=True, capture_output=True)
    (out / f"{prefix}.sam").rename(out / f"{prefix.rstrip('_')}.truth.sam")


def simulate_pairs(out: Path, donor: str, count: int) -> None:
    write_fasta(out / "donor.fa", [("donor", donor)])
    illumina(out, "pairs_", count, "-p", "-m", "400", "-s", "60")
    subprocess.run(["minimap2", "-c", "--cs", "-x", "asm20", "--secondary=no", "-o", out / "donor.paf", out / "ref.fa",
                    out / "donor.fa"], check=True, capture_output=True)


def simulate_reads(out: Path, donor: str) -> None:
    simulate_pairs(out, donor, PAIRS)
    illumina(out, "short", SHORT_READS)
    rng = random.Random(2)
    with open(out / "long.fq", "w") as file:
        for number in range(LONG_READS):
            start = rng.randrange(len(donor) - LONG_LENGTH)
            read = list(donor[start:start + LONG_LENGTH])
            at = int(rng.expovariate(LONG_ERROR))
            while at < LONG_LENGTH:
                read[at] = rng.choice("ACGT".replace(read[at], ""))
                at += 1 + int(rng.expovariate(LONG_ERROR))
            bases, strand = "".join(read), rng.choice("+-")
            if strand == "-":
                bases = bases.translate(COMPLEMENT)[::-1]
            file.write(f"@long{number}_{start}{strand}\n{bases}\n+\n{'?' * LONG_LENGTH}\n")


def noisy_record(rng: random.Random, name: str, bases: str, errors: int) -> str:
    """As FASTQ. Half of the errors are indels."""
    letters = list(bases)
    for at in rng.sample(range(len(bases)), errors):
        other = rng.choice("ACGT".replace(bases[at], ""))
        letters[at] = rng.choice([other, other, "", bases[at] + other])
    bases = "".join(letters)
    return f"{name}\n{bases}\n+\n{'?' * len(bases)}\n"


def first_long_reads(folder: Path, is_noisy: bool) -> Path:
    """Enough to time. Noisy ones have one more error in 100 bases."""
    rng, path = random.Random(3), folder / ("noisy.fq" if is_noisy else "timed.fq")
    with open(folder / "long.fq") as source, open(path, "w") as file:
        for name, bases, _, _ in itertools.islice(zip(*[map(str.strip, source)] * 4), TIMED_LONG_READS):
            file.write(noisy_record(rng, name, bases, len(bases) // 100 if is_noisy else 0))
    return path


def reads_cut_from_reference(folder: Path) -> Path:
    rng, path, reference = random.Random(3), folder / "cut.fq", next(records(folder / "ref.fa"))[1].upper()
    starts = rng.sample(range(len(reference) - LONG_LENGTH), TIMED_LONG_READS // 4)
    path.write_text("".join(noisy_record(rng, f"@{start}", reference[start:start + LONG_LENGTH], LONG_LENGTH // 100)
                            for start in starts))
    return path


def saureus(root: Path, out: Path) -> None:
    ragout = package("ragout-examples", root) / "ragout/examples/S.Aureus/references"
    sibelia = package("sibelia-examples", root) / "sibelia/examples"
    pair = sibelia / "C-Sibelia/Staphylococcus_aureus"
    write_fasta(out / "ref.fa", records(pair / "NCTC8325.fasta.gz"))
    strains = list(samples([ragout / f"{name}.fasta.gz" for name in ("COL", "JKD6008", "RF122")]))
    strains += samples([pair / "RN4220.fasta.gz"])
    four = records(sibelia / "Sibelia/Staphylococcus_aureus/Staphylococcus.fasta.gz")
    strains += [(f"{s}#1#{name}", bases) for s, (name, bases) in zip(("JH1", "N315", "TW20", "MSSA476"), four)]
    write_fasta(out / "pan.fa", strains)
    simulate_reads(out, next(records(ragout / "USA300_FPR3757.fasta.gz"))[1])


def pylori(root: Path, out: Path) -> None:
    strains = package("ragout-examples", root) / "ragout/examples/H.Pylori/references"
    write_fasta(out / "ref.fa", [("G27", next(records(strains / "G27.fasta.gz"))[1])])
    write_fasta(out / "pan.fa", samples(strains / f"{name}.fasta.gz" for name in ("ELS37", "Gambia94_24", "Puno120")))
    simulate_reads(out, next(records(strains / "SJM180.fasta.gz"))[1])


def mhc(haplotypes: Path, out: Path, donor: str) -> None:
    (_, reference), *others = records(haplotypes)
    left_out = [bases for name, bases in others if name.split("#")[0] == donor]
    if not left_out:
        raise SystemExit(f"{haplotypes} has no haplotype named {donor} after its first")
    write_fasta(out / "ref.fa", [("MHC", reference)])
    write_fasta(out / "pan.fa", (record for record in others if record[0].split("#")[0] != donor))
    simulate_reads(out, left_out[0])


def whole_chr20(root: Path) -> str:
    return next(records(package("vt-examples", root) / "vt/examples/ref/20.fa.gz"))[1]


def na12878(root: Path, reads: Path, out: Path) -> None:
    write_fasta(out / "ref.fa", [("chr20", whole_chr20(root))])
    for mate in (1, 2):
        (out / f"pairs_{mate}.fq").write_bytes(gzip.decompress((reads / f"reads_{mate}.fq.gz").read_bytes()) * 8)


def chr20(root: Path, out: Path) -> None:
    reference = whole_chr20(root)[:4 * 10**6]
    panel = package("shapeit4-example", root) / "shapeit4/examples/test/reference.vcf.gz"
    with gzip.open(panel, "rt") as file:
        header, *rows = (line.rstrip("\n").split("\t") for line in file if not line.startswith("##"))

    def spell(column: int, side: int) -> str:
        """As `bcftools consensus` does: the first of two overlapping variants wins, but an indel may follow a SNP."""
        parts, done, after_substitution = [], 0, False
        for row in rows:
            position, is_indel = int(row[1]) - 1, len(row[3]) != len(row[4])
            shared = int(is_indel and after_substitution and position == done - 1)
            if row[column][2 * side] == "1" and position + shared >= done:
                parts += [reference[done:position], row[4][shared:]]
                done, after_substitution = position + len(row[3]), not is_indel
        return "".join(parts) + reference[done:]

    first = header.index("FORMAT") + 1
    write_fasta(out / "ref.fa", [("20", reference)])
    write_fasta(out / "pan.fa", ((f"{header[column]}#{side + 1}#20", spell(column, side))
                                 for column in range(first + 1, len(header)) for side in (0, 1)))
    subprocess.run(["bcftools", "view", "--no-version", "-s", f"^{header[first]}", "-Oz", "-o", out / "pan.vcf.gz",
                    panel], check=True)
    simulate_reads(out, spell(first, 0))


def klebsiella(root: Path, out: Path) -> None:
    closed = package("kleborate-examples", root) / "kleborate/examples/data"
    drafts = package("kaptive-example", root) / "kaptive/examples"
    reads = package("python3-nanoget-examples", root) / "python3-nanoget/examples/nanotest"
    (out / "long.bam").write_bytes(gzip.decompress((reads / "alignment.bam.gz").read_bytes()))
    header = subprocess.run(["samtools", "view", "-H", out / "long.bam"], check=True, capture_output=True, text=True)
    bam_names = {int(length): name for name, length in re.findall(r"SN:(\S+)\tLN:(\d+)", header.stdout)}
    reference = closed / "Klebs_HS11286.fna.xz"
    write_fasta(out / "ref.fa", ((bam_names[len(bases)], bases) for _, bases in records(reference)))
    others = sorted(set(closed.glob("*.fna.xz")) - {reference}) + sorted(drafts.glob("*.fasta.gz"))
    write_fasta(out / "pan.fa", samples(others))
    with open(out / "long.fq", "w") as file:
        subprocess.run(["samtools", "fastq", out / "long.bam"], check=True, stdout=file, stderr=subprocess.DEVNULL)


def coalescent(count: int, length: int) -> tuple[list[int], list[str]]:
    """Variant positions, and for each of count haplotypes a string with a 0 or 1 for each variant."""
    command = ["scrm", str(count), "1", "-t", str(THETA * length), "-r", str(RHO * length), str(length),
               "-l", "50r", "-p", "10", "-seed", "1"]
    lines = subprocess.run(command, check=True, capture_output=True, text=True).stdout.split("\n")
    at = next(i for i, line in enumerate(lines) if line.startswith("positions:"))
    return [int(float(x) * length) for x in lines[at].split()[1:]], lines[at + 1:at + 1 + count]


def random_edit(rng: random.Random, base: str) -> tuple[int, str]:
    """How many bases a variant removes, and what it puts in their place."""
    size = min(1 + int(rng.expovariate(0.3)), 40)
    if base not in "ACGT":
        return 0, ""
    if rng.random() >= INDEL_SHARE:
        return 1, rng.choice("ACGT".replace(base, ""))
    return rng.choice([(size, ""), (0, "".join(rng.choices("ACGT", k=size)))])


def human(root: Path, out: Path, haplotypes: int, megabases: int) -> None:
    chromosome = next(records(package("smalt-examples", root) / "smalt/test/data/hs37chrXtrunc.fa.gz"))[1]
    reference = chromosome[:megabases * 10**6] if megabases else chromosome[20 * 10**6:28 * 10**6]
    positions, alleles = coalescent(haplotypes + 2, len(reference))
    rng = random.Random(1)
    edits = [random_edit(rng, reference[position]) for position in positions]

    def spell(haplotype: str) -> str:
        parts, done = [], 0
        for position, (removed, added), own, base in zip(positions, edits, haplotype, alleles[0]):
            if own != base and position >= done:
                parts += [reference[done:position], added]
                done = position + removed
        return "".join(parts) + reference[done:]

    write_fasta(out / "ref.fa", [("chrX", reference)])
    write_fasta(out / "pan.fa", ((f"S{i // 2}#{i % 2 + 1}#chrX", spell(h)) for i, h in enumerate(alleles[2:])))
    simulate_reads(out, spell(alleles[1]))


def locus(haplotypes: Path, out: Path) -> None:
    reference, *others = records(haplotypes)
    write_fasta(out / "ref.fa", [reference])
    write_fasta(out / "pan.fa", others)


def descendant(rng: random.Random, array: str) -> str:
    """With a substitution in 2,000 bases, and ten tries at an unequal crossing over between two nearby units."""
    probe, nearest, furthest, margin = 40, 1000, 20_000, 30_000
    letters = list(array)
    for _ in range(len(letters) // 2000):
        letters[rng.randrange(len(letters))] = rng.choice("ACGT")
    array = "".join(letters)
    for _ in range(10):
        unit = rng.randrange(len(array) - margin)
        copy = array.find(array[unit:unit + probe], unit + nearest, unit + furthest)
        if copy > 0:
            left, right = (unit, copy) if rng.random() < 0.5 else (copy, unit)
            array = array[:left] + array[right:]
    return array


def centromere(array: Path, out: Path, haplotypes: int) -> None:
    rng, family = random.Random(1), [next(records(array))[1]]
    for _ in range(haplotypes):
        family.append(descendant(rng, rng.choice(family)))
    write_fasta(out / "ref.fa", [("cen21", family[0])])
    write_fasta(out / "pan.fa", ((f"S{i}#1#cen21", bases) for i, bases in enumerate(family[1:])))


def large(out: Path, megabases: int) -> None:
    with open(out / "pan.vcf", "w") as variants, open(out / "pairs_1.fq", "w") as firsts, \
            open(out / "pairs_2.fq", "w") as seconds:
        variants.write('##fileformat=VCFv4.2\n##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">\n'
                       "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tS0\tS1\tS2\tS3\n")
        for number, (bases, satellites) in enumerate(synthetic.reference(megabases * 10**6), 1):
            write_fasta(out / "ref.fa", [(f"chr{number}", bases.decode())], "a")
            sites = synthetic.sites_of(bases, satellites, 9, number)
            for site in sites:
                genotypes = "\t".join(f"{site.carriers[i]:d}|{site.carriers[i + 1]:d}" for i in range(0, 8, 2))
                variants.write(f"chr{number}\t{site.position + 1}\t.\t{site.before.decode()}\t{site.after.decode()}"
                               f"\t.\t.\t.\tGT\t{genotypes}\n")
            count = 2 * PAIRS * len(bases) // (megabases * 10**6)
            for start, *mates in synthetic.pairs_from(bases, sites, count, number):
                kind = "satellite" if satellites[0].start <= start < satellites[-1].end else "arm"
                for file, mate in zip((firsts, seconds), mates):
                    file.write(f"@chr{number}:{start}:{kind}\n{mate.decode()}\n+\n{'?' * len(mate)}\n")
    subprocess.run(["bgzip", out / "pan.vcf"], check=True)
    subprocess.run(["tabix", out / "pan.vcf.gz"], check=True)


def writer_of(name: str, root: Path, given: Mapping[str, Path | None]) -> Callable[[Path], None]:
    real = {"saureus": saureus, "pylori": pylori, "klebsiella": klebsiella, "chr20": chr20}
    if name in real:
        return lambda out: real[name](root, out)
    if simulated := re.fullmatch(r"human(\d+)(?:x(\d+))?", name):
        haplotypes, megabases = int(simulated[1]), int(simulated[2] or 0)
        return lambda out: human(root, out, haplotypes, megabases)
    if re.fullmatch(r"large\d+", name):
        return lambda out: large(out, int(name.removeprefix("large")))
    named = re.fullmatch(r"(mhc)(?:-(.+))?|(centromere)(\d+)|(na12878|c4)", name)
    if not named:
        raise SystemExit(f"there is no data set named {name}\n\n{__doc__}")
    kind = named[1] or named[3] or named[5]
    if (source := given.get(kind)) is None:
        raise SystemExit(f"{name} is made from data that no Debian package has; give their path with --{kind}")
    writers: dict[str, Callable[[Path], None]] = {
        "mhc": functools.partial(mhc, source, donor=named[2] or "SSTO"),
        "centromere": functools.partial(centromere, source, haplotypes=int(named[4] or 0)),
        "na12878": functools.partial(na12878, root, source), "c4": functools.partial(locus, source)}
    return writers[kind]


def made_once(folder: Path, write: Callable[[Path], None]) -> Path:
    if folder.exists():
        return folder
    partial = folder.with_name(f"{folder.name}.partial")
    shutil.rmtree(partial, ignore_errors=True)
    partial.mkdir(parents=True)
    write(partial)
    return partial.rename(folder)


def make(name: str, root: Path, given: Mapping[str, Path | None]) -> Path:
    """The folder of a set, which is written unless it is there."""
    return root / name if (root / name).exists() else made_once(root / name, writer_of(name, root, given))
