"""The default audit notices every bug in tests/support/server_bugs.yaml."""

import json
import os
import re
import signal
import unittest

import yaml
from harness import FAULTY, ROOT, Case, sampled
from test_search import LARGE, REPLICATED, SAFE


def is_caught(done, may_crash):
    """A server that reads out of bounds may die of it before the audit can give its verdict."""
    if may_crash and not done.stdout:
        sanitizers = "ERROR: AddressSanitizer|runtime error: "
        return -done.returncode in (signal.SIGSEGV, signal.SIGBUS, signal.SIGABRT) or bool(
            re.search(sanitizers, done.stderr)
        )
    return done.returncode == 1 and json.loads(done.stdout)["verdict"]["secrecy"] == "failed"


class PlantedBugs(Case):
    histories = None

    def faulty(self, bug, *arguments, status=1):
        return self.dapac("audit", *arguments, status=status, program=FAULTY, env={**os.environ, "DAPAC_BUG": bug})

    def test_the_default_audit_notices_each_bug_in_the_servers(self):
        table = yaml.safe_load((ROOT / "tests/support/server_bugs.yaml").read_text())
        bugs = [bug.split() for places in table.values() for bugs in places.values() for bug in bugs]
        self.assertGreater(len(bugs), 50)
        for name, *needs in sampled(bugs, 24):
            with self.subTest(name):
                systems = SAFE | LARGE | REPLICATED
                scheme = systems[next((need for need in needs if need in systems), "gated-3")]
                # The default plays these same histories, and more.
                histories = 5000 if "rare" in needs else 250
                done = self.faulty(name, *scheme.split(), "--histories", histories, "--json", status=None)
                self.assertTrue(is_caught(done, may_crash="unsafe" in needs), (done.returncode, done.stderr))

    def test_only_a_verdict_or_a_crash_counts_as_a_catch(self):
        for arguments in (["--scheme", "gated-3", "--histories", 250], ["--scheme", "misspelt"]):
            self.assertFalse(is_caught(self.faulty("", *arguments, "--json", status=None), may_crash=True))

    def test_a_coincidence_is_named_without_any_history(self):
        for bug, scheme, pair in sampled(
            [
                ("gates-of-3-bits", "optimal-k10", r"the gate for \{(a.): [12]\}, and the gate for \{\1: (9|10)\}"),
                ("credential-of-3-bits", "gated-k10", r"credential for \{(a.): [12]\}, and .* for \{\1: (9|10)\}"),
                ("pads-of-8-bit-shifts", "optimal-k10", r"pad 1 of the type \{\} in group 1 with shift \d+, and pad 1"),
            ],
            3,
        ):
            found = json.loads(self.faulty(bug, *LARGE[scheme].split(), "--histories", 0, "--json").stdout)
            self.assertEqual(found["verdict"]["secrecy"], "failed")
            self.assertRegex("\n".join(found["failures"]), pair)


if __name__ == "__main__":
    unittest.main()
