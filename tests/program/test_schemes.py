"""Scheme files: reading, printing, binding, and the commands that take them."""

import json
import unittest

import jsonschema
import yaml
from harness import BASIC, PAIR, ROOT, Case

SHIPPED = sorted((ROOT / "scenarios/schemes").glob("*.yaml"))
SCHEMA = jsonschema.Draft7Validator(json.loads((ROOT / "scenarios/schema/scheme.schema.json").read_text()))
HEAD = "attributes: [a, b, c]\n"


def groups(*lines):
    return (
        HEAD
        + "groups:\n"
        + "".join(f"  - servers: [{line.split(':')[0]}]\n    serve:{line.split(':')[1]}\n" for line in lines)
    )


class Files(Case):
    def test_all_are_listed_printed_and_valid(self):
        listing = self.dapac("schemes").stdout
        for name in ["paper", "naive", "hardened", "gated", *(path.stem for path in SHIPPED)]:
            self.assertIn(f"  {name} ", listing)
            text = self.dapac("schemes", name).stdout
            SCHEMA.validate(yaml.safe_load(text))
            self.assertIn("a scheme that decodes", self.dapac("check", self.write("s.yaml", text)).stdout)

    def test_a_printed_scheme_has_the_same_costs_and_leaks(self):
        for name, *options in (
            ["paper"],
            ["naive"],
            ["hardened"],
            ["hardened", "--collusion", 2],
            ["gated"],
            ["gated", "--collusion", 2],
            ["gated", "--collusion", 3],
            ["gated", "--collusion", 4],
        ):
            with self.subTest(name, options=options):
                self.write("printed.yaml", self.dapac("schemes", name, "-k", "2,2,3,2,2", *options).stdout)
                self.write("s.yaml", "attributes: {p: 2, q: 2, r: 3, s: 2, t: 2}\nsteps: {crowd: 1}")
                built_in = self.result("sweep", "s.yaml", "--scheme", name, *options)
                printed = self.result("sweep", "s.yaml", "--scheme", "printed.yaml", *options)
                for key in built_in:
                    if not key.endswith("_formula") and key not in ("scheme", "checked_rows", "gain_over_naive"):
                        self.assertEqual(printed[key], built_in[key], key)

    def test_each_mistake_is_named_with_its_place(self):
        for content, words in [
            (groups("a, §d: w"), "unknown server 'd'"),
            (groups("a, §a: w"), "duplicate server"),
            (groups("a, b: w + k(c)", "c: §k(b, c)"), "two sets of attributes; at first it takes (c)"),
            (groups("a, b: w + k(§d)"), "unknown attribute 'd'"),
            (groups("a: w + k(b, §b)"), "duplicate attribute"),
            (groups("a, b: w1 + §w2") + "chunks: 1", "out of range"),
            (groups("a, b: '§w0'"), "out of range"),
            (groups("a, b: §w301"), "out of range"),
            (groups("a, b: w + §key"), "lists its attributes"),
            (groups("a, b: w §k(c)"), "expected +"),
            (groups("a, b: w +§"), "expected a term"),
            (groups("a, b: w + §w1"), "twice"),
            (groups("a, b: §w(c)"), "is a chunk"),
            (groups("a, b: w + k(§c"), "never closed"),
            (HEAD + "groups: {servers: a, serve: w + k(b, §c)}", "in quotes"),
            (groups("a, b: w + §any"), "alone"),
            (groups("a, b: any", "b, c: §w"), "all must"),
            (HEAD + "groups: {servers: §a, serve: any}", "a pair"),
            (groups("a, b: any") + "chunks: §2", "for each group"),
            (HEAD + "chunks: 2\ngroups: §{servers: a, serve: w1}", "chunk w2 is missing"),
            (HEAD + "groups: §{servers: a, serve: w1 + w2}", "only in an XOR"),
            (
                HEAD + "groups: §[{servers: a, serve: w + s(b) + t(c)}, {servers: b, serve: s(b)}]",
                "mask t, which is left over",
            ),
            (HEAD + "groups: §[]", "at least one group"),
            ("§" + HEAD, "'groups' is missing"),
            (groups("a: w") + "public: §[a, b, c]", "stay hidden"),
            ("attributes: §[a]\ngroups:", "at least two"),
            ("attributes: §{a: 2, b: 2}\ngroups:", "only its attributes' names"),
            (BASIC + "scheme: §two-gates", "is for 4 attributes"),
            (BASIC + "scheme: §gone.yaml", "No such file"),
            (BASIC + "scheme: §gatd", "did you mean 'gated'"),
            (BASIC + "scheme: {groups: {servers: §a, serve: w}}", "unknown server 'a'"),
            (BASIC + "scheme: one-pair\nflaws: §reused-masks", "no masks"),
            (BASIC + "scheme: gated\ncollusion: 2\nflaws: §no-pads", "only lone servers"),
            (BASIC + "scheme: one-pair\nobservers: {eve: {watches: §intake}}", "never asks"),
            (BASIC + "scheme: central\nobservers: {eve: {watches: §[degree, field]}}", "leave at least one"),
            (BASIC + "    attack: §replay\n    server: intake\nscheme: gated-3", "no coefficients"),
            (BASIC + "    attack: §unknown-type\n    server: intake\nscheme: one-pair", "never asks"),
            (BASIC + "    attack: §steer\n    target: [MSc, EE, Fall]\nscheme: additive-keys", "only lone servers"),
        ]:
            with self.subTest(content):
                self.refused(content, words, ["check"])

    def test_limits_are_stated(self):
        def masks(first, count):
            return "a: w" + "".join(f" + m{n}(a)" for n in range(first, first + count))

        for text, words in [
            (groups(masks(0, 64)), "at most 64 terms"),
            (groups(*["a: w"] * 301), "at most 300"),
            (groups(*(masks(60 * n, 60) for n in range(5))), "at most 256 masks"),
        ]:
            self.assertIn(words, self.dapac("check", self.write("s.yaml", text), status=2).stderr)

    def test_the_schema_refuses_what_the_reader_does(self):
        for text in (HEAD, groups("a: w +"), groups("a: key"), groups("a: w") + "chunks: 0", groups("a: w") + "zz: 1"):
            self.assertFalse(SCHEMA.is_valid(yaml.safe_load(text)), text)
            self.dapac("check", self.write("s.yaml", text), status=2)

    def test_no_file_is_printed_that_cannot_be_read(self):
        self.dapac("check", self.write("s.yaml", self.dapac("schemes", "striped", "-n", 16).stdout))
        refused = self.dapac("schemes", "striped", "-n", 17, status=2)
        self.assertEqual(refused.stdout, "")
        self.assertIn("since a group with `ask` may have at most 16 servers; use it by its name", refused.stderr)


class InScenarios(Case):
    def asked(self, scheme):
        run = self.result("run", self.write("in/s.yaml", BASIC + f"scheme: {scheme}"), "--trace", "t")
        return [event["actor"] for event in self.events("t", "answer")], len(run["warnings"])

    def test_attributes_bind_by_name_or_else_by_position(self):
        for names, expected in [
            ("intake, degree, field", (["degree", "intake"], 0)),
            ("x, y, z", (["degree", "field"], 0)),
            ("intake, degree, z", (["degree", "field"], 1)),
        ]:
            self.write(
                "in/mine.yaml", f"attributes: [{names}]\ngroups: {{servers: [{names.rsplit(',', 1)[0]}], serve: w}}"
            )
            self.assertEqual(self.asked("mine.yaml"), expected)
        self.assertEqual(self.asked("{groups: {servers: [field, intake], serve: w}}"), (["field", "intake"], 0))

    def test_a_trace_holds_its_scheme(self):
        self.write("mine.yaml", (ROOT / "scenarios/schemes/central-gated.yaml").read_text())
        run = self.result(
            "run",
            self.write("s.yaml", BASIC + "scheme: mine.yaml"),
            "--trace",
            "t",
            "--trace-level",
            "full",
            "--report",
            "a.html",
        )
        self.write("mine.yaml", json.dumps(self.events("t")[0]["scheme_file"]))
        self.assertEqual(self.result("run", "s.yaml"), run)
        (self.dir / "mine.yaml").unlink()
        self.dapac("trace", "t", "--report", "b.html")
        self.assertEqual(self.read("a.html"), self.read("b.html"))
        self.assertIn("w + key(field)", self.read("b.html"))

    def test_a_scheme_is_an_input_and_no_scenario(self):
        self.write("d/mine.yaml", groups("a, b: w"))
        self.write("d/s.yaml", BASIC + "scheme: mine.yaml")
        self.assertEqual(self.result("run", "d")["scheme"], "mine")
        self.assertIn("this is a scheme", self.dapac("run", "d/mine.yaml", status=2).stderr)
        for command in ("run d/s.yaml --trace", "sweep d/s.yaml --csv", "sweep --scheme d/mine.yaml --report"):
            self.assertIn("an input", self.dapac(*command.split(), "d/mine.yaml", status=2).stderr)

    def test_a_scheme_that_leaks_runs_and_the_leak_is_reported(self):
        self.assertIn("of other messages leaked", self.dapac("run", "--set", "scheme=additive-keys", status=1).stdout)


class Sweeps(Case):
    def test_a_file_is_run_over_k(self):
        points = self.results(
            "sweep", "--scheme", ROOT / "scenarios/schemes/central.yaml", "-k", "2..5", "--report", "r.html"
        )
        self.assertEqual(
            [(point["n"], point["rate"], point["rate_formula"]) for point in points],
            [(3, f"1/{k + 1}", None) for k in range(2, 6)],
        )
        self.assertIn("limit 1/N", self.read("r.html"))

    def test_a_scenario_compares_all_schemes_on_its_attributes(self):
        self.write("s.yaml", "attributes: {a: 2, b: 3, c: 100}\nscheme: one-pair\nsteps: {crowd: 1}")
        points = self.results("sweep", "s.yaml", "--csv", "s.csv", "--report", "r.html")
        self.assertEqual(
            {point["scheme"]: point["rate"] for point in points},
            {
                "paper": "1/70",
                "hardened": "1/105",
                "naive": "1/506",
                "gated": "1/6",
                "witnessed": "1/6",
                "optimal": "1/3",
                "sealed": "1/2",
                "locked": "1/5",
                "striped": "2/3",
                "one-pair": "1/5",
            },
        )
        self.assertEqual((points[0]["k"], points[0]["sizes"]), (None, [2, 3, 100]))

    def test_set_changes_the_scenario_of_a_sweep_an_audit_or_a_design(self):
        self.write("s.yaml", PAIR + "steps: {crowd: 1}")
        for command, rate in [(["sweep", "--scheme", "paper"], "1/7"), (["audit"], "1/7"), (["design"], "1/3")]:
            self.assertEqual(self.result(*command, "s.yaml", "--set", "attributes.b=5")["rate"], rate)
            self.assertIn("none is given", self.dapac(*command, "-n", 2, "-k", 2, "--set", "seed=2", status=2).stderr)


class Choosing(Case):
    SCENARIO = (
        "attributes: {a: 2, b: 2, c: 2}\nsteps: {crowd: 1}\n"
        "scheme: {name: mine, public: c, groups: {servers: [a, b], serve: w}}\n"
    )

    def test_a_pair_with_nothing_left_to_learn_withstands_two(self):
        shown = self.dapac("sweep", self.write("s.yaml", self.SCENARIO), "--collusion", 2)
        self.assertRegex(shown.stdout, "with c public +mine")
        self.assertEqual(shown.stderr, "")

    def test_a_sweep_says_that_it_leaves_flaws_out(self):
        shown = self.dapac("sweep", self.write("s.yaml", self.SCENARIO + "flaws: no-pads"))
        self.assertIn("leaves out the scenario's flaws", shown.stderr)


if __name__ == "__main__":
    unittest.main()
