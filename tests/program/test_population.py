"""Populations: how they are read, the crowds that they give, and who in them is exposed."""

import csv
import json
import unittest
from collections import Counter

import yaml
from harness import Case

SYSTEM = "attributes: {role: [nurse, clerk], site: [north, south]}\nmessage_size: 8\n"
FIVE = "role,site,count\nnurse,north,3\nnurse,south,1\nclerk,north,0\nclerk,south,1.0\n"


class WithPeople(Case):
    histories = 0

    def scenario(self, rest="", people=FIVE, steps="{crowd: 1}"):
        self.write("p.csv", people)
        return self.write("s.yaml", f"{SYSTEM}population: p.csv\n{rest}\nsteps: {steps}\n")


class Crowds(WithPeople):
    def policies(self, *options, **keywords):
        self.dapac("run", self.scenario(steps="{crowd: 2000}", **keywords), "--trace", "t", *options)
        return [" ".join(event["policy"]) for event in self.events("t", "start")]

    def test_a_crowd_is_drawn_from_it_however_it_is_written(self):
        drawn = self.policies()
        shares = {policy: round(count / 400) for policy, count in Counter(drawn).items()}
        self.assertEqual(shares, {"nurse north": 3, "nurse south": 1, "clerk south": 1})
        one_each = "Site;name;ROLE\nsouth;;clerk\n" + "north;x;nurse\n" * 3 + "south;y;nurse\n"
        self.assertEqual(self.policies(people=one_each), drawn)
        renamed = FIVE.replace("role,site,count", "Job,site,Staff") + "Total,,5\n"
        self.assertEqual(self.policies(people=renamed, rest="columns: {role: Job, count: Staff}"), drawn)
        users = "users: {a: [clerk, south], b: [nurse, south], c: &n [nurse, north], d: *n, e: *n}"
        self.assertEqual(self.policies("--set", "population=users", rest=users), drawn)

    def test_mistakes_have_their_places(self):
        for row, column, words in [
            ("nurse,north,-1", 13, ""),
            ("nurse,north,many", 13, ""),
            ("nurse,north,1.000", 13, ""),
            ("nurse,north,", 13, "no 'count'"),
            ("nurse,nroth,1", 7, "north"),
            ("nurse,north,1000000000000000", 13, "at most"),
        ]:
            with self.subTest(row):
                shown = self.dapac("check", self.scenario(people=FIVE + row + "\n"), status=2).stderr
                self.assertRegex(shown, f"^p.csv:6:{column}: .*{words}")
        for people in ("role,site\n", "role,site,count\nnurse,north,0\n"):
            self.assertRegex(
                self.dapac("check", self.scenario(people=people), status=2).stderr, "^s.yaml:3:13: .*nobody"
            )
        self.assertIn(
            "no column 'Staff'", self.dapac("check", self.scenario("columns: {count: Staff}"), status=2).stderr
        )
        self.assertIn("no `users`", self.dapac("run", self.scenario(), "--set", "population=users", status=2).stderr)

    def test_a_named_user_outside_it_draws_a_warning(self):
        run = self.result("run", self.scenario("users: {ana: [nurse, north], bo: [clerk, north]}"))
        self.assertEqual(run["warnings"], ["Population: nobody in it has the policy (clerk, north) of the user 'bo'."])

    def test_shrink_writes_it_out_and_resume_notices_an_edit(self):
        lie = "liars: {role: {rows: {role: clerk}}}"
        shrunk = yaml.safe_load(self.dapac("shrink", self.scenario(lie, steps="{crowd: 50}")).stdout)
        self.dapac("run", self.write("small/s.json", json.dumps(shrunk)), status=1)
        swarm = ("--seeds", "1..2", "--resume", "r")
        self.dapac("run", self.scenario(), *swarm)
        self.assertIn(
            "`population`", self.dapac("run", self.scenario(people=FIVE + "clerk,north,9"), *swarm, status=2).stderr
        )


class Observers(WithPeople):
    def test_the_skew_alone_is_no_leak(self):
        scenario = self.scenario("observers: {eve: {watches: site}}", steps="{crowd: 2000}")
        for run in self.results("run", scenario, "--seeds", "1..3"):
            eve = run["observers"]["eve"]
            self.assertEqual((eve["chance"], eve["verdict"]), ("4/5", "none-found"))
            self.assertAlmostEqual(eve["correct"], 1600, delta=80)
        run = self.result("run", scenario, "--set", "flaws=biased-coefficients", "--trace", "t", status=1)
        self.assertEqual(run["observers"]["eve"]["verdict"], "leak")
        self.assertEqual(self.result("trace", "t", status=None)["observers"], run["observers"])


class Exposure(WithPeople):
    def figures(self, *arguments, kind="verified"):
        found = self.result("audit", *arguments)
        return [[one[kind][key] for key in ("best_guess", "certain", "alone")] for one in found["exposure"]]

    def test_five_people(self):
        for kind in ("verified", "ever"):
            self.assertEqual(self.figures(self.scenario(), kind=kind), [["4/5", 1, 1], ["4/5", 3, 0]])
        found = self.result("audit", "s.yaml")
        self.assertEqual(found["people"], 5)
        self.assertEqual(found["exposure"][1]["ever"]["attributes"], {"role": {"best_guess": "4/5", "certain": 3}})
        uniform = self.result("audit", "s.yaml", "--set", "population=")
        self.assertEqual((uniform["people"], uniform["exposure"], uniform["privacy"]), (None, None, found["privacy"]))
        self.assertIn("needs a scenario", self.dapac("audit", "-n", 2, "-k", 2, "--exposure", "e", status=2).stderr)

    def test_queries_add_what_a_flaw_or_a_witness_gives_away(self):
        self.dapac("examples", "workforce", "--out", ".")
        everything = ["1", 430, 3]
        self.assertEqual(self.figures("workforce.yaml", "--coalition", "role,site", kind="ever"), [everything])
        self.assertNotEqual(self.figures("workforce.yaml", "--coalition", "role,site"), [everything])
        flawed = (self.scenario(), "--flaw", "biased-coefficients")
        self.assertEqual(self.figures(*flawed, kind="ever"), [["4/5", 1, 1], ["1", 5, 2]])
        self.assertRegex(self.dapac("audit", *flawed).stdout, r"site +role +80.0% +3 +0 +100.0%, 5 certain")

    def test_the_staff_list_serves_and_its_names_stay_text(self):
        self.write(
            "staff.csv", 'name,role,site\n=1+1,nurse,north\n"Bo, ""B""",nurse,south\ncy,nurse,north\n-d,clerk,south\n'
        )
        self.write("s.yaml", SYSTEM + "users: staff.csv\nsteps: {crowd: 1}")
        shown = self.dapac("audit", "s.yaml", "--exposure", "e.csv", "--report", "r.html").stdout
        self.assertRegex(
            shown, r"the 4 people in staff.csv(?s:.*)right for\n +-d +\{role: clerk\} +1 .*\n +=1\+1 and cy"
        )
        self.assertIn("Who is exposed", self.read("r.html"))
        rows = list(csv.DictReader(self.read("e.csv").splitlines()))
        self.assertEqual([row["name"] for row in rows], ["'=1+1", 'Bo, "B"', "cy", "'-d"] * 2)
        self.assertEqual(
            [rows[1][key] for key in ("servers", "verified_class_size", "verified:role", "ever:site")],
            ["role", "3", "1", str(1 / 3)],
        )
        self.dapac("audit", "s.yaml", "--exposure", "staff.csv", status=2)

    def test_every_smallest_set_that_leaks(self):
        for arguments, sets, words in [
            ("-n 4 -k 2 --scheme witnessed", [[1, 2], [1, 3], [2, 3]], "one operator: a1 + a2; a1 + a3; a2 + a3."),
            ("-n 4 -k 2 --scheme striped --collusion 2", [[1, 2, 3], [1, 2, 4], [1, 3, 4], [2, 3, 4]], "any 3 of"),
            ("-n 3 -k 2 --scheme naive", [], "No set of servers learns anything"),
            ("-n 3 -k 2 --flaw no-permutation --coalition 1", [[2], [3]], "learns something alone: a2, a3."),
            (
                "-n 3 -k 2 --scheme witnessed --coalition 1,3",
                [[1, 2], [1, 3], [2, 3]],
                "from one retrieval, and everything",
            ),
        ]:
            with self.subTest(arguments):
                self.assertEqual(self.result("audit", *arguments.split())["leaking_sets"], sets)
                self.assertIn(words, " ".join(self.dapac("audit", *arguments.split()).stdout.split()))


if __name__ == "__main__":
    unittest.main()
