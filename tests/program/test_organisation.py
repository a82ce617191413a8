"""Patterns, staff lists, and theft in terms of files."""

import unittest

from harness import BASIC, SANITIZED, SCENARIOS, SYSTEM, Case

FIRM = "attributes: {rôle: [nurse, clerk], age: 18..20}\nusers: staff.csv\nsteps: {retrieve: '*'}\n"
STAFF = 'name,rôle,age\n"Ng, Zoë",nurse,19\nbo,clerk,20\n'


class Patterns(Case):
    def delivered(self, attributes, users, patterns):
        files = "".join(
            f"  - {{policy: {pattern}, path: {self.write(f'f{n}', str(n))}}}\n" for n, pattern in enumerate(patterns)
        )
        listed = "".join(f"  u{n}: {policy}\n" for n, policy in enumerate(users))
        self.write("s.yaml", f"attributes: {attributes}\nusers:\n{listed}files:\n{files}steps: {{retrieve: '*'}}")
        self.shown = self.dapac("run", "s.yaml", "--out", "o", "--strict").stdout
        return [self.read(f"o/u{n}") for n in range(len(users))]

    def test_the_pattern_inside_wins_in_any_order(self):
        attributes = "{grade: [low, mid, high], age: 08..65}"
        users = ["[low, 08]", "[mid, 59]", "[high, 60]", "[high, 65]"]
        patterns = ["{}", "{grade: mid..high}", "[high, [09, 60..99]]", "{age: 65, grade: high}"]
        self.assertEqual(self.delivered(attributes, users, patterns), ["0", "1", "2", "3"])
        self.assertEqual(self.delivered(attributes, users, patterns[::-1]), ["3", "2", "1", "0"])
        self.assertEqual(self.delivered(attributes, users, ["['*', 8..59]"]), ["0", "0", "", ""])
        self.assertRegex(self.shown, "no file .* u2, u3")

    def test_a_name_comes_before_what_it_might_mean(self):
        self.assertEqual(
            self.delivered("{a: ['*', x], b: [1..2, 1, 2]}", ["['*', 1..2]", "[x, 1..2]", "['*', 1]"], ["['*', 1..2]"]),
            ["0", "", ""],
        )
        self.write("s.yaml", BASIC.replace("alice", "'*'"))
        self.assertEqual(self.result("run", "s.yaml")["steps"][0]["outcomes"], {"retrieved": 1})

    def test_mistakes(self):
        files = BASIC + "files:\n- {policy: {degree: PhD}, path: other, size: 1}\n- {path: s.yaml, policy: "
        for content, words in [
            (files + "§{field: CS}}", "both match (PhD, CS, Spring), and neither"),
            (files + "§[PhD, '*', '*']}", "the same policies"),
            (files + "{field: §CS..EE}}", "no value of 'field' lies"),
            (files + "{field: §[]}}", "a value is missing"),
            ("attributes: {a: §5..1, b: 2}", "smaller number first"),
            ("attributes: {a: §1..999999, b: 2}", "at most 100000"),
            (SYSTEM + "steps: {retrieve: §{degree: MSc, field: CS}}", "selects no user"),
            (SYSTEM + "steps: {retrieve: [bob, §bob]}", "duplicate user"),
            (SYSTEM + "steps: {change: bob, to: §{field: CS}}", "no effect"),
            (SYSTEM + "steps: [{revoke: bob}, {revoke: §bob}]", "no effect"),
            (BASIC + "    expect: {retries: §'<= x'}", "not a number"),
            (BASIC + "    expect: {outcomes: {retrieved: §101%}}", "above 1"),
        ]:
            with self.subTest(content):
                self.refused(content, words)


class Spreadsheets(Case):
    def users(self, content):
        self.write("staff.csv", content)
        self.dapac("run", self.write("s.yaml", FIRM), "--trace", "t")
        return [(event["actor"], *event["policy"]) for event in self.events("t", "start")]

    def test_each_way_of_saving_gives_the_same_staff(self):
        def separated(sign):
            return STAFF.replace(",", sign).replace(f"Ng{sign}", "Ng,")

        for name, content in {
            "plain": STAFF,
            "semicolons": separated(";"),
            "tabs": separated("\t"),
            "no last line end": STAFF.strip(),
            "sep": "sep=:\n" + separated(":"),
            "CRLF": STAFF.replace("\n", "\r\n"),
            **{code: STAFF.encode(code) for code in ("utf-8-sig", "utf-16", "cp1252")},
            "title": 'Staff; as of "May", 2026\n,,\n' + STAFF,
            "empty rows": STAFF.replace("\n", "\n\n , ,\n"),
            "columns": 'AGE ,Note,RÔLE,Name\n 19,"a ""long""\nnote",nurse,"Ng, Zoë"\n20,,"clerk",bo,,\n',
            "decomposed": STAFF.replace("ô", "o\u0302"),
        }.items():
            with self.subTest(name):
                self.assertEqual(self.users(content), [("Ng, Zoë", "nurse", "19"), ("bo", "clerk", "20")])

    def test_what_is_ambiguous_is_named(self):
        for content, words in [
            ("", "1:1: there is no header"),
            ("Staff\nname,role,age\n", "2:1: this header has no column 'rôle'"),
            ("name,rôle,age,Age\n", "1:15: two columns"),
            (STAFF.replace('"', ""), "2:15: this row has more fields"),
            (STAFF + "cy,nurse\n", "4:4: this row has no 'age'"),
            (STAFF + "bo,nurse,18\n", "4:1: duplicate user"),
            (STAFF + 'cy,"nurse,18\ndi,clerk,19\n', "4:4: this quote is never closed"),
            (STAFF + '"c"y,nurse,18\n', "4:1: the quotes"),
            (STAFF + "cy,nurze,18\n", "4:4: unknown rôle value 'nurze'; did you mean 'nurse'"),
        ]:
            with self.subTest(content):
                self.write("staff.csv", content)
                self.assertIn("staff.csv:" + words, self.dapac("run", self.write("s.yaml", FIRM), status=2).stderr)

    def test_check_lists_up_to_twenty_mistakes(self):
        self.write("staff.csv", STAFF + "cy,cook,18\ndi,nurse,17\n")
        self.write(
            "s.yaml",
            FIRM.replace("{retrieve: '*'}", "[{retrieve: cy}, {retrieve: zed}, {crowd: 0}]") + "sede: 1\nflaws: x",
        )
        self.assertEqual(self.dapac("check", "s.yaml", status=2).stderr.count("^\n"), 6)
        self.write("staff.csv", STAFF + "".join(f"u{n},cook,18\n" for n in range(50)))
        self.assertEqual(self.dapac("check", "s.yaml", status=2).stderr.count("^\n"), 20)

    @unittest.skipIf(SANITIZED, "takes a minute under the sanitizers")
    def test_a_hundred_thousand_users_get_one_short_account(self):
        self.write("staff.csv", "name,rôle,age\n" + "".join(f"user {n},nurse,{18 + n % 3}\n" for n in range(100_000)))
        shown = self.dapac("run", self.write("s.yaml", FIRM), "--set", "message_size=8").stdout
        self.assertIn("100,000 retrieved", shown)
        self.assertLess(shown.count("\n"), 15)


class Theft(Case):
    def test_exposure_counts_foreign_content_once(self):
        self.write("secret", "s" * 44)
        self.write("big", "b" * 30_000)
        self.write("handbook", "h" * 100)
        self.write(
            "s.yaml",
            SYSTEM
            + """\
files:
  - {policy: {}, path: handbook}
  - {policy: {degree: PhD}, path: big}
  - {policy: [MSc, CS, Spring], path: secret}
  - {policy: [MSc, EE, Fall], path: ./handbook}
steps:
  - {retrieve: alice, attack: steer, target: [MSc, CS, Spring], expect: {stolen: 1/3}}
  - {retrieve: alice, attack: best, target: [MSc, CS, Spring], expect: {stolen: 2/3}}
  - {retrieve: alice, attack: best, target: [MSc, EE, Fall], repeat: 3, expect: {stolen: 1}}
  - {retrieve: alice, attack: best, target: [PhD, EE, Spring], expect: {stolen: 1/3}}
""",
        )
        self.assertEqual(
            [step["exposed_file_bytes"] for step in self.result("run", "s.yaml")["steps"]], [0, 44, 44, 44 + 9995]
        )
        shown = self.dapac("run", "s.yaml", "--loot", "l").stdout
        for words in ("only the padding of secret", 'all 44 B of secret: "sss', "handbook, which is this user's too"):
            self.assertIn(words, shown)
        self.assertEqual(
            {path.name: path.read_text() for path in (self.dir / "l/alice").iterdir()},
            {"secret": "s" * 44, "big.partial": "b" * 9995 + "\0" * 20_005},
        )

    def test_a_partial_theft_never_replaces_a_file_of_that_name(self):
        self.write("big", "b" * 3000)
        self.write("big.partial", "p" * 40)
        self.write(
            "s.yaml",
            SYSTEM
            + """\
files: [{policy: [PhD, EE, Spring], path: big}, {policy: [MSc, CS, Spring], path: big.partial}]
steps:
  - {retrieve: alice, attack: best, target: [MSc, CS, Spring], repeat: 3, expect: {stolen: 1}}
  - {retrieve: alice, attack: best, target: [PhD, EE, Spring], expect: {stolen: 1/3}}
""",
        )
        self.dapac("run", "s.yaml", "--loot", "l")
        self.assertEqual(
            {path.name: path.read_text().rstrip("\0") for path in (self.dir / "l/alice").iterdir()},
            {"big.partial": "p" * 40, "big.partial+": "b" * 995},
        )

    def test_loot_without_files_is_the_message(self):
        self.dapac("run", "--example", "steer", "--loot", "l")
        self.dapac("run", "--out", "o")
        self.assertEqual((self.dir / "l/mallory/MSc,EE,Spring").read_bytes(), (self.dir / "o/alice").read_bytes())


class Copies(Case):
    def test_a_copied_example_runs_from_anywhere_and_spares_edits(self):
        for name in (path.stem for path in SCENARIOS if "path:" in path.read_text()):
            self.dapac("examples", name, "--out", "a b")
            self.assertEqual(
                self.result("run", f"a b/{name}.yaml") | {"path": None}, self.result("run", "--example", name)
            )
        self.write("a b/hospital/staff.csv", "mine")
        self.assertIn("would overwrite", self.dapac("examples", "hospital", "--out", "a b", status=2).stderr)
        self.assertEqual(self.read("a b/hospital/staff.csv"), "mine")

    def test_the_preview_of_a_stolen_file_spans_its_chunks(self):
        self.write(
            "s.yaml",
            "attributes: {a: 2, b: 2, c: 2}\nusers: {m: [1, 1, 1]}\nfiles: {policy: {a: 2}, path: code}\n"
            "steps: {retrieve: m, attack: best, target: [2, 1, 1], repeat: 3, expect: {stolen: 1}}",
        )
        for content, shown in [("The code is 1234\n", '"The code is 1234"\n'), ("One\nand more", '"One"...\n')]:
            self.write("code", content)
            self.assertIn(shown, self.dapac("run", "s.yaml").stdout)

    def test_moves_alone_test_nothing(self):
        self.write("s.yaml", "attributes: {a: 2, b: 2}\nusers: {m: [1, 1]}\nsteps: {revoke: m}")
        self.assertIn("secrecy not tested", self.dapac("run", "s.yaml", "--strict", "--trace", "t", status=1).stdout)
        self.assertIn("secrecy not tested", self.dapac("trace", "t").stdout)


if __name__ == "__main__":
    unittest.main()
