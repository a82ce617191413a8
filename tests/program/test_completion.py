"""Completion in real shells, by pressing Tab."""

import os
import pty
import re
import select
import subprocess
import unittest
from pathlib import Path

from harness import DAPAC, Case

COMPLETED = [
    ("dapac des", "dapac design"),
    ("dapac run --example foreign-p", "dapac run --example foreign-policy"),
    ("dapac run --example=foreign-p", "dapac run --example=foreign-policy"),
    ("dapac sweep --scheme paper,stri", "dapac sweep --scheme paper,striped"),
    ("dapac sweep --scheme=paper,naive,stri", "dapac sweep --scheme=paper,naive,striped"),
    ("dapac audit --flaw no-pads,no-rev", "dapac audit --flaw no-pads,no-revocation"),
    ("dapac run --sha", "dapac run --shard"),
    ("dapac run --transport t", "dapac run --transport tcp"),
    ("dapac run --json min", "dapac run --json mine.yaml"),
    ("dapac audit --flaw no-rev", "dapac audit --flaw no-revocation"),
    ("dapac audit --scheme stri", "dapac audit --scheme striped"),
    ("dapac audit --scheme min", "dapac audit --scheme mine.yaml"),
    ("dapac examples hosp", "dapac examples hospital"),
    ("dapac completion z", "dapac completion zsh"),
    ("dapac keys fol", "dapac keys folder"),
    ("dapac run --seed min", "dapac run --seed min"),
]


class Completion(Case):
    def setUp(self):
        super().setUp()
        self.write("mine.yaml", "")
        self.write("folder/file", "")
        self.environment = {"PATH": f"{Path(DAPAC).parent}:{os.environ['PATH']}", "HOME": self.dir, "TERM": "dumb"}

    def check_on_a_terminal(self, shell, set_up):
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        running = subprocess.Popen(
            ["setsid", "--ctty", *shell], cwd=self.dir, env=self.environment, stdin=theirs, stdout=theirs, stderr=theirs
        )
        os.close(theirs)
        self.addCleanup(running.wait)
        self.addCleanup(running.kill)

        def enter(line):
            os.write(ours, line.encode() + b"\n")
            shown = ""
            while not (found := re.search(r"(?s)<<(.*)>>.*ready%", shown)):
                self.assertTrue(select.select([ours], [], [], 60)[0], shown)
                shown += os.read(ours, 4096).decode()
            return found[1].rstrip("/")

        enter(set_up + "; PS1='read''y%% '; dapac() { printf '<%s>\\n' \"<dapac $*>\"; }; dapac")
        for typed, completed in COMPLETED:
            self.assertEqual(enter(typed + "\t"), completed)

    def test_bash(self):
        self.check_on_a_terminal(["bash", "--norc"], "source <(dapac completion bash)")

    def test_zsh(self):
        self.check_on_a_terminal(["zsh", "-f"], "autoload compinit; compinit -u; source <(dapac completion zsh)")

    def test_zsh_as_installed(self):
        self.write("functions/_dapac", self.dapac("completion", "zsh").stdout)
        self.check_on_a_terminal(["zsh", "-f"], "fpath+=(~/functions); autoload compinit; compinit -u")

    def offered_by_fish(self, typed):
        script = f"dapac completion fish | source; complete -C '{typed}'"
        shown = self.dapac("-c", script, program="fish", env=self.environment)
        self.assertEqual(shown.stderr, "")
        return [line.split("\t")[0].rstrip("/") for line in shown.stdout.splitlines()]

    def test_fish(self):
        for typed, completed in COMPLETED:
            self.assertEqual(self.offered_by_fish(typed)[:1], completed.split()[-1:] if typed != completed else [])

    def test_every_option_in_the_help_is_offered(self):
        for command in re.findall(r"^  ([a-z]+)  ", self.dapac("--help").stdout, re.M):
            listed = re.findall(r"^  (?:-\w,)?(--[a-z-]+)", self.dapac(command, "--help").stdout, re.M)
            self.assertEqual(sorted(self.offered_by_fish(f"dapac {command} --")), sorted(listed))

    def test_an_unknown_shell_or_schema_is_refused(self):
        self.assertIn("bash", self.dapac("completion", "csh", status=2).stderr)
        self.assertIn("scenario or scheme", self.dapac("schema", "trace", status=2).stderr)


if __name__ == "__main__":
    unittest.main()
