"""The README's examples, run as they are printed. test_python.py runs the one in Python, from a wheel."""
import os
import re
import shutil

from harness import BUILD, ROOT, TESTDATA, CommandTest


class Readme(CommandTest):
    def test_the_examples_print_what_they_show(self):
        readme = (ROOT / "README.md").read_text()
        shutil.copytree(TESTDATA / "example", self.directory, dirs_exist_ok=True)
        (self.directory / "pan.tsi").unlink()
        self.call("cmake", "--install", BUILD, "--prefix", self.directory / ".local")
        self.write("place.c", re.search(r"(?s)```c\n(.*?)```", readme)[1])
        blocks = re.findall(r"(?s)```console\n(.*?)```", readme)
        self.assertEqual(len(blocks), 4)
        home = {"HOME": str(self.directory), "PATH": f"{self.directory}/.local/bin:{os.environ['PATH']}"}
        for lines in map(str.splitlines, blocks):
            script = "\n".join(line[2:] for line in lines if line.startswith("$ "))
            self.assertEqual([line.split() for line in self.output("bash", "-ec", script, env=home).splitlines()],
                             [line.split() for line in lines if not line.startswith("$ ")], script)

    def test_the_examples_files_are_what_their_script_writes(self):
        shutil.copy(TESTDATA / "example/simulate.py", self.directory)
        self.call("python3", "simulate.py")
        for name in ("ref.fa", "panel.vcf", "reads_1.fq.gz", "reads_2.fq.gz", "hifi.fq.gz"):
            self.assertTrue(self.output("zcat", "-f", name) == self.output("zcat", "-f", TESTDATA / "example" / name))

    def test_every_link_of_the_manual_leads_to_a_file_and_a_heading(self):
        for page in (ROOT / "README.md", *ROOT.glob("docs/*.md")):
            for path, heading in re.findall(r"\]\(([^)#:]*)(?:#([^)]+))?\)", page.read_text()):
                target = page.parent / path if path else page
                self.assertTrue(target.exists(), f"{page.name}: {path}")
                if heading:
                    titles = re.findall(r"(?m)^#+ (.*)", target.read_text())
                    anchors = [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]
                    self.assertIn(heading, anchors, page.name)
