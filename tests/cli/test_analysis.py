"""The commands audit and sweep."""

import csv
import unittest
from fractions import Fraction

from harness import ROOT, SANITIZED, Case


class Audit(Case):
    def test_the_json(self):
        self.assertEqual(self.result("audit", "-n", 3, "-k", 2, "--coalition", "1,2"), {
            "privacy": [{"servers": [1, 2], "bits": 1.0, "hidden_bits": 1.0, "best_guess": 1.0}],
            "secrecy": {"one_retrieval": "1/3", "any_number": "1"}, "checked_rows": 12, "failures": []})

    def test_a_scenario_gives_its_scheme_and_flaws_and_options_change_them(self):
        def bits(name, *options):
            return [row["bits"] for row in self.result("audit", ROOT / f"scenarios/{name}.yaml", *options)["privacy"]]

        self.assertEqual(bits("shared-permutation"), [0, 1, 2])
        self.assertEqual(bits("colluding-servers"), [0, 0, 0, 1])
        self.assertEqual(bits("paper", "--flaw", "No-Permutation"), [0, 1, 2])
        self.assertEqual(bits("hardened-two-collude", "--coalition", "degree,field"), [0])
        self.assertEqual(bits("hardened-two-collude", "--coalition", "1,2", "--collusion", 1), [2])
        self.assertRegex(self.dapac("audit", "-k", "2,3,5", "--scheme", "hardened").stdout, "in any number +nothing")

    @unittest.skipIf(SANITIZED, "takes minutes under the sanitizers")
    def test_the_largest_promised_system_leaks_exactly_nothing(self):
        self.assertEqual([row["bits"] for row in self.result("audit", "-n", 5, "-k", 3)["privacy"]], [0] * 5)

    def test_what_cannot_be_audited_is_refused(self):
        for arguments, words in [
            ("-n 6 -k 3", "An observer can measure it"), ("-n 6 -k 10", "out of reach"), ("-n 24 -k 9", "too many policies"),
            ("-n 5 -k 3 --flaw biased-coefficients", "out of reach"), ("", "-n and -k"), ("-k 2", "needs -n"),
            ("-n 2 -k 2,2,2", "lists 3"), (f"{ROOT}/scenarios/paper.yaml -n 2", "not both"), ("-n 3 -k 2 --collusion 2", "no effect"),
            ("-n 3 -k 2 --scheme hardened --flaw no-permutation", "no chunk indices"),
            ("-n 3 -k 2 --coalition 1,4", "from 1 to 3"), ("-n 3 -k 2 --coalition 1,1", "duplicate"),
            ("-n 3 -k 2 --coalition b1", "did you mean 'a1'"),
        ]:
            with self.subTest(arguments):
                self.assertIn(words, self.dapac("audit", *arguments.split(), status=2).stderr)


class Sweep(Case):
    def test_it_reproduces_remark_1(self):
        points = self.results("sweep", "-n", "2..6", "-k", "2..4", "--csv", "s.csv")
        rate = {(point["scheme"], point["n"], point["k"]): Fraction(point["rate"]) for point in points}
        self.assertEqual(len(rate), 60)
        for point in points:
            n, k = point["n"], point["k"]
            self.assertEqual(rate["paper", n, k] / rate["naive", n, k], Fraction(n * k ** (n - 2), 2))
            self.assertEqual(rate["hardened", n, k], Fraction(1, n * k))
            self.assertEqual(rate["gated", n, k], Fraction(1, (n - 1) * k + 1))
            self.assertEqual(Fraction(point["gain_over_naive"]), Fraction(point["rate"]) / rate["naive", n, k])
        rows = list(csv.DictReader(self.read("s.csv").splitlines()))
        self.assertEqual([row["equations"] for row in rows], [str(point["equations"]) for point in points])

    def test_points_out_of_range_are_marked(self):
        points = self.results("sweep", "-n", "2..30", "-k", 40, "--scheme", "hardened", "--collusion", 2,
                              "--max-memory", "200MB", "--csv", "s.csv", "--report", "s.html")
        self.assertIn("needs N of 3", points[0]["skipped"])
        self.assertEqual(points[1]["rate"], "1/4800")
        self.assertIn("too large: needs about", points[2]["skipped"])
        self.assertIn("policies", points[-1]["skipped"])
        self.assertEqual({len(row) for row in csv.reader(self.read("s.csv").splitlines())}, {len(points[0])})

    def test_bad_options_are_refused(self):
        for arguments in ("-n 1..3", "-k 4..2", "--scheme papr", "--scheme naive,naive", "--scheme paper --collusion 2",
                          "--message-size 0", "-n 2..100 -k 2..100000", "--csv x --report x"):
            self.dapac("sweep", *arguments.split(), status=2)
        self.assertEqual(self.dapac("sweep", "--csv", "missing/x", status=3).stdout, "")


if __name__ == "__main__":
    unittest.main()
