"""Swarms on several processes over loopback."""

import json
import re
import shutil
import signal
import socket
import unittest

from cluster_harness import SEEDS, Processes, free_port
from harness import ROOT


class Workers(Processes):
    def test_a_released_key_folder_still_works(self):
        shutil.copytree(ROOT / "tests/program/stored/release-0.2.0/keys", self.dir / "k", dirs_exist_ok=True)
        for key in (self.dir / "k").glob("*.key"):
            key.chmod(0o600)
        coordinator = self.coordinator("--jobs", 0)
        self.assertEqual(self.worker().wait(), 0)
        self.check_same_as_local(coordinator)

    def test_an_early_and_a_late_worker_share_the_runs(self):
        port = free_port()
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
        self.assertEqual(
            sum(int(re.search(r"after ([\d,]+) run", one.stderr.read())[1].replace(",", "")) for one in (early, late)),
            SEEDS,
        )

    def test_the_runs_of_a_killed_and_of_a_frozen_worker_go_to_another(self):
        coordinator = self.coordinator("--jobs", 0)
        killed = self.worker()
        self.await_results()
        killed.kill()
        self.await_news(coordinator, r"worker 1 \(127.0.0.1:\d+\) is gone, with .* unfinished: its connection closed")
        self.await_news(coordinator, "no worker is left, so the swarm waits")
        frozen = self.worker()
        self.await_results()
        frozen.send_signal(signal.SIGSTOP)
        self.worker()
        self.assertRegex(
            self.check_same_as_local(coordinator),
            r"(?s)worker 2 \S+ joined, with 1 job.*worker 2 [^\n]* it was silent for 10 s",
        )
        frozen.send_signal(signal.SIGCONT)
        self.assertEqual(frozen.wait(), 3)

    def test_a_local_job_takes_over_from_the_last_worker(self):
        coordinator = self.coordinator("--jobs", 1, swarm=["run", "--seeds", "1..100000000", "--json"])
        worker = self.worker()
        self.await_news(coordinator, "joined")
        self.await_results()
        worker.kill()
        self.assertEqual(worker.wait(), -signal.SIGKILL)
        self.await_news(coordinator, r"is gone, with [1-9][\d,]* runs? unfinished")
        self.await_news(coordinator, "this machine goes on alone")
        # Results come in order, so none would follow while the dead worker's runs were missing.
        awaited = self.read("out").count("\n") + 2000
        while self.read("out").count("\n") < awaited:
            self.await_results()
        coordinator.kill()
        self.assertEqual(
            [json.loads(line)["seed"] for line in self.read("out").splitlines()[:awaited]], list(range(1, awaited + 1))
        )

    def test_strangers_and_other_versions_are_refused_and_the_swarm_goes_on(self):
        coordinator = self.coordinator("--jobs", 0)
        self.dapac("keys", "other")
        # This one trusts the coordinator, so that only the coordinator can refuse it.
        self.dapac("keys", "trusting")
        self.write("trusting/authority.pem", self.read("trusting/authority.pem") + self.read("k/authority.pem"))
        for worker, words in [
            (self.worker("other"), "not from one `dapac keys`"),
            (self.worker("trusting"), "not from one `dapac keys`"),
            (self.worker(bug="other-version"), "and this is 0.0.0"),
        ]:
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

    def test_idle_workers_that_die_together_cost_no_run(self):
        swarm = ["run", "in/s.yaml", "--seed", 13, "--set", "network={}"]
        coordinator = self.coordinator("--jobs", 0, swarm=swarm)
        workers = []
        for _ in range(4):
            workers.append(self.worker(bug="seed-13-hangs"))
            self.await_news(coordinator, "joined")
        # The first holds the run. The others are already past answering when it goes.
        for worker in workers[1:]:
            worker.send_signal(signal.SIGSTOP)
        for worker in workers:
            worker.kill()
            self.await_news(coordinator, "is gone")
        self.assertEqual(re.findall(r"with (\d) runs? unfinished", self.said), ["1", "0", "0", "0"])
        self.assertEqual((self.worker().wait(), coordinator.wait()), (0, 0))

    def test_a_single_run_gets_its_whole_account(self):
        coordinator = self.coordinator("--jobs", 0, swarm=["run", "--example", "hospital"])
        self.assertEqual((self.worker().wait(), coordinator.wait()), (0, 0))
        self.assertEqual(self.read("out"), self.dapac("run", "--example", "hospital").stdout)

    def test_progress_shows_workers_speed_and_time_left(self):
        _, terminal = self.start_on_terminal(
            "run", "--seeds", "1..100000000", "--listen", "127.0.0.1:0", "--keys", "k", "--jobs", "1"
        )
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
        for n, (spoil, words) in enumerate(
            [
                (lambda folder: (folder / "coordinator.key").unlink(), "cannot be read"),
                (lambda folder: (folder / "coordinator.key").write_text(key), "is not the key of"),
                (lambda folder: (folder / "coordinator.key").chmod(0o644), "chmod 600"),
                (lambda folder: (folder / "coordinator.pem").write_text("x"), "is not a certificate"),
                (
                    lambda folder: (folder / "authority.pem").write_text(self.read("k/authority.pem")),
                    "is not valid under",
                ),
            ]
        ):
            self.dapac("keys", n)
            spoil(self.dir / str(n))
            self.assertIn(words, self.dapac("run", "--listen", "127.0.0.1:0", "--keys", n, status=2).stderr)


if __name__ == "__main__":
    unittest.main()
