"""What a job needs besides its files: memory, and a read group."""
import os
import re
import subprocess

from sample_sheet import PRESETS, Sample

# Snakemake's mem_mb counts millions of bytes.
MEGABYTE = 10**6
LONGEST_READ = 2**28
# Aligning a contig takes about 11, and the other commands less.
BYTES_FOR_A_BASE = 16


def size_of(path: str) -> int:
    """0 until the file exists, as in a dry run."""
    return os.path.getsize(path) if os.path.exists(path) else 0


def contig_bases(path: str, preset: str) -> int:
    """An upper estimate, or 0 for a file of ordinary reads. Compression leaves at least two bits of each base."""
    if not preset.startswith("asm") and not re.search(r"\.(fa|fas|fna|fasta)(\.\w+)?$", path, re.IGNORECASE):
        return 0
    return size_of(path) * (4 if path.lower().endswith(("gz", ".xz", ".zst", ".bz2", ".bam", ".cram")) else 1)


def search_megabytes(index: str, reads: list[str], preset: str, threads: int, attempt: int) -> int:
    """The index, each thread's buffers, and two contigs for each thread."""
    held_bases = min(sum(contig_bases(path, preset) for path in reads), 2 * threads * LONGEST_READ)
    return -(-size_of(index) // MEGABYTE) + attempt * (256 + 64 * threads + BYTES_FOR_A_BASE * held_bases // MEGABYTE)


def has_read_groups(path: str, samtools: str) -> bool:
    # A pipe would lose its first bytes.
    if not os.path.isfile(path):
        return False
    header = subprocess.run([samtools, "view", "-H", "--", path], stdin=subprocess.DEVNULL, capture_output=True).stdout
    return any(line.startswith(b"@RG\t") for line in header.splitlines())


def read_group(name: str, sample: Sample, lane_number: int) -> str:
    """As -R takes it."""
    lane = sample.lanes[lane_number - 1]
    suffix = lane.name or (str(lane_number) if len(sample.lanes) > 1 else "")
    fields = {"ID": f"{name}.{suffix}" if suffix else name, "SM": name, "LB": name,
              "PL": lane.platform.upper() or PRESETS[sample.preset or "sr"]}
    return "@RG" + "".join(f"\\t{tag}:" + value.replace("\\", "\\\\") for tag, value in fields.items())
