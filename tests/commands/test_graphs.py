"""A GFA is indexed as the paths and walks that it spells."""
import lzma
import random

from harness import CommandTest, fasta, random_bases, reverse_complement, table

A, B, C = (random_bases(seed, 40) for seed in (1, 2, 3))
SEGMENTS = f"S\t1\t{A}\nS\t2\t{B}\nS\t3\t{C}\n"
GRAPH = (f"H\tVN:Z:1.1\tRS:Z:T2T hg38\nW\ts\t1\tctg\t0\t80\t>1<2\n{SEGMENTS}L\t1\t+\t2\t-\t0M\n"
         "W\thg38\t0\tchr1\t100\t180\t>1>3\nW\tT2T\t0\tchr1\t0\t120\t>1>2>3\nP\tplain\t3-,1+\t*\n")


class Graphs(CommandTest):
    def spell(self, content, *options):
        self.tunnelseed("index", "-o", "g.tsi", *options, self.write("in", content))
        return self.extracted("g.tsi")

    def test_the_reference_is_a_sample_of_the_graph_or_a_fasta(self):
        others = {"s#1#ctg": A + reverse_complement(B), "plain": reverse_complement(C) + A}
        self.assertEqual(self.spell(GRAPH), {"chr1": A + B + C, "hg38#0#chr1:100-180": A + C, **others})
        self.assertEqual(self.spell(GRAPH, "--ref-sample", "hg38"), {
            "chr1:100-180": A + C,
            "T2T#0#chr1": A + B + C,
            **others})
        self.assertEqual(table(self.tunnelseed("extract", "--list", "g.tsi"))[:2],
                         [["chr1:100-180", "80", "hg38"], ["s#1#ctg", "80", "s#1"]])
        self.assertEqual(self.tunnelseed("extract", "g.tsi", "chr1:100-180:1-5"), f">chr1:100-180:1-5\n{A[:5]}\n")
        self.assertEqual(list(self.spell(GRAPH, "-r", self.write("ref.fa", fasta(r=A)), "--samples", "s")),
                         ["r", "s#1#ctg"])

    def test_the_reference_comes_first_from_every_graph_wherever_it_is(self):
        self.write("more.gfa", GRAPH.replace("chr1", "chr2").replace("ctg", "tig").replace("plain", "other"))
        self.call("tar", "cf", "more.tar", "more.gfa")
        self.tunnelseed("index", "-o", "g.tsi", self.write("first.fa", fasta(f=B)), "-", "more.tar",
                        input=GRAPH.encode())
        self.assertEqual(list(self.extracted("g.tsi"))[:4], ["chr1", "chr2", "f", "s#1#ctg"])

    def test_however_it_was_saved(self):
        expected = self.spell(GRAPH)
        for form in (GRAPH.replace("\n", "\r\n"), "# a note\n\n" + GRAPH.rstrip(), GRAPH.encode("utf-16"),
                     GRAPH.replace(B, B.lower()), lzma.compress(GRAPH.encode("utf-8-sig"))):
            self.assertEqual(self.spell(form), expected)

    def test_random_paths_through_more_segments_than_memory_keeps(self):
        generator = random.Random(1)
        names = [str(number) for number in range(300_000)] + ["a,b", "x+y", "007"]
        segments = {name: "".join(generator.choices("ACGT", k=generator.randint(1, 9))) for name in names}
        paths = {f"p{number}": [(name, generator.choice("+-")) for name in generator.sample(names, 3000) + names[-3:]]
                 for number in range(3)}
        lines = [f"P\t{name}\t{','.join(map(''.join, steps))}\t*\n" for name, steps in paths.items()]
        lines += [f"S\t{name}\t{bases}\n" for name, bases in segments.items()]
        expected = {
            path: "".join(segments[name] if sign == "+" else reverse_complement(segments[name]) for name, sign in steps)
            for path, steps in paths.items()}
        self.assertTrue(self.spell("".join(lines), "--ref-sample", "p0") == expected)

    def test_an_overlap_is_spelled_once(self):
        text = (f"S\ta\t{A}\nS\tb\t{reverse_complement(A[-7:] + B)}\nL\ta\t+\tb\t-\t7M\nP\tlinked\ta+,b-\t*\n"
                "P\tback\tb+,a-\t*\nP\tstated\ta+,b-\t3M4=\nW\ts\t1\tw\t*\t*\t>a<b\n")
        self.assertEqual(list(self.spell(text, "--ref-sample", "linked").values()),
                         [A + B, reverse_complement(A + B), A + B, A + B])

    def test_a_wrong_graph_is_refused(self):
        path = "P\tp\t1+,2+\t*\n"
        cases = {
            SEGMENTS: ["no paths"],
            SEGMENTS + "W\ts\t1\tc\t0\t9\t>1>9\n": ["line 4", "'9'", "missing"],
            SEGMENTS + "P\tp\t1+,2": ["line 4", "cut short"],
            f"S\t1\t*\tLN:i:9\nS\t2\tA\n{path}": ["'1'", "no sequence"],
            f"{SEGMENTS}S\t2\tA\n{path}": ["two segments"],
            f"{SEGMENTS}L\t1\t+\t2\t+\t3M1D2M\n{path}": ["plain match"],
            f"{SEGMENTS}L\t1\t+\t2\t+\t9M\n{path}": ["plain match"],
            f"S\t1\tAC1T\n{path}": ["line 1", "nucleotide"],
            "H\tVN:Z:2.0\n": ["GFA 2"],
            f"S\t1\t{A * 25000}\n" + f"P\tp\t{'1+,' * 999}1+\t*\n" * 9: ["limit of 256 MiB and 1000 times"],
        }
        for content, words in cases.items():
            self.assert_refused(["index", "-o", "x.tsi", "--ref-sample", "p",
                                 self.write("bad.gfa", content)], "bad.gfa", *words)
        self.assert_refused(["index", "-o", "x.tsi", self.write("in", SEGMENTS + path)], "--ref-sample", "one of p")
        self.assert_refused([
            "index", "-o", "x.tsi", "--max-memory", "64M",
            self.write("bad.gfa", f"S\t1\t{A * 500000}\n")], "line 1", "limit of 16777216 bytes")
        self.assert_refused(["index", "-o", "x.tsi", "--ref-sample", "nobody",
                             self.write("in", GRAPH)], "nobody", "T2T")
        self.assert_refused(["index", "-o", "x.tsi", "-r", "in"], "without -r")
        self.assert_refused(["index", "-o", "x.tsi", self.reads], "-r is required", status=2)
