"""What a release promises to later ones: its ABI and its index files."""
import json
import re
import shutil

from harness import BUILD, ROOT, TESTDATA, CommandTest, fastq, table

INCLUDE = ROOT / "plugin/include"


def lasting(chains):
    """Scores and MAPQs may be corrected. The columns, the tags and these plain reads' places must stay."""
    return [(row[:11], [tag[:5] for tag in row[12:]]) for row in chains]


def functions_of(header):
    return set(re.findall(r"^TSEED_API .*?(tseed_\w+)\(", (INCLUDE / header).read_text(), re.MULTILINE))


class Promises(CommandTest):
    def test_an_index_of_each_released_format_gives_its_recorded_output(self):
        released = {version: TESTDATA / f"format-{version}/pan.tsi" for version in (1, 2, 3)}
        noted = TESTDATA / "format-3/noted.tsi"
        for version, index in (*released.items(), (3, noted)):
            self.assertEqual(index.read_bytes()[8:12], bytes([version, 0, 0, 0]))
            self.tunnelseed("upgrade", index, "-o", f"from-{version}.tsi")
            self.assertTrue(self.read(f"from-{version}.tsi") == self.read("pan.tsi"))
        recorded = table((TESTDATA / "format-2/chains.paf").read_text())
        for index in (*released.values(), noted, "pan.tsi"):
            self.assertIn("right", self.tunnelseed("verify", index))
            for options in ([], ["--no-tunnels"]):
                seeds = self.tunnelseed("seed", *options, "--ref", "--genomes", "--reseed", "-p", "9", index,
                                        self.reads)
                self.assertEqual(seeds, (TESTDATA / "format-1/seeds.tsv").read_text())
                self.assertEqual(lasting(table(self.tunnelseed("chain", *options, index, self.reads))),
                                 lasting(recorded))
            self.assertEqual(self.extracted(index), self.extracted("pan.tsi"))

    def test_the_released_notes_and_panel_are_used(self):
        shutil.copytree(TESTDATA / "format-3", self.directory, dirs_exist_ok=True)
        self.tunnelseed("extract", "noted.tsi", "A#1#chr1", "-o", "donor.fa")
        donor = "".join(self.read("donor.fa").decode().splitlines()[1:])
        self.write("donor.fq", fastq((f"r{at}", donor[at:at + 150]) for at in range(0, len(donor) - 150, 5)))
        records = {}
        for name in ("pan", "noted"):
            out = self.tunnelseed("align", "--stats", f"{name}.json", f"{name}.tsi", "donor.fq")
            records[name] = [row[:6] for row in table(out) if not row[0].startswith("@")]
            self.assertEqual(json.loads(self.read(f"{name}.json"))["direct"] > 0, name == "noted")
        self.assertEqual(records["noted"], records["pan"])
        made = (self.directory / "noted.tsi.panel").stat()
        self.tunnelseed("impute", "--ploidy", "1", "--stats", "imputed.json", "noted.tsi", "donor.fq")
        self.assertEqual(json.loads(self.read("imputed.json"))["closest"][0]["genome"], "A#1")
        self.assertEqual((self.directory / "noted.tsi.panel").stat().st_ino, made.st_ino)

    def test_a_program_compiled_against_each_released_header_runs(self):
        read = self.reads.read_text().splitlines()[1]
        for header in (ROOT / "tests/abi/released").iterdir():
            self.write("tunnelseed.h", header.read_bytes())
            self.call("cc", "-I.", ROOT / "plugin/examples/seed_loop.c", f"-L{BUILD}", "-ltunnelseed", "-pthread")
            self.assertEqual(
                self.output("./a.out", TESTDATA / "format-1/pan.tsi", read, env={"LD_LIBRARY_PATH": str(BUILD)}),
                "0\t0\t60\tchr1:+:10\n")

    def test_the_libraries_export_the_headers_functions_and_nothing_else(self):
        declared = functions_of("tunnelseed.h")
        searching = {name for name in declared if not name.startswith("tseed_build")}
        for library, expected in (("libtunnelseed.so", declared), ("libtunnelseed-search.so", searching),
                                  ("libtunnelseed-align.so", functions_of("tunnelseed_align.h")),
                                  ("libtunnelseed-impute.so", functions_of("tunnelseed_impute.h"))):
            symbols = self.output("nm", "-D", "--defined-only", BUILD / library)
            self.assertEqual({line.split()[2].split("@")[0] for line in symbols.splitlines()}, expected)

    def test_the_library_has_its_soname_and_no_htslib(self):
        dynamic = self.output("readelf", "-d", BUILD / "libtunnelseed.so")
        self.assertIn("[libtunnelseed.so.1]", dynamic)
        self.assertNotIn("libhts", dynamic)

    def test_includes_may_run_only_one_way(self):
        for folder in ("core/search", "plugin/src", "adapters"):
            (self.directory / folder).mkdir(parents=True)
        for included, status in (("core/index/index.hpp", 0), ("core/indexing/builder.hpp", 1)):
            self.write("core/search/new.cpp", f'#include "{included}"\n')
            self.call(ROOT / "scripts/check-layers", self.directory, status=status)

    def check_abi(self, old, new, status):
        headers = {path.name: path.read_text() for path in INCLUDE.iterdir()}
        self.assertIn(old, "".join(headers.values()))
        for name, text in headers.items():
            self.write(name, text.replace(old, new, 1))
        self.call(ROOT / "scripts/check-abi", self.directory, status=status)

    def test_the_abi_is_compatible_with_its_baseline(self):
        self.call(ROOT / "scripts/check-abi")

    def test_the_abi_check_allows_growth(self):
        self.check_abi("} tseed_results;", "uint64_t more; } tseed_results;", 0)
        self.check_abi("} tseed_align_options;", "uint64_t more; } tseed_align_options;", 0)
        self.check_abi("TSEED_API void tseed_index_close", "TSEED_API void tseed_more(void);\n"
                       "TSEED_API void tseed_index_close", 0)

    def test_the_abi_check_refuses_breaks(self):
        self.check_abi("} tseed_seed;", "uint64_t more; } tseed_seed;", 1)
        self.check_abi("uint64_t read_count;", "uint64_t more; uint64_t read_count;", 1)
        self.check_abi("uint64_t max_loci;", "uint32_t max_loci;", 1)
        self.check_abi("uint32_t step,", "", 1)
        self.check_abi("TSEED_SEARCH_LOCI = 2", "TSEED_SEARCH_LOCI = 16", 1)
        self.check_abi("tseed_index_close", "tseed_index_free", 1)
        self.check_abi("} tseed_record;", "uint64_t more; } tseed_record;", 1)
        self.check_abi("TSEED_ALIGN_EQX = 16", "TSEED_ALIGN_EQX = 64", 1)
        self.check_abi("void tseed_aligner_destroy", "void tseed_aligner_free", 1)
        self.check_abi("} tseed_variant;", "uint64_t more; } tseed_variant;", 1)
