"""Diploid people, whom the index lacks, for judging variant calls.

mhc    1.4 Mb from HLA-C to HLA-DQ of two of the MHC assemblies, with simulated pairs
c4     four people who have both haplotypes in that FASTA, with simulated pairs
hg002  Illumina's real pairs over RHD and RHCE, and Genome in a Bottle's draft calls for medical genes. The folder with
       haplotypes.fa.xz, reads_1.fq.gz, reads_2.fq.gz, truth.vcf.gz and truth.bed is given by its path
chr20  the first person of the phased panel of that data set, whose index has the other 598 haplotypes

Each person's folder has ref.fa, pan.fa, pairs_1.fq, pairs_2.fq, truth.vcf, and truth.bed for the bases that are judged.
"""
import gzip
import itertools
import re
import shutil
import subprocess
from collections import Counter
from functools import partial
from pathlib import Path

from datasets import SHORT_LENGTH, Record, made_once, package, records, write_fasta
from programs import Setup

DEPTH_OF_A_HAPLOTYPE = 15
MHC_DONORS, MHC_STRETCH = ["DBB", "SSTO"], slice(2_700_000, 4_100_000)
PEOPLE_OF_A_LOCUS = 4
LONGEST_VARIANT = 49
# Reads thin out towards an alignment's ends, and are clipped beside a structural variant.
UNJUDGED_MARGIN = 2 * SHORT_LENGTH


def differences(out: Path, reference: str, haplotype: str) -> tuple[list[tuple[int, str, str]], bytearray]:
    """By minimap2: a haplotype's variants as VCF has them, and for each base whether it is aligned exactly once."""
    paf = subprocess.run(["minimap2", "-c", "--cs", "-x", "asm20", "--secondary=no", out / "ref.fa", "-"],
                         input=f">own\n{haplotype}\n", check=True, capture_output=True, text=True).stdout
    variants, structural, depths = [], [], bytearray(len(reference))
    for row in map(str.split, paf.splitlines()):
        at, end = int(row[7]), int(row[8])
        for base in range(at + UNJUDGED_MARGIN, end - UNJUDGED_MARGIN):
            depths[base] = min(depths[base] + 1, 2)
        [spelled] = (tag[5:].upper() for tag in row[12:] if tag.startswith("cs:Z:"))
        for same, changed, inserted, deleted in re.findall(r":(\d+)|\*.(.)|\+(\w+)|-(\w+)", spelled):
            if changed:
                variants.append((at + 1, reference[at], changed))
            elif len(inserted + deleted) > LONGEST_VARIANT:
                structural.append(slice(max(at - UNJUDGED_MARGIN, 0), at + len(deleted) + UNJUDGED_MARGIN))
            elif not same:
                variants.append((at, reference[at - 1] + deleted, reference[at - 1] + inserted))
            at += int(same or len(changed + deleted))
    for bases in structural:
        depths[bases] = bytes(len(depths[bases]))
    return variants, depths


def sequence_own_haplotypes(out: Path) -> None:
    subprocess.run(["art_illumina", "-q", "-na", "-ss", "HS25", "-l", str(SHORT_LENGTH), "-p", "-m", "400", "-s", "60",
                    "-f", str(DEPTH_OF_A_HAPLOTYPE), "-rs", "1", "-i", out / "own.fa", "-o", out / "pairs_"],
                   check=True, capture_output=True)


def simulate(reference: str, panel: list[Record], own: list[str], out: Path) -> None:
    write_fasta(out / "ref.fa", [("ref", reference)])
    write_fasta(out / "pan.fa", panel)
    write_fasta(out / "own.fa", ((f"own{number}", bases) for number, bases in enumerate(own)))
    sequence_own_haplotypes(out)
    (firsts, first_depths), (seconds, second_depths) = (differences(out, reference, bases) for bases in own)
    with open(out / "truth.vcf", "w") as file:
        file.write('##fileformat=VCFv4.2\n##contig=<ID=ref>\n##FORMAT=<ID=GT,Number=1,Type=String,Description="">\n'
                   "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tperson\n")
        file.writelines(f"ref\t{at}\t.\t{old}\t{new}\t.\t.\t.\tGT\t1\n" for at, old, new in sorted(firsts + seconds))
    with open(out / "truth.bed", "w") as file:
        start = 0
        for is_judged, bases in itertools.groupby(depths == (1, 1) for depths in zip(first_depths, second_depths)):
            end = start + len(list(bases))
            file.write(f"ref\t{start}\t{end}\n" if is_judged else "")
            start = end


def copy_real_person(source: Path, out: Path) -> None:
    reference, *panel = records(source / "haplotypes.fa.xz")
    write_fasta(out / "ref.fa", [reference])
    write_fasta(out / "pan.fa", panel)
    shutil.copyfile(source / "truth.bed", out / "truth.bed")
    for given, name in (("reads_1.fq", "pairs_1.fq"), ("reads_2.fq", "pairs_2.fq"), ("truth.vcf", "truth.vcf")):
        (out / name).write_bytes(gzip.decompress((source / f"{given}.gz").read_bytes()))


def take_from_panel(whole: Path, panel: Path, out: Path) -> None:
    for name in ("ref.fa", "pan.vcf.gz"):
        shutil.copyfile(whole / name, out / name)
    subprocess.run(["bash", "-eo", "pipefail", "-c", r"""
        bcftools view -s "$(bcftools query -l "$0" | sed -n 1p)" -Oz -o truth.vcf.gz "$0"
        bcftools index truth.vcf.gz
        gzip -dk truth.vcf.gz
        for side in 1 2; do bcftools consensus -f ref.fa -H $side truth.vcf.gz | sed "s/>.*/>own$side/"; done > own.fa
        samtools faidx ref.fa
        awk '{print $1 "\t0\t" $2}' ref.fa.fai > truth.bed""", panel], cwd=out, check=True, capture_output=True)
    sequence_own_haplotypes(out)


def sample_of(haplotype: Record) -> str:
    return haplotype[0].split("#")[0]


def folders_of(setup: Setup, name: str) -> list[Path]:
    """They are written unless they are there."""
    if name == "chr20":
        panel = package("shapeit4-example", setup.data) / "shapeit4/examples/test/reference.vcf.gz"
        return [made_once(setup.data / "person-chr20", partial(take_from_panel, setup.folder(name), panel))]
    if (source := setup.given_data.get(name)) is None:
        raise SystemExit(f"the people of {name} need the path of their data, as --{name}\n\n{__doc__}")
    if name == "hg002":
        return [made_once(setup.data / "person-hg002", partial(copy_real_person, source))]
    (_, reference), *haplotypes = ((label, bases.upper()) for label, bases in records(source))
    diploid = [[sample] for sample, count in Counter(map(sample_of, haplotypes)).items() if count == 2]
    people, stretch = ([MHC_DONORS], MHC_STRETCH) if name == "mhc" else (diploid[:PEOPLE_OF_A_LOCUS], slice(None))
    return [made_once(setup.data / "-".join(("person", name, *samples)),
                      partial(simulate, reference, [one for one in haplotypes if sample_of(one) not in samples],
                              [one[1][stretch] for one in haplotypes if sample_of(one) in samples]))
            for samples in people]
