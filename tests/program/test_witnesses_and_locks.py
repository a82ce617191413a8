"""All that works for other schemes works with `reads: all`, `witness` and `locked_by`."""

import json
import re
import unittest

import yaml
from harness import BASIC, SYSTEM, Case

SCHEMES = ["witnessed", "optimal", "sealed"]
PUBLIC = [
    "{public: intake, groups: {servers: [degree, field], witness: intake, reads: all, serve: w}}",
    "{public: degree, groups: {servers: [degree, field], witness: intake, reads: all, serve: w}}",
    "{public: intake, groups: {servers: [degree, field], reads: all, locked_by: [degree, field], serve: w}}",
    "{groups: {servers: degree, locked_by: [field, intake], serve: w}}",
]
ROW = {"type": {}, "coefficients": "00000000", "shift": 0}


class Runs(Case):
    def test_files_faults_signatures_and_changes(self):
        self.write("a.txt", "for alice")
        for scheme in SCHEMES + PUBLIC:
            self.write(
                "s.yaml",
                SYSTEM
                + f"""scheme: {scheme}
files: {{policy: {{degree: MSc}}, path: a.txt}}
integrity: signed
network: {{loss: 10%, duplicate: 10%, outages: {{server: intake, kind: crash, at: 5ms, for: 20ms}}}}
steps:
- retrieve: '*'
- {{change: bob, to: {{degree: MSc}}}}
- retrieve: bob
- {{revoke: alice, server: intake}}
- {{retrieve: alice, attack: best, expect: {{outcome: rejected, leaked_bytes: 0}}}}
- crowd: 30
""",
            )
            for transport in ("sim", "tcp"):
                with self.subTest(scheme, transport=transport):
                    self.dapac(
                        "run",
                        "s.yaml",
                        "--transport",
                        transport,
                        "--out",
                        "o",
                        "--trace",
                        "t",
                        "--trace-level",
                        "full",
                        "--report",
                        "r.html",
                    )
                    self.assertEqual(self.read("o/bob"), "for alice")
                    self.dapac("trace", "t", "--report", "again.html")
                    self.assertEqual(self.read("r.html"), self.read("again.html"))

    def test_keys_count_in_the_download_and_not_in_the_equations(self):
        step = self.result("run", self.write("s.yaml", BASIC + "scheme: sealed\nmessage_size: 960"))["steps"][0]
        self.assertEqual((step["equations"], step["download_bytes"], step["rate"]), (2, 2 * 960 + 3 * 32, "10/21"))
        found = self.result("audit", "s.yaml")
        self.assertEqual((found["rate"], found["key_bytes"]), ("1/2", 96))
        self.assertIn("AES and HMAC", found["verdict"]["assumptions"][0])
        self.assertNotIn("AES", self.dapac("audit", "s.yaml", "--scheme", "optimal").stdout)

    def test_a_witness_or_a_server_with_only_a_key_can_lie(self):
        for scheme in SCHEMES:
            for integrity, outcome in (("none", "corrupted"), ("signed", "detected")):
                self.write(
                    "s.yaml",
                    BASIC + f"    expect: {{outcome: {outcome}}}\n"
                    f"scheme: {scheme}\nintegrity: {integrity}\nliars: {{intake: {{}}}}",
                )
                self.assertIn(
                    "lied to alice in " + ("its key" if scheme == "sealed" else "1 row"),
                    self.dapac("run", "s.yaml", "--strict").stdout,
                )

    def test_every_attack_fails_or_is_refused_with_its_reason(self):
        targets = {"forged-credential": "", "foreign-policy": "", "steer": "", "pool": ", with: bob", "best": ""}
        for scheme in SCHEMES:
            steps = [f"attack: {attack}, target: [MSc, EE, Fall]{more}" for attack, more in targets.items()]
            steps += [
                f"attack: {attack}, server: {server}"
                for server in ("degree", "intake")
                for attack in ("duplicate-type", "unknown-type", "wrong-length", "bad-chunk", "replay")
            ]
            for step in steps:
                with self.subTest(scheme, step=step):
                    done = self.dapac(
                        "run",
                        self.write("s.yaml", SYSTEM + f"scheme: {scheme}\nsteps: {{retrieve: alice, {step}}}"),
                        "--json",
                        status=None,
                    )
                    if done.returncode == 2:
                        self.assertRegex(done.stderr, "no chunk indices|no coefficients|no row to repeat")
                    else:
                        result = json.loads(done.stdout)
                        self.assertTrue(result["passed"])
                        if "server" in step:
                            self.assertEqual(list(result["steps"][0]["rejections"]), [step.split()[-1]])

    def test_shifts_and_stamps_are_checked(self):
        for server, rows, refusal in [
            ("degree", [ROW, {**ROW, "shift": 1}], "duplicate-type"),
            ("intake", [{"stamp": 0}, {"stamp": 1}], "duplicate-type"),
            ("degree", [{**ROW, "shift": 8}], "malformed"),
            ("intake", [{"stamp": 8}], "malformed"),
            ("degree", [{"type": {}, "coefficients": "00000000"}], "malformed"),
            ("degree", [{"stamp": 0}], "unknown-type"),
            ("intake", [ROW], "foreign-policy"),
            ("degree", [{**ROW, "shift": 7}], None),
            ("intake", [{"stamp": 7}], None),
        ]:
            self.write(
                "s.yaml", SYSTEM + f"scheme: optimal\nsteps: {{retrieve: alice, queries: {json.dumps({server: rows})}}}"
            )
            self.assertEqual(self.result("run", "s.yaml")["steps"][0]["rejections"].get(server), refusal)

    def test_one_server_learns_nothing_and_a_witness_with_one_of_its_pair_does(self):
        for scheme in SCHEMES:
            together = "none-found" if scheme == "sealed" else "leak"
            self.dapac(
                "run",
                self.write(
                    "s.yaml",
                    SYSTEM
                    + f"""scheme: {scheme}
steps: {{crowd: 1500}}
observers: {{pair: {{watches: degree, expect: none-found}}, third: {{watches: intake, expect: none-found}},
            both: {{watches: [degree, intake], expect: {together}}}}}""",
                ),
            )


class Files(Case):
    def test_each_prints_as_a_file_that_runs_the_same(self):
        for scheme in SCHEMES:
            printed = self.dapac("schemes", scheme).stdout
            self.assertEqual(
                yaml.safe_load(printed)["groups"][0].get("reads"), None if scheme == "witnessed" else "all"
            )
            runs = [
                self.result("run", self.write("s.yaml", BASIC + f"scheme: {name}"))
                for name in (scheme, self.write("p.yaml", printed))
            ]
            self.assertEqual(runs[0]["fingerprint"], runs[1]["fingerprint"])

    def test_a_file_with_a_built_in_name_still_counts(self):
        self.write("sealed", self.dapac("schemes", "gated-3").stdout)
        self.assertEqual(self.result("run", self.write("s.yaml", BASIC + "scheme: sealed"))["scheme"], "gated-3")

    def test_what_has_no_meaning_is_refused(self):
        pair = "{servers: [a, b], witness: c, serve: w}"
        for groups, words in [
            ("{servers: a, reads: §all, serve: w}", "two or more"),
            ("{servers: [a, b], reads: §some, serve: w}", "can only be `all`"),
            ("{servers: [a, b], reads: §all, serve: any}", "`any`"),
            ("{servers: [a, b], locked_by: §c, serve: any}", "`any`"),
            ("{servers: [a, b, d], witness: §c, serve: w}", "only a pair"),
            ("{servers: [a, b], witness: §b, serve: w}", "third server"),
            ("{servers: [a, b], witness: §e, serve: w}", "unknown server"),
            ("{servers: a, locked_by: §[], serve: w}", "at least one"),
            ("{servers: a, locked_by: [b, §b], serve: w}", "duplicate"),
            (f"{pair}, §{{servers: [c, d], serve: w}}", "lone server"),
            (f"{pair}, §{pair}", "lone server"),
            (f"{{servers: d, locked_by: a, serve: w}}, §{pair}", "both a witness and a lock"),
        ]:
            with self.subTest(groups):
                self.refused(f"attributes: [a, b, c, d]\ngroups: [{groups}]", words, ("check",))
        self.refused("attributes: {a: 2, b: 2}\nscheme: §optimal\nsteps: {crowd: 1}", "3 or more")


class Analysis(Case):
    def test_each_attack_file_replays(self):
        self.write(
            "lock.yaml", "attributes: [a, b, c]\ngroups: {servers: [a, b], reads: all, locked_by: [b, c], serve: w}"
        )
        self.write("lone.yaml", "attributes: [a, b, c]\ngroups: {servers: a, locked_by: b, serve: w}")
        self.write("open.yaml", "attributes: [a, b, c, d]\ngroups: {servers: [a, b], witness: c, serve: w}")
        for arguments in [
            "lock.yaml",
            "lone.yaml",
            "open.yaml -k 3",
            *(
                f"--scheme optimal -n 3 -k 2 --flaw {flaw} --histories 40000"
                for flaw in ("no-type-check", "reused-pads")
            ),
        ]:
            with self.subTest(arguments):
                found = self.result("audit", *arguments.split(), "--attack", "attack.yaml", "--report", "r.html")
                self.assertEqual(found["verdict"]["secrecy"], "attack")
                self.assertIn(
                    found["attack"]["first_bytes"],
                    self.dapac("run", "attack.yaml", "--strict", "--transport", "tcp").stdout,
                )

    def test_beside_a_witness_no_flaw_of_the_servers_is_proved_harmless(self):
        for scheme, secrecy in (("optimal", "undecided"), ("sealed", "proved")):
            found = self.result("audit", "--scheme", scheme, "-n", 3, "-k", 2, "--flaw", "no-pads", "--histories", 0)
            self.assertEqual(found["verdict"]["secrecy"], secrecy)

    def test_a_sweep_names_the_cheapest_safe_scheme_of_each_kind(self):
        self.write("s.yaml", "attributes: {a: 5, b: 5, c: 5, d: 5}\nsteps: {crowd: 1}")
        for options, names in (
            ([], ["witnessed", "optimal", "locked", "striped"]),
            (["--collusion", 2], ["gated", "none", "striped"]),
        ):
            out = self.dapac("sweep", "s.yaml", *options, "--report", "r.html").stdout
            lines = out.split("The safe scheme that downloads least")[1].splitlines()[1:]
            self.assertEqual([re.split("  +", line)[2].split()[0] for line in lines], names)
            self.assertIn("Common randomness", self.read("r.html"))


if __name__ == "__main__":
    unittest.main()
