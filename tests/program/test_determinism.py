"""A seed gives the same run under every compiler and with any number of jobs."""

import hashlib
import json
import os
import unittest

from harness import ROOT, Case


class Determinism(Case):
    def test_golden_fingerprints_and_traces(self):
        golden = json.loads((ROOT / "tests/program/golden.json").read_text())
        found = {}
        for name in golden:
            run = self.result(
                "run",
                "--example",
                name,
                "--trace",
                "t",
                "--trace-level",
                "full",
                env={**os.environ, "LC_ALL": "de_DE.UTF-8", "TZ": "Asia/Tokyo"},
            )
            self.assertEqual(run, self.result("run", "--example", name))
            digest = hashlib.sha256((self.dir / "t").read_bytes()).hexdigest()[:16]
            found[name] = {"fingerprint": run["fingerprint"], "trace": digest}
        self.assertEqual(found, golden, json.dumps(found, indent=2))

    def test_results_come_in_order_with_any_number_of_jobs(self):
        arguments = ["run", ROOT / "scenarios/faulty-network.yaml", ROOT / "scenarios/steer.yaml", "--seeds", "5..44"]
        runs = self.results(*arguments, "--jobs", 1)
        self.assertEqual(runs, self.results(*arguments, "--jobs", 7))
        self.assertEqual(
            [(run["name"], run["seed"]) for run in runs],
            [(name, seed) for name in ("faulty-network", "steer") for seed in range(5, 45)],
        )
        self.assertEqual(len({run["fingerprint"] for run in runs}), 80)
        self.assertEqual(runs[3] | {"path": None}, self.result("run", "--example", "faulty-network", "--seed", 8))


if __name__ == "__main__":
    unittest.main()
