"""Swarms on several processes over loopback, and swarms that are resumed."""

import json
import os
import re
import shutil
import signal
import socket
import subprocess
import time
import unittest

from harness import DAPAC, FAULTY, ROOT, SANITIZED, Case

SEEDS = 300 if SANITIZED else 1500
SWARM = ["run", "in/s.yaml", "--seeds", f"1..{SEEDS}", "--json", "--junit", "j.xml"]


def timeless(text):
    text = re.sub(r'time="[0-9.]+"|(?<=runs) in [0-9.]+ \w+', "", text)
    return [line for line in text.splitlines() if not line.startswith("dapac: ")]


class Processes(Case):
    def setUp(self):
        super().setUp()
        self.write("in/data", "some content")
        self.write("in/mine.yaml", self.dapac("schemes", "gated-3").stdout)
        self.write("in/staff.csv", "name,a,b,c\nana,1,2,1\n")
        self.write("in/s.yaml", "attributes: {a: 2, b: 2, c: 2}\nscheme: mine.yaml\nusers: staff.csv\nfiles: {policy: {}, path: data}\n"
                   "network: {loss: 10%, retries: 4}\nsteps: [{retrieve: ana, attack: best}, {crowd: 30}]")
        (self.dir / "elsewhere").mkdir()
        self.dapac("keys", "k")

    def start(self, *arguments, bug=None, folder=".", stdout=subprocess.DEVNULL):
        process = subprocess.Popen([FAULTY if bug else DAPAC, *map(str, arguments)], cwd=self.dir / folder, text=True,
                                   stdout=stdout, stderr=subprocess.PIPE, env={**os.environ, "DAPAC_BUG": bug or ""})
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def coordinator(self, *options, port=0, swarm=SWARM):
        with open(self.dir / "out", "w") as out:
            process = self.start(*swarm, "--listen", f"127.0.0.1:{port}", "--keys", "k", *options, stdout=out)
        self.said = ""
        while not (found := re.search(r"listening on (\S+)", self.said)):
            self.said += (line := process.stderr.readline())
            self.assertNotEqual(line, "", self.said)
        self.address = found[1]
        return process

    def worker(self, keys="k", **options):
        return self.start("worker", self.address, "--keys", f"../{keys}", "--jobs", 1, folder="elsewhere", **options)

    def await_results(self):
        size = (self.dir / "out").stat().st_size
        deadline = time.monotonic() + 120
        while (self.dir / "out").stat().st_size == size:
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.002)

    def check_same_as_local(self, coordinator):
        said = self.said + coordinator.stderr.read()
        found = (coordinator.wait(), self.read("out"), timeless(said), timeless(self.read("j.xml")))
        local = self.dapac(*SWARM, status=None)
        self.assertIn("failed", local.stderr)
        self.assertTrue(found == (local.returncode, local.stdout, timeless(local.stderr), timeless(self.read("j.xml"))), said)
        return said


class Workers(Processes):
    def test_a_released_key_folder_still_works(self):
        shutil.copytree(ROOT / "tests/cli/stored/release-0.2.0/keys", self.dir / "k", dirs_exist_ok=True)
        for key in (self.dir / "k").glob("*.key"):
            key.chmod(0o600)
        coordinator = self.coordinator("--jobs", 0)
        self.assertEqual(self.worker().wait(), 0)
        self.check_same_as_local(coordinator)

    def test_an_early_and_a_late_worker_share_the_runs(self):
        with socket.socket() as spare:
            spare.bind(("127.0.0.1", 0))
            port = spare.getsockname()[1]
        self.address = f"127.0.0.1:{port}"
        early = self.worker()
        self.assertIn("waiting for a coordinator", early.stderr.readline())
        coordinator = self.coordinator("--jobs", 0, port=port)
        self.await_results()
        early.send_signal(signal.SIGSTOP)
        late = self.worker()
        self.assertIn("working for", late.stderr.readline())
        early.send_signal(signal.SIGCONT)
        self.check_same_as_local(coordinator)
        self.assertEqual((early.wait(), late.wait()), (0, 0))
        self.assertEqual(sum(int(re.search(r"after ([\d,]+) run", one.stderr.read())[1].replace(",", "")) for one in (early, late)), SEEDS)

    def test_the_runs_of_a_killed_and_of_a_frozen_worker_go_to_another(self):
        coordinator = self.coordinator("--jobs", 0)
        killed = self.worker()
        self.await_results()
        killed.kill()
        self.said += coordinator.stderr.readline()
        frozen = self.worker()
        self.await_results()
        frozen.send_signal(signal.SIGSTOP)
        self.worker()
        self.assertEqual(self.check_same_as_local(coordinator).count("a worker is gone"), 2)
        frozen.send_signal(signal.SIGCONT)
        self.assertEqual(frozen.wait(), 3)

    def test_a_local_job_takes_over_from_the_last_worker(self):
        coordinator = self.coordinator("--jobs", 1)
        self.worker(bug="seed-13-kills")
        self.check_same_as_local(coordinator)

    def test_strangers_and_other_versions_are_refused_and_the_swarm_goes_on(self):
        coordinator = self.coordinator("--jobs", 0)
        self.dapac("keys", "other")
        # This one trusts the coordinator, so that only the coordinator can refuse it.
        self.dapac("keys", "trusting")
        self.write("trusting/authority.pem", self.read("trusting/authority.pem") + self.read("k/authority.pem"))
        for worker, words in [(self.worker("other"), "not from one `dapac keys`"), (self.worker("trusting"), "not from one `dapac keys`"),
                              (self.worker(bug="other-version"), "and this is 0.0.0")]:
            self.assertIn(words, worker.stderr.read())
            self.assertEqual(worker.wait(), 2)
        with socket.create_connection(("127.0.0.1", int(self.address.split(":")[1]))) as plain:
            plain.sendall(b"no TLS at all\n")
            self.assertEqual(self.read("out"), "")
            self.worker()
            self.assertIn("it runs dapac 0.0.0", self.check_same_as_local(coordinator))

    def test_a_stranger_does_not_cut_off_a_worker_at_work(self):
        coordinator = self.coordinator("--jobs", 0)
        worker = self.worker()
        self.await_results()
        with socket.create_connection(("127.0.0.1", int(self.address.split(":")[1]))) as plain:
            plain.sendall(b"no TLS at all\n")
            self.assertEqual(worker.wait(), 0)
        self.check_same_as_local(coordinator)

    def test_a_run_that_kills_its_workers_is_reported(self):
        coordinator = self.coordinator("--jobs", 0, swarm=["run", "--seeds", "1..40", "--json"])
        self.assertEqual([self.worker(bug="seed-13-kills").wait() for _ in range(4)], [9, 9, 9, 0])
        self.assertEqual(coordinator.wait(), 1)
        runs = [json.loads(line) for line in self.read("out").splitlines()]
        self.assertEqual([(run["seed"], run["passed"]) for run in runs], [(seed, seed != 13) for seed in range(1, 41)])
        self.assertIn("3 workers died", runs[12]["failures"][0])

    def test_a_single_run_gets_its_whole_account(self):
        coordinator = self.coordinator("--jobs", 0, swarm=["run", "--example", "hospital"])
        self.assertEqual((self.worker().wait(), coordinator.wait()), (0, 0))
        self.assertEqual(self.read("out"), self.dapac("run", "--example", "hospital").stdout)

    def test_progress_shows_workers_speed_and_time_left(self):
        _, terminal = self.start_on_terminal("run", "--seeds", "1..100000000", "--listen", "127.0.0.1:0", "--keys", "k", "--jobs", "1")
        self.assertRegex(self.read_terminal(terminal, until=" left"), r"0 workers, [0-9.]+/s, .* left")

    def test_a_worker_shows_progress(self):
        self.coordinator("--jobs", 0, swarm=["run", "--seeds", "1..100000000"])
        _, terminal = self.start_on_terminal("worker", self.address, "--keys", "k", "--jobs", "1")
        self.assertRegex(self.read_terminal(terminal, until="runs done"), r":\d\d [0-9,]+ runs done")

    def test_keys_are_private_never_overwritten_and_checked(self):
        self.assertEqual({path.stat().st_mode & 0o777 for path in (self.dir / "k").glob("*.key")}, {0o600})
        key = self.read("k/worker.key")
        self.assertIn("never overwritten", self.dapac("keys", "k", status=2).stderr)
        self.assertEqual(self.read("k/worker.key"), key)
        self.assertIn("no anonymous mode", self.dapac("run", "--listen", "127.0.0.1:0", status=2).stderr)
        for n, (spoil, words) in enumerate([
            (lambda folder: (folder / "coordinator.key").unlink(), "cannot be read"),
            (lambda folder: (folder / "coordinator.key").write_text(key), "is not the key of"),
            (lambda folder: (folder / "coordinator.key").chmod(0o644), "chmod 600"),
            (lambda folder: (folder / "coordinator.pem").write_text("x"), "is not a certificate"),
            (lambda folder: (folder / "authority.pem").write_text(self.read("k/authority.pem")), "is not valid under"),
        ]):
            self.dapac("keys", n)
            spoil(self.dir / str(n))
            self.assertIn(words, self.dapac("run", "--listen", "127.0.0.1:0", "--keys", n, status=2).stderr)


class Resuming(Processes):
    def test_a_killed_coordinator_is_resumed(self):
        coordinator = self.coordinator("--jobs", 0, "--resume", "r")
        orphan = self.worker()
        self.await_results()
        coordinator.kill()
        self.assertIn("is gone", orphan.stderr.read())
        self.assertEqual(orphan.wait(), 3)
        coordinator = self.coordinator("--jobs", 0, "--resume", "r")
        worker = self.worker()
        held, done = (int(re.search(pattern, text)[1].replace(",", "")) for pattern, text in [
            (r"held ([\d,]+)", self.check_same_as_local(coordinator)), (r"after ([\d,]+)", worker.stderr.read())])
        self.assertEqual(held + done, SEEDS)

    def test_a_file_cut_anywhere_loses_only_its_last_run(self):
        swarm = ["run", "in/s.yaml", "--seeds", "1..5", "--json", "--resume", "r"]
        expected = self.dapac(*swarm[:-2], status=None).stdout
        self.dapac(*swarm, status=None)
        whole = (self.dir / "r").read_bytes()
        for content in [*(whole[:cut] for cut in (0, 10, 75, 90, len(whole) // 2, len(whole) - 1)), whole + bytes(50),
                        whole[:-20] + b"x" + whole[-19:]]:
            self.write("r", content)
            self.assertEqual(self.dapac(*swarm, status=None).stdout, expected)
            again = self.dapac(*swarm, status=None)
            self.assertEqual(again.stdout, expected)
            self.assertIn("held 5 of 5", again.stderr)
        self.write("r", whole[:-1])
        self.assertIn("held 4 of 5", self.dapac(*swarm, status=None).stderr)

    def test_a_file_from_anything_else_is_refused_and_left(self):
        swarm = ["run", "in/s.yaml", "--seed", 1, "--resume", "r"]
        self.dapac(*swarm, status=None)
        kept = (self.dir / "r").read_bytes()
        for more in (["--set", "name=x"], ["--strict"], ["--transport", "tcp"], ["--example", "paper"]):
            self.assertIn("other scenarios", self.dapac(*swarm, *more, status=2).stderr)
        other = self.dapac(*swarm, status=2, program=FAULTY, env={**os.environ, "DAPAC_BUG": "other-version"})
        self.assertIn("another version", other.stderr)
        self.write("in/data", "other content")
        self.assertIn("other scenarios", self.dapac(*swarm, status=2).stderr)
        self.assertEqual((self.dir / "r").read_bytes(), kept)
        self.assertIn("not a file that --resume wrote", self.dapac("run", "--resume", self.write("notes", "mine"), status=2).stderr)
        self.assertEqual(self.read("notes"), "mine")


if __name__ == "__main__":
    unittest.main()
