"""The installed product, and the ways that another project can use it."""
import os
import sys

from harness import BUILD, ROOT, TESTDATA, CommandTest, reverse_complement

EXAMPLES = ROOT / "plugin/examples"
HOST = """cmake_minimum_required(VERSION 3.21)
project(host C)
{}
find_package(Threads REQUIRED)
add_executable(example "{}")
target_link_libraries(example PRIVATE tunnelseed::{} Threads::Threads)
"""


class Packaging(CommandTest):
    def assert_example_runs(self, *program, env=None):
        reads = self.reads.read_text().splitlines()[1::4]
        self.assertEqual(sorted(self.output(*program, "pan.tsi", *reads, env=env).splitlines()), [
            "0\t0\t60\tchr1:+:10", "1\t0\t60\tchr1:+:100", "2\t0\t25\tchr1:-:715", "2\t26\t60\tchr1:-:680",
            "3\t0\t60\tchr1:+:380"])

    def assert_align_loop_runs(self, program, env=None):
        reference = self.extracted("pan.tsi")["chr1"]
        self.assertEqual(self.output(program, "pan.tsi", reference[10:70], reverse_complement(reference[300:360]),
                                     env=env), "chr1\t11\t60M\tflags 99\tMAPQ 60\nchr1\t301\t60M\tflags 147\tMAPQ 60\n")

    def build_host(self, lines, target, *options, example="seed_loop"):
        self.write("CMakeLists.txt", HOST.format(lines, EXAMPLES / f"{example}.c", target))
        self.call("cmake", "-S", ".", "-B", "host", *options)
        self.call("cmake", "--build", "host", "--target", "example", "-j", os.cpu_count())
        (self.assert_example_runs if example == "seed_loop" else self.assert_align_loop_runs)("host/example")

    def test_the_examples(self):
        self.assert_example_runs(BUILD / "seed_loop")
        self.assert_example_runs(sys.executable, EXAMPLES / "seed_loop.py", env={"LD_LIBRARY_PATH": str(BUILD)})

    def test_an_installation_works_wherever_it_is_moved(self):
        self.call("cmake", "--install", BUILD, "--prefix", self.directory / "first")
        prefix = (self.directory / "first").rename(self.directory / "moved")
        self.assertEqual(self.output(prefix / "bin/tunnelseed", "seed", "pan.tsi", self.reads),
                         self.tunnelseed("seed", "pan.tsi", self.reads))
        self.assertTrue((prefix / "share/man/man1/tunnelseed.1").exists())
        [description] = prefix.rglob("tunnelseed.pc")
        paths = {"PKG_CONFIG_PATH": str(description.parent), "LD_LIBRARY_PATH": str(description.parents[1])}
        for library in ("tunnelseed", "tunnelseed-search"):
            for linking in ([], ["--static"]):
                flags = self.output("pkg-config", *linking, "--cflags", "--libs", library, env=paths).split()
                for example in ("seed_loop", "chain_loop"):
                    self.call("cc", "-std=c99", *linking, EXAMPLES / f"{example}.c", *flags, "-pthread", "-o", example)
                    if library.endswith("search"):
                        self.assertNotIn(b"sdsl", self.read(example) + " ".join(flags).encode())
                self.assert_example_runs("./seed_loop", env=paths)
                self.assertEqual(
                    self.output("./chain_loop", "pan.tsi",
                                *self.reads.read_text().splitlines()[5::12], env=paths),
                    "0\tchr1:+:100\tMAPQ 60\tgap 130-131\n1\t*\n")
        for linking in ([], ["--static"]):
            flags = self.output("pkg-config", *linking, "--cflags", "--libs", "tunnelseed-align", env=paths).split()
            self.call("cc", "-std=c99", *linking, EXAMPLES / "align_loop.c", *flags, "-o", "align_loop")
            self.assert_align_loop_runs("./align_loop", env=paths)
        for binary in (*description.parents[1].glob("libtunnelseed-*"), self.directory / "align_loop"):
            self.assertNotRegex(binary.read_bytes(), b"sdsl|bwa_|ksw_extend2")
        flags = self.output("pkg-config", "--static", "--cflags", "--libs", "tunnelseed", env=paths).split()
        self.call("cc", "-static", ROOT / "tests/abi/abi_test.c", *flags, "-o", "abi_test")
        self.call("./abi_test", "built.tsi")
        for target in ("tunnelseed", "static", "search", "search_static"):
            self.build_host("find_package(tunnelseed 1 REQUIRED)", target, f"-DCMAKE_PREFIX_PATH={prefix}")
        for target in ("align", "align_static"):
            self.build_host("find_package(tunnelseed 1 REQUIRED)", target, example="align_loop")

    def test_the_debian_package_names_its_dependencies_and_runs(self):
        self.call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.directory)
        [package] = self.directory.glob("*.deb")
        for library in ("libhts3", "libsdsl3", "libarchive13"):
            self.assertIn(library, self.output("dpkg-deb", "-f", package, "Depends"))
        self.call("dpkg-deb", "-x", package, "root")
        self.call("root/usr/bin/tunnelseed", "index", "-r", TESTDATA / "ref.fa", "-o", "new.tsi", TESTDATA / "pan.fa")
        self.assertTrue(self.read("new.tsi") == self.read("pan.tsi"))
        for command in ("seed", "chain"):
            self.assertEqual(self.output("root/usr/bin/tunnelseed", command, "new.tsi", self.reads),
                             self.tunnelseed(command, "pan.tsi", self.reads))
        self.assertIn("variant\t0\tchr1\t101\t60\t60M", self.output("root/usr/bin/tunnelseed-bwa", "new.tsi",
                                                                    self.reads))
        for name, words in (("LICENSE", b"MIT"), ("licenses/GPL-3.txt", b"GNU GENERAL PUBLIC LICENSE")):
            self.assertIn(words, self.read(f"root/usr/share/doc/tunnelseed/{name}"))

    def test_fetch_content_builds_the_search_library_with_only_xxhash(self):
        # A repository of the files as they are now, whether or not they are committed.
        self.call("cp", "-r", *(ROOT / name for name in ("CMakeLists.txt", "cmake", "core", "plugin")), ".")
        self.call("git", "init", "-q", "-b", "main")
        self.call("git", "add", ".")
        self.call("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-qm", "Copy")
        # CMake looks for packages only here, and the compiler trips over any use of the machine's own sdsl-lite.
        for folder in ("machine/usr/include", "traps/sdsl"):
            (self.directory / folder).mkdir(parents=True)
        self.call("cp", "/usr/include/xxhash.h", "machine/usr/include")
        self.write("traps/sdsl/int_vector.hpp", "#error\n")
        self.build_host(
            f"include(FetchContent)\nFetchContent_Declare(tunnelseed GIT_REPOSITORY file://{self.directory}"
            " GIT_TAG main)\nFetchContent_MakeAvailable(tunnelseed)", "search", "-DCMAKE_BUILD_TYPE=None",
            "-DCMAKE_UNITY_BUILD=ON",
            f"-DCMAKE_FIND_ROOT_PATH={self.directory}/machine", f"-DCMAKE_CXX_FLAGS=-I{self.directory}/traps",
            *(f"-DCMAKE_FIND_ROOT_PATH_MODE_{kind}=ONLY" for kind in ("INCLUDE", "LIBRARY")))
        self.assertIn(b"SDSL_INCLUDE_DIR-NOTFOUND", self.read("host/CMakeCache.txt"))
        self.assertNotIn(b"HTS_LIBRARY", self.read("host/CMakeCache.txt"))
