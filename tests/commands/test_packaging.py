"""The installed product, and the ways that another project can use it."""
import os
import sys

from harness import BUILD, ROOT, TESTDATA, CommandTest

EXAMPLES = ROOT / "plugin/examples"
HOST = """cmake_minimum_required(VERSION 3.21)
project(host C)
{}
find_package(Threads REQUIRED)
add_executable(seed_loop "{}")
target_link_libraries(seed_loop PRIVATE tunnelseed::{} Threads::Threads)
"""


class Packaging(CommandTest):
    def assert_example_runs(self, *program, env=None):
        reads = self.reads.read_text().splitlines()[1::4]
        self.assertEqual(sorted(self.output(*program, "pan.tsi", *reads, env=env).splitlines()), [
            "0\t0\t60\tchr1:+:10", "1\t0\t60\tchr1:+:100", "2\t0\t25\tchr1:-:715", "2\t26\t60\tchr1:-:680",
            "3\t0\t60\tchr1:+:380"])

    def build_host(self, lines, target, *options):
        self.write("CMakeLists.txt", HOST.format(lines, EXAMPLES / "seed_loop.c", target))
        self.call("cmake", "-S", ".", "-B", "host", *options)
        self.call("cmake", "--build", "host", "-j", os.cpu_count(), "--target", "seed_loop")
        self.assert_example_runs("host/seed_loop")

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
        flags = self.output("pkg-config", "--cflags", "--libs", "tunnelseed", env=paths).split()
        self.call("cc", "-std=c99", EXAMPLES / "seed_loop.c", *flags, "-pthread", "-o", "seed_loop")
        self.assert_example_runs("./seed_loop", env=paths)
        for target in ("tunnelseed", "static"):
            self.build_host("find_package(tunnelseed 1 REQUIRED)", target, f"-DCMAKE_PREFIX_PATH={prefix}")

    def test_the_debian_package_names_its_dependencies_and_runs(self):
        self.call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.directory)
        [package] = self.directory.glob("*.deb")
        for library in ("libhts3", "libsdsl3", "libdivsufsort3"):
            self.assertIn(library, self.output("dpkg-deb", "-f", package, "Depends"))
        self.call("dpkg-deb", "-x", package, "root")
        self.call("root/usr/bin/tunnelseed", "index", "-r", TESTDATA / "ref.fa", "-o", "new.tsi", TESTDATA / "pan.fa")
        self.assertTrue(self.read("new.tsi") == self.read("pan.tsi"))

    def test_fetch_content_needs_no_htslib_and_builds_no_tests(self):
        # A repository of the files as they are now, whether or not they are committed.
        self.call("cp", "-r", *(ROOT / name for name in ("CMakeLists.txt", "cmake", "core", "plugin")), ".")
        self.call("git", "init", "-q", "-b", "main")
        self.call("git", "add", ".")
        self.call("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-qm", "Copy")
        self.build_host(f"include(FetchContent)\nFetchContent_Declare(tunnelseed GIT_REPOSITORY file://{self.directory}"
                        " GIT_TAG main)\nFetchContent_MakeAvailable(tunnelseed)", "tunnelseed",
                        "-DCMAKE_BUILD_TYPE=None")
        self.assertNotIn(b"HTS_LIBRARY", self.read("host/CMakeCache.txt"))
