"""What a release promises to later ones: its ABI and its index files."""
import re

from harness import BUILD, ROOT, TESTDATA, CommandTest


class Promises(CommandTest):
    def test_a_format_1_index_gives_its_recorded_output(self):
        index = TESTDATA / "format-1/pan.tsi"
        self.assertEqual(index.read_bytes()[8:12], b"\1\0\0\0")
        self.assertIn("right", self.tunnelseed("verify", index))
        for options in ([], ["--no-tunnels"]):
            seeds = self.tunnelseed("seed", *options, "--ref", "--genomes", "--reseed", "-p", "9", index, self.reads)
            self.assertEqual(seeds, (TESTDATA / "format-1/seeds.tsv").read_text())

    def test_the_library_exports_the_headers_functions_and_nothing_else(self):
        symbols = self.output("nm", "-D", "--defined-only", BUILD / "libtunnelseed.so")
        exported = {line.split()[2].split("@")[0] for line in symbols.splitlines()}
        header = (ROOT / "plugin/include/tunnelseed.h").read_text()
        self.assertEqual(exported, set(re.findall(r"^TSEED_API .*?(tseed_\w+)\(", header, re.MULTILINE)))

    def test_the_library_has_its_soname_and_no_htslib(self):
        dynamic = self.output("readelf", "-d", BUILD / "libtunnelseed.so")
        self.assertIn("[libtunnelseed.so.1]", dynamic)
        self.assertNotIn("libhts", dynamic)

    def check_abi(self, old, new, status):
        header = (ROOT / "plugin/include/tunnelseed.h").read_text()
        self.assertIn(old, header)
        self.call(ROOT / "scripts/check-abi", self.write("tunnelseed.h", header.replace(old, new, 1)), status=status)

    def test_the_abi_is_compatible_with_its_baseline(self):
        self.call(ROOT / "scripts/check-abi")

    def test_the_abi_check_allows_growth(self):
        self.check_abi("} tseed_results;", "uint64_t more; } tseed_results;", 0)
        self.check_abi("TSEED_API void tseed_index_close", "TSEED_API void tseed_more(void);\n"
                       "TSEED_API void tseed_index_close", 0)

    def test_the_abi_check_refuses_breaks(self):
        self.check_abi("} tseed_seed;", "uint64_t more; } tseed_seed;", 1)
        self.check_abi("uint64_t read_count;", "uint64_t more; uint64_t read_count;", 1)
        self.check_abi("uint64_t max_loci;", "uint32_t max_loci;", 1)
        self.check_abi("uint32_t step,", "", 1)
        self.check_abi("TSEED_SEARCH_LOCI = 2", "TSEED_SEARCH_LOCI = 16", 1)
        self.check_abi("tseed_index_close", "tseed_index_free", 1)
