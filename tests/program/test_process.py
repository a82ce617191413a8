"""What the process inherits, and what it leaves when it is killed."""

import os
import resource
import shutil
import signal
import subprocess
import unittest
from pathlib import Path
from xml.etree import ElementTree

from harness import BASIC, DAPAC, FAULTY, PAIR, SANITIZED, Case


class Process(Case):
    def endless_swarm(self, *more, **options):
        """Returns once it has finished a run."""
        process = subprocess.Popen(
            [DAPAC, "run", "--seeds", "1..1000000000", "--json", *more],
            cwd=self.dir,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            **options,
        )
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        process.stdout.readline()
        return process

    def test_a_killed_swarm_leaves_no_green_junit_file(self):
        self.dapac("run", "--junit", "j.xml")
        process = self.endless_swarm("--junit", "j.xml")
        process.kill()
        process.wait()
        self.assertIn("killed", ElementTree.parse(self.dir / "j.xml").find(".//error").get("message"))

    def test_no_green_junit_file_outlasts_a_kill_while_reading_or_a_bad_tmpdir(self):
        self.dapac("run", "--junit", "j.xml")
        os.mkfifo(self.dir / "slow.yaml")
        with subprocess.Popen([DAPAC, "run", "slow.yaml", "--junit", "j.xml"], cwd=self.dir) as process:
            # Opening returns once dapac has begun to read.
            with open(self.dir / "slow.yaml", "w"):
                process.kill()
        self.assertIn("killed", ElementTree.parse(self.dir / "j.xml").find(".//error").get("message"))
        self.dapac("run", "--junit", "j.xml")
        self.dapac("run", "--junit", "j.xml", status=3, env={**os.environ, "TMPDIR": "absent"})
        self.assertIn("temporary file in absent", ElementTree.parse(self.dir / "j.xml").find(".//error").get("message"))

    def test_scratch_space_is_in_tmpdir(self):
        (self.dir / "scratch").mkdir()
        process = self.endless_swarm("--junit", "j.xml", env={**os.environ, "TMPDIR": str(self.dir / "scratch")})
        self.assertTrue(
            any("/scratch/dapac-" in os.readlink(entry) for entry in Path(f"/proc/{process.pid}/fd").iterdir())
        )

    def test_an_ignored_ctrl_c_stays_ignored(self):
        process = self.endless_swarm(preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_IGN))
        process.send_signal(signal.SIGINT)
        # More runs than a pipe and the jobs could have held when the signal came.
        self.assertNotIn(b"", [process.stdout.readline() for _ in range(3000)])

    def test_a_swarm_runs_in_fips_mode(self):
        swarm = ["run", "--seeds", "1..50", "--jobs", 4]
        self.assertEqual(
            self.results(*swarm, env={**os.environ, "LIBGCRYPT_FORCE_FIPS_MODE": "1"}), self.results(*swarm)
        )

    def test_no_library_is_loaded_from_the_current_folder(self):
        for program in (DAPAC, FAULTY):
            self.check_loads_nothing_from_here(program)

    @unittest.skipIf(SANITIZED, "the sanitizers need threads of their own")
    def test_too_few_threads_give_a_message_and_enough_give_fewer_jobs(self):
        # Root has no such limit, and a user's other processes count against it.
        as_root = os.getuid() == 0
        program = shutil.copy(DAPAC, self.dir)
        self.dir.chmod(0o755)
        for most, status in [(1, 3), (3, 3), (6, 3), (20, 0)] if as_root else [(1, 3)]:
            done = self.dapac(
                "run",
                "--transport",
                "tcp",
                "--seeds",
                "1..50",
                "--jobs",
                8,
                program=program,
                status=status,
                user=61234 if as_root else None,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NPROC, (most, most)),
            )
            self.assertEqual("ulimit -u" in done.stderr, status == 3)


class StreamsAndSignals(Case):
    def shell(self, command, status=0):
        return self.dapac("-o", "pipefail", "-c", command.replace("dapac", DAPAC), program="bash", status=status)

    def errors(self):
        suite = ElementTree.parse(self.dir / "j.xml").find("testsuite")
        errors = [error.get("message") for error in suite.iter("error")]
        self.assertEqual((int(suite.get("tests")), int(suite.get("errors"))), (len(suite), len(errors)))
        return errors

    def test_text_for_a_closed_stream_lands_in_no_file(self):
        self.dapac("run", "--trace", "expected")
        self.assertIn("cannot write to standard output", self.shell("dapac run --trace t >&-", 3).stderr)
        self.assertEqual(self.read("t"), self.read("expected"))
        self.shell("dapac run --trace t --out o <&- 2>&-")
        self.assertEqual(self.read("t"), self.read("expected"))

    def test_a_log_that_the_shell_opened_is_added_to(self):
        for command, mark in [
            ("sweep -n 2 -k 2 --csv /dev/stdout >>", "paper,"),
            ("run --junit /dev/stderr 2>>", "</testsuites>"),
            ("run --trace /dev/fd/3 3>>", '"event":"end"'),
            ("run --report log >>", "</html>"),
        ]:
            self.write("log", "earlier\n")
            self.shell(f"dapac {command} log")
            self.assertTrue(self.read("log").startswith("earlier\n"), command)
            self.assertIn(mark, self.read("log"))

    def test_a_reader_that_leaves_is_an_interruption(self):
        self.shell("dapac run --seeds 1..100000000 --json --junit j.xml | head -1", 3)
        self.assertRegex(self.errors()[0], "^interrupted after [1-9]")
        self.assertEqual(self.listing(), ["j.xml"])

    def test_each_signal_is_an_interruption_even_if_it_comes_twice(self):
        for sent in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            with subprocess.Popen(
                [DAPAC, "run", "--seeds", "1..100000000", "--json", "--junit", "j.xml"],
                cwd=self.dir,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),
            ) as process:
                process.stdout.readline()
                process.send_signal(sent)
                process.send_signal(sent)
                process.stdout.read()
            self.assertEqual((process.returncode, len(self.errors()), self.listing()), (3, 1, ["j.xml"]))
            (self.dir / "j.xml").unlink()

    def test_a_signal_in_mid_write_leaves_no_temporary_file(self):
        self.dapac("run", "--set", "steps={crowd: 500}", "--trace", "t")
        with subprocess.Popen(
            [DAPAC, "trace", "-", "--perfetto", "p.json"], cwd=self.dir, stdin=subprocess.PIPE
        ) as process:
            process.stdin.write((self.dir / "t").read_bytes())
            self.assertEqual(len(self.listing()), 2)
            process.terminate()
            process.wait()
        self.assertEqual(self.listing(), ["t"])

    def test_a_broken_scenario_turns_the_junit_file_red(self):
        self.dapac("run", self.write("s.yaml", BASIC), "--junit", "j.xml", "--out", "o")
        self.write("s.yaml", BASIC + "flaws: [<nope>]")
        self.assertIn("o is as it was", self.dapac("run", "s.yaml", "--junit", "j.xml", "--out", "o", status=2).stderr)
        self.assertIn("unknown flaw '<nope>'", self.errors()[0])
        self.dapac("run", "s.yaml", "--junit", self.write("notes", "mine"), status=2)
        self.assertEqual(self.read("notes"), "mine")

    def test_every_input_may_be_a_pipe_or_standard_input(self):
        self.write("staff.csv", "name,a,b\nann,1,1")
        self.write("data", "Some text.")
        self.write("s.yaml", PAIR + "users: staff.csv\nfiles: {policy: {}, path: data}\nsteps: {retrieve: '*'}")
        self.write("mine.yaml", self.dapac("schemes", "hardened", "-n", 2).stdout)
        self.dapac("run", "s.yaml", "--resume", "r")
        for name, command, words in [
            ("mine.yaml", "audit {} --histories 0", "Proved"),
            ("mine.yaml", "audit --scheme {} --histories 0", "Proved"),
            ("mine.yaml", "sweep {} -k 2", "hardened (file)"),
            ("mine.yaml", "check {}", "a scheme that decodes"),
            ("mine.yaml", "run s.yaml --set scheme={}", "Scheme hardened"),
            ("s.yaml", "run {}", "ann (1, 1)"),
            ("s.yaml", "design {}", "Bound"),
            ("staff.csv", "run s.yaml --set users={}", "ann (1, 1)"),
            ("data", "run s.yaml --set files.path={} --seeds 1..3 --shard 1/1", "3 passed"),
            ("r", "merge {}", "1 passed"),
        ]:
            for form in (
                "cat {name} | dapac {dash}",
                "cat {name} | dapac {device}",
                "dapac {dash} < {name}",
                "dapac {pipe}",
            ):
                paths = {"dash": "-", "device": "/dev/stdin", "pipe": f"<(cat {name})"}
                line = form.format(name=name, **{key: command.format(path) for key, path in paths.items()})
                with self.subTest(line):
                    self.assertIn(words, self.shell(line).stdout)
        self.assertIn("at most 4 MiB", self.shell("yes | dapac run -", status=2).stderr)
        self.assertIn("an input", self.shell("dapac run s.yaml --set users=- --trace staff.csv < staff.csv", 2).stderr)

    def test_a_full_disk_is_named_and_not_called_an_interruption(self):
        self.dapac("run", "--seeds", "1..50", "--resume", "r")
        for command in ("merge r --json", "run --seeds 1..50 --json", "sweep -n 2 -k 2"):
            said = self.shell(f"dapac {command} > /dev/full", status=3).stderr
            self.assertIn("cannot write to standard output: No space left on device", said)


if __name__ == "__main__":
    unittest.main()
