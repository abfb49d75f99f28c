"""zstd, xz, bzip2 and tar."""
import gzip
import io
import tarfile

from harness import TESTDATA, TUNNELSEED, CommandTest, fasta, random_bases, table

TOOLS = ("zstd", "pzstd", "xz", "bzip2")
ONE, TWO = (fasta(**{
    f"{name}1": random_bases(seed, 700),
    f"{name}2": "ACGT"}).encode() for seed, name in enumerate("ab"))


def tar(members):
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w") as archive:
        for name, content in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return stream.getvalue()


class Compression(CommandTest):
    def packed(self, tool, content):
        return self.call(tool, "-c", input=content).stdout

    def test_reads_in_several_frames_from_files_and_pipes(self):
        text = self.reads.read_bytes()
        expected = self.tunnelseed("seed", "pan.tsi", self.reads)
        alignments = [
            self.call(TUNNELSEED, "annotate", "-O", form, "pan.tsi", self.reads).stdout for form in ("sam", "bam")]
        for tool in TOOLS:
            frames = b"".join(self.packed(tool, part) for part in (text[:99], b"", text[99:]))
            for form in (frames, *(self.packed(tool, content) for content in alignments)):
                self.assertEqual(self.tunnelseed("seed", "pan.tsi", self.write("reads", form)), expected, tool)
                self.assertEqual(self.tunnelseed("seed", "pan.tsi", "-", input=form), expected, tool)
            self.assertEqual(self.tunnelseed("seed", "pan.tsi", "-", input=self.packed(tool, b"")), "")

    def test_zeros_after_a_stream_are_padding(self):
        expected = self.tunnelseed("seed", "pan.tsi", self.reads)
        for tool, zeros in (("bzip2", 1), ("bzip2", 100_000), ("xz", 512), ("gzip", 512)):
            padded = self.packed(tool, self.reads.read_bytes()) + bytes(zeros)
            self.assertEqual(self.tunnelseed("seed", "pan.tsi", "-", input=padded), expected, tool)
            self.assert_refused(["seed", "pan.tsi", self.write("damaged", padded + b"more")], "damaged")

    def test_a_cut_is_an_error_wherever_it_falls(self):
        sam = self.call(TUNNELSEED, "annotate", "pan.tsi", self.reads).stdout
        for tool in ("zstd", "xz", "bzip2"):
            frame = self.packed(tool, self.reads.read_bytes())
            cuts = [(2 * frame)[:size]
                    for size in (7, 20, len(frame) - 1, len(frame) + 1, len(frame) + 9, 2 * len(frame) - 1)]
            for content in (*cuts, self.packed(tool, sam)[:-2]):
                self.assert_refused(["seed", "pan.tsi", self.write("cut", content)], "cut", "cut short")


class Archives(CommandTest):
    def index(self, *collection, **options):
        done = self.call(TUNNELSEED, "index", "-q", "-r", TESTDATA / "ref.fa", "-o", "x.tsi", *collection, **options)
        self.messages = done.stderr.decode()
        return [row[2] for row in table(self.tunnelseed("extract", "--list", "x.tsi"))[2:]]

    def test_members_are_taken_as_files_and_the_rest_are_skipped(self):
        self.assertEqual(self.index(self.write("one.FA", ONE), self.write("two.FNA.GZ", gzip.compress(TWO))),
                         ["one", "one", "two", "two"])
        expected = self.read("x.tsi")
        archive = tar({
            "set/README": b"> Read me first.\nThese genomes are for people.\n",
            "set/._one.fa": ONE,
            "set/one.fa": ONE,
            "set/one.faa": b">p\nMKLVEEFLQPE\n",
            "set/more.tar": tar({"é/two.fa.gz": gzip.compress(TWO)})})
        for form in (archive, *(self.call(tool, "-c", input=archive).stdout for tool in ("gzip", *TOOLS))):
            self.index("-", input=form)
            self.assertTrue(self.read("x.tsi") == expected)
            self.assertRegex(self.messages, r"^.*skipped 3 .*README.*\._one\.fa.*one\.faa\n$")

    def test_a_file_given_twice_is_two_genomes(self):
        self.assertEqual(self.index(self.write("one.fa", ONE), self.directory / "one.fa"),
                         ["one", "one", "one_2", "one_2"])
        self.assertIn("more than once", self.messages)

    def test_a_broken_archive_is_refused(self):
        whole = tar({"one.fa": ONE, "two.fa": TWO})
        nested = whole
        for _ in range(4):
            nested = tar({"inner.tar": nested})
        cases = {whole[:900]: "cut short", whole[:1536]: "cut short", whole[:1700]: "cut short",
                 gzip.compress(whole)[:-4]: "cut short", tar({"one.fa.gz": gzip.compress(ONE)[:-9]}): "one.fa.gz",
                 tar({"one.fa": ONE + b">c\nACGTACGTAC!\n"}): "one.fa: record 3", nested: "nested"}
        for content, cause in cases.items():
            self.assert_refused(["index", "-r", TESTDATA / "ref.fa", "-o", "x.tsi",
                                 self.write("bad.tar", content)], "bad.tar", cause)

    def test_an_archive_that_expands_without_measure_is_refused(self):
        member = tarfile.TarInfo("zeros")
        member.size = 1 << 40
        frames = [
            self.call("zstd", "-c", input=part).stdout for part in (member.tobuf(tarfile.GNU_FORMAT), bytes(1 << 26))]
        self.assert_refused([
            "index", "-r", TESTDATA / "ref.fa", "-o", "x.tsi",
            self.write("big.tar.zst", frames[0] + frames[1] * 500)], "big.tar.zst", "limit of 256 MiB and 5000 times")
