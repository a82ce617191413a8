"""What a release wrote is still what every later build gives. The copies are never regenerated."""

import json
import shutil
import unittest

from harness import ROOT, Case, sampled

RELEASES = sorted(path.parent for path in (ROOT / "tests/program/stored").glob("*/cases.jsonl"))
# Counts by name: one more entry would be another result, and not one more key.
CLOSED = {"outcomes", "rejections", "refusals", "drops", "type"}
# No stored trace has these.
LATER_EVENTS = {"notice"}
# Releases left out an assumption that the proof needs.
CORRECTED = {
    "No user can forge a credential, or read another's frames.": (
        "No user can forge a credential, find two queries with one tag, or read another's frames."
    )
}


def differences(stored, found, path=()):
    """Where `found` lacks a stored key or has another value. Only an audit's `privacy` may grow."""
    key = path[-1] if path else None
    if isinstance(stored, dict) and isinstance(found, dict) and key not in CLOSED:
        pairs = [(name, value, found.get(name, "missing")) for name, value in stored.items()]
    elif (
        isinstance(stored, list)
        and isinstance(found, list)
        and (len(found) == len(stored) or (key == "privacy" and len(found) > len(stored)))
    ):
        pairs = list(zip(range(len(stored)), stored, found))
    else:
        stored = CORRECTED.get(stored, stored) if isinstance(stored, str) else stored
        return [] if stored == found else [f"{path}: stored {stored!r}, found {found!r}"]
    return [line for name, old, new in pairs for line in differences(old, new, (*path, name))]


class Stored(Case):
    def test_every_stored_key_has_its_stored_value(self):
        self.assertNotEqual(RELEASES, [])
        for release in RELEASES:
            cases = [json.loads(line) for line in (release / "cases.jsonl").read_text().splitlines()]
            audits = [case for case in cases if case["command"].startswith("audit")]
            for case in [case for case in cases if case not in audits] + sampled(audits, 20):
                words = case["command"].split()
                with self.subTest(release=release.name, command=case["command"]):
                    shutil.copytree(release, self.dir, dirs_exist_ok=True)
                    done = self.dapac(*words, "--json", status=case["status"])
                    self.assertEqual(differences(case["output"], list(map(json.loads, done.stdout.splitlines()))), [])
                    if "--resume" in words and release.name != "release-0.2.0":
                        self.assertIn("held {0} of {0} runs".format(len(case["output"])), done.stderr)
                    if "--trace" in words:
                        name = words[words.index("--trace") + 1]
                        stored = [json.loads(event) for event in (release / name).read_text().splitlines()]
                        found = [event for event in self.events(name) if event["event"] not in LATER_EVENTS]
                        self.assertEqual(differences(stored, found), [])

    def test_every_stored_trace_gives_its_whole_report(self):
        for trace in (path for release in RELEASES for path in release.glob("*.jsonl") if path.stem != "cases"):
            with self.subTest(trace.name):
                summary = self.result("trace", trace, "--report", "r.html", "--perfetto", "p.json")
                self.assertEqual(summary["events"], len(trace.read_text().splitlines()))
                self.assertIn("Table II" if summary["scheme"] != "striped" else "<svg", self.read("r.html"))

    def test_every_stored_certificate_holds(self):
        certificates = sorted((ROOT / "tests/program/stored").glob("*/*.certificate.json"))
        self.assertNotEqual(certificates, [])
        for path in certificates:
            self.assertIn("The certificate holds", self.dapac(path, program=ROOT / "scripts/dapac-verify").stdout)

    def test_a_sweeps_csv_keeps_its_columns_in_their_places(self):
        self.dapac("sweep", "-n", 3, "-k", 2, "--scheme", "paper,gated,optimal,sealed", "--csv", "now.csv")
        for stored in (ROOT / "tests/program/stored").glob("*/sweep.csv"):
            for old, new in zip(stored.read_text().splitlines(), self.read("now.csv").splitlines(), strict=True):
                self.assertEqual(new[: len(old)], old)

    def test_a_changed_or_lost_value_is_noticed_and_a_new_key_is_not(self):
        stored = {"steps": [{"rate": "1/4", "outcomes": {"retrieved": 1}}]}
        step = stored["steps"][0]
        self.assertEqual(differences(stored, {"steps": [{**step, "new": 1}], "more": 2}), [])
        for steps in (
            [],
            [step, step],
            [{"rate": "1/4"}],
            [{**step, "rate": "1/5"}],
            [{**step, "outcomes": {"retrieved": 1, "rejected": 1}}],
        ):
            self.assertEqual(len(differences(stored, {"steps": steps})), 1)


if __name__ == "__main__":
    unittest.main()
