"""The half of the audit that attacks real servers with random histories."""

import json
import os
import unittest

import yaml
from harness import FAULTY, ROOT, SANITIZED, Case, sampled

SAFE = {
    "gated-3": "--scheme gated-3",
    "central-gated": "--scheme central-gated",
    "hardened": "--scheme hardened -n 3 -k 2",
    "gated-4": "--scheme gated -n 4 -k 2",
    "paper-2": "-n 2 -k 2",
    "witnessed": "--scheme witnessed -n 4 -k 2",
    "optimal": "--scheme optimal -n 3 -k 2",
    "optimal-3": "--scheme optimal -k 2,2,3",
    "sealed": "--scheme sealed -n 3 -k 2",
    "striped": "--scheme striped -n 3 -k 2",
    "striped-2": "--scheme striped -n 4 -k 2 --collusion 2",
    "three-locked": "--scheme " + str(ROOT / "tests/program/schemes/three-locked.yaml"),
}
REPLICATED = {"replicas": "--scheme gated-3 --replicas 2", "sealed-replicas": "--scheme sealed -n 3 -k 2 --replicas 2"}
LARGE = {
    **{f"{scheme}-k10": f"--scheme {scheme} -n 3 -k 10" for scheme in ("gated", "hardened", "optimal", "sealed")},
    "wide": "--scheme hardened -k 300,2,400",
    "long": "--scheme hardened -k 5000,2,2",
    "hardened-16": "--scheme hardened -n 5 -k 16",
}
OUTSIDE_THE_PROOF = ["reused-masks", "unbound-pads", "no-revocation", "split-retrievals"]


class Search(Case):
    histories = None

    def faulty(self, bug, *arguments, status=1):
        return self.dapac("audit", *arguments, status=status, program=FAULTY, env={**os.environ, "DAPAC_BUG": bug})

    def test_without_a_bug_large_histories_meet_every_refusal(self):
        for scheme in sampled([*LARGE.values(), "--scheme witnessed -k 9,17,2,5", "--scheme central-gated -k 20"], 4):
            with self.subTest(scheme):
                found = self.result("audit", *scheme.split(), "--histories", 1200, "--strict")
                self.assertEqual((found["search"]["histories"], len(found["search"]["refusals"])), (1200, 7))
                self.assertIn(found["search"]["full_size_histories"], range(100, 301))

    def test_without_a_bug_it_meets_every_refusal_and_claims_no_proof(self):
        for scheme in SAFE.values():
            with self.subTest(scheme):
                found = json.loads(
                    self.faulty("", *scheme.split(), "--histories", 2000, "--strict", "--json", status=0).stdout
                )
                self.assertEqual((found["search"]["histories"], len(found["search"]["refusals"])), (2000, 7))
                self.assertGreater(found["search"]["answered_rows"], 2000)
        self.assertIn(
            "Nothing leaked in 7 histories, which is evidence and not a proof.",
            self.dapac("audit", "--scheme", "gated-3", "--histories", 7).stdout,
        )

    def test_a_leak_that_the_proof_rules_out_fails_and_its_file_shows_the_bug(self):
        shown = self.faulty("no-value-check", "--scheme", "gated-3", "--attack", "a.yaml", "--report", "r.html").stdout
        self.assertIn("though the proof says that none can", shown)
        self.assertRegex(shown, r"Attack: mallory .*\n  1\. Send")
        self.assertIn("The attack", self.read("r.html"))
        self.dapac("run", "a.yaml", program=FAULTY, env={**os.environ, "DAPAC_BUG": "no-value-check"})
        self.assertIn("foreign-policy", self.dapac("run", "a.yaml", status=1).stdout)

    def test_an_attack_that_needs_a_crash_has_it_in_its_file(self):
        shown = self.faulty("crash-forgets-queries", "--scheme", "gated-3", "--attack", "a.yaml").stdout
        self.assertIn("crash and restart", shown)
        self.dapac("run", "a.yaml", program=FAULTY, env={**os.environ, "DAPAC_BUG": "crash-forgets-queries"})
        self.dapac("run", "a.yaml", status=1)

    def test_each_flaw_outside_the_proof_gets_an_attack_that_replays(self):
        more = ["--scheme naive -n 3 -k 3", "--scheme gated -n 5 -k 3 --collusion 2", "--scheme gated -k 9,2,5"]
        for scheme in sampled([*SAFE.values(), *more], 5):
            for flaw in OUTSIDE_THE_PROOF:
                if flaw == "reused-masks" and (scheme == SAFE["paper-2"] or "naive" in scheme):
                    continue
                with self.subTest(scheme, flaw=flaw):
                    found = self.result(
                        "audit", *scheme.split(), "--flaw", flaw, "--attack", "a.yaml", "--report", "r.html"
                    )
                    self.assertEqual(found["verdict"]["secrecy"], "attack")
                    self.assertIn("leaked to users, as expected", self.dapac("run", "a.yaml", "--strict").stdout)
                    self.dapac("run", "a.yaml", "--strict", "--seeds", "2..4", "--set", "message_size=1000")
                    self.assertNotIn("leaked, as", self.dapac("run", "a.yaml", "--set", "flaws=", status=1).stdout)

    def test_no_step_row_or_coefficient_of_an_attack_can_go(self):
        def smaller(steps):
            for at, step in enumerate(steps):
                yield steps[:at] + steps[at + 1 :]
                for server, rows in step.get("queries", {}).items():
                    for place, row in enumerate(rows):
                        bits = row.get("coefficients", "")
                        for other in [
                            [],
                            *(
                                [{**row, "coefficients": f"{bits[:one]}0{bits[one + 1:]}"}]
                                for one, bit in enumerate(bits)
                                if bit == "1"
                            ),
                        ]:
                            queries = {**step["queries"], server: rows[:place] + other + rows[place + 1 :]}
                            yield [*steps[:at], {**step, "queries": queries}, *steps[at + 1 :]]

        for seed, flaw in enumerate(OUTSIDE_THE_PROOF):
            self.dapac(
                "audit", "--scheme", "hardened", "-n", 3, "-k", 3, "--flaw", flaw, "--seed", seed, "--attack", "a.yaml"
            )
            attack = yaml.safe_load(self.read("a.yaml"))
            steps = [{key: value for key, value in step.items() if key != "expect"} for step in attack["steps"]]
            self.assertIn(
                "leaked, and no",
                self.dapac("run", self.write("s.json", json.dumps({**attack, "steps": steps})), status=1).stdout,
            )
            for cut in smaller(steps):
                shown = self.dapac("run", self.write("s.json", json.dumps({**attack, "steps": cut})), status=None)
                self.assertNotEqual(shown.returncode, 1, cut)

    def test_the_seed_decides_the_result_and_the_jobs_do_not(self):
        for flaws in ([], ["--flaw", "split-retrievals"]):

            def found(seed, jobs):
                return self.result(
                    "audit",
                    "--scheme",
                    "gated",
                    "-n",
                    4,
                    "-k",
                    2,
                    *flaws,
                    "--histories",
                    2600,
                    "--seed",
                    seed,
                    "--jobs",
                    jobs,
                )

            self.assertEqual(found(5, 1), found(5, 3))
            self.assertNotEqual(found(5, 1)["search"], found(6, 1)["search"])

    @unittest.skipIf(SANITIZED, "takes minutes under the sanitizers")
    def test_it_says_where_a_large_system_got_less(self):
        for arguments, words in [
            ("-k 2,9,50 --histories 9", "at most 3 values"),
            ("-n 9 -k 2", "fewer than usual"),
            ("-n 18 -k 2", "All had the audited size"),
        ]:
            self.assertIn(words, " ".join(self.dapac("audit", "--scheme", "gated", *arguments.split()).stdout.split()))

    def test_with_no_history_a_flaw_outside_the_proof_stays_undecided(self):
        found = self.result("audit", "--scheme", "gated-3", "--flaw", "unbound-pads", "--histories", 0)
        self.assertEqual((found["verdict"]["secrecy"], found["search"]["histories"]), ("undecided", 0))
        for option in ("--histories -1", "--histories many", "--jobs 0", "--seed x"):
            self.dapac("audit", "--scheme", "gated-3", *option.split(), status=2)


if __name__ == "__main__":
    unittest.main()
