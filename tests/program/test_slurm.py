"""dapac-slurm on a real Slurm, with two nodes on this machine and nothing shared with any other Slurm."""

import getpass
import os
import re
import socket
import subprocess
import time
import unittest
from pathlib import Path

from cluster_harness import free_port, timeless
from harness import DAPAC, ROOT, Case

SCRIPT = ROOT / "scripts/dapac-slurm"
FOLDER = "my 'swarm' 100%"
SETTINGS = """\
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmUser={user}
SlurmdUser={user}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket={home}/munge.socket
StateSaveLocation={home}/state
SlurmctldPidFile={home}/slurmctld.pid
SlurmdPidFile={home}/%n.pid
SlurmdSpoolDir={home}/%n
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SlurmdParameters=config_overrides
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
ReturnToService=2
NodeName=one NodeHostname={host} NodeAddr=127.0.0.1 Port={ports[1]} CPUs=1 RealMemory=1000
NodeName=two NodeHostname={host} NodeAddr=127.0.0.1 Port={ports[2]} CPUs=1 RealMemory=1000
PartitionName=all Nodes=one,two Default=YES State=UP
"""


class OnSlurm(Case):
    def start_slurm(self):
        home = self.dir / "slurm"
        for folder in ("state", "one", "two"):
            (home / folder).mkdir(parents=True)
        self.dir.chmod(0o755)
        ports = [free_port() for _ in range(3)]
        host = socket.gethostname().split(".")[0]
        self.write("slurm/slurm.conf", SETTINGS.format(host=host, ports=ports, user=getpass.getuser(), home=home))
        (self.dir / self.write("slurm/munge.key", os.urandom(128))).chmod(0o600)
        self.environment = {
            "PATH": f"{os.environ['PATH']}:/usr/sbin",
            "SLURM_CONF": home / "slurm.conf",
            "DAPAC": DAPAC,
        }
        places = {"socket": "socket", "key-file": "key", "pid-file": "pid", "seed-file": "seed"}
        self.daemon(
            "munged", "--foreground", "--force", *(f"--{key}={home}/munge.{end}" for key, end in places.items())
        )
        self.wait_until((home / "munge.socket").exists)
        self.daemon("slurmctld", "-D")
        for node in ("one", "two"):
            self.daemon("slurmd", "-D", "-N", node)
        self.wait_until(lambda: self.slurm("sinfo", "--noheader", "--format=%D %t", status=None) == "2 idle\n")
        self.addCleanup(self.wait_until, self.is_idle)
        self.addCleanup(self.slurm, "scancel", "--partition=all")

    def daemon(self, *command):
        with open(self.dir / "slurm/log", "a") as log:
            process = subprocess.Popen(command, env=self.environment, stdout=log, stderr=log)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)

    def slurm(self, program, *arguments, status=0):
        return self.dapac(*arguments, program=program, env=self.environment, status=status).stdout

    def wait_until(self, holds):
        deadline = time.monotonic() + 240
        while not holds():
            self.assertLess(time.monotonic(), deadline, self.read("slurm/log")[-3000:])
            time.sleep(0.05)

    def is_idle(self):
        return self.slurm("squeue", "--noheader") == ""

    def submit(self, *swarm):
        said = self.slurm(SCRIPT, 4, FOLDER, "--mem=500M", "--comment", "two words", "--", *swarm)
        return re.match(r"Job (\d+)", said)[1]

    def outcome(self):
        self.wait_until(self.is_idle)
        return int(self.read(f"{FOLDER}/status")), self.read(f"{FOLDER}/summary.txt")

    def test_a_swarm_that_was_cancelled_is_finished_and_equals_one_machines(self):
        self.start_slurm()
        name = self.write(
            'a "b" $c.yaml', "attributes: {a: 2, b: 2}\nnetwork: {loss: 10%, retries: 4}\nsteps: {crowd: 200}"
        )
        swarm = [name, "--seeds", "1..3000", "--set", "name=it's `mine`", "--json"]

        array = self.submit(*swarm)
        first = self.dir / FOLDER / "shard-1.resume"
        self.wait_until(lambda: first.exists() and first.stat().st_size > 10_000)
        # Nothing may finish the swarm between this look and the cancelling.
        self.slurm("scontrol", "hold", f"{array}_4")
        self.assertEqual(self.slurm("squeue", "--noheader", "--format=%k").split("\n")[0], "two words")
        self.slurm("scancel", array)
        status, summary = self.outcome()
        self.assertEqual(status, 3, summary)
        self.assertRegex(summary, r"Only [1-9][\d,]* of 3,000 runs")

        self.submit(*swarm)
        status, summary = self.outcome()
        local = self.dapac("run", *swarm, "--junit", "j.xml", status=1)
        self.assertEqual((status, timeless(summary)), (1, timeless(local.stderr)))
        self.assertTrue(self.read(f"{FOLDER}/results.jsonl") == local.stdout)
        self.assertTrue(timeless(self.read(f"{FOLDER}/junit.xml")) == timeless(self.read("j.xml")))
        self.assertRegex(self.read(f"{FOLDER}/shard-1.log"), "(?s)'--jobs' '1' '--max-memory' '400MiB'.* held ")
        self.assertEqual(
            set(re.findall(r" NodeList=(one|two)", self.slurm("scontrol", "show", "jobs"))), {"one", "two"}
        )

        # Shards that are killed before they note the new seeds leave complete files of the old ones.
        (self.dir / self.write("killed", f'#!/bin/sh\n[ "$1" = merge ] || kill -9 $$\nexec {DAPAC} "$@"')).chmod(0o755)
        self.environment["DAPAC"] = self.dir / "killed"
        self.submit(name, "--seeds", "1..9000")
        status, summary = self.outcome()
        self.assertEqual(
            (status, "No verdict" in summary, (self.dir / FOLDER / "junit.xml").exists()), (3, True, False)
        )
        self.environment["DAPAC"] = DAPAC

        # The shards refuse a changed scenario, and their old results must not pass for its own.
        self.submit(*swarm, "--set", "network.loss=0")
        status, summary = self.outcome()
        self.assertEqual((status, summary.count("was refused")), (3, 4))

    def test_the_archives_script_runs_the_program_beside_it(self):
        archive = self.dapac(Path(DAPAC).parent, program=ROOT / "scripts/archive").stdout.strip()
        (self.dir / "my tools").mkdir()
        self.dapac("-xf", archive, "--strip-components=1", "-C", "my tools", program="tar")
        self.start_slurm()
        del self.environment["DAPAC"]
        swarm = ["--example", "failover", "--seeds", "1..4", "--json"]
        self.slurm(self.dir / "my tools/bin/dapac-slurm", 2, FOLDER, "--wait", "--", *swarm)
        self.assertEqual(self.read(f"{FOLDER}/results.jsonl"), self.dapac("run", *swarm).stdout)

    def waiting(self, *options):
        """Submits a swarm that stays pending, and gives the script's process and its two jobs."""
        command = [SCRIPT, 2, FOLDER, "--wait", *options, "--", "--example", "paper", "--seeds", "1..4"]
        process = subprocess.Popen(
            list(map(str, command)),
            cwd=self.dir,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process, *re.findall(r"ob (\d+)", process.stdout.readline())

    def test_waiting_gives_only_its_own_verdict(self):
        self.start_slurm()
        # As under bash 4.4, and inside a job that has much more memory.
        self.environment["BASH_ENV"] = self.dir / self.write("old-bash", "unset EPOCHREALTIME")
        self.environment["SLURM_MEM_PER_NODE"] = "64000"
        self.environment["SQUEUE_STATES"] = "suspended"
        swarm = ["--example", "paper", "--seeds", "1..4", "--set", "name=no --max-memory here"]
        self.slurm(SCRIPT, "2%1", FOLDER, "--wait", "--mem-per-cpu=500M", "--", *swarm)
        del self.environment["SQUEUE_STATES"]
        self.assertIn("'--max-memory' '400MiB'", self.read(f"{FOLDER}/shard-1.log"))
        self.assertIn("ArrayTaskThrottle=1", self.slurm("scontrol", "show", "jobs"))
        del self.environment["SLURM_MEM_PER_NODE"]

        verdict = self.outcome()
        for refused in (["5000", FOLDER], [2, FOLDER, "--partition=absent"], [2, FOLDER, "--test-only"]):
            self.slurm(SCRIPT, *refused, "--", *swarm, status=3)
            self.assertEqual(self.outcome(), verdict)

        process, array, merge = self.waiting("--hold")
        self.slurm("scancel", array, merge)
        self.assertEqual(process.wait(timeout=120), 3)
        self.assertIn("no verdict", process.stderr.read())
        self.assertFalse((self.dir / FOLDER / "status").exists())

        process, array, merge = self.waiting("--hold")
        process.terminate()
        self.assertEqual(process.wait(timeout=120), 3)
        again, *_ = self.waiting()
        self.slurm("scontrol", "release", f"{array},{merge}")
        self.assertEqual((again.wait(timeout=120), self.outcome()[0]), (0, 0))

    def test_bad_usage_is_named(self):
        for arguments, words in [
            ("", "needs SHARDS"),
            ("0 f -- s.yaml", "needs SHARDS"),
            ("2 f s.yaml", "-- must stand"),
            ("2 f --array=1-9 -- s.yaml", "sets --array"),
            ("2 f -- s.yaml --resume r", "no --resume"),
            ("2 f -- s.yaml -h", "would run nothing"),
            ("2 f -- --help s.yaml", "would run nothing"),
            ("2 f -- s.yaml -vvvvh", "would run nothing"),
        ]:
            self.assertIn(words, self.dapac(*arguments.split(), program=SCRIPT, status=2).stderr)
        self.assertEqual(self.listing(), [])

    def test_a_job_on_another_cluster_is_looked_for_there(self):
        # Several real clusters would need an accounting database, so these stand in for Slurm.
        for name, text in [("sbatch", 'cat >/dev/null; echo "7;far"'), ("squeue", "echo CLUSTER: far")]:
            (self.dir / self.write(f"bin/{name}", f'#!/bin/sh\necho {name} "$@" >>calls\n{text}')).chmod(0o755)
        environment = {"PATH": f"{self.dir}/bin:{os.environ['PATH']}", "DAPAC": DAPAC}
        self.dapac(2, "f", "--wait", "--clusters=far", "--", "s.yaml", program=SCRIPT, env=environment, status=3)
        self.assertRegex(self.read("calls"), r"afterany:7\nsqueue --clusters=far .* --jobs 7\n$")


if __name__ == "__main__":
    unittest.main()
