"""Inputs that could be taken for something else, and passes that could hide a failure."""

import json
import subprocess, os, re
import unittest

import yaml
from harness import Case

PAIR = "attributes: {a: 2, b: 2}\n"


class Excuses(Case):
    def test_one_expected_failure_that_excuses_another_fails_if_strict(self):
        system = PAIR + "users: {ok: [1, 2], gone: [1, 1]}\n"
        system += "network: {retries: 0, outages: {server: b, kind: crash, at: 0, for: 1h}}\n"
        system += "steps:\n- {revoke: gone, server: a}\n- {retrieve: '*', expect: {%s}}"
        for expected, excused in [
            ("rejections: {a: revoked}", "timed-out"),
            ("silent: [b]", "rejected"),
            ("rejections: {a: revoked}, silent: [b]", None),
            ("rejections: {a: revoked}, outcomes: {rejected: 1, timed-out: 1}", None),
        ]:
            warnings = self.result("run", self.write("s.yaml", system % expected))["warnings"]
            self.assertEqual([f"ended as {excused}" in warning for warning in warnings], [True] if excused else [])
            self.dapac("run", "s.yaml", "--strict", status=1 if excused else 0)

    def test_shrinking_keeps_what_was_to_blame(self):
        network = "{retries: 1, outages: [{server: b, kind: crash, at: 30ms, for: 1s}], servers: {a: {loss: 1%}}}"
        self.write("s.yaml", PAIR + f"users: {{u: [1, 1]}}\nnetwork: {network}\nsteps: [{{retrieve: u, repeat: 3}}]")
        self.dapac("shrink", "s.yaml", "--out", "small.yaml")
        self.assertNotIn("servers", yaml.safe_load(self.read("small.yaml"))["network"])
        self.assertIn("while it was down", self.result("run", "small.yaml", status=1)["failures"][0])


if __name__ == "__main__":
    unittest.main()
