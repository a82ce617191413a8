"""Groups with `ask`, lists of shares and factors, and users who decode without a silent server."""

import itertools
import json
import unittest
from fractions import Fraction

from harness import Case, sampled

REED_SOLOMON = """attributes: [a, b, c, d]
field: 4
groups:
  - servers: [a, b, c, d]
    reads: all
    locked_by: [a, b, c, d]
    serve: [w1, w2]
    ask: {a: r1, b: r1 + r2, c: r1 + 2 r2 + e1, d: r1 + 3*r2 + e2}
"""
UNLOCKED = """attributes: [a, b, c]
groups:
  - servers: [a, b, c]
    serve: [w1, w2]
    ask: {a: r1, b: r1 + e1, c: r1 + e2}
"""
HALF_LOCKED = UNLOCKED + "    reads: all\n    locked_by: [a, b]\n"
SPARE = """attributes: [a, b, c, d]
field: 4
public: [c, d]
groups:
  - {servers: [a, c, d], reads: all, locked_by: [a, b], serve: w, ask: {a: r1, c: r1 + e1, d: r1 + 2 e1}}
"""
FACTORS = """attributes: [a, b, c]
field: 8
groups:
  - {servers: [a, b], serve: "3 w + 5 key(c)"}
  - {servers: c, serve: ["2 key(c)"]}
"""
TWO_GROUPS = "attributes: [a, b, c]\npublic: [c]\ngroups: [{servers: [a, b], serve: w}, {servers: [a, b, c], serve: w}]"


class Linear(Case):
    def scenario(self, scheme, rest):
        self.write("scheme.yaml", scheme)
        names = "abcd" if "[a, b, c, d]" in scheme.splitlines()[0] else "abc"
        ones = [1] * len(names)
        users = {"u": ones, "v": [2] + ones[1:], "x": ones[:-1] + [2]}
        return self.write(
            "s.yaml", f"scheme: scheme.yaml\nattributes: {dict.fromkeys(names, 2)}\nusers: {users}\n{rest}"
        )

    def audit(self, scheme, *options):
        return self.result("audit", self.write("scheme.yaml", scheme), "-k", 2, *options)


class Audits(Linear):
    def test_the_values_of_a_separate_model(self):
        for scheme, expected in [
            (REED_SOLOMON, ("1/2", "0", 3, [], "proved")),
            (UNLOCKED, ("1/6", "3", 2, [], "attack")),
            (HALF_LOCKED, ("2/3", "1", 2, [], "attack")),
            (SPARE, ("1/3", "0", 2, [3, 4], "proved")),
        ]:
            found = self.audit(scheme)
            self.assertEqual((found["secrecy"]["honest_leak"], found["failures"]), ("0", []))
            self.assertEqual(
                (
                    found["rate"],
                    found["secrecy"]["cheater_leak"],
                    len(found["smallest_coalition"]),
                    found["spare_servers"],
                    found["verdict"]["secrecy"],
                ),
                expected,
            )

    def test_the_attack_that_is_written_leaks_when_run(self):
        one_lock_less = REED_SOLOMON.replace("by: [a, b, c, d]", "by: [a, b, c]")
        for scheme in sampled((UNLOCKED, HALF_LOCKED, one_lock_less, FACTORS), 3):
            self.dapac("audit", self.write("scheme.yaml", scheme), "--attack", "attack.yaml")
            self.assertGreater(sum(step["leaked_bytes"] for step in self.result("run", "attack.yaml")["steps"]), 0)

    def test_an_ask_with_no_r_leaks_and_is_no_fault_of_the_program(self):
        found = self.audit("attributes: [a, b, c]\ngroups: {servers: [a, b], serve: w, ask: {a: r1, b: e1}}")
        self.assertEqual(
            (found["verdict"]["secrecy"], found["verdict"]["privacy"], found["failures"]), ("attack", "leak", [])
        )
        shown = " ".join(self.dapac("sweep", "--scheme", "scheme.yaml,gated", "-k", 2).stdout.split())
        self.assertIn("Under scheme, a single server learns", shown)

    def test_the_decoding_has_the_users_own_factors(self):
        # In GF(8), 1/3 is 6, and 6 · 5 / 2 is 4.
        self.assertEqual(
            self.audit(FACTORS.replace("key(c)", "key(a, b, c)"))["decoding"],
            [[{"group": 1, "share": 1, "factor": 6}, {"group": 2, "share": 1, "factor": 4}]],
        )

    def test_striped_withstands_just_its_collusion(self):
        for n, t in sampled([(n, t) for n in range(2, 7) for t in range(1, n)], 4):
            with self.subTest(n=n, t=t):
                found = self.result(
                    "audit", "--scheme", "striped", "-n", n, "-k", 2, "--collusion", t, "--histories", 50
                )
                self.assertEqual((Fraction(found["rate"]), found["key_bytes"]), (Fraction(n - t, n), 32 * n))
                self.assertEqual((found["withstands"], found["verdict"]["secrecy"]), (t, "proved"))
                # A printed file does not say what it withstands, so that is worked out.
                printed = self.dapac("schemes", "striped", "-n", n, "--collusion", t).stdout
                self.assertEqual(self.audit(printed, "--histories", 0)["withstands"], t)


class Runs(Linear):
    def test_faults_signatures_changes_and_pools(self):
        self.write("a.txt", "for u")
        for scheme, transport in itertools.product((REED_SOLOMON, SPARE), ("sim", "tcp")):
            scenario = self.scenario(
                scheme,
                """files: {policy: {a: 1}, path: a.txt}
integrity: signed
network: {loss: 10%, duplicate: 10%, outages: {server: b, kind: crash, at: 5ms, for: 20ms}}
steps:
- retrieve: '*'
- {retrieve: v, attack: pool, with: x, target: [2, 1, 1, 2], expect: {leaked_bytes: 0}}
- {retrieve: v, attack: best, repeat: 3, expect: {leaked_bytes: 0}}
- {change: v, to: {a: 1}}
- retrieve: v
- {revoke: u, server: b}
- {retrieve: u, attack: best, expect: {leaked_bytes: 0}}
- crowd: 20
""",
            )
            traced = ["--trace", "t", "--trace-level", "full", "--report", "r.html"]
            self.dapac("run", scenario, "--transport", transport, "--out", "o", *traced)
            self.assertEqual(self.read("o/v"), "for u")
            self.dapac("trace", "t", "--report", "again.html")
            self.assertEqual(self.read("r.html"), self.read("again.html"))

    def test_the_best_cheater_steals_what_the_audit_says(self):
        for scheme, stolen in ((UNLOCKED, "1/2"), (HALF_LOCKED, "1")):
            self.assertEqual(self.audit(scheme)["secrecy"]["one_retrieval"], stolen)
            step = f"steps: {{retrieve: u, attack: best, target: [1, 1, 2], expect: {{stolen: {stolen}}}}}"
            self.dapac("run", self.scenario(scheme, step))

    def test_each_flaw_of_the_pads_is_reckoned_with(self):
        for flaw in ("no-pads", "reused-pads", "no-type-check"):
            scenario = self.scenario(UNLOCKED, f"flaws: [{flaw}]\nsteps: {{retrieve: u}}")
            found = self.result("audit", scenario)
            # Alone, a server gives every message that has its verified value.
            self.assertEqual((found["secrecy"]["cheater_leak"], found["failures"]), ("6", []))

    def test_a_server_takes_one_row_for_each_part_of_a_type(self):
        def refusal(*parts):
            rows = [{"type": {}, "coefficients": "0" * 64, "part": part} for part in parts]
            scenario = self.scenario(REED_SOLOMON, f"steps: {{retrieve: u, queries: {json.dumps({'a': rows})}}}")
            return self.result("run", scenario)["steps"][0]["rejections"].get("a")

        self.assertEqual([refusal(1, 2), refusal(2, 2), refusal(3)], [None, "duplicate-type", "malformed"])

    def test_two_servers_learn_nothing_and_three_do(self):
        observers = "{two: {watches: [c, d], expect: none-found}, three: {watches: [a, c, d], expect: leak}}"
        self.dapac(
            "run", self.scenario(REED_SOLOMON, f"message_size: 4\nsteps: {{crowd: 1500}}\nobservers: {observers}")
        )

    def test_a_lie_is_noticed(self):
        rest = "integrity: signed\nliars: {c: {}}\nsteps: {retrieve: u, expect: {outcome: detected}}"
        self.dapac("run", self.scenario(REED_SOLOMON, rest), "--strict")


class SilentServers(Linear):
    def step(self, scheme, silent, steps="{retrieve: u}"):
        outages = [{"server": server, "kind": "crash", "at": 0, "for": "1h"} for server in silent]
        scenario = self.scenario(scheme, f"network: {{retries: 2, outages: {outages}}}\nsteps: {steps}")
        return self.result("run", scenario, status=None)["steps"][-1]

    def test_a_user_decodes_where_the_other_answers_are_enough(self):
        for scheme, silent, outcome in [
            (TWO_GROUPS, "c", "retrieved"),
            (TWO_GROUPS, "a", "timed-out"),
            (SPARE, "c", "retrieved"),
            (SPARE, "d", "retrieved"),
            (SPARE, "cd", "timed-out"),
            (SPARE, "b", "timed-out"),
            (REED_SOLOMON, "d", "timed-out"),
        ]:
            step = self.step(scheme, silent)
            self.assertEqual((step["outcome"], step["silent"]), (outcome, list(silent)))
            self.assertEqual(step["retries"], 2 * len(silent))

    def test_a_refusal_still_rejects(self):
        self.assertEqual(self.step(SPARE, "c", "[{revoke: u, server: d}, {retrieve: u}]")["outcome"], "rejected")

    def test_secrecy_is_tested_on_the_answers_that_were_enough(self):
        self.step(SPARE, "c", "{retrieve: u, expect: {leaked_bytes: 0}}")
        shown = self.dapac("run", "s.yaml", "--strict", "--trace", "t").stdout
        self.assertIn("nothing leaked about other messages in the answers that came", shown)
        for text in (shown, self.dapac("trace", "t").stdout):
            self.assertIn("PASS  nothing leaked", text)
        # The silent server may be the one that an attack is aimed at.
        for silent, steps in [("cd", "{retrieve: u}"), ("c", "{retrieve: u, attack: replay, server: c}")]:
            self.step(SPARE, silent, steps)
            shown = self.dapac("run", "s.yaml", "--trace", "t", status=int(silent == "cd")).stdout
            self.assertIn("secrecy not tested", shown)
            self.assertIn("secrecy not tested", self.dapac("trace", "t", status=None).stdout)


class Mistakes(Case):
    def test_each_has_its_place_and_reason(self):
        for group, words in [
            ("serve: [w1, w2], ask: §{a: r1, b: r1 + e1}", "server 'c' has no `ask`"),
            ("serve: [w1, w2], ask: {a: r1, b: r1 + e1, c: r1 + §e3}", "there is no e3: the group serves 2 shares"),
            ("serve: w, ask: {a: r1, b: §2 r1, c: r1 + e1}", "the factor 2 is not in the field"),
            ("serve: w, ask: {a: r1, b: §x1, c: r1 + e1}", "neither a random vector"),
            ("serve: §[w1, w2]", "a list of shares needs an `ask`"),
        ]:
            with self.subTest(group):
                self.refused(f"attributes: [a, b, c]\ngroups: [{{servers: [a, b, c], {group}}}]", words, ["check"])
        for scheme, words in [
            ("field: §6\ngroups: {servers: [a, b], serve: w}", "a field has 2, 4, 8"),
            ("field: 4\ngroups: §{servers: [a, b], witness: c, serve: w}", "cannot have an `ask`"),
            ("groups: {servers: a, serve: w, §ask: {a: r1}}", "a lone server takes no coefficients"),
            ("groups: §{servers: [a, b, c], serve: [w1, w2], ask: {a: r1, b: r1 + e1, c: r2 + e2}}", "w2"),
        ]:
            with self.subTest(scheme):
                self.refused("attributes: [a, b, c]\n" + scheme, words, ["check"])

    def test_a_mask_may_still_start_with_a_digit(self):
        scheme = "attributes: [a, b, c]\ngroups: [{servers: [a, b], serve: w + 2key(c)}, {servers: c, serve: 2key(c)}]"
        self.dapac("check", self.write("s.yaml", scheme))


if __name__ == "__main__":
    unittest.main()
