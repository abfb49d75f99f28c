"""A run that cannot finish says why, leaves nothing that looks complete, and harms nothing."""
import resource
import signal
import subprocess

from harness import TESTDATA, TUNNELSEED, CommandTest, fasta, random_bases


def limited(kind, most):
    return lambda: resource.setrlimit(kind, (most, most))


class Failures(CommandTest):
    def test_a_full_disk(self):
        reads = self.many_reads(2000)
        annotating = [["annotate", "-O", form, "-t", threads] for form in ("sam", "bam", "cram") for threads in "12"]
        for command in (["seed"], *annotating):
            self.assert_refused([*command, "pan.tsi", reads, "-o", "/dev/full"], "/dev/full", "No space left")
        (self.directory / "full.gz").symlink_to("/dev/full")
        for threads in "12":
            self.assert_refused(["seed", "-t", threads, "pan.tsi", reads, "-o", "full.gz"], "No space left")
        with open("/dev/full", "wb") as full:
            self.assert_refused(["seed", "pan.tsi", self.reads], "standard output", "No space left", stdout=full)

    def test_a_failed_write_keeps_the_older_file(self):
        reads = self.many_reads(2000)
        self.write("out", "older")
        for command in (["seed", "pan.tsi", reads], ["annotate", "pan.tsi", reads],
                        ["index", "-r", TESTDATA / "ref.fa"]):
            self.assert_refused([*command, "-o", "out"], "too large", preexec_fn=limited(resource.RLIMIT_FSIZE, 5000))
            self.assertEqual((self.read("out"), self.files()), (b"older", ["many.fq", "out", "pan.tsi"]))

    def test_running_out_of_memory_keeps_the_older_index(self):
        older = self.read("pan.tsi")
        self.assert_refused(["index", "-r", TESTDATA / "ref.fa", "--table-k", "14", "-o", "pan.tsi"], "pan.tsi",
                            "memory", preexec_fn=limited(resource.RLIMIT_AS, 1 << 28))
        self.assertTrue(self.read("pan.tsi") == older)

    def test_a_replaced_file_keeps_its_permissions_and_its_links(self):
        (self.directory / "link").symlink_to("target")
        for command in (["seed", "pan.tsi", self.reads], ["index", "-r", self.reads], ["upgrade", "pan.tsi"]):
            self.tunnelseed(*command, "-o", "link")
            target = self.directory / "target"
            target.chmod(0o640)
            self.tunnelseed(*command, "-o", "link")
            self.assertEqual(((self.directory / "link").is_symlink(), target.stat().st_mode & 0o777), (True, 0o640))
            target.unlink()

    def test_an_index_that_is_cut_while_in_use(self):
        with subprocess.Popen([TUNNELSEED, "seed", "pan.tsi", "-", "-o", "out"], cwd=self.directory,
                              stdin=subprocess.PIPE, stderr=subprocess.PIPE) as process:
            # This is more than a pipe holds, so the index is open by the time it has been written.
            process.stdin.write(self.reads.read_bytes() * 150)
            process.stdin.flush()
            self.write("pan.tsi", b"")
            self.assertIn(b"pan.tsi: the index was cut short", process.communicate()[1])
        self.assertEqual((process.returncode, self.files()), (1, ["pan.tsi"]))

    def test_an_input_is_never_written_over(self):
        reads = self.write("reads.fq", self.reads.read_bytes())
        (self.directory / "link").symlink_to(reads)
        for command in (["seed", "pan.tsi", reads], ["annotate", "pan.tsi", reads], ["index", "-r", reads]):
            self.assert_refused([*command, "-o", "link"], "link")
        self.assertEqual(reads.read_bytes(), self.reads.read_bytes())

    def test_a_broken_input_gives_no_end_marker_in_a_pipe(self):
        broken = self.many_reads(2000).read_bytes() + b"@cut\nACGT\n"
        for form in ("bam", "cram"):
            self.write("out", self.assert_refused(["annotate", "-O", form, "pan.tsi", "-"], input=broken).stdout)
            self.assertNotEqual(subprocess.run(["samtools", "quickcheck", "-u", self.directory / "out"],
                                               capture_output=True).returncode, 0)

    def test_a_closed_pipe_ends_the_run_quietly(self):
        for command in ("seed", "annotate"):
            done = self.call("bash", "-c", f'"$0" {command} -t 2 pan.tsi "$1" | head -1', TUNNELSEED, self.many_reads())
            self.assertEqual((done.stdout.count(b"\n"), done.stderr), (1, b""))

    def test_an_interrupt_leaves_no_file(self):
        genome = fasta(chr=random_bases(1, 300_000)).encode()
        for command in (["seed", "pan.tsi"], ["annotate", "pan.tsi"], ["index", "--tmp-dir", ".", "-r"]):
            with subprocess.Popen([TUNNELSEED, *command, "-", "-o", "out"], cwd=self.directory, stdin=subprocess.PIPE,
                                  preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
                # This is more than a pipe holds, so the command is reading by the time it has been written.
                process.stdin.write(genome)
                process.stdin.flush()
                process.send_signal(signal.SIGINT)
                self.assertEqual(process.wait(), -signal.SIGINT)
            self.assertEqual(self.files(), ["pan.tsi"])
