"""Starts a coordinator and its workers, and compares what they print with one machine."""

import os
import re
import socket
import subprocess
import time

from harness import DAPAC, FAULTY, SANITIZED, Case

SEEDS = 300 if SANITIZED else 1500
SWARM = ["run", "in/s.yaml", "--seeds", f"1..{SEEDS}", "--json", "--junit", "j.xml"]


def timeless(text):
    text = re.sub(r'time="[0-9.]+"|(?<=runs) in [0-9.]+ \w+', "", text)
    return [line for line in text.splitlines() if not line.startswith("dapac: ")]


def free_port():
    with socket.socket() as spare:
        spare.bind(("127.0.0.1", 0))
        return spare.getsockname()[1]


class Processes(Case):
    def setUp(self):
        super().setUp()
        self.write("in/data", "some content")
        self.write("in/mine.yaml", self.dapac("schemes", "gated-3").stdout)
        self.write("in/staff.csv", "name,a,b,c\nana,1,2,1\n")
        self.write(
            "in/s.yaml",
            "attributes: {a: 2, b: 2, c: 2}\nscheme: mine.yaml\nusers: staff.csv\nfiles: {policy: {}, path: data}\n"
            "network: {loss: 10%, retries: 4}\nsteps: [{retrieve: ana, attack: best}, {crowd: 30}]",
        )
        (self.dir / "elsewhere").mkdir()
        self.dapac("keys", "k")

    def start(self, *arguments, bug=None, folder=".", stdout=subprocess.DEVNULL, under=(), **options):
        process = subprocess.Popen(
            [*under, FAULTY if bug else DAPAC, *map(str, arguments)],
            cwd=self.dir / folder,
            text=True,
            stdout=stdout,
            stderr=subprocess.PIPE,
            env={**os.environ, "DAPAC_BUG": bug or ""},
            **options,
        )
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def coordinator(self, *options, host="127.0.0.1", port=0, swarm=SWARM, **more):
        with open(self.dir / "out", "w") as out:
            process = self.start(*swarm, "--listen", f"{host}:{port}", "--keys", "k", *options, stdout=out, **more)
        self.said = ""
        self.address = self.await_news(process, r"listening on (\S+)")[1]
        return process

    def await_news(self, coordinator, pattern):
        while True:
            self.said += (line := coordinator.stderr.readline())
            self.assertNotEqual(line, "", self.said)
            if found := re.search(pattern, line):
                return found

    def worker(self, keys="k", address=None, **options):
        return self.start(
            "worker", address or self.address, "--keys", f"../{keys}", "--jobs", 1, folder="elsewhere", **options
        )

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
        self.assertTrue(
            found == (local.returncode, local.stdout, timeless(local.stderr), timeless(self.read("j.xml"))), said
        )
        return said
