"""A GFA is indexed as the paths and walks that it spells."""
import lzma
import random
import resource

from harness import TUNNELSEED, CommandTest, fasta, random_bases, reverse_complement, table

A, B, C = (random_bases(seed, 40) for seed in (1, 2, 3))
SEGMENTS = f"S\t1\t{A}\nS\t2\t{B}\nS\t3\t{C}\n"
GRAPH = (f"H\tVN:Z:1.1\tRS:Z:T2T hg38\nW\ts\t1\tctg\t0\t80\t>1<2\n{SEGMENTS}L\t1\t+\t2\t-\t0M\n"
         "W\thg38\t0\tchr1\t100\t180\t>1>3\nW\tT2T\t0\tchr1\t0\t120\t>1>2>3\nP\tplain\t3-,1+\t*\n")


class Graphs(CommandTest):
    def spell(self, content, *options):
        done = self.call(TUNNELSEED, "index", "-o", "g.tsi", *options, self.write("in", content))
        self.messages = done.stderr.decode()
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

    def test_it_says_which_sample_is_the_reference_and_warns_of_a_less_broken_one(self):
        self.spell(GRAPH)
        self.assertIn("the sample T2T", self.messages)
        self.assertNotIn("--ref-sample", self.messages)
        clipped = GRAPH.replace("T2T hg38", "hg38 absent T2T")
        self.assertIn("chr1:100-180", self.spell(clipped))
        self.assertRegex(self.messages, "warning.*hg38.*--ref-sample T2T")
        self.spell(clipped, "--ref-sample", "hg38")
        self.assertNotIn("warning", self.messages)

    def test_a_reference_path_with_a_range_is_named_as_a_walk_is(self):
        paths = "P\tr#0#c[0-40]\t1+\t*\nP\tr#0#c[100-180]\t2+,3+\t*\nP\tr#d[7]\t3+\t*\nP\tc[5-45]\t2-\t*\n"
        self.assertEqual(list(self.spell(SEGMENTS + paths, "--ref-sample", "r")),
                         ["c", "c:100-180", "d:7-47", "c[5-45]"])
        self.assertIn("SN:c:100-180", self.tunnelseed("align", "g.tsi", self.reads))
        self.assertEqual(next(iter(self.spell(SEGMENTS + paths, "--ref-sample", "c"))), "c:5-45")

    def test_paths_that_are_the_given_reference_are_left_out(self):
        reference = self.write("ref.fa", fasta(chr1=(A + B + C).lower(), plain=A))
        more = "W\thg38\t0\tchr1\t40\t120\t>2>3\nW\tu\t0\tchr2\t0\t120\t>1>2>3\nW\tv\t1\tchr1\t0\t40\t>1\n"
        self.assertEqual(list(self.spell(GRAPH + more, "-r", reference)),
                         ["chr1", "plain", "s#1#ctg", "hg38#0#chr1:100-180", "plain_in", "u#0#chr2", "v#1#chr1"])
        self.assertIn("left out 2 of its paths, starting with T2T#0#chr1", self.messages)

    def test_random_rules_spell_what_their_walks_do(self):
        generator = random.Random(1)
        spelled, lines = {"1": A, "2": B, "3": C}, []

        def random_walk():
            steps = [(generator.choice("><"), generator.choice(list(spelled))) for _ in range(generator.randint(1, 3))]
            return "".join(map("".join, steps)), "".join(
                spelled[name] if arrow == ">" else reverse_complement(spelled[name]) for arrow, name in steps)

        for name in [f"q{number}" for number in range(20)] + ["@1", "@2"]:
            walk, spelled[name] = random_walk()
            lines.append(f"Q\t{name}\t{walk}\n")
        walks = {f"c{number}": random_walk() for number in range(20)}
        lines += [f"Z\ts\t0\t{name}\t0\t{len(bases)}\t{walk}\n" for name, (walk, bases) in walks.items()]
        generator.shuffle(lines)
        self.assertEqual(self.spell("".join(lines) + SEGMENTS, "--ref-sample", "s"),
                         {name: bases for name, (_, bases) in walks.items()})

    def test_rules_that_never_end_are_refused_in_little_memory(self):
        cases = {
            "Q\tq0\t>1>q1\nQ\tq1\t<q0\n": "refers to itself",
            "".join(f"Q\tq{n}\t>q{n + 1}<q{n + 1}\n" for n in range(60)) + "Q\tq60\t>1\n": "expand past",
            "".join(f"Q\tq{n}\t>q{n + 1}\n" for n in range(9000)): "nested past",
            "Q\tq0\t>1\nQ\t1\t>2\n": "both a segment and a rule",
            "Q\tq0\t>1\nQ\tq0\t>2\n": "two rules",
            "Q\tq0\t>q1\n": "'q1', which is missing",
        }
        for rules, words in cases.items():
            self.write("bad.gfa", f"{SEGMENTS}{rules}Z\ts\t0\tc\t*\t*\t>q0\n")
            self.assert_refused(["index", "-o", "x.tsi", "--ref-sample", "s", "bad.gfa"], "bad.gfa", words, timeout=60,
                                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (1 << 27, 1 << 27)))

    def test_a_link_needs_no_overlap_and_an_unknown_line_gets_one_warning(self):
        expected = self.spell(GRAPH)
        more = "L\t1\t+\t2\t+\nL\t2\t+\t3\t+\tRC:i:3\nJ\t1\t+\t3\t+\t*\nO\to\t1+ 2+\nO\tp\t1+\n"
        self.assertEqual(self.spell(GRAPH + more), expected)
        self.assertEqual(self.messages.count("warning"), 1)
        self.assertIn("kind O", self.messages)

    def test_newer_gbz_and_agc_get_the_commands_that_convert_them(self):
        streams = b"\1\2collection-samples\0\0\0file_type_info\0\0\0"
        agc = b"\0\0\1\2\3" * 40 + streams + len(streams).to_bytes(8, "little")
        for content, command in ((b"GBZ \2" + bytes(99), "vg convert -f in |"), (agc, "agc getcol in |")):
            self.write("in", content)
            for arguments in (["in"], ["-r", "in"], ["-r", self.write("ref.fa", fasta(r=A)), "in"]):
                self.assert_refused(["index", "-o", "x.tsi", *arguments], command)
        self.assert_refused(["index", "-o", "x.tsi", "-r", "ref.fa", "-"], "agc getcol",
                            input=b"\1\7\x28\xb5\x2f\xfd" + agc)

    def test_a_wrong_graph_is_refused(self):
        path = "P\tp\t1+,2+\t*\n"
        cases = {
            SEGMENTS: ["no paths"],
            SEGMENTS + "W\ts\t1\tc\t0\t9\t>1>9\n": ["line 4", "'9'", "missing"],
            SEGMENTS + "W\ts\t1\tc\t5\t125\t>1>2": ["line 4", "s#1#c", "80 bases", "cut short"],
            SEGMENTS + "Z\ts\t1\tc\t0\t39\t>1\n": ["line 4", "40 bases"],
            SEGMENTS + "J\t1\t+\t2\t+\t*\nP\tp\t3+,1+;2+\t*\n": ["line 5", "jump", "'1'"],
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
