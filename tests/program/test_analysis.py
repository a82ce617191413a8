"""The commands audit and sweep."""

import csv
import html
import json
import re
import unittest
from fractions import Fraction

from harness import ROOT, SANITIZED, Case, sampled


class Audit(Case):
    def test_the_json(self):
        found = self.result("audit", "-n", 3, "-k", 2, "--coalition", "1,2")
        self.assertEqual(found.pop("attack")["gain"], [{"policy": ["2", "1", "1"], "chunk": 0}])
        self.assertTrue(found.pop("search")["leaked"])
        self.assertEqual(
            found,
            {
                "scheme": "paper",
                "rate": "1/4",
                "public": [],
                "reads_all": [],
                "collusion": None,
                "withstands": 1,
                "proof": None,
                "proof_is_cut": False,
                "independence": {"compared": 24, "total": 24},
                "smallest_coalition": [1, 2],
                "leaking_sets": [[1, 2], [1, 3], [2, 3]],
                "people": None,
                "exposure": None,
                "checked_rows": 24,
                "conformance": None,
                "failures": [],
                "liars_left_out": [],
                "flaws_left_out": [],
                "rate_formula": "1/(2K)",
                "decoder": [[1], [2], [3]],
                "decoding": [[{"group": group, "share": 1, "factor": 1}] for group in (1, 2, 3)],
                "spare_servers": [],
                "key_bytes": 0,
                "verdict": {
                    "secrecy": "attack",
                    "privacy": "leak",
                    "assumptions": [],
                    "conditions": [],
                    "timing": None,
                    "timing_reasons": [],
                },
                "privacy": [{"servers": [1, 2], "bits": 1.0, "hidden_bits": 1.0, "best_guess": 1.0, "method": "probe"}],
                "secrecy": {
                    "one_retrieval": "1/3",
                    "any_number": "1",
                    "one_retrieval_exact": True,
                    "honest_leak": "0",
                    "cheater_leak": "3",
                    "guards_nothing": [1, 2, 3],
                },
            },
        )

    def test_it_finds_the_papers_weakness_from_its_printed_file(self):
        self.write("mine.yaml", self.dapac("schemes", "paper").stdout.replace("name: paper", "name: mine"))
        shown = self.dapac("audit", "mine.yaml").stdout
        self.assertIn("Attack: mallory (1, 1, 1) gets w1 of (2, 1, 1)\n  1. Send b the row {b: 1, c: 1}", shown)
        self.assertIn("  3. XOR the 2 answers.", shown)

    def test_each_attack_file_replays_alone(self):
        odd = self.write(
            "odd.json",
            json.dumps(
                {
                    "attributes": {"a, (b)": ["x: y", "007"], "null": ["#1", "é"], "type": 2},
                    "users": {"o'neil": ["007", "é", 1]},
                    "scheme": "central",
                    "steps": {"crowd": 1},
                }
            ),
        )
        audited = [
            odd,
            "--scheme two-gates -k 3",
            "--scheme additive-keys",
            "-k 2,3,4",
            "--scheme fixed-chunks",
            "-n 3 -k 2 --flaw no-pads --flaw no-replay-check",
            "--scheme additive-keys --flaw reused-pads",
            *(
                f"-n 4 -k 2 --scheme {scheme} --flaw {flaw}"
                for scheme in ("hardened", "gated")
                for flaw in ("no-pads", "reused-pads", "no-type-check", "no-replay-check")
            ),
        ]
        for arguments in sampled(audited, 5):
            with self.subTest(arguments):
                found = self.result("audit", *arguments.split(), "--attack", "attack.yaml", "--report", "r.html")
                self.assertIn("Attack found", self.read("r.html"))
                for transport in ("sim", "tcp"):
                    run = self.dapac("run", "attack.yaml", "--strict", "--transport", transport).stdout
                    self.assertIn("leaked to users, as expected", run)
                    self.assertIn(found["attack"]["first_bytes"], run)
                for size in (1, 1000, "1 MB"):
                    self.dapac("run", "attack.yaml", "--strict", "--seeds", "2..6", "--set", f"message_size={size}")

    def test_strict_fails_on_any_leak_and_a_proof_writes_no_attack(self):
        for arguments, status in [
            ("--scheme two-gates", 1),
            ("--scheme gated-3 --coalition a,b", 1),
            ("--scheme gated-3", 0),
        ]:
            shown = self.dapac(
                "audit", *arguments.split(), "--strict", "--attack", f"{status}.yaml", status=status
            ).stdout
        self.assertRegex(shown, "Secrecy +Proved")
        self.assertEqual(self.listing(), ["1.yaml"])
        self.assertIn(
            "The check at c guards nothing: it is never asked.", self.dapac("audit", "--scheme", "one-pair").stdout
        )

    def test_the_terminal_the_page_the_json_and_the_status_show_one_verdict(self):
        words = {
            "proved": "Proved",
            "attack": "Attack found",
            "undecided": "Not proved",
            "held": "Held",
            "leak": "Attributes leak",
        }
        for arguments, secrecy, privacy in [
            ("--scheme gated-3", "proved", "held"),
            ("--scheme gated-3 --coalition a,b", "proved", "leak"),
            ("--scheme gated-3 --flaw biased-coefficients", "proved", "leak"),
            ("--scheme one-pair", "attack", "held"),
            ("-n 2 -k 2 --flaw no-revocation --flaw biased-coefficients --histories 0", "undecided", "leak"),
        ]:
            with self.subTest(arguments):
                command = ["audit", *arguments.split(), "--strict", "--report", "r.html"]
                status = int((secrecy, privacy) != ("proved", "held"))
                verdict = self.result(*command, status=status)["verdict"]
                self.assertEqual((verdict["secrecy"], verdict["privacy"]), (secrecy, privacy))
                shown = self.dapac(*command, status=status).stdout
                self.assertRegex(shown, f"Secrecy +{words[secrecy]} .*\n  Privacy +{words[privacy]} .*\n")
                self.assertEqual("any numbers of values" in " ".join(shown.split()), secrecy == "proved")
                self.assertEqual("Proved" in self.read("r.html"), secrecy == "proved")
                for sentence in verdict["assumptions"]:
                    self.assertIn(sentence, shown)
                    self.assertIn(sentence, html.unescape(self.read("r.html")))

    def test_the_verdict_speaks_of_every_server_only_if_each_was_audited(self):
        for coalitions, speaks in [("", True), ("abc", True), ("aaa", False), ("ab", False)]:
            options = [word for server in coalitions for word in ("--coalition", server)]
            shown = self.dapac("audit", "--scheme", "gated-3", "--histories", 0, *options).stdout
            self.assertEqual("No single server" in shown, speaks, coalitions)

    def test_privacy_that_held_states_what_a_run_can_break(self):
        lying = ["audit", ROOT / "scenarios/selective-lie.yaml", "--histories", 0]
        verdict = self.result(*lying)["verdict"]
        self.assertEqual((verdict["secrecy"], verdict["privacy"]), ("attack", "held"))
        self.assertIn("Servers follow the protocol.", verdict["assumptions"])
        self.assertIn("from its queries, unless servers lie.", self.dapac(*lying).stdout)
        self.assertNotIn("servers lie", self.dapac("audit", "--scheme", "gated-3", "--histories", 0).stdout)
        for order, privacy in [("{a: 2, b: 2}", "held"), ("{b: 2, a: 2}", "leak")]:
            self.write("s.yaml", "attributes: [a, b]\npublic: [a]\ngroups: [{servers: [a, b], serve: w}]\n")
            self.write(
                "o.yaml", f"attributes: {order}\nscheme: s.yaml\nflaws: [biased-coefficients]\nsteps: [{{crowd: 1}}]\n"
            )
            verdict = self.result("audit", "o.yaml", "--histories", 0)["verdict"]
            self.assertEqual(verdict["privacy"], privacy)
            self.assertEqual("in this order" in verdict["assumptions"][-1], privacy == "held")

    def test_a_theft_of_ones_own_message_is_put_down_to_the_revocation(self):
        for flaw, revoked in [("no-revocation", True), ("no-pads", False)]:
            shown = self.dapac(
                "audit", "-n", 3, "-k", 2, "--scheme", "gated", "--flaw", flaw, "--attack", "a.yaml"
            ).stdout
            self.assertEqual("after a revocation" in shown, revoked)
            self.assertEqual("after its revocation" in self.dapac("run", "a.yaml").stdout, revoked)

    def test_the_rate_formula_gives_the_measured_rate_at_any_k(self):
        self.write("five.yaml", self.dapac("schemes", "gated", "-n", 5, "--collusion", 2).stdout)
        for scheme in ["five.yaml", *sorted((ROOT / "scenarios/schemes").glob("*.yaml"))]:
            formula = self.result("audit", scheme)["rate_formula"]
            python = re.sub(r"(\d)K", r"\1*K", formula).replace("^", "**").replace("/", "*Fraction(1)/")
            for point in self.results("sweep", "--scheme", scheme, "-k", "2..4"):
                self.assertEqual(
                    eval(python, {"K": point["k"], "Fraction": Fraction}), Fraction(point["rate"]), formula
                )

    def test_nothing_is_proved_under_a_flaw_that_a_move_exploits(self):
        for flaw, attack in (("reused-masks", "foreign-policy"), ("no-revocation", "best")):
            self.write(
                "s.yaml",
                f"attributes: {{a: 2, b: 2, c: 2}}\nscheme: gated\nflaws: {flaw}\n"
                f"users: {{m: [1, 1, 1]}}\nsteps:\n- retrieve: m\n"
                f"- {{change: m, to: {{a: 2, b: 2, c: 2}}}}\n"
                f"- {{retrieve: m, attack: {attack}, target: [1, 2, 2], expect: {{stolen: 1}}}}",
            )
            self.dapac("run", "s.yaml")
            self.assertIn("Not proved", self.dapac("audit", "s.yaml", "--strict", "--histories", 0, status=1).stdout)
            self.assertEqual(self.result("audit", "s.yaml")["flaws_left_out"], [flaw])

    @unittest.skipIf(SANITIZED, "takes minutes under the sanitizers")
    def test_it_answers_for_a_million_messages_and_for_sixteen_servers(self):
        for n, k, leak in [(6, 10, 10**6 - 9**6 - 6 * 9**5 - 1), (16, 2, 2**16 - 18)]:
            for scheme in ("paper", "hardened", "gated"):
                found = self.result("audit", "-n", n, "-k", k, "--scheme", scheme, "--histories", 0)
                self.assertEqual(found["secrecy"]["cheater_leak"], str(leak if scheme == "paper" else 0))
                self.assertEqual({(row["bits"], row["method"]) for row in found["privacy"]}, {(0, "structure")})

    def test_a_scenario_gives_its_scheme_and_flaws_and_options_change_them(self):
        def bits(name, *options):
            return [row["bits"] for row in self.result("audit", ROOT / f"scenarios/{name}.yaml", *options)["privacy"]]

        self.assertEqual(bits("shared-permutation"), [0, 1, 2])
        self.assertEqual(bits("colluding-servers"), [0, 0, 0, 1])
        self.assertEqual(bits("paper", "--flaw", "No-Permutation"), [0, 1, 2])
        self.assertEqual(bits("hardened-two-collude", "--coalition", "degree,field"), [0])
        self.assertEqual(bits("hardened-two-collude", "--coalition", "1,2", "--collusion", 1), [2])
        self.assertRegex(
            self.dapac("audit", "-k", "2,3,5", "--scheme", "hardened").stdout, "in many retrievals +nothing"
        )

    @unittest.skipIf(SANITIZED, "takes minutes under the sanitizers")
    def test_the_largest_promised_system_leaks_exactly_nothing(self):
        self.assertEqual([row["bits"] for row in self.result("audit", "-n", 5, "-k", 3)["privacy"]], [0] * 5)

    def test_what_cannot_be_audited_is_refused(self):
        for arguments, words in [
            ("-n 6 -k 3 --flaw no-permutation", "An observer can measure it"),
            ("-n 24 -k 9", "too many policies"),
            ("-n 5 -k 3 --flaw biased-coefficients", "out of reach"),
            ("", "-n and -k"),
            ("-k 2", "needs -n"),
            ("-n 2 -k 2,2,2", "lists 3"),
            (f"{ROOT}/scenarios/paper.yaml -n 2", "not both"),
            ("-n 3 -k 2 --collusion 2", "no effect"),
            ("-n 3 -k 2 --scheme hardened --flaw no-permutation", "no chunk indices"),
            ("-n 3 -k 2 --coalition 1,4", "from 1 to 3"),
            ("-n 3 -k 2 --coalition 1,1", "duplicate"),
            ("-n 3 -k 2 --coalition b1", "did you mean 'a1'"),
        ]:
            with self.subTest(arguments):
                self.assertIn(words, self.dapac("audit", *arguments.split(), status=2).stderr)


class Sweep(Case):
    def test_it_reproduces_remark_1(self):
        points = self.results("sweep", "-n", "2..6", "-k", "2..4", "--csv", "s.csv")
        skipped = sum(point["skipped"] is not None for point in points)
        points = [point for point in points if not point["skipped"]]
        rate = {(point["scheme"], point["n"], point["k"]): Fraction(point["rate"]) for point in points}
        self.assertEqual((len(rate), skipped), (126, 9))
        for point in points:
            n, k = point["n"], point["k"]
            self.assertEqual(
                (rate["sealed", n, k], rate.get(("optimal", n, k))), (Fraction(1, 2), Fraction(1, n) if n > 2 else None)
            )
            self.assertEqual(rate.get(("witnessed", n, k)), Fraction(1, 2 * k + n - 2) if n > 2 else None)
            self.assertEqual(rate["paper", n, k] / rate["naive", n, k], Fraction(n * k ** (n - 2), 2))
            self.assertEqual(rate.get(("locked", n, k)), Fraction(1, 2 * k) if n > 2 else None)
            self.assertEqual(rate["striped", n, k], Fraction(n - 1, n))
            self.assertEqual(rate["hardened", n, k], Fraction(1, n * k))
            self.assertEqual(rate["gated", n, k], Fraction(1, (n - 1) * k + 1))
            self.assertEqual(Fraction(point["gain_over_naive"]), Fraction(point["rate"]) / rate["naive", n, k])
        rows = list(csv.DictReader(self.read("s.csv").splitlines()))
        self.assertEqual(
            [row["equations"] for row in rows if row["equations"]], [str(point["equations"]) for point in points]
        )

    def test_points_out_of_range_are_marked(self):
        points = self.results(
            "sweep",
            "-n",
            "2..30",
            "-k",
            40,
            "--scheme",
            "hardened",
            "--collusion",
            2,
            "--max-memory",
            "200MB",
            "--csv",
            "s.csv",
            "--report",
            "s.html",
        )
        self.assertIn("needs N of 3", points[0]["skipped"])
        self.assertEqual(points[1]["rate"], "1/4800")
        self.assertIn("too large: needs about", points[2]["skipped"])
        self.assertIn("policies", points[-1]["skipped"])
        self.assertEqual({len(row) for row in csv.reader(self.read("s.csv").splitlines())}, {len(points[0])})

    def test_bad_options_are_refused(self):
        for arguments in (
            "-n 1..3",
            "-k 4..2",
            "--scheme papr",
            "--scheme naive,naive",
            "--scheme paper --collusion 2",
            "--message-size 0",
            "-n 2..100 -k 2..100000",
            "--csv x --report x",
        ):
            self.dapac("sweep", *arguments.split(), status=2)
        self.assertEqual(self.dapac("sweep", "--csv", "missing/x", status=3).stdout, "")


class SchemeNames(Case):
    def test_a_schemes_name_is_no_formula(self):
        self.write("f.yaml", "name: =1+2\nattributes: [a, b]\ngroups: {servers: [a, b], serve: w}")
        self.dapac("sweep", "--scheme", "f.yaml", "-k", 2, "--csv", "s.csv")
        self.assertIn("\n'=1+2,", self.read("s.csv"))


if __name__ == "__main__":
    unittest.main()
