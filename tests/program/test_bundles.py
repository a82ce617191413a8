"""Several files in one message, who got which, and staff lists as they are exported."""

import os
import unittest

from harness import SANITIZED, Case

FIRM = """\
attributes: {dept: [finance, sales], grade: [low, high], site: [north, south]}
users: {ana: [finance, low, north], bo: [sales, low, north], cy: [finance, high, south]}
"""
BUNDLED = (
    FIRM
    + """\
bundle: true
files:
  - {policy: {}, path: handbook.txt}
  - {policy: {dept: finance}, path: payroll.txt}
  - {policy: {grade: high}, path: board/payroll.txt}
"""
)


class Firm(Case):
    def setUp(self):
        super().setUp()
        self.contents = {"handbook.txt": "h" * 100, "payroll.txt": "p" * 30, "board/payroll.txt": "b" * 7}
        for name, content in self.contents.items():
            self.write(name, content)

    def tree(self, folder):
        return {
            str(path.relative_to(self.dir / folder)): path.read_text()
            for path in (self.dir / folder).rglob("*")
            if path.is_file()
        }


class Bundles(Firm):
    def test_each_user_gets_every_file_that_matches_under_every_scheme(self):
        self.write("s.yaml", BUNDLED + "steps: {retrieve: '*'}")
        for scheme in ("paper", "hardened", "gated", "witnessed", "optimal", "sealed", "naive"):
            for integrity in ("none", "signed"):
                folder = scheme + integrity
                run = self.result(
                    "run", "s.yaml", "--set", f"scheme={scheme}", "--set", f"integrity={integrity}", "--out", folder
                )
                self.assertEqual(
                    run["steps"][0]["files"], {"handbook.txt": 3, "payroll.txt": 2, "board/payroll.txt": 1}
                )
                got = self.tree(folder)
                self.assertEqual((got["bo/handbook.txt"], got["ana/payroll.txt"], len(got)), ("h" * 100, "p" * 30, 6))
                self.assertEqual(
                    sorted(text for name, text in got.items() if name.startswith("cy/")), sorted(self.contents.values())
                )

    def test_an_earlier_layout_of_the_folder_is_named_before_the_run(self):
        self.write("bundled.yaml", BUNDLED + "steps: {retrieve: '*'}")
        self.write("plain.yaml", FIRM + "files: [{policy: {}, path: handbook.txt}]\nsteps: {retrieve: '*'}")
        for first, second, words in [
            ("plain", "bundled", "a folder for a bundle"),
            ("bundled", "plain", "needs a file"),
        ]:
            self.dapac("run", first + ".yaml", "--out", first)
            before = self.tree(first)
            self.assertIn(words, self.dapac("run", second + ".yaml", "--out", first, "--trace", "t", status=3).stderr)
            self.assertEqual((self.tree(first), "t" in self.listing()), (before, False))

    def test_a_link_in_the_folder_is_never_followed(self):
        self.write("bundled.yaml", BUNDLED + "steps: {retrieve: '*'}")
        self.write("plain.yaml", FIRM + "files: [{policy: {}, path: handbook.txt}]\nsteps: {retrieve: '*'}")
        (self.dir / "o").mkdir()
        (self.dir / "o/cy").symlink_to("../board/payroll.txt")
        self.assertIn("does not follow the link", self.dapac("run", "bundled.yaml", "--out", "o", status=2).stderr)
        self.assertEqual(os.listdir(self.dir / "o"), ["cy"])
        os.utime(self.dir / "board", (1, 1))
        self.dapac("run", "plain.yaml", "--out", "o")
        self.assertEqual(((self.dir / "board").stat().st_mtime, self.read("o/cy")), (1, "h" * 100))

    def test_a_file_keeps_its_own_name(self):
        self.write("board_payroll.txt", "mine")
        self.write("s.yaml", BUNDLED + "  - {policy: {}, path: board_payroll.txt}\nsteps: {retrieve: cy}")
        self.dapac("run", "s.yaml", "--out", "o")
        self.assertEqual((self.read("o/cy/board_payroll.txt"), self.read("o/cy/board_payroll.txt+")), ("mine", "b" * 7))

    def test_no_name_leads_out_of_the_folder(self):
        self.write("in/s.yaml", BUNDLED.replace("path: ", "path: ../") + "steps: {retrieve: '*'}")
        before = self.tree(".")
        for name in ("..", "../x"):
            self.dapac("run", "in/s.yaml", "--out", "deep/o", "--set", f"users={{'{name}': [sales, low, north]}}")
        self.assertEqual({name.split("/")[0] for name in self.tree("deep/o")}, {"_..", "_.._x"})
        strays = len(self.tree("deep/o"))
        self.dapac("run", "in/s.yaml", "--out", "deep/o")
        self.assertEqual(
            {name: text for name, text in self.tree(".").items() if not name.startswith("deep/o/")}, before
        )
        self.assertEqual(len(self.tree("deep/o")), strays + 6)

    def test_a_theft_exposes_only_the_files_that_are_not_the_thiefs(self):
        self.write(
            "s.yaml",
            BUNDLED
            + "steps: {retrieve: bo, attack: best, target: [finance, low, north], repeat: 3, expect: {stolen: 1}}",
        )
        self.assertEqual(self.result("run", "s.yaml", "--loot", "l")["steps"][0]["exposed_file_bytes"], 30)
        self.assertEqual(self.tree("l"), {"bo/payroll.txt": "p" * 30})

    def test_a_user_who_was_refused_or_lied_to_got_no_file(self):
        self.write(
            "s.yaml",
            BUNDLED + "steps: [{revoke: ana}, {retrieve: [ana, bo], "
            "expect: {outcome: mixed, files: {payroll.txt: 0, handbook.txt: '>= 1'}}}]",
        )
        self.assertEqual(self.result("run", "s.yaml")["steps"][1]["files"], {"handbook.txt": 1})
        self.assertNotIn("payroll", self.dapac("run", "s.yaml").stdout)
        lied_to = self.result("run", "s.yaml", "--set", "liars={dept: {xor: '01'}}", status=1)
        self.assertEqual(lied_to["steps"][1]["files"], {})
        self.assertIn("expected files", " ".join(lied_to["failures"]))
        self.assertIn(
            "did you mean 'payroll.txt'",
            self.dapac("run", "s.yaml", "--set", "steps.1.expect.files={payrol.txt: 1}", status=2).stderr,
        )

    @unittest.skipIf(SANITIZED, "measures memory")
    def test_each_distinct_message_is_stored_once(self):
        self.write("large", os.urandom(5_000_000))
        self.write(
            "s.yaml",
            "attributes: {a: 10, b: 10, c: 10, age: 18..65}\nscheme: gated\nsteps: {crowd: 1}\n"
            "files: [{policy: {}, path: handbook.txt}, {policy: {a: 1}, path: large}]",
        )
        for bundle in ("false", "true"):
            self.assertLess(self.peak_bytes("run", "s.yaml", "--set", f"bundle={bundle}"), 1 << 30)


class Rules(Firm):
    def run_with(self, *rules, **options):
        files = "".join(f"  - {{policy: {policy}, path: {path}}}\n" for policy, path in rules)
        return self.dapac(
            "run", self.write("s.yaml", FIRM + f"files:\n{files}steps: {{retrieve: '*'}}"), "--out", "o", **options
        )

    def test_an_overlap_is_accepted_where_it_leaves_no_doubt(self):
        finance, high = ("{dept: finance}", "payroll.txt"), ("{grade: high}", "handbook.txt")
        self.assertIn("`bundle: true`", self.run_with(finance, high, status=2).stderr)
        self.run_with(finance, high, ("[finance, high, north]", "board/payroll.txt"), status=2)
        self.run_with(finance, ("{grade: high}", "./payroll.txt"))
        self.assertEqual(self.read("o/cy"), "p" * 30)
        self.run_with(finance, high, ("{dept: finance, grade: high}", "board/payroll.txt"))
        self.assertEqual(self.read("o/cy"), "b" * 7)

    def test_the_working_folder_does_not_decide_which_entries_are_one_file(self):
        self.write(
            "board/s.yaml",
            FIRM + "bundle: true\nsteps: {retrieve: '*'}\n"
            "files: [{policy: {}, path: payroll.txt}, {policy: {}, path: ../board/payroll.txt}]",
        )
        outside = self.result("run", "board/s.yaml")
        self.dir = self.dir / "board"
        self.assertEqual(self.result("run", "s.yaml"), outside | {"path": "s.yaml"})

    def test_entries_for_one_file_must_agree_on_its_size(self):
        for second in ("payroll.txt", "./payroll.txt, size: 4"):
            shown = self.run_with(("{dept: finance}", "payroll.txt, size: 3"), ("{dept: sales}", second), status=2)
            self.assertIn("the same `size`", shown.stderr)
        self.run_with(("{dept: finance}", "payroll.txt, size: 3"), ("{dept: sales}", "payroll.txt, size: 3"))
        self.assertEqual(self.read("o/bo"), "\0" * 3)

    def test_a_file_that_no_policy_gets_draws_a_warning(self):
        shown = self.run_with(
            ("{}", "handbook.txt"), ("{dept: finance}", "payroll.txt"), ("{dept: sales}", "board/payroll.txt")
        )
        self.assertIn("no policy gets handbook.txt", shown.stdout)


class Exports(Case):
    SCENARIO = (
        "attributes: {dept: [ICU, Lab], age: 18..65}\nusers: staff.csv\ndescription:\n"
        "columns: {name: Full Name, dept: Department}\nsteps: {retrieve: '*'}\n"
    )

    def run_with(self, staff, scenario=SCENARIO, **options):
        self.write("staff.csv", staff)
        return self.dapac("run", self.write("s.yaml", scenario), "--trace", "t", **options)

    def test_own_headings_any_case_and_whole_decimals_are_read(self):
        self.run_with("Full Name,Name,Department,Age\nAna Ng,ana,icu,34.0\n")
        self.assertEqual(
            [(event["actor"], *event["policy"]) for event in self.events("t", "start")], [("Ana Ng", "ICU", "34")]
        )

    def test_what_fits_no_value_or_two_is_refused(self):
        heading = "Full Name,Department,Age\n"
        for staff, scenario, words in [
            (heading + "ana,icu,34.5\n", self.SCENARIO, "34.5"),
            (heading + "ana,icu,34\n", self.SCENARIO.replace("Lab", "Icu"), "'icu'"),
            ("Full Name,Dept,Age\nana,icu,34\n", self.SCENARIO, "no column 'Department'"),
            (b"PK\x03\x04\x14\0[Content_Types].xml xl/workbook.xml", self.SCENARIO, "CSV"),
        ]:
            self.assertIn(words, self.run_with(staff, scenario, status=2).stderr)

    def test_a_broken_row_or_heading_is_named_with_its_place(self):
        heading = "Full Name,Department,Age\n"
        for staff, words in [
            (heading + 'ana,"icu"x,34\n', "staff.csv:2:5: the quotes in this field do not pair up"),
            (heading + 'ana,"icu,34\n', "staff.csv:2:5: this quote is never closed"),
            (heading + "ana,icu,34,more\n", "staff.csv:2:12: this row has more fields than the header"),
            ("Full Name,Department,Age,age\n", "staff.csv:1:26: two columns are headed 'age'"),
        ]:
            self.assertIn(words, self.run_with(staff, status=2).stderr)

    def test_a_file_that_is_not_unicode_names_the_code_page_assumed(self):
        staff = "Full Name,Department,Age\nJosé,ICU,34\n"
        self.assertIn("Windows-1252", self.run_with(staff.encode("mac-roman")).stdout)
        self.assertNotIn("Windows-1252", self.run_with(staff).stdout)

    def test_a_heading_of_endless_combining_marks_is_not_normalised(self):
        self.assertIn(
            "no column 'age'",
            self.run_with("Full Name,Department,a" + "\u0301\u0316" * 400_000 + "\nana,icu,34\n", status=2).stderr[
                :300
            ],
        )

    def test_a_hint_names_the_real_cause(self):
        system = "attributes: {role: [Staff, Contractor], age: 18..65}\nusers: {u: [Staff, 64], v: [Staff, 20]}\n"
        for selector, words in [
            ("{age: §17}", "from 18 to 65"),
            ("{age: §17.0}", "from 18 to 65"),
            *((f"{{age: §'{bound}'}}", "writes a range as") for bound in ("<18", ">60", "60+")),
            *((f"{{role: §'{no}'}}", "does not mean") for no in ("!contractors", "!(Staff)", "NonStaff", "no Staff")),
            ("{age: §'!18'}", "does not mean"),
            ("{role: §Contracter}", "did you mean"),
            ("{role: §Nothing}", "'Nothing' (one of"),
            *((f"{{role: §'{no}Contractor'}}", "does not mean") for no in ("!", "!= ", "Not ", "-", "~")),
        ]:
            self.refused(system + f"steps: {{retrieve: {selector}}}", words)
        for selector in ("60..", "..30"):
            run = self.result("run", self.write("s.yaml", system + f"steps: {{retrieve: {{age: {selector}}}}}"))
            self.assertEqual(run["steps"][0]["outcomes"], {"retrieved": 1})


if __name__ == "__main__":
    unittest.main()
