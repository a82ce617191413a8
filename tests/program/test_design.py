"""`dapac design`, and the sweeps that make a paper's tables."""

import csv
import itertools
import math
import re
import signal
import subprocess
import unittest
from fractions import Fraction

import yaml
from harness import DAPAC, FAULTY, Case, sampled

# From a model that shares no code with dapac.
BEST_RATES = [
    ("2,2,2", 1, [], "1/5"),
    ("2,2,2,2", 1, [], "5/32"),
    ("2,2,2,2,2", 1, [], "7/55"),
    ("2,2,2,2,2", 2, [], "1/15"),
    ("2,2,2,2,2,2", 2, [], "4/69"),
    ("2,2,2,2,2,2", 4, [], "1/63"),
    ("8,20,5,8,3", 2, [], "1/88"),
    ("3,3,3", 1, ["--public", 3], "1/4"),
]


def subsets(items):
    return [set(some) for size in range(1, len(items) + 1) for some in itertools.combinations(items, size)]


class Design(Case):
    def check_weights(self, design):
        """Adds them up as the manual tells a reader to."""
        sizes = {at: 1 if at in design["public"] else size for at, size in enumerate(design["sizes"], 1)}
        weights = [(set(entry["set"]), Fraction(entry["weight"])) for entry in design["weights"]]
        self.assertEqual(1 / sum(weight for _, weight in weights), Fraction(design["bound"]))
        for servers in subsets(sizes):
            rows = {server: math.prod(sizes[other] for other in servers - {server}) for server in servers}
            if len(servers) > design["collusion"]:
                self.assertLessEqual(
                    sum(weight for differs, weight in weights if differs & servers), sum(rows.values())
                )
            for lone in servers:
                self.assertLessEqual(
                    sum(weight for differs, weight in weights if {lone} <= differs <= servers), rows[lone]
                )

    def test_each_scheme_has_the_known_best_rate_and_passes_an_audit_of_its_file(self):
        for sizes, collusion, public, rate in sampled(BEST_RATES, 7):
            with self.subTest(sizes=sizes, collusion=collusion):
                system = ["-k", sizes, "--collusion", collusion]
                design = self.result("design", *system, *public, "--out", "best.yaml")
                self.assertEqual((design["bound"], design["rate"]), (rate, rate))
                self.check_weights(design)
                self.assertEqual(yaml.safe_load(self.read("best.yaml")), design["scheme"])
                self.assertNotIn("field", design["scheme"])
                self.assertEqual(self.result("audit", "best.yaml", *system, "--strict")["rate"], rate)

    def test_a_system_too_large_for_a_scheme_gets_its_bound_and_the_limit(self):
        for sizes, limit in [("2,3,4,5,6,7,8,9", "masks"), ("10,10,10,10,10,10,10,10", "policies")]:
            design = self.result("design", "-k", sizes, "--out", "best.yaml")
            self.check_weights(design)
            self.assertEqual((design["scheme"], design["rate"], self.listing()), (None, None, []))
            self.assertIn(limit, design["no_scheme"])

    def test_the_file_has_the_scenarios_names_and_is_always_the_same(self):
        self.write("s.yaml", "attributes: {job title: 3, 'a+b': 2, größe: 2}\nsteps: {crowd: 3}")
        self.dapac("design", "s.yaml", "--collusion", 2, "--out", "best.yaml")
        first = self.read("best.yaml")
        self.assertEqual(yaml.safe_load(first)["attributes"], ["job title", "a+b", "größe"])
        self.dapac("design", "s.yaml", "--collusion", 2, "--out", "best.yaml")
        self.assertEqual(self.read("best.yaml"), first)
        self.assertEqual(self.result("run", "s.yaml", "--set", "scheme=best.yaml")["steps"][0]["rate"], "1/7")

    def test_a_formula_equals_the_bound_from_its_k_and_not_before(self):
        def value(rate, k):
            above, below = rate.split("/")
            return Fraction(int(above), eval(re.sub(r"(\d)K", r"\1*K", below).replace("^", "**"), {"K": k}))

        designs = self.results("design", "-n", "2..7", "-k", "2..7", "--collusion", "1..6", "--bound-only")
        designs += self.results(
            "design", "-n", "3..5", "-k", "2..4", "--collusion", "1..4", "--public", 2, "--bound-only"
        )
        designs += self.results("design", "-n", "4..6", "-k", 5000, "--collusion", "1..3", "--bound-only")
        self.assertEqual(len(designs), 21 * 6 + 9 * 3 + 9)
        for design in designs:
            k, formula = design["sizes"][0], design["formula"]
            if k >= formula["from"] - 1:
                self.assertEqual(value(formula["rate"], k) == Fraction(design["bound"]), k >= formula["from"], design)
            cost = sum(Fraction(line["amount"]) * int(line["cost"]) for line in design["lines"])
            self.assertEqual((cost, design["scheme"]), (1 / Fraction(design["bound"]), None))
        formulas = {(len(one["sizes"]), one["collusion"]): one["formula"] for one in designs if not one["public"]}
        self.assertEqual(formulas[6, 2], {"rate": "19/(60K^2 + 45K + 9)", "from": 3})
        self.assertEqual(formulas[4, 1], {"rate": "5/(12K + 8)", "from": 2})

    def test_the_cheapest_lines_guard_every_set_even_in_a_system_too_large_to_run(self):
        design = self.result("design", "-k", "20,30,40,50,60,70", "--collusion", 2)
        self.assertEqual((design["scheme"], design["formula"]), (None, None))
        for differs in subsets(range(1, 7)):
            lines = [
                one for one in design["lines"] if differs & set(one["servers"]) and differs <= set(one["depends_on"])
            ]
            self.assertGreaterEqual(sum(Fraction(line["amount"]) for line in lines), 1)

    def test_ranges_give_tables(self):
        shown = self.dapac(
            "design", "-n", "3..4", "-k", 2, "--collusion", "1..3", "--histories", 20, "--latex", "b.tex"
        ).stdout
        self.assertEqual(len(re.findall(r"reaches it, and passed", shown)), 5)
        self.assertRegex(shown, r"4 +1 +5/\(12K \+ 8\) +2")
        self.assertIn(r"4 & 2 & 1 & $5/32^{\ast}$", self.read("b.tex"))
        self.assertIn(r"4 & 1 & $5/(12K+8)$ & $K \geq 2$", self.read("b.tex"))
        for arguments in [
            "-n 3..9 -k 2",
            "-n 4..3 -k 2",
            "-k 2..3",
            "-n 3..4 -k 2,3,4",
            "-n 3..4 -k 2 --collusion 4",
            "-n 2..8 -k 2..9000",
            "-n 3..4 -k 2 --out x.yaml",
            "-n 3 -k 2 --bound-only --out x.yaml",
            "-n 3 -k 2 --bound-only --histories 5",
        ]:
            self.dapac("design", *arguments.split(), status=2)

    def test_an_audit_writes_the_papers_tables_and_the_proof_or_the_attack(self):
        self.dapac("audit", "-n", 3, "-k", 2, "--latex", "a.tex")
        answers = re.findall(r"(\d) & \$(.*)\$ & \$.* \+ s_\{(.*)\}\$", self.read("a.tex"))
        # As in the paper's Table II: twelve answers, nine pads, and three flipped coefficients.
        self.assertEqual([len(answers), len({pad for *_, pad in answers})], [12, 9])
        self.assertEqual([server for server, query, _ in answers if "{e}" in query], ["2", "3", "3"])
        self.assertIn(r"\item XOR the 2 answers", self.read("a.tex"))
        self.dapac("audit", "--scheme", "gated-3", "--latex", "a.tex")
        self.assertIn(
            r"For $S$ = $\{{3}\}$: $x^{}_{1}$ remains;" + "\n$w_{1}$ is absorbed by $z_{1}$", self.read("a.tex")
        )

    def test_a_cheaper_scheme_outside_the_class_is_named(self):
        self.assertIn("witnessed is outside the class", self.dapac("design", "-n", 4, "-k", 2).stdout)

    def test_a_scheme_that_fails_its_audit_is_not_offered(self):
        broken = {"program": FAULTY, "env": {"DAPAC_BUG": "no-pads"}, "status": 1}
        design = self.result("design", "-n", 3, "-k", 2, "--out", "best.yaml", **broken)
        self.assertEqual((design["verdict"]["secrecy"], design["scheme"], self.listing()), ("failed", None, []))

    def test_bad_usage_is_named(self):
        self.write("mine.yaml", self.dapac("schemes", "gated").stdout)
        for arguments, words in [
            ("", "needs a scenario"),
            ("-n 9 -k 2", "at most 8 attributes"),
            ("-n 3 -k 2 --collusion 3", "from 1 to 2"),
            ("-n 2 -k 2 --public 1,2", "must stay hidden"),
            ("-n 3 -k 2 --public z", "unknown"),
            ("mine.yaml", "is a scheme"),
            ("-n 3 -k 2 --out mine.yaml", "would overwrite"),
        ]:
            self.assertIn(words, self.dapac("design", *arguments.split(), status=2).stderr)

    def test_what_is_said_of_the_built_in_schemes_is_no_bound_on_others(self):
        shown = " ".join(self.dapac("design", "-n", 4, "-k", 3, "--public", 4).stdout.split())
        self.assertIn("The built-in schemes ignore --public, and hide every attribute. No built-in scheme", shown)
        self.assertIn("has a rate above 1/7. Another scheme outside the class may have one.", shown)
        groups = "[{servers: [a, z], witness: b, serve: w + k(c)}, {servers: [c], serve: k(c)}]"
        self.write("other.yaml", f"attributes: [a, b, c, z]\npublic: z\ngroups: {groups}")
        self.assertEqual(self.result("audit", "other.yaml", "-k", 3, "--strict")["rate"], "1/6")

    def test_the_order_of_far_apart_sizes_does_not_matter(self):
        for sizes in ("2000,3,2,1000,10000,5,3", "2,3,3,5,1000,2000,10000", "10000,2000,1000,5,3,3,2"):
            design = self.result("design", "-k", sizes, "--collusion", 2)
            self.assertEqual(design["bound"], "1/7038")
            self.check_weights(design)

    def test_the_solver_does_not_go_round_in_circles(self):
        self.check_weights(self.result("design", "-k", "98041,356,1414,21181,100000,52906", "--collusion", 3))


class Tables(Case):
    def test_formulas_fill_the_whole_table_and_measure_nothing(self):
        points = self.results("sweep", "--formulas", "-n", "3..8", "-k", "2..10", "--collusion", "1..2")
        self.assertEqual(len(points), 6 * 9 * 2 * 9)
        self.assertEqual({(point["rate"], point["read_bytes"], point["matches"]) for point in points}, {(None,) * 3})
        self.assertNotIn(None, [point["rate_formula"] for point in points])
        self.assertEqual((points[-1]["scheme"], points[-1]["rate_formula"]), ("striped", "3/4"))

    def test_formulas_are_what_runs_measure_for_scheme_files_too(self):
        schemes = "paper,gated,witnessed,optimal,striped,central,two-gates,gated-3"
        for sizes in sampled(["2,3,4", "3,2,2,3"], 2):
            sweep = ["sweep", "-k", sizes, "--collusion", "1..2", "--scheme", schemes]
            pairs = zip(self.results(*sweep), self.results(*sweep, "--formulas"), strict=True)
            measured = [(ran, calculated) for ran, calculated in pairs if ran["skipped"] is None]
            self.assertGreater(len(measured), 10)
            for ran, calculated in measured:
                for key in ("rate", "equations", "common_randomness_bytes", "theft_any_number"):
                    self.assertEqual(ran[key], calculated[key + "_formula"], (ran["scheme"], key))
                self.assertEqual(ran["upload_bits"], calculated["upload_bits"])

    def test_the_mean_read_is_the_mean_of_many_runs(self):
        self.write("s.yaml", "attributes: {a: 2, b: 3, c: 2}\nmessage_size: 960\nsteps: {crowd: 2000}")
        for point in sampled(self.results("sweep", "s.yaml", "--formulas"), 4):
            read = self.result("run", "s.yaml", "--set", f"scheme={point['scheme']}")["steps"][0]["read_bytes"]
            self.assertAlmostEqual(read / 2000 / point["read_bytes_mean"], 1, delta=0.03, msg=point["scheme"])

    def test_a_skipped_point_keeps_its_formulas(self):
        point = self.result("sweep", "--scheme", "optimal", "-n", 8, "-k", 10, status=2)
        self.assertEqual((point["rate"], point["rate_formula"]), (None, "1/8"))

    def test_a_scheme_that_withstands_too_few_is_marked_and_not_recommended(self):
        self.write("s.yaml", "attributes: {a: 2, b: 2, c: 2, d: 2, e: 2, f: 2}\nsteps: {crowd: 1}")
        shown = self.dapac("sweep", "s.yaml", "--formulas", "--collusion", 4).stdout
        self.assertRegex(shown, r"witnessed +1 < 4")
        self.assertRegex(shown, r"inside the paper's model +gated")
        self.assertRegex(shown, r"(?s)dapac design.*1/63 +1/81, by gated")

    def test_names_stay_text_in_latex(self):
        scheme = yaml.safe_load(self.dapac("schemes", "gated").stdout) | {"name": r"a_b & 5% \input{x} $^~#"}
        self.write("odd.yaml", yaml.safe_dump(scheme))
        for values in ("2", "2..3"):
            self.dapac("sweep", "--scheme", "odd.yaml,paper", "-k", values, "--latex", "t.tex")
            latex = self.read("t.tex")
            self.assertEqual(
                latex.count(r"a\_b \& 5\% \textbackslash{}input\{x\} \$\textasciicircum{}\textasciitilde{}\#"), 2
            )
            self.assertIn(r"$1/4^{\ast}$", latex)
            self.assertEqual(sorted(re.findall(r"\\begin(\S*?})", latex)), sorted(re.findall(r"\\end(\S*?})", latex)))

    def test_formulas_never_claim_a_measurement_or_print_an_exponent(self):
        shown = self.dapac("sweep", "--formulas", "-n", 4, "-k", 1000, "--collusion", "2..4", "--latex", "t.tex").stdout
        self.assertNotRegex(self.read("t.tex"), r"measured|\$[0-9.]+e\+")
        shown += self.dapac("sweep", "--formulas", "-n", 30, "-k", 2, status=2).stdout
        self.assertNotIn("measured", shown)

    def test_an_interrupted_sweep_writes_what_it_finished(self):
        sweep = [
            DAPAC,
            "sweep",
            "-n",
            "3..6",
            "-k",
            "2..12",
            "-v",
            "--csv",
            "s.csv",
            "--latex",
            "t.tex",
            "--report",
            "r.html",
        ]
        with subprocess.Popen(
            sweep, cwd=self.dir, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
        ) as running:
            next(line for line in running.stderr if "K=3" in line)
            running.send_signal(signal.SIGINT)
            self.assertIn("the sweep has only", running.stderr.read())
        self.assertEqual((running.returncode, self.listing()), (3, ["r.html", "s.csv", "t.tex"]))
        self.assertGreaterEqual(len(list(csv.DictReader(self.read("s.csv").splitlines()))), 9)

    def test_the_page_draws_every_n_and_a_single_point_too(self):
        self.dapac("sweep", "--formulas", "-n", "2..9", "-k", "2..3", "--report", "r.html")
        self.assertEqual([n for n in range(2, 10) if f"N = {n}" not in self.read("r.html")], [])
        for n, k in (("3", "2..4"), ("3..5", "2"), ("3", "2")):
            self.dapac("sweep", "--formulas", "-n", n, "-k", k, "--report", "r.html")
            self.assertIn("<svg", self.read("r.html"))

    def test_a_sweep_that_is_refused_replaces_no_file(self):
        outputs = [word for option in ("latex", "csv", "report") for word in (f"--{option}", self.write(option, "old"))]
        self.dapac("sweep", "-n", 30, "-k", 2, *outputs, status=2)
        self.assertEqual([self.read(name) for name in self.listing()], ["old"] * 3)

    def test_latex_has_labels_and_the_schemes_own_names_and_fits_the_line(self):
        scheme = "name: a,,b\nattributes: [x, y, site]\npublic: site\ngroups: [{servers: [x, y], serve: w}]"
        schemes = self.write("mine.yaml", scheme) + ",gated"
        for values, more in [("2", []), ("2..40", ["tab:my-rates-T1-2", "tab:my-rates-T2-2"])]:
            self.dapac(
                "sweep",
                "--formulas",
                "--scheme",
                schemes,
                "-k",
                values,
                "--collusion",
                "1..2",
                "--latex",
                "my rates.tex",
            )
            latex = self.read("my rates.tex")
            labels = [f"{kind}:my-rates-T{t}" for kind in ("tab", "fig") for t in (1, 2)] + more
            self.assertCountEqual(re.findall(r"\\label{(.*)}", latex), labels)
            self.assertEqual(latex.count(r"\resizebox{\ifdim\width>\linewidth"), len(labels))
            self.assertIn("with site public: a,{,}b", latex)


if __name__ == "__main__":
    unittest.main()
