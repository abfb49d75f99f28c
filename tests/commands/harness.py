"""What the command tests share: the programs, a directory for each test, and a small pangenome."""
import os
import random
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("TUNNELSEED_BUILD", ROOT / "build"))
TUNNELSEED = BUILD / "tunnelseed"
TESTDATA = ROOT / "testdata"


def random_bases(seed, length):
    return "".join(random.Random(seed).choices("ACGT", k=length))


def reverse_complement(bases):
    return bases[::-1].translate(str.maketrans("ACGT", "TGCA"))


def substituted(bases, *places):
    letters = list(bases)
    for place in places:
        letters[place] = "CGTA"["ACGT".index(letters[place])]
    return "".join(letters)


def fasta(**sequences):
    return "".join(f">{name}\n{bases}\n" for name, bases in sequences.items())


def fastq(reads):
    return "".join(f"@{name}\n{bases}\n+\n{'I' * len(bases)}\n" for name, bases in reads)


def table(text):
    return [line.split("\t") for line in text.splitlines()]


class CommandTest(unittest.TestCase):
    """Runs in a directory of its own that holds the example's index as pan.tsi."""

    def setUp(self):
        directory = tempfile.TemporaryDirectory()
        self.addCleanup(directory.cleanup)
        self.directory = Path(directory.name)
        self.reads = TESTDATA / "reads.fq"
        self.tunnelseed("index", "-r", TESTDATA / "ref.fa", "-o", "pan.tsi", TESTDATA / "pan.fa")

    def write(self, name, content):
        path = self.directory / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def read(self, name):
        return (self.directory / name).read_bytes()

    def files(self):
        return sorted(path.name for path in self.directory.iterdir())

    def call(self, *command, status=0, env=None, **options):
        options.setdefault("stdout", subprocess.PIPE)
        done = subprocess.run([str(word) for word in command], cwd=self.directory, stderr=subprocess.PIPE,
                              env={**os.environ, **(env or {})}, **options)
        self.assertEqual(done.returncode, status, done.stderr.decode(errors="replace"))
        return done

    def output(self, *command, **options):
        return self.call(*command, **options).stdout.decode()

    def tunnelseed(self, *arguments, **options):
        return self.output(TUNNELSEED, *arguments, **options)

    def assert_refused(self, arguments, *words, status=1, **options):
        done = self.call(TUNNELSEED, *arguments, status=status, **options)
        for word in words:
            self.assertIn(word, done.stderr.decode())
        return done

    def parse_fasta(self, text):
        records = (record.split("\n", 1) for record in text.split(">")[1:])
        return {name: lines.replace("\n", "") for name, lines in records}

    def extracted(self, index):
        return self.parse_fasta(self.tunnelseed("extract", index))

    def many_reads(self, copies=20000):
        return self.write("many.fq", self.reads.read_text() * copies)
