"""A CRAM that is written can be read back, and no header sends the program to a server."""
import hashlib
import http.server
import os
import random
import threading

from harness import TUNNELSEED, CommandTest, fasta, random_bases, reverse_complement, table

BASES = random_bases(1, 3000)
MD5 = hashlib.md5(BASES.encode()).hexdigest()


def record(place, cigar="50M", bases=None):
    return f"r{place}\t0\tc\t{place}\t60\t{cigar}\t*\t0\t0\t{bases or BASES[place - 1:place + 49]}\t*\n"


class Cram(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("ref.fa", fasta(c=BASES))
        self.store = {"REF_PATH": f"{self.directory}/%2s-%s", "REF_CACHE": ""}

    def round_trip(self, header, records, *options, reading=()):
        self.tunnelseed("annotate", *options, "pan.tsi", self.write("in.sam", header + records), "-o", "out.cram",
                        env=self.store)
        back = table(self.output("samtools", "view", *reading, "out.cram", env=self.store))
        self.assertTrue([row[:11] for row in back] == table(records))

    def test_the_store_is_used_only_if_it_has_the_sequence(self):
        records = "".join(map(record, random.Random(1).choices(range(1, 2900), k=25000)))
        for header in ("@SQ\tSN:c\tLN:3000\n", f"@SQ\tSN:c\tLN:3000\tM5:{MD5}\n"):
            self.round_trip(header, records, "-t", "2")
        alone = len(self.read("out.cram"))
        self.write(f"{MD5[:2]}-{MD5[2:]}", BASES)
        self.round_trip(header, records, "-t", "2")
        self.assertLess(len(self.read("out.cram")), alone)

    def test_a_wrong_reference_is_refused(self):
        self.write("in.sam", f"@SQ\tSN:c\tLN:3000\tM5:{MD5}\n" + record(5))
        for name, bases in (("other.fa", reverse_complement(BASES)), ("short.fa", BASES[1:])):
            self.assert_refused([
                "annotate", "-T",
                self.write(name, fasta(c=bases)), "pan.tsi", "in.sam", "-o", "out.cram"], name)
            self.assertNotIn("out.cram", self.files())

    def test_positions_that_cram_cannot_hold(self):
        for length, place, options in ((1 << 33, 1 << 31, []), (1 << 33, (1 << 31) - 9, []), (3000, 3500, [
                "-T", "ref.fa"])):
            self.write("in.sam", f"@SQ\tSN:c\tLN:{length}\n" + record(place, bases=BASES[:50]))
            self.assert_refused(["annotate", *options, "pan.tsi", "in.sam", "-o", "out.cram"], f"r{place}",
                                "CRAM cannot hold")
        self.round_trip("@SQ\tSN:c\tLN:3000\n", record(2990, bases=BASES[:50]), "-T", "ref.fa")

    def test_each_version(self):
        for version in ("2.1", "3.0", "3.1"):
            self.round_trip("@SQ\tSN:c\tLN:3000\n", record(5), "-T", "ref.fa", "--cram-version", version)
            self.assertEqual("{}.{}".format(*self.read("out.cram")[4:6]), version)

    def test_nameless_records_are_named_as_by_samtools(self):
        self.write("in.sam", f"@SQ\tSN:c\tLN:3000\nr\t99\tc\t1\t60\t50M\t=\t101\t150\t{BASES[:50]}\t*\n"
                   f"r\t147\tc\t101\t60\t50M\t=\t1\t-150\t{BASES[100:150]}\t*\n")
        self.call("samtools", "view", "-T", "ref.fa", "-O", "cram,lossy_names=1", "-o", "in.cram", "in.sam")
        self.assertEqual(table(self.tunnelseed("annotate", "pan.tsi", "in.cram"))[-1][0], "in.cram:1")

    def test_a_reference_without_an_index_in_a_read_only_folder(self):
        folder = self.directory / "shared"
        folder.mkdir()
        self.write("shared/ref.fa", fasta(c=BASES))
        self.write("in.sam", "@SQ\tSN:c\tLN:3000\n" + record(5))
        folder.chmod(0o555)
        self.addCleanup(folder.chmod, 0o755)
        # Root may write anywhere, unless it gives that right up.
        program = [*(["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []), TUNNELSEED]
        settings = {"TMPDIR": str(self.directory)}
        self.call(*program, "annotate", "-T", "shared/ref.fa", "pan.tsi", "in.sam", "-o", "out.cram", env=settings)
        back = self.output(*program, "annotate", "-T", "shared/ref.fa", "pan.tsi", "out.cram", env=settings)
        self.assertIn(f"M5:{MD5}\tUR:{folder}/ref.fa\n", back)
        self.assertIn(BASES[4:54], back)
        self.assertEqual((os.listdir(folder), self.files()),
                         (["ref.fa"], ["in.sam", "out.cram", "pan.tsi", "ref.fa", "shared"]))

    def test_only_a_server_that_the_user_names_is_asked_for_a_reference(self):
        asked = []

        class Server(http.server.BaseHTTPRequestHandler):
            def do_GET(self):
                self.send_response(200)
                self.end_headers()
                self.wfile.write(BASES.encode())

            def log_message(self, *_):
                asked.append(self.path)

        server = http.server.HTTPServer(("127.0.0.1", 0), Server)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        self.addCleanup(server.server_close)
        self.addCleanup(server.shutdown)
        url = f"http://127.0.0.1:{server.server_port}"
        self.write(f"{MD5[:2]}-{MD5[2:]}", BASES)
        self.write("decoy.fa", fasta(other="ACGT"))
        # The proxy is this server too, so a request for any other would show here and go no further.
        settings = {"REF_PATH": "", "REF_CACHE": "", "XDG_CACHE_HOME": str(self.directory), "http_proxy": url,
                    "https_proxy": url, "no_proxy": ""}
        for tag in (f"{url}/a", f"file:{url}/a", f"decoy.fa##idx##{url}/a", f"{url}/a\tUR:{url}/b"):
            self.write("in.sam", f"@SQ\tSN:c\tLN:3000\tM5:{MD5}\tUR:{tag}\n" + record(5))
            self.call("samtools", "view", "-o", "in.cram", "in.sam", env=self.store)
            self.assert_refused(["annotate", "pan.tsi", "in.cram"], "in.cram", "-T", env=settings)
            self.tunnelseed("annotate", "pan.tsi", "in.sam", "-o", "out.cram", env={
                **settings, "REF_PATH": "absent/%s"})
            self.assertEqual(asked, [], tag)
        self.assertIn(BASES[4:54], self.tunnelseed("annotate", "pan.tsi", "in.cram", env={**settings, "REF_PATH": url}))
        self.assertTrue(asked[0].endswith(MD5))
