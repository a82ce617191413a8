"""Runs the built program in a scratch folder, as a user would."""

import json
import os
import pty
import resource
import shlex
import signal
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DAPAC = os.environ.get("DAPAC", str(ROOT / "build" / "dapac"))
FAULTY = Path(DAPAC).parent / "tests/dapac_faulty"
PROGRAMS = ROOT / "scenarios/programs"
SANITIZED = os.environ.get("DAPAC_SANITIZED") == "1"
ALL_SCENARIOS = sorted((ROOT / "scenarios").glob("*.yaml"))
# Tests that run every example many ways need real bytes.
SCENARIOS = [path for path in ALL_SCENARIOS if "payload: virtual" not in path.read_text()]

# A background job ignores Ctrl-C, and the program would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

SYSTEM = """\
attributes:
  degree: [MSc, PhD]
  field: [EE, CS]
  intake: [Spring, Fall]
users:
  alice: [MSc, EE, Spring]
  bob: [PhD, CS, Fall]
"""
PAIR = "attributes: {a: 2, b: 2}\n"
BASIC = SYSTEM + "steps:\n  - retrieve: alice\n"


def limit(which, amount):
    # The sanitizers reserve terabytes of addresses.
    if SANITIZED and which == resource.RLIMIT_AS:
        return None
    return lambda: resource.setrlimit(which, (amount, amount))


def sampled(cases, one_in):
    """Under the sanitizers, only some of a large matrix of cases. The plain build tries them all."""
    return list(cases)[:: one_in if SANITIZED else 1]


class Case(unittest.TestCase):
    maxDiff = None
    # How many histories an audit plays where the test does not say; None for the program's default.
    histories = 100

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.dir = Path(scratch.name)

    def write(self, name, content):
        path = self.dir / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return name

    def example(self, role, *changes, name=None):
        """`--program` for the shipped program, or for a copy in which each old text gives way to a new one."""
        path = PROGRAMS / f"{role}.py"
        if changes:
            text = path.read_text()
            for old, new in zip(changes[::2], changes[1::2]):
                self.assertIn(old, text)
                text = text.replace(old, new)
            path = self.write(f"{role}.py", text)
        return "--program", f"{role}{':' + name if name else ''}=/usr/bin/python3 {shlex.quote(str(path))}"

    def read(self, name):
        return (self.dir / name).read_text(encoding="utf-8")

    def listing(self):
        return sorted(path.name for path in self.dir.iterdir())

    def dapac(self, *arguments, status=0, program=DAPAC, **options):
        options.setdefault("stdout", subprocess.PIPE)
        if arguments[:1] == ("audit",) and "--histories" not in arguments and self.histories is not None:
            arguments = ("audit", "--histories", self.histories, *arguments[1:])
        done = subprocess.run(
            [program, *map(str, arguments)],
            cwd=self.dir,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            timeout=600,
            check=False,
            **options,
        )
        if status is not None:
            self.assertEqual(done.returncode, status, f"{arguments}\n{done.stdout}{done.stderr}")
        return done

    def peak_bytes(self, *arguments):
        """Of a command that passes. One that fails may have stopped before its memory grew."""
        with tempfile.TemporaryFile("w+") as output:
            child = subprocess.Popen([DAPAC, *arguments], cwd=self.dir, stdout=output)
            _, status, used = os.wait4(child.pid, 0)
            child.returncode = os.waitstatus_to_exitcode(status)
            output.seek(0)
            self.assertEqual(child.returncode, 0, output.read(5000))
        return used.ru_maxrss * 1024

    def check_loads_nothing_from_here(self, program):
        for library in ("libc.so.6", "liblpsolve55.so"):
            self.write(library, "junk")
        self.assertRegex(self.dapac("--version", program=program).stdout, r"^dapac \d")

    def results(self, *arguments, **options):
        lines = self.dapac(*arguments, "--json", **options).stdout.splitlines()
        return [json.loads(line) for line in lines]

    def result(self, *arguments, **options):
        (only,) = self.results(*arguments, **options)
        return only

    def events(self, name, kind=None):
        events = [json.loads(line) for line in self.read(name).split("\n")[:-1]]
        return [event for event in events if kind in (None, event["event"])]

    def refused(self, content, words, command=("run", "--trace", "t")):
        """A § marks the place that the message must point at."""
        before = content.split("§")[0]
        line, column = before.count("\n") + 1, len(before.split("\n")[-1]) + 1
        content = content.replace("§", "")
        shown = self.dapac(*command, self.write("s.yaml", content), status=2)
        first, source, caret = shown.stderr.rstrip("\n").split("\n")
        self.assertTrue(first.startswith(f"s.yaml:{line}:{column}: "), shown.stderr)
        self.assertIn(words, first)
        self.assertEqual(source, "  " + content.split("\n")[line - 1].replace("\t", " "))
        self.assertEqual(caret, " " * (column + 1) + "^")
        self.assertEqual((shown.stdout, self.listing()), ("", ["s.yaml"]))

    def start_on_terminal(self, *arguments, **environment):
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        settings = {**os.environ, "TERM": "xterm", "NO_COLOR": "", **environment}
        process = subprocess.Popen([DAPAC, *arguments], cwd=self.dir, stdout=theirs, stderr=theirs, env=settings)
        os.close(theirs)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        return process, ours

    @staticmethod
    def read_terminal(terminal, until=None):
        shown = b""
        while until is None or until.encode() not in shown:
            try:
                shown += os.read(terminal, 65536)
            except OSError:
                break
        return shown.decode(errors="replace")
