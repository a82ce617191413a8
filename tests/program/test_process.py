"""What the process inherits, and what it leaves when it is killed."""

import os
import signal
import subprocess
import unittest
from pathlib import Path
from xml.etree import ElementTree

from harness import DAPAC, FAULTY, Case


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


if __name__ == "__main__":
    unittest.main()
