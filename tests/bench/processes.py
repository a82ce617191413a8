"""Runs the whole program, and measures its time and memory."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Usage:
    seconds: float
    cpu_seconds: float
    peak_bytes: float
    own_cpu_seconds: float  # Without its children.


@contextmanager
def one_core() -> Iterator[None]:
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(allowed)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)


class Process:
    def __init__(self, *command: str | Path, talks: bool = False) -> None:
        self.command = [str(word) for word in command]
        self.start = time.perf_counter()
        self.child = subprocess.Popen(
            self.command,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE if talks else subprocess.DEVNULL,
            text=True,
        )

    def first_line(self) -> str:
        return str(self.child.stderr.readline()) if self.child.stderr else ""

    def finish(self, expected: int = 0) -> Usage:
        os.waitid(os.P_PID, self.child.pid, os.WEXITED | os.WNOWAIT)
        user_and_system = Path(f"/proc/{self.child.pid}/stat").read_text().rpartition(")")[2].split()[11:13]
        own_cpu_seconds = sum(map(int, user_and_system)) / os.sysconf("SC_CLK_TCK")
        _, status, used = os.wait4(self.child.pid, 0)
        if os.waitstatus_to_exitcode(status) != expected:
            sys.exit(f"this failed: {' '.join(self.command)}")
        seconds = time.perf_counter() - self.start
        return Usage(seconds, used.ru_utime + used.ru_stime, used.ru_maxrss * 1024, own_cpu_seconds)


class Program:
    def __init__(self, path: str, scratch: Path) -> None:
        self.path = path
        self.scratch = scratch
        self.keys = scratch / "keys"
        Process(path, "keys", self.keys).finish()

    def command(self, settings: Sequence[str], options: str) -> list[str]:
        """The paper's example, with small messages and these settings changed."""
        command = [self.path, "run", *options.split()]
        for setting in ("message_size=96", "steps.0.expect=", *settings):
            command += ["--set", setting]
        return command

    def run(self, *settings: str, options: str = "", status: int = 0) -> Usage:
        return Process(*self.command(settings, options)).finish(status)

    def message_bytes(self, *settings: str) -> int:
        """As stored: rounded up to whole chunks."""
        return int(json.loads(subprocess.check_output(self.command(settings, "--json")))["message_bytes"])

    def coordinate(self, *settings: str, options: str) -> Usage:
        """What the coordinator uses while two workers of one job each do the runs."""
        listening = ("--jobs", "0", "--listen", "127.0.0.1:0", "--keys", self.keys)
        coordinator = Process(*self.command(settings, options), *listening, talks=True)
        address = coordinator.first_line().split()[-1]
        joining = (self.path, "worker", address, "--keys", self.keys, "--jobs", "1")
        workers = [Process(*joining) for _ in range(2)]
        usage = coordinator.finish()
        for worker in workers:
            worker.finish()
        return usage

    def search(self, histories: int) -> Usage:
        return Process(self.path, "audit", "--scheme", "gated-3", "--histories", str(histories)).finish()

    def trace_of(self, users: int) -> Path:
        path = self.scratch / f"{users}.jsonl"
        if not path.exists():
            Process(*self.command([f"steps={{crowd: {users}}}"], ""), "--trace", path).finish()
        return path

    def summarise(self, users: int) -> Usage:
        return Process(self.path, "trace", self.trace_of(users)).finish()
