"""Staff lists whose rows and names could be taken for something else."""

import json
import unittest

from harness import Case


class StaffLists(Case):
    def run_with(self, rows, more="", header="name,role,dept", status=0):
        self.write("staff.csv", f"{header}\n{rows}\n")
        system = "attributes: {role: [nurse, head clerk], dept: [icu, er]}\nusers: staff.csv\nsteps: {retrieve: '*'}\n"
        return self.dapac("run", self.write("s.yaml", system + more), "--json", "--trace", "t", status=status)

    def read_as(self, *arguments, **keywords):
        warnings = json.loads(self.run_with(*arguments, **keywords).stdout)["warnings"]
        return [event["user"] for event in self.events("t", "start")], " ".join(warnings)

    def test_stray_quotes_that_swallow_rows_are_named(self):
        for rows in ('u1,nurse,icu,"\nu2,nurse,er,"', 'u1,nurse,icu,"a\nu2,nurse,er,b\n\nu3,nurse,er,6"'):
            users, warning = self.read_as(rows, header="name,role,dept,note")
            self.assertEqual(users, ["u1"])
            self.assertIn("line 2 has a field in quotes that holds what look like whole rows", warning)
        self.assertEqual(self.read_as('u1,nurse,icu,"1 High St,\nLeeds"', header="name,role,dept,note"), (["u1"], ""))

    def test_a_quote_inside_a_field_is_a_character(self):
        self.assertEqual(self.read_as('Al "Ace" One,nurse,icu\n6" Bo,nurse,er'), (['Al "Ace" One', '6" Bo'], ""))

    def test_invisible_characters_are_ignored_or_named(self):
        rows = "u1,head\u00a0clerk,\u200ber\nu2,nu\u00adrse,icu\u200e"
        self.assertEqual(self.read_as(rows, header="name,\u2060role,dept"), (["u1", "u2"], ""))
        self.assertIn("invisible character U+200B", self.run_with("u1,nurse,\u200bor", status=2).stderr)

    def test_a_name_may_have_several_columns(self):
        rows, header = "Al,One,nurse,icu\nAl,Two,nurse,er", "first,last,role,dept"
        self.assertEqual(self.read_as(rows, "columns: {name: [first, last]}", header), (["Al One", "Al Two"], ""))
        refusal = self.run_with(rows, "columns: {name: first}", header, status=2).stderr
        self.assertRegex(refusal, "staff.csv:3:1: duplicate user 'Al', who is on line 2 too; .*columns: {name: ID}")

    def test_only_a_last_row_is_taken_for_a_total(self):
        for total in ("Total: 3000", "TOTAL,3000,", ",,Count: 1\n,,"):
            self.assertEqual(
                self.read_as("u1,nurse,icu\n" + total),
                (["u1"], "Staff list: line 3 looks like a total, and is skipped."),
            )
        self.run_with("Total: 1\nu1,nurse,icu", status=2)
        self.run_with("u1,nurse,icu\nu2", status=2)
        self.assertEqual(self.read_as("Total,nurse,icu"), (["Total"], ""))

    def test_a_row_has_a_limit(self):
        self.assertIn("at most 16,384 columns", self.run_with("u1,nurse,icu" + "," * 10_000_000, status=2).stderr)

    def test_a_user_named_like_everyone(self):
        self.assertIn("one is named *", self.read_as("*,nurse,icu\nu2,nurse,er")[1])

    def test_out_makes_safe_names_and_warns_once_of_those_not_asked(self):
        rows = "CORP\\u1,nurse,icu\nCORP_u1,nurse,er\n" + "".join(f"x{n},head clerk,er\n" for n in range(30))
        self.run_with(rows)
        done = self.dapac("run", "s.yaml", "--set", "steps={retrieve: {role: nurse}}", "--out", "o")
        self.assertEqual(sorted(path.name for path in (self.dir / "o").iterdir()), ["CORP_u1", "CORP_u1+"])
        self.assertRegex(done.stderr, r"\A.*no file for 30 users whom no step asks to retrieve\n\Z")

    def test_a_list_without_names_has_its_rows_numbered(self):
        rows, numbered = "nurse,icu\n\nnurse,icu\nhead clerk,er", "columns: {name: row}"
        self.assertIn("`columns: {name: row}`", self.run_with(rows, header="role,dept", status=2).stderr)
        self.assertEqual(self.read_as(rows, numbered, header="Staff\nrole,dept")[0], ["1", "2", "3"])
        self.assertEqual(
            self.read_as(rows, "columns: {name: [dept, row]}", header="role,dept")[0], ["icu 1", "icu 2", "er 3"]
        )
        self.assertEqual(self.read_as("nurse,icu,7", numbered, header="role,dept,Row")[0], ["7"])
        self.assertNotIn("name: row", self.run_with("ann,nurse", header="name,role", status=2).stderr)


if __name__ == "__main__":
    unittest.main()
