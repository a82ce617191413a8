"""Inputs that could be taken for something else, and passes that could hide a failure."""

import json
import subprocess
import unittest

import yaml
from harness import ROOT, SANITIZED, Case

PAIR = "attributes: {a: 2, b: 2}\n"


class Excuses(Case):
    def test_one_expected_failure_that_excuses_another_fails_if_strict(self):
        system = PAIR + "users: {ok: [1, 2], gone: [1, 1]}\n"
        system += "network: {retries: 0, outages: {server: b, kind: crash, at: 0, for: 1h}}\n"
        system += "steps:\n- {revoke: gone, server: a}\n- {retrieve: '*', expect: {%s}}"
        for expected, excused in [
            ("rejections: {a: revoked}", "timed-out"),
            ("silent: [b]", "rejected"),
            ("rejections: {a: revoked}, silent: [b]", None),
            ("rejections: {a: revoked}, outcomes: {rejected: 1, timed-out: 1}", None),
        ]:
            warnings = self.result("run", self.write("s.yaml", system % expected))["warnings"]
            self.assertEqual([f"ended as {excused}" in warning for warning in warnings], [True] if excused else [])
            self.dapac("run", "s.yaml", "--strict", status=1 if excused else 0)

    def test_shrinking_keeps_what_was_to_blame(self):
        network = "{retries: 1, outages: [{server: b, kind: crash, at: 30ms, for: 1s}], servers: {a: {loss: 1%}}}"
        self.write("s.yaml", PAIR + f"users: {{u: [1, 1]}}\nnetwork: {network}\nsteps: [{{retrieve: u, repeat: 3}}]")
        self.dapac("shrink", "s.yaml", "--out", "small.yaml")
        self.assertNotIn("servers", yaml.safe_load(self.read("small.yaml"))["network"])
        self.assertIn("while it was down", self.result("run", "small.yaml", status=1)["failures"][0])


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


class Output(Case):
    def test_a_subfolder_of_schemes_is_not_called_skipped(self):
        self.assertNotIn("subfolder", self.dapac("check", ROOT / "scenarios").stderr)

    def test_scenarios_of_one_name_are_told_apart_by_their_paths(self):
        paths = [self.write(path, PAIR + "name: basic\nsteps: {crowd: 1}") for path in ("x.yaml", "y.yaml")]
        self.assertEqual([run["path"] for run in self.results("run", *paths)], paths)
        summary = self.dapac("run", *paths, "--junit", "j.xml").stdout
        for path in paths:
            self.assertIn(f"basic ({path})", summary)
            self.assertIn(f'"basic ({path}) seed 1"', self.read("j.xml"))

    def test_a_name_does_not_read_as_a_count(self):
        self.write("s.yaml", PAIR + "users: {140: [1, 1]}\nliars: {a: {}}\nsteps: {retrieve: 140}")
        self.assertIn("Step 1: user 140 accepted wrong bytes", self.dapac("run", "s.yaml", status=1).stdout)

    def test_a_files_path_cannot_start_a_line(self):
        files = 'files: {policy: {c: 2}, path: "x\\nPASS \\u2028", size: 900}\n'
        steps = "users: {u: [1, 1, 1]}\nsteps: {retrieve: u, attack: steer, target: [1, 1, 2]}"
        shown = self.dapac("run", self.write("s.yaml", "attributes: {a: 2, b: 2, c: 2}\n" + files + steps), status=1)
        self.assertIn(r"x\u000aPASS \u2028", shown.stdout)

    def test_a_schemes_name_is_no_formula(self):
        self.write("f.yaml", "name: =1+2\nattributes: [a, b]\ngroups: {servers: [a, b], serve: w}")
        self.dapac("sweep", "--scheme", "f.yaml", "-k", 2, "--csv", "s.csv")
        self.assertIn("\n'=1+2,", self.read("s.csv"))

    def test_a_replay_command_survives_any_file_name(self):
        path = self.write("a\n\x1b'é.yaml", PAIR + "steps: {crowd: 1, expect: {equations: 99}}")
        replay = self.dapac("run", path, status=1).stdout.split("Replay: ")[1].splitlines()[0]
        self.assertEqual(subprocess.run(["bash", "-c", replay], cwd=self.dir, capture_output=True).returncode, 1)


class Growth(Case):
    @unittest.skipIf(SANITIZED, "the sanitizers hold on to freed memory")
    def test_a_bundle_of_many_files_takes_little_memory(self):
        files = [{"policy": {}, "path": f"f{n}", "size": 10} for n in range(8000)]
        scenario = {"attributes": {"a": 2, "b": 2}, "bundle": True, "files": files, "steps": {"crowd": 1}}
        self.assertLess(self.peak_bytes("run", self.write("s.json", json.dumps(scenario))), 150e6)

    @unittest.skipIf(SANITIZED, "the sanitizers hold on to freed memory")
    def test_the_estimate_allows_for_a_change_after_many_retrievals(self):
        system = "scheme: optimal\nattributes: {a: 2, b: 2, c: 2}\nusers: {u: [1, 1, 1]}\n"
        self.write("s.yaml", system + "steps: [{retrieve: u, repeat: 20000}, {change: u, to: {a: 2}}]")
        peak = self.peak_bytes("run", "s.yaml")
        self.dapac("run", "s.yaml", "--max-memory", int(0.8 * peak), status=2)
        self.dapac("run", "s.yaml", "--max-memory", int(1.3 * peak))
        estimate = float(self.dapac("check", "s.yaml").stdout.split("about ")[1].split(" MiB")[0])
        self.dapac("run", "s.yaml", "--max-memory", f"{int(estimate) + 1}MiB")


class Json(Case):
    def test_a_quoted_key_is_no_merge(self):
        scenario = {"attributes": {"a": 2, "b": 2}, "users": {"<<": [1, 1]}, "steps": {"retrieve": "<<"}}
        self.dapac("run", self.write("s.json", json.dumps(scenario)))

    def test_a_comment_is_named(self):
        for text in ('{\n  "name": "a//b",\n  §// why\n  "seed": 1\n}', '§// why\n{\n  "seed": 1\n}'):
            self.refused(text, "JSON has no comments")


if __name__ == "__main__":
    unittest.main()
