"""What an observer learns from times, lengths and returns, and what the defences leave of that."""

import csv
import json
import re
import unittest

from harness import Case

STAFF = {"role": 10, "dept": 12, "site": 4, "clearance": 4}
MACHINES = {"speed": "5 GB/s", "per_query": "50us", "cores": 8}
EVE = {"eve": {"watches": "a"}}
CUBE = {"a": 2, "b": 2, "c": 2}
IN_TURN = {"think": 0, "concurrency": 1}
LENGTHS = {
    "scheme": "gated",
    "attributes": STAFF,
    "message_size": 64,
    "network": {"latency": "5ms", "user_uplink": "1 Mbit/s"},
    "observers": {"eve": {"watches": "site"}},
    "steps": {"crowd": 1000, "repeat": 3, **IN_TURN},
}
RETURNS = {
    "scheme": "witnessed",
    "attributes": STAFF,
    "integrity": "signed",
    "on_detect": "retry",
    "liars": {"site": {"rows": {"clearance": 4}}},
    "observers": {"eve": {"watches": "site"}},
    "steps": {"crowd": 1000},
}


def timed(scheme="paper", sizes=(2, 2, 2), repeat=40, crowd=40, **more):
    return {
        "scheme": scheme,
        "attributes": dict(zip("abc", sizes)),
        "message_size": "1 MB",
        "payload": "virtual",
        "compute": MACHINES,
        "network": {"latency": "5ms"},
        "observers": EVE,
        "steps": {"crowd": crowd, "repeat": repeat, **IN_TURN},
        **more,
    }


def sorted_users(count):
    return {f"u{at}": [1 + at % 2, 1 + 2 * at // count, 1 + 4 * at // count % 2] for at in range(count)}


class Watched(Case):
    histories = 0

    def file(self, scenario):
        return self.write("s.json", json.dumps(scenario))

    def eve(self, scenario, *options):
        return self.result("run", self.file(scenario), *options, status=None)["observers"]["eve"]

    def shown(self, scenario, command="run"):
        return " ".join(self.dapac(command, self.file(scenario), status=None).stdout.split())


class Attacks(Watched):
    def test_one_server_finds_whole_policies_from_times(self):
        for scheme, sizes, repeat, least in [
            ("paper", (2, 2, 2), 40, 32),
            ("witnessed", (3, 3, 3), 100, 38),
            ("hardened", (3, 3, 3), 200, 38),
            ("locked", (3, 3, 3), 200, 38),
            ("optimal", (4, 6, 5), 40, 38),
            ("sealed", (4, 6, 5), 40, 38),
        ]:
            with self.subTest(scheme):
                eve = self.eve(timed(scheme, sizes, repeat))
                self.assertEqual((eve["verdict"], eve["leaks_through"]), ("leak", ["times"]))
                self.assertGreaterEqual(eve["users"]["correct"], least)

    def test_lengths_and_returns_give_one_attribute_away(self):
        for scenario, attribute, channel in [(LENGTHS, "role", "times"), (RETURNS, "clearance", "returns")]:
            eve = self.eve(scenario)
            self.assertEqual((eve["verdict"], eve["leaks_through"]), ("leak", [channel]))
            hits = eve["users"]["attributes"][attribute]
            self.assertGreater(hits["correct"], 1.6 * hits["baseline"])

    def test_a_witness_and_one_of_its_pair_add_up_retrievals(self):
        observers = {"eve": {"watches": ["a", "c"]}}
        steps = {"crowd": 500, "repeat": 10}
        eve = self.eve({"scheme": "witnessed", "attributes": CUBE, "observers": observers, "steps": steps})
        self.assertEqual(eve["leaks_through"], ["queries"])
        self.assertGreater(eve["correct"], 495)

    def test_it_uses_only_what_it_sees(self):
        for sees in ("queries", "times"):
            eve = self.eve(timed(observers={"eve": {"watches": "a", "sees": sees}}))
            self.assertEqual(eve["users"]["correct"], eve["users"]["baseline"])
        self.assertEqual(
            self.eve({**LENGTHS, "observers": {"eve": {"watches": "site", "sees": "times"}}})["verdict"], "leak"
        )

    def test_a_notice_makes_it_doubt(self):
        users = {f"u{at}": [1, 1, 1] for at in range(10)}
        moves = [{"change": user, "to": {"b": 2, "c": 2}} for user in users]
        steps = [{"retrieve": "*", "repeat": 600, **IN_TURN}, *moves, {"retrieve": "*", "repeat": 150, **IN_TURN}]
        eve = self.eve(timed(users=users, steps=steps), "--trace", "t")
        self.assertGreaterEqual(eve["users"]["correct"], 9)
        notices = self.events("t", "notice")
        self.assertEqual([len(notice["granted"]) for notice in notices], [0, 1, 1] * 10)

    def test_it_works_among_a_million_policies(self):
        scenario = {"scheme": "witnessed", "attributes": dict.fromkeys("abcdef", 10), "message_size": 8}
        eve = self.eve({**scenario, "observers": {"eve": {"watches": list("abcde")}}, "steps": {"crowd": 2}})
        self.assertEqual(eve["users"]["scored"], 2)


class NamedUsers(Watched):
    def test_a_leak_of_the_scheme_survives_the_shuffle(self):
        scenario = timed(users=sorted_users(60), steps={"retrieve": "*", "repeat": 60, **IN_TURN})
        eve = self.eve(scenario)
        self.assertEqual((eve["verdict"], eve["shuffled"], eve["guesses"]), ("leak", "stayed", 0))
        self.assertEqual(eve["users"]["scored"], 60)

    def test_a_schedule_that_looks_like_a_leak_is_told_from_one(self):
        # Jitter drowns the longer queries of the second role, but the steps give that role longer pauses.
        users = {f"u{at}": [1 + at // 128, 1 + at // 4 % 32, 1 + at % 4] for at in range(256)}
        steps = [
            {"retrieve": name, "repeat": 2, "think": "8ms" if users[name][0] == 2 else 0}
            for name in sorted(users, key=lambda name: users[name][1:])
        ]
        scenario = {
            **LENGTHS,
            "attributes": {"role": 2, "dept": 32, "site": 4},
            "network": {"jitter": "5ms", "user_uplink": "1 Mbit/s"},
            "users": users,
            "steps": steps,
        }
        self.assertEqual(self.eve(scenario)["shuffled"], "went")
        self.assertIn("the schedule gave it, and not the scheme", self.shown(scenario))

    def test_a_sorted_and_skewed_list_under_load_is_no_leak(self):
        users = {**sorted_users(40), **{f"v{at}": [1, 1, 1] for at in range(60)}}
        scenario = timed(
            users=users,
            compute={**MACHINES, "cores": 1, "constant_time": True},
            pad_queries=True,
            network={"jitter": "1ms", "loss": "2%", "user_uplink": "1 Mbit/s"},
            steps={"retrieve": "*", "repeat": 3, "think": 0},
        )
        runs = self.results("run", self.file(scenario), "--seeds", "1..40", status=None)
        self.assertEqual({run["observers"]["eve"]["verdict"] for run in runs}, {"too-few-samples"})


class Defences(Watched):
    def test_each_leaves_the_observer_at_its_baseline(self):
        for scenario in (timed(compute={**MACHINES, "constant_time": True}), {**LENGTHS, "pad_queries": True}):
            eve = self.eve(scenario)
            self.assertEqual((eve["leaks_through"], eve["users"]["correct"]), ([], eve["users"]["baseline"]))

    def test_the_audit_gives_the_reason_and_the_cure(self):
        small = {"attributes": {"role": 5, "dept": 6, "site": 5, "clearance": 4}, "observers": {}}
        lying = {**RETURNS, "attributes": {"role": 5, "dept": 5, "site": 2, "clearance": 4}}
        for scenario, verdict, words in [
            (timed(), "uneven", "Set `compute.constant_time`"),
            (timed(compute={**MACHINES, "constant_time": True}), "even", "Timing"),
            ({**LENGTHS, **small}, "uneven", "Set `pad_queries`"),
            ({**LENGTHS, **small, "pad_queries": True}, "even", "Timing"),
            (lying, "uneven", "on_detect: retry"),
            ({**lying, "on_detect": None}, None, "Not tested"),
        ]:
            self.assertEqual(self.result("audit", self.file(scenario), status=None)["verdict"]["timing"], verdict)
            self.assertIn(words, self.shown(scenario, "audit"))

    def test_padded_queries_pass_over_tcp_and_attacks_still_work(self):
        for name in ("paper", "steer", "replay", "malformed-queries", "written-queries", "hospital"):
            for transport in ("sim", "tcp"):
                self.dapac("run", "--example", name, "--set", "pad_queries=true", "--transport", transport)


class Views(Watched):
    def test_a_view_has_its_servers_lines_and_no_name(self):
        steps = [{"retrieve": "alice"}, {"change": "alice", "to": {"b": 2}}, {"crowd": 2}]
        scenario = {"attributes": CUBE, "users": {"alice": [1, 1, 1]}, "observers": EVE, "steps": steps}
        plain = self.result("run", self.file(scenario))
        self.assertEqual(self.result("run", "s.json", "--views", "v", "--trace", "t"), plain)
        lines = [json.loads(line) for line in self.read("v/eve.jsonl").splitlines()]
        self.assertEqual([line["type"] for line in lines[:3]], ["query", "reply", "notice"])
        self.assertEqual({line["server"] for line in lines}, {"a"})
        self.assertEqual((lines[2]["granted"], lines[2]["revoked"]), ([], []))
        self.assertIsNone(re.search("alice|crowd", self.read("v/eve.jsonl")))
        seen_by_a = {event["t_us"] for event in self.events("t") if event["actor"] == "a"}
        self.assertLessEqual({line["t_us"] for line in lines}, seen_by_a)
        truth = list(csv.DictReader(self.read("v/truth.csv").splitlines()))
        self.assertEqual([(row["user"], row["b"]) for row in truth[:2]], [("alice", "1"), ("alice", "2")])
        self.assertEqual({row["holder"] for row in truth}, {line["holder"] for line in lines})

    def test_views_need_one_run_and_an_observer(self):
        self.assertIn("no observer", self.dapac("run", "--views", "v", status=2).stderr)
        self.dapac("run", "--example", "timing", "--seeds", "1..2", "--views", "v", status=2)
        self.assertEqual(self.listing(), [])

    def test_the_page_charts_accuracy_against_retrievals(self):
        self.dapac("run", "--example", "timing", "--report", "r.html")
        self.assertIn("retrievals by each user", self.read("r.html"))


if __name__ == "__main__":
    unittest.main()
