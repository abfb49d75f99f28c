"""Reads the workflow's sheet of samples, however a spreadsheet or an editor saved it."""
import csv
import io
import os
import re
import sys
import unicodedata
from typing import NamedTuple

from charset_normalizer import from_bytes

COMMANDS = ("seed", "chain", "annotate", "align", "impute")
COLUMNS = ("sample", "reads", "mates", "command", "preset", "lane", "platform")
# Each preset's platform, for a read group that states none. Picard refuses a read group without one.
PRESETS = {"sr": "ILLUMINA", "map-hifi": "PACBIO", "lr:hq": "ONT", "map-ont": "ONT", "map-pb": "PACBIO",
           "asm5": "OTHER", "asm10": "OTHER", "asm20": "OTHER"}
UNCLOSED = "\x1f"


class SheetError(Exception):
    pass


class Lane(NamedTuple):
    """One row of the sheet. Its last two fields may be empty."""
    reads: list[str]
    name: str = ""
    platform: str = ""


class Sample(NamedTuple):
    lanes: list[Lane]
    command: str
    preset: str = ""

    @property
    def reads(self) -> list[str]:
        return [path for lane in self.lanes for path in lane.reads]


def decode(raw: bytes) -> str:
    if raw.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        raise SheetError("this is a workbook; save it as CSV")
    if not raw.strip():
        raise SheetError("it is empty")
    # Windows-1252 is what Excel calls plain CSV.
    readings = from_bytes(raw, cp_isolation=["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252"])
    # Left to itself, charset-normalizer 3.0 may prefer Windows-1252 for a short text that is sound UTF-8.
    reading = next((one for one in readings if "utf_8" in one.could_be_from_charset), readings.best())
    # Text that is wrongly taken for UTF-16 has no delimiters.
    if reading is None or "\0" in str(reading) or not re.search("[\r\n,;\t]", str(reading)):
        raise SheetError("its encoding is not known; save it as UTF-8")
    if reading.encoding == "cp1252" and not raw.isascii():
        warn("it is not UTF-8, and is read as Windows-1252; if a name looks wrong, save it as UTF-8")
    return re.sub("\r\n?", "\n", re.sub("[\ufeff\x1a]", "", str(reading)))


def cells_of(line: str, delimiter: str) -> list[str]:
    """If a quote is left open, the last cell ends with UNCLOSED."""
    return next(csv.reader([line, UNCLOSED], delimiter=delimiter, skipinitialspace=True))


def find_header(lines: list[str]) -> tuple[int, str, list[str]]:
    """Its place, the delimiter and the columns' names. What stands above it is a title, a comment or a sep= line."""
    stated = [match[1] for match in map(re.compile('"?sep=(.)').match, lines[:1]) if match]
    for number, line in enumerate(lines):
        for delimiter in [*stated, "\t", ",", ";"]:
            columns = [cell.strip().lower() for cell in cells_of(line, delimiter)]
            if "sample" in columns and "reads" in columns and not line.startswith("#"):
                return number, delimiter, columns
    raise SheetError("no line is a header with the columns 'sample' and 'reads'")


def is_comment(line: str, delimiter: str, columns: list[str]) -> bool:
    """A line that starts with '#' is a sample only if no blank follows the mark, and it names reads that exist."""
    if not line.startswith("#"):
        return False
    reads = dict(zip(columns, cells_of(line, delimiter))).get("reads", "").strip()
    if reads and not line[1].isspace() and os.path.exists(reads):
        return False
    if reads:
        warn(f"this line is taken for a comment: {line.strip()}")
    return True


def warn(message: str) -> None:
    print(f"warning: the sample sheet: {message}", file=sys.stderr)


def read_rows(text: str) -> list[dict[str, str]]:
    lines = list(io.StringIO(text))
    header, delimiter, columns = find_header(lines)
    for column in dict.fromkeys(columns):
        if column in COLUMNS and columns.count(column) > 1:
            raise SheetError(f"the column '{column}' is there twice; a second file of reads goes under 'mates'")
        if column and column not in COLUMNS:
            warn(f"the column '{column}' is not used")
    rest = iter(lines[header + 1:])
    rows: list[dict[str, str]] = []
    for line in rest:
        if is_comment(line, delimiter, columns):
            continue
        # A quoted field may go on over lines that look like anything.
        while (cells := cells_of(line, delimiter)) and cells[-1].endswith(UNCLOSED):
            more = next(rest, None)
            if more is None:
                raise SheetError(f"row {len(rows) + 1}: a quote is never closed")
            line += more
        cells = [cell.strip() for cell in cells]
        if any(cell and (place >= len(columns) or not columns[place]) for place, cell in enumerate(cells)):
            raise SheetError(f"row {len(rows) + 1} has a cell in a column without a name")
        if any(cells):
            rows.append(dict(zip(columns, cells)))
    return rows


def add_lane(sample: Sample, command: str, preset: str, lane: Lane) -> None:
    if sample.lanes and (command not in ("align", "impute") or (command, preset) != (sample.command, sample.preset)):
        raise SheetError("only the lanes of a sample to align or impute, with one preset, may share it")
    if {os.path.realpath(path) for path in lane.reads} & {os.path.realpath(path) for path in sample.reads}:
        raise SheetError("an earlier row has the same reads")
    if lane.name and any(lane.name == other.name for other in sample.lanes):
        raise SheetError(f"so is the lane '{lane.name}'")
    sample.lanes.append(lane)


def parse_sheet(raw: bytes) -> dict[str, Sample]:
    samples: dict[str, Sample] = {}
    spellings: dict[str, str] = {}
    for number, row in enumerate(read_rows(decode(raw)), 1):
        name, reads, mates, command, preset, *group = (row.get(column, "") for column in COLUMNS)
        command, preset = command.lower() or ("align" if preset else "seed"), preset.lower()
        if not name or not reads:
            raise SheetError(f"row {number} needs the columns 'sample' and 'reads'")
        if "\n" in "".join([name, reads, mates, *group]):
            raise SheetError(f"row {number}: a name or a path runs over two lines; a quote may be misplaced")
        if "/" in name or "\t" in "".join([name, *group]):
            raise SheetError(f"row {number}: the name '{name}' has a slash, or a name has a tab")
        # These may be meant as lanes of one sample, and some file systems would give them one output.
        if (alike := spellings.setdefault(unicodedata.normalize("NFKC", name).casefold(), name)) != name:
            raise SheetError(f"row {number}: the names '{alike}' and '{name}' differ only in case or in how they "
                             "are encoded")
        if command not in COMMANDS:
            raise SheetError(f"row {number}: the command must be one of {', '.join(COMMANDS)}, not '{command}'")
        if mates and command == "annotate":
            raise SheetError(f"row {number}: annotate takes one file, and so no mates")
        if preset and (preset not in PRESETS or command != "align"):
            raise SheetError(f"row {number}: a preset is for align, and must be one of {', '.join(PRESETS)}")
        try:
            add_lane(samples.setdefault(name, Sample([], command, preset)), command, preset,
                     Lane([reads, mates] if mates else [reads], *group))
        except SheetError as error:
            raise SheetError(f"row {number}: the name '{name}' is taken, and {error}") from None
    if not samples:
        raise SheetError("the sheet has no samples")
    return samples


def read_sheet(path: str) -> dict[str, Sample]:
    try:
        with open(path, "rb") as file:
            return parse_sheet(file.read())
    except (SheetError, csv.Error, OSError) as error:
        raise SheetError(f"{path}: {error}") from None
