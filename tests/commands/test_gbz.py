"""GBZ graphs give what their GFA gives."""
import gzip
import random

from gbz_writer import gbz
from harness import CommandTest, random_bases


def gfa(segments, walks, reference_samples):
    lines = [f"H\tVN:Z:1.1\tRS:Z:{reference_samples}", *(f"S\t{name}\t{bases}" for name, bases in segments.items())]
    for sample, haplotype, contig, start, steps in walks:
        if sample == "_gbwt_ref":
            lines.append(f"P\t{contig}\t" + ",".join(f"{abs(step)}{'+-'[step < 0]}" for step in steps) + "\t*")
        else:
            end = start + sum(len(segments[abs(step)]) for step in steps)
            walk = "".join(f"{'><'[step < 0]}{abs(step)}" for step in steps)
            lines.append(f"W\t{sample}\t{haplotype}\t{contig}\t{start}\t{end}\t{walk}")
    return "\n".join(lines) + "\n"


def random_graph(seed, node_count, walk_count):
    """Its walks loop and turn round. Many are the same, so runs are long, and with many nodes the starts are many."""
    generator = random.Random(seed)
    first = generator.choice([1, 1000])
    segments = {number: random_bases(number, generator.randint(1, 40))
                for number in generator.sample(range(first, first + 2 * node_count), node_count)}

    def steps():
        return [generator.choice([1, 1, -1]) * number
                for number in generator.choices(list(segments), k=generator.randint(1, 30))]

    usual = steps()
    walks = [("ref", 0, "chr1", 0, steps()), ("_gbwt_ref", 0, "plain", 0, steps())]
    walks += [(f"s{number // 2}", 1 + number % 2, f"c{number}", generator.choice([0, 77]),
               generator.choice([usual, steps()])) for number in range(walk_count)]
    return segments, walks, "ref other"


class Gbz(CommandTest):
    def spell(self, content, *options, **more):
        self.tunnelseed("index", "-o", "x.tsi", *options, self.write("graph", content), **more)
        return self.tunnelseed("extract", "x.tsi"), self.tunnelseed("extract", "--list", "x.tsi")

    def test_random_graphs(self):
        for seed, shape in enumerate([(1, 2), (5, 9), (20, 700), (400, 600)]):
            graph = random_graph(seed, *shape)
            self.assertEqual(self.spell(gbz(*graph)), self.spell(gfa(*graph)), shape)

    def test_compressed_from_a_pipe_and_with_a_choice_of_samples(self):
        graph = random_graph(1, 9, 9)
        options = ["--ref-sample", "s0#1", "--samples", "^s2"]
        expected = self.spell(gfa(*graph), *options)
        self.tunnelseed("index", "-o", "x.tsi", *options, "-", input=gzip.compress(gbz(*graph)))
        self.assertEqual(self.tunnelseed("extract", "x.tsi"), expected[0])

    def test_paths_without_names_are_numbered(self):
        listed = self.spell(gbz(*random_graph(1, 9, 1), has_names=False), "--ref-sample", "0")[1]
        self.assertEqual([line.split()[0] for line in listed.splitlines()], ["0", "1", "2"])

    def test_what_cannot_be_read(self):
        whole = gbz(*random_graph(1, 9, 9))
        for size in (20, len(whole) // 2, len(whole) - 1):
            self.assert_refused(["index", "-o", "x.tsi", self.write("cut.gbz", whole[:size])], "cut.gbz", "cut short")
        for version in (2, 3):
            self.write("new.gbz", whole[:4] + bytes([version]) + whole[5:])
            self.assert_refused(["index", "-o", "x.tsi", "new.gbz"], f"version {version}", "vg convert -f new.gbz |")
        self.write("a.gbz", whole)
        self.assert_refused(["index", "-o", "x.tsi", "-r", "a.gbz"], "without -r")
        self.assert_refused(["seed", "pan.tsi", "a.gbz"], "GBZ graph")
        self.write("large.gbz", gbz({1: "A" * 100000}, [("s", 0, f"c{n}", 0, [1] * 100) for n in range(80)]))
        self.assert_refused(["index", "-o", "x.tsi", "large.gbz"], "5000 times", timeout=20)
