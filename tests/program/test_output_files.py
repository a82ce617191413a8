"""Outputs on mounts, links, pipes and failing disks, and files of other users."""

import os
import select
import signal
import subprocess
import unittest

from harness import BASIC, DAPAC, FAULTY, Case

OWN_MOUNTS = ["--map-root-user", "--mount", "sh", "-ec"]


class Outputs(Case):
    def test_a_bind_mount_is_written_in_place(self):
        self.write("inside/out", "")
        self.write("host", "")
        mount = "mount --bind host inside/out"
        if self.dapac(*OWN_MOUNTS, mount, program="unshare", status=None).returncode != 0:
            self.skipTest("needs a mount namespace")
        read_only = "mount --bind inside inside; mount -o remount,bind,ro inside; "
        for folder in ("", read_only):
            for option, start in [("--junit", "<?xml"), ("--report", "<!doctype")]:
                self.write("host", "old")
                self.dapac(*OWN_MOUNTS, f'{folder}{mount}; "$0" run {option} inside/out', DAPAC, program="unshare")
                self.assertTrue(self.read("host").lower().startswith(start))
                self.assertEqual(os.listdir(self.dir / "inside"), ["out"])

    def test_a_dangling_link_is_written_through(self):
        for option in ("--junit", "--report", "--trace", "--resume"):
            (self.dir / f"link{option}").symlink_to(f"target{option}")
            self.dapac("run", option, f"link{option}")
            self.assertTrue((self.dir / f"link{option}").is_symlink())
            self.assertGreater((self.dir / f"target{option}").stat().st_size, 100)
        (self.dir / "other").symlink_to("same")
        self.assertIn("would overwrite", self.dapac("run", "--junit", "other", "--report", "same", status=2).stderr)

    @unittest.skipUnless(os.geteuid() == 0, "needs root")
    def test_root_leaves_a_file_its_owner(self):
        os.chown(self.dir / self.write("j.xml", "old"), 1234, 5678)
        self.dapac("run", "--junit", "j.xml")
        status = (self.dir / "j.xml").stat()
        self.assertEqual((status.st_uid, status.st_gid, self.read("j.xml")[:5]), (1234, 5678, "<?xml"))

    def test_a_pipe_without_a_reader_does_not_outlast_a_signal(self):
        os.mkfifo(self.dir / "pipe")
        for option in ("--junit", "--report"):
            with subprocess.Popen(
                [DAPAC, "run", "-v", option, "pipe"], cwd=self.dir, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
            ) as running:
                try:
                    self.assertTrue(select.select([running.stderr], [], [], 60)[0], "the run logged nothing")
                    running.send_signal(signal.SIGTERM)
                    running.communicate(timeout=60)
                finally:
                    # Leaving the `with` waits for the process.
                    running.kill()
            self.assertEqual(running.returncode, 3)

    def test_a_failed_sync_is_an_error_and_leaves_the_old_file(self):
        for bug in ("files-do-not-sync", "folders-do-not-sync"):
            for option in ("--report", "--resume"):
                failed = self.dapac("run", option, bug + option, program=FAULTY, env={"DAPAC_BUG": bug}, status=3)
                self.assertIn("Input/output error", failed.stderr)
        self.dapac(
            "run", "--report", self.write("r", "old"), program=FAULTY, env={"DAPAC_BUG": "files-do-not-sync"}, status=3
        )
        self.assertEqual(self.read("r"), "old")

    def test_a_resume_file_that_cannot_be_locked_gets_a_warning(self):
        unlocked = self.dapac("run", "--resume", "r", program=FAULTY, env={"DAPAC_BUG": "no-locks"})
        self.assertIn("r cannot be locked (No locks available)", unlocked.stderr)

    def test_a_scenario_is_not_taken_for_an_output(self):
        for name in ("my.yaml", "my.txt"):
            self.write(name, BASIC)
            for command in ("run --junit", "run --trace", "run --report", "sweep --csv", "audit -n 3 -k 2 --attack"):
                self.assertIn("looks like a scenario", self.dapac(*command.split(), name, status=2).stderr)
            self.assertEqual(self.read(name), BASIC)

    def test_keys_and_resume_files_are_not_taken_for_outputs(self):
        self.dapac("keys", "k")
        self.dapac("run", "--resume", "r")
        for name in ("k/worker.key", "r"):
            kept = (self.dir / name).read_bytes()
            self.assertIn("would overwrite", self.dapac("run", "--junit", name, status=2).stderr)
            self.assertEqual((self.dir / name).read_bytes(), kept)

    def test_a_message_that_did_not_come_leaves_no_old_one(self):
        self.dapac("run", self.write("s.yaml", BASIC), "--out", "o")
        self.write("o/bob", "mine")
        self.assertIn(
            "is removed", self.dapac("run", "s.yaml", "--out", "o", "--set", "network.loss=1", status=1).stderr
        )
        self.assertEqual(os.listdir(self.dir / "o"), ["bob"])


if __name__ == "__main__":
    unittest.main()
