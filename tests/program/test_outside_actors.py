"""Runs in which outside programs are the servers, the users or the observers."""

import json
import re
import unittest

from harness import ROOT, SYSTEM, Case

WATCHED = "attributes: {a: 2, b: 2, c: 2}\nobservers: {eve: {watches: [c]}}\nsteps: {crowd: 1000}\n"
# It names each holder whose value of c is among its arguments, with the first value of all else.
PICKY = """\
import json, sys
named = {}
for line in map(json.loads, sys.stdin):
    if line["type"] == "init":
        print('{"type": "ready"}', flush=True)
    elif line["type"] == "query" and line["values"]["c"] in sys.argv:
        named[line["holder"]] = ["1", "1", line["values"]["c"]]
    elif line["type"] == "end":
        for holder, policy in named.items():
            print(json.dumps({"type": "guess", "holder": holder, "policy": policy}))
        print('{"type": "done"}', flush=True)
"""


class OutsideActors(Case):
    def recorded(self, role, name=None):
        """The example, with its input copied to a file."""
        option, command = self.example(role, name=name)
        return option, command.replace("=", f"=tee -a {role}.jsonl | ", 1)

    def lines(self, role):
        return [json.loads(line) for line in self.read(f"{role}.jsonl").splitlines()]

    def test_under_every_scheme_the_examples_do_as_dapac_does(self):
        names = re.findall(r"^  ([a-z][\w-]+)  ", self.dapac("schemes").stdout, re.M)
        systems = [("{a: 2, b: 3, c: 2}", name, "") for name in names if name != "scheme"]
        systems += [("{a: 2, b: 3, c: 2, d: 2}", name, "collusion: 2") for name in ("gated", "sealed", "striped")]
        paths = []
        for attributes, scheme, more in systems:
            if (ROOT / f"scenarios/schemes/{scheme}.yaml").exists():
                count = len(self.result("audit", "--scheme", scheme, "--histories", 0)["privacy"])
                attributes = json.dumps({f"x{at}": 2 + at % 2 for at in range(count)})
            text = f"attributes: {attributes}\nscheme: {scheme}\n{more}\nmessage_size: 100\n"
            paths.append(self.write(f"{len(paths)}.yaml", text + "steps: {crowd: 6, repeat: 2}"))
        self.assertGreater(len(paths), 18)
        ours = self.results("run", *paths, status=None)
        servers = self.results("run", *paths, *self.example("server"), status=None)
        users = self.results("run", *paths, *self.example("user"), status=None)
        for own, with_server, with_user in zip(ours, servers, users, strict=True):
            self.assertGreater(sum(program["count"] for program in with_server.pop("programs")), 20)
            self.assertEqual(with_server["fingerprint"], own["fingerprint"])
            self.assertEqual(with_server["steps"], own["steps"])
            self.assertEqual(with_user["programs"][0]["count"], 12)
            for key in ("outcomes", "rate", "leaked_bytes"):
                self.assertEqual(with_user["steps"][0][key], own["steps"][0][key], own["scheme"])

    def test_attacks_faults_and_lies_meet_the_server_as_they_meet_ours(self):
        names = "faulty-network malformed-queries replay revoked-gated steer tampered-signed written-queries hospital"
        examples = [word for name in names.split() for word in ("--example", name)]
        ours = self.results("run", *examples)
        theirs = self.results("run", *examples, *self.example("server"), "--jobs", 2)
        self.assertEqual([run["fingerprint"] for run in theirs], [run["fingerprint"] for run in ours])

    def test_a_crash_kills_the_server_and_the_notices_that_it_missed_follow(self):
        outage = "network: {outages: {server: degree, kind: crash, at: 1s, for: 2s}}\nsteps:\n"
        steps = [
            "retrieve: alice",
            "wait: 2s",
            "revoke: alice",
            "wait: 2s",
            "{retrieve: alice, expect: {outcome: rejected}}",
        ]
        self.write("s.yaml", SYSTEM + outage + "".join(f"  - {step}\n" for step in steps))
        run = self.result("run", "s.yaml", *self.recorded("server", "degree"))
        self.assertEqual(run["programs"], [{"program": "server degree", "count": 2, "kills": 1}])
        lines = self.lines("server")
        self.assertEqual([line["type"] for line in lines], ["init", "query", "init", "notice", "query"])
        self.assertEqual(lines[0], lines[2])
        self.assertEqual(list(lines[0]["keys"]["issuers"]), ["degree"])

    def test_a_difference_is_explained_and_nothing_is_claimed(self):
        wrong = self.example("server", 'for r in ask["randoms"]]', "for r in []]", name="field")
        shown = self.dapac("run", *wrong, "--report", "r.html", "--junit", "j.xml", status=1).stdout
        for words in ("server field answered row 1", "claiming the value EE", "passes every check", "just this one"):
            self.assertIn(words, shown)
        self.assertIn("secrecy not fully audited", shown)
        self.assertNotRegex(shown + self.read("r.html"), "[Nn]othing leaked|>Held<")
        self.assertIn('type="nonconforming"', self.read("j.xml"))

    def test_they_work_together_over_tcp_with_padding_and_signatures(self):
        settings = ("--set", "pad_queries=true", "--set", "integrity=signed", "--set", "steps={crowd: 20}")
        run = self.result("run", *settings, "--transport", "tcp", *self.example("server"), *self.example("user"))
        self.assertEqual(run["steps"][0]["outcomes"], {"retrieved": 20})

    def test_a_users_run_replays_and_it_is_told_nothing_more(self):
        self.write("s.yaml", SYSTEM + "network: {loss: 20%}\nsteps: {retrieve: '*', repeat: 3}")
        first, second = (self.result("run", "s.yaml", *self.recorded("user")) for _ in range(2))
        self.assertEqual(first, second)
        self.assertNotEqual(first["fingerprint"], self.result("run", "s.yaml")["fingerprint"])
        init, *lines = self.lines("user")
        self.assertEqual(set(init), {"type", "role", "attributes", "scheme", "layout", "message_bytes"})
        self.assertEqual(len({line["seed"] for line in lines if line["type"] == "retrieve"}), 6)

    def test_a_users_message_and_holder_are_checked(self):
        for old, new, cause, words in [
            ("message.hex()", "message[::-1].hex()", "wrong-decoding", "unlike the stored bytes"),
            ("message.hex()", "None", "wrong-decoding", "did not get its message"),
            ("message.hex()", "message[1:].hex()", "error", "every message has 3072"),
            ("le64(self.holder)", "le64(self.holder + 1)", "error", "not under its own"),
            ('line.get("sequence")', "7", "error", "it must have the holder"),
            ("for i in retrieval.rows}", "for i in []}", "error", "is empty"),
        ]:
            run = self.result("run", "--set", "steps.0.expect=", *self.example("user", old, new), status=1)
            self.assertEqual(run["causes"][0]["cause"], cause)
            self.assertIn(words, run["failures"][0])

    def test_an_attack_in_python_is_counted_and_verified(self):
        # The foreign-policy attack: it builds its rows for another intake than its own.
        thief = self.example(
            "user",
            "        self.own = ",
            "        self.policy = (*self.policy[:2], 1)\n        self.own = ",
            name="alice",
        )
        self.write("s.yaml", SYSTEM + "steps: [{retrieve: alice, expect: {outcome: rejected}}, {retrieve: bob}]")
        run = self.result("run", "s.yaml", *thief, status=1)
        self.assertEqual([cause["cause"] for cause in run["causes"]], ["leak"])
        self.assertEqual([step["stolen"] for step in run["steps"]], ["1/3", "0"])

    def test_a_crowd_that_cheats_late_is_still_counted(self):
        # By then an honest user's earlier answers would have been forgotten.
        late = "        self.policy = (*self.policy[:2], self.policy[2] ^ (self.sequence > 1500))\n        self.own = "
        steps = "steps={crowd: 1, repeat: 1501, expect: {outcome: mixed}}"
        run = self.result("run", "--set", steps, *self.example("user", "        self.own = ", late), status=1)
        self.assertEqual(run["steps"][0]["leaked_messages"], "1/3")

    def test_observers_tell_a_sound_client_from_a_biased_one(self):
        self.write("s.yaml", WATCHED)
        self.assertEqual(
            self.result("run", "s.yaml", *self.example("user"))["observers"]["eve"]["verdict"], "none-found"
        )
        biased = self.example(
            "user", "getrandbits(count) for", "getrandbits(count) & self.random.getrandbits(count) for"
        )
        self.assertEqual(self.result("run", "s.yaml", *biased, status=1)["causes"][0]["cause"], "privacy")

    def test_a_program_that_had_nothing_to_do_is_a_warning(self):
        run = self.result("run", "--example", "foreign-policy", *self.example("user"), "--strict", status=1)
        self.assertIn("Program for every user: it was not tested", run["warnings"][0])

    def test_an_observer_gets_its_view_and_is_scored(self):
        self.write(
            "s.yaml",
            WATCHED.replace("[c]}", "[b, c], expect: leak}").replace("{crowd: 1000}", "[crowd: 30, crowd: 30]"),
        )
        run = self.result("run", "s.yaml", *self.recorded("observer"), "--views", "v", "--trace", "t")
        self.assertEqual((run["observers"]["eve"]["guesses"], run["observers"]["eve"]["correct"]), (60, 60))
        self.assertEqual(run["fingerprint"], self.result("run", "s.yaml")["fingerprint"])
        init, *view, end = self.lines("observer")
        self.assertEqual(view, [json.loads(line) for line in self.read("v/eve.jsonl").splitlines()])
        self.assertEqual({"keys", "messages", "seed", "steps"} & set(init), set())
        self.assertIn("100.0% right in 60 guesses", self.dapac("trace", "t").stdout)

    def test_an_observer_that_names_only_the_easy_users_finds_no_leak(self):
        self.write("people.csv", "a,b,c,count\n1,1,1,400\n1,1,2,100\n1,2,2,100\n2,1,2,100\n2,2,2,100\n")
        self.write("s.yaml", WATCHED + "population: people.csv\n")
        self.write("picky.py", PICKY)
        eve = self.result("run", "s.yaml", "--program", "observer=python3 picky.py 1")["observers"]["eve"]
        self.assertEqual((eve["correct"], eve["chance"], eve["verdict"]), (eve["guesses"], "1", "too-few-samples"))
        self.assertGreater(eve["guesses"], 400)
        silent = self.result("run", "s.yaml", "--program", "observer=python3 picky.py")
        self.assertIn("its program named no honest user", silent["warnings"][0])

    def test_an_observers_wrong_guess_fails_the_run(self):
        self.write("s.yaml", WATCHED.replace("1000", "5"))
        for old, new, words in [
            ('"holder": holder', '"holder": "0" * 16', "saw no query of this holder"),
            ("named.items()", "[*named.items()] * 2", "has named it before"),
            ('["1", "1", ', '["1", "9", ', "no value of b"),
        ]:
            self.write("picky.py", PICKY.replace(old, new))
            run = self.result("run", "s.yaml", "--program", "observer=python3 picky.py 1 2", status=1)
            self.assertRegex(run["failures"][0], "^At the end: the program for observer eve .*" + words)
            self.assertEqual(run["observers"]["eve"]["guesses"], 0)


if __name__ == "__main__":
    unittest.main()
