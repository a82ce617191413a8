"""The default audit notices every bug in tests/support/server_bugs.yaml."""

import json
import os
import unittest

import yaml
from harness import FAULTY, ROOT, SANITIZED, Case, sampled
from test_search import LARGE, SAFE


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
                systems = SAFE | LARGE
                scheme = systems[next((need for need in needs if need in systems), "gated-3")]
                # The default plays these same histories, and more.
                fewer = ["--histories", 5000] if SANITIZED or scheme in LARGE.values() else []
                done = self.faulty(name, *scheme.split(), *fewer, "--json", status=None)
                self.assertNotEqual(done.returncode, 0)
                if done.stdout or "unsafe" not in needs:
                    self.assertEqual(json.loads(done.stdout)["verdict"]["secrecy"], "failed")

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
