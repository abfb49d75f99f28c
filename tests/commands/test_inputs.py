"""Ordinary files give the clean file's result; broken ones get a message."""
import gzip

from harness import TESTDATA, TUNNELSEED, CommandTest, fastq, random_bases, table


def ordinary_forms(text):
    def on_bases(change):
        return "\n".join(change(line) if line and set(line) <= set("ACGT") else line for line in text.split("\n"))

    plain = text.encode()
    yield from (text.replace("\n", end).encode() for end in ("\r\n", "\r", " \n"))
    yield from (text.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be"))
    yield on_bases(str.lower).encode()
    yield on_bases(lambda line: line.replace("T", "U")).encode()
    yield on_bases(lambda line: line[:7] + "\n" + line[7:]).encode()
    yield b"\n" + plain + b"\n\n"
    yield plain.rstrip()
    yield gzip.compress(plain[:99]) + gzip.compress(plain[99:])
    yield gzip.compress(text.replace("\n", "\r\n").encode("utf-16"))


class OrdinaryFiles(CommandTest):
    def test_reads(self):
        expected = self.tunnelseed("seed", "pan.tsi", self.reads)
        for form in (*ordinary_forms(self.reads.read_text()), self.call("bgzip", "-c", self.reads).stdout):
            self.assertEqual(self.tunnelseed("seed", "pan.tsi", self.write("reads.bam", form)), expected, form)
            self.assertEqual(self.tunnelseed("seed", "pan.tsi", "-", input=form), expected, form)

    def test_genomes(self):
        for reference, collection in zip(*(ordinary_forms((TESTDATA / f).read_text()) for f in ("ref.fa", "pan.fa"))):
            self.tunnelseed("index", "-r", self.write("ref.fa", reference), "-o", "other.tsi", "-", input=collection)
            self.assertTrue(self.read("other.tsi") == self.read("pan.tsi"), reference[:40])

    def test_process_substitution(self):
        piped = self.output("bash", "-c", '"$0" seed pan.tsi <(gzip -c "$1")', TUNNELSEED, self.reads)
        self.assertEqual(piped, self.tunnelseed("seed", "pan.tsi", self.reads))

    def test_sloppy_fastq_is_read_with_one_warning(self):
        text = self.reads.read_text()
        expected = self.tunnelseed("seed", "pan.tsi", self.reads)
        named = text.replace("+\n", "+plain 60\n", 1)
        for form, warnings in ((named, 0), (text.replace("+\n", "+other\n"), 1), (text.replace("+\nI", "+\nI "), 1)):
            done = self.call(TUNNELSEED, "seed", "pan.tsi", "-", input=form.encode())
            self.assertEqual((done.stdout.decode(), len(done.stderr.splitlines())), (expected, warnings))

    def test_an_empty_file_has_no_seeds(self):
        self.assertEqual(self.tunnelseed("seed", "pan.tsi", self.write("empty.fq", "")), "")

    def test_a_chromosome_as_a_read_with_a_long_name(self):
        name, bases = "n" * 5000, random_bases(1, 1_000_000)
        self.tunnelseed("index", "-r", self.write("long.fa", f">chr\n{bases}\n"), "-o", "long.tsi")
        reads = self.write("long.fq", fastq([(name + " comment", bases)]))
        self.assertEqual(table(self.tunnelseed("seed", "long.tsi", reads)), [[name, "0", "1000000", "1"]])

    def test_alignments_give_the_reads_of_samtools_fastq(self):
        bases = self.reads.read_text().splitlines()[9]
        flags = (0, 4, 16, 65, 145, 256, 2048, 64, 193)
        self.write("in.sam", "@SQ\tSN:c\tLN:99\n" + "".join(
            f"r{flag}\t{flag}\tc\t1\t9\t60M\t*\t0\t0\t{bases}\t{'I' * 60}\n" for flag in flags))
        self.call("samtools", "view", "-o", "in.bam", "in.sam")
        expected = self.tunnelseed("seed", "pan.tsi", "-", input=self.call("samtools", "fastq", "in.sam").stdout)
        self.assertIn("r145/2\t0\t34", expected)
        for name in ("in.sam", "in.bam"):
            self.assertEqual(self.tunnelseed("seed", "pan.tsi", name), expected)


class BrokenFiles(CommandTest):
    def test_each_names_the_file_and_the_cause(self):
        text = self.reads.read_bytes()
        cases = {
            b"@a\nACGT\n+\nIII\n@b\nA\n+\nI\n": ["record 1 (a)", "3 qualities for 4 bases"],
            b">p\nMKLVEEF\n": ["record 1 (p)", "protein"],
            b"<!DOCTYPE html>\n<html></html>\n": ["web page"],
            b">" + b"n" * 70000 + b"\nACGT\n": ["limit"],
            text[:-20]: ["record 5 (novel)", "cut short"],
            b"PK\3\4" + text: ["unzip -p"],
            self.read("pan.tsi"): ["index"],
        }
        for content, words in cases.items():
            self.write("broken", content)
            self.assert_refused(["seed", "pan.tsi", "broken"], "broken", *words)
            self.assert_refused(["index", "-r", "broken", "-o", "new.tsi"], "broken", *words)
            self.assertEqual(self.files(), ["broken", "pan.tsi"])

    def test_seeds_before_a_cut_are_right(self):
        reads = self.many_reads()
        self.write("cut.gz", gzip.compress(reads.read_bytes())[:-3000])
        whole = self.tunnelseed("seed", "pan.tsi", reads)
        for threads in "12":
            done = self.assert_refused(["seed", "-t", threads, "pan.tsi", "cut.gz"], "cut.gz", "record", "cut short")
            self.assertGreater(len(done.stdout), len(whole) // 2)
            self.assertTrue(whole.startswith(done.stdout.decode()))

    def test_a_missing_end_marker(self):
        for name, marker in (("reads.bam", 28), ("reads.cram", 38)):
            self.tunnelseed("annotate", "pan.tsi", self.reads, "-o", name)
            cut = self.write("cut", self.read(name)[:-marker])
            for threads in "12":
                self.assert_refused(["seed", "-t", threads, "pan.tsi", cut], "cut short")
                self.assert_refused(["seed", "-t", threads, "pan.tsi", "-"], "cut short", input=cut.read_bytes())

    def test_a_bad_index(self):
        sound = self.read("pan.tsi")
        cases = {
            sound[:len(sound) // 2]: "cut short",
            sound[:8] + b"\x63" + sound[9:]: "version 99",
            sound[:-200] + bytes([sound[-200] ^ 1]) + sound[-199:]: "damaged",
        }
        for content, cause in cases.items():
            self.write("bad.tsi", content)
            for command in (["seed", "bad.tsi", self.reads], ["verify", "bad.tsi"], ["info", "bad.tsi"]):
                self.assertEqual(self.assert_refused(command, "bad.tsi", cause).stdout, b"")

    def test_missing_files_and_wrong_order(self):
        self.assert_refused(["seed", "pan.tsi", "absent.fq"], "absent.fq", "No such file")
        self.assert_refused(["seed", "absent.tsi", self.reads], "absent.tsi", "No such file")
        self.assert_refused(["seed", self.reads, "pan.tsi"], "reads.fq", "the index comes first")

    def test_bad_usage(self):
        for options in (["-l", "0"], ["-l", "-1"], ["--format", "xml"], ["--cov", "--ref"], ["--unknown"]):
            self.assert_refused(["seed", *options, "pan.tsi", self.reads], status=2)
        self.assert_refused(["index", "-r", self.reads, "-o", "x", "--stride", "5", "--tunnel-length", "16"],
                            "divide", status=2)
