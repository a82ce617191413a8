"""The program notices servers whose bytes are not what the audit takes them to be."""

import os
import re
import unittest

import yaml
from harness import FAULTY, SCENARIOS, Case, sampled

IN_EVERY_ROW = ["no-pads", "no-masks", "one-pad", "one-mask", "fixed-key", "last-byte-bare"]
IN_LONG_ROWS = [
    "pads-on-first-block",
    "masks-on-first-block",
    "pads-repeat",
    "masks-repeat",
    "pads-skip-second-block",
    "first-block-again",
]
WRONG_ROW = r"server \w+ answered row \d+ unlike the audit's equation, at offset (\d+)"


class PlantedBugs(Case):
    def faulty(self, bug, *arguments, status=1):
        return self.dapac(*arguments, status=status, program=FAULTY, env={**os.environ, "DAPAC_BUG": bug}).stdout

    def run_with(self, bug, size, *arguments, **options):
        return self.faulty(
            bug,
            "run",
            "--set",
            "scheme=hardened",
            "--set",
            "steps={retrieve: alice}",
            "--set",
            f"message_size={size}",
            *arguments,
            **options,
        )

    def test_without_a_bug_the_same_program_passes(self):
        self.assertIn("nothing leaked", self.run_with("", 100_001, status=0))
        self.faulty("", "audit", "-n", 3, "-k", 2, status=0)

    def test_a_run_names_the_server_row_and_offset(self):
        for bug in sampled(IN_EVERY_ROW + IN_LONG_ROWS, 6):
            with self.subTest(bug):
                shown = self.run_with(bug, 100_001, "--report", "r.html")
                self.assertEqual(int(re.search(WRONG_ROW, shown)[1]) >= 16384, bug in [*IN_LONG_ROWS, "last-byte-bare"])
                self.assertNotIn("nothing leaked", shown)
                self.assertIn("Not established", self.read("r.html"))

    def test_a_sample_notices_in_crowds_repeats_and_long_rows(self):
        for bug in sampled(IN_EVERY_ROW, 6):
            for steps in ("{crowd: 300}", "{retrieve: alice, repeat: 1000}"):
                with self.subTest(bug, steps=steps):
                    self.assertRegex(self.run_with(bug, 96, "--set", f"steps={steps}"), WRONG_ROW)
        for bug in sampled(IN_EVERY_ROW + IN_LONG_ROWS, 6):
            with self.subTest(bug):
                self.assertRegex(self.run_with(bug, 2_000_001, "--transport", "tcp"), WRONG_ROW)

    def test_an_audit_and_a_sweep_notice(self):
        for bug in sampled(IN_EVERY_ROW + IN_LONG_ROWS, 6):
            for command in ("audit", "sweep"):
                with self.subTest(bug, command=command):
                    self.assertRegex(self.faulty(bug, command, "-n", 3, "-k", 2, "--scheme", "hardened"), WRONG_ROW)

    def test_a_sweeps_page_claims_secrecy_only_with_its_conditions(self):
        sweep = ("sweep", "-n", 3, "-k", 2, "--scheme", "sealed", "--report", "r.html")
        self.faulty("", *sweep, status=0)
        self.assertIn("foreign message, if AES and HMAC hold", self.read("r.html"))
        self.faulty("no-pads", *sweep)
        self.assertIn("Not established", self.read("r.html"))
        self.assertNotIn("Held", self.read("r.html"))

    def test_no_example_passes_under_a_fixed_key(self):
        self.assertIn(f"0 passed, {len(SCENARIOS)} failed", self.faulty("fixed-key", "run", *SCENARIOS))


class Coverage(Case):
    def test_every_row_for_the_examples_named_users_is_checked(self):
        for path in SCENARIOS:
            run = self.result("run", path, "--trace", "t")
            answered = []
            for event in self.events("t"):
                if event["event"] == "step":
                    answered.append(0)
                elif event["event"] == "answer":
                    answered[-1] += event["row_count"]
            for written, step, rows in zip(yaml.safe_load(path.read_text())["steps"], run["steps"], answered):
                with self.subTest(path.stem):
                    self.assertEqual(step["checked_rows"] == rows, "crowd" not in written)

    def test_a_sample_is_small_and_has_every_server(self):
        def checked(steps):
            return self.result("run", "--set", f"steps={steps}")["steps"][0]["checked_rows"]

        self.assertGreaterEqual(checked("{crowd: 1}"), 3)
        self.assertAlmostEqual(checked("{crowd: 3200}"), 3200 * 12 / 64, delta=60)
        self.assertAlmostEqual(checked("{retrieve: alice, repeat: 3200}"), 3200 * 12 / 64, delta=60)


if __name__ == "__main__":
    unittest.main()
