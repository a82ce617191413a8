"""Users on their own schedules, load that changes, and runs that last for weeks."""

import html
import json
import re
import unittest

import yaml
from test_load import PAIR, Timed

DAY = 86_400 * 10**6


class LongRuns(Timed):
    def test_waits_and_outages_may_last_a_year(self):
        outage = {"server": "a", "kind": "crash", "at": "365 days", "for": "2d"}
        steps = [{"wait": "366d"}, {"crowd": 1, "expect": {"elapsed_us": "< 30 days"}}]
        step = self.step_of({**PAIR, "network": {"timeout": "1 day", "outages": [outage]}, "steps": steps})
        self.assertEqual((step["retries"], step["elapsed_us"]), (1, DAY + 20_000))
        self.assertIn("Step 1: 366 d pass", self.dapac("run", "s.json").stdout)
        (self.dir / "s.json").unlink()
        self.refused("attributes: {a: 2, b: 2}\nsteps: {wait: §367d}", "the limit is 366 days")
        self.refused("attributes: {a: 2, b: 2}\nnetwork: {latency: §2d}\nsteps: {crowd: 1}", "the limit is 24 h")


class TimedLiars(Timed):
    def test_a_liar_lies_only_in_its_time(self):
        crowd = {"crowd": 2, "expect": {"outcomes": {"corrupted": "<= 2"}}}
        scenario = {**PAIR, "liars": {"a": {"at": "1d", "for": "1d"}}, "steps": [crowd, {"wait": "1d"}] * 3}
        for transport, corrupted in [("sim", [0, 2, 0]), ("tcp", [2, 2, 2])]:
            run = self.run_of(scenario, "--transport", transport)
            self.assertEqual([step["outcomes"].get("corrupted", 0) for step in run["steps"][::2]], corrupted)
        self.assertIn("liars.a.at, liars.a.for", run["warnings"][0])
        self.assertIn("every row, from 1 d on, for 1 d", self.dapac("run", "s.json").stdout)


SLOW = {**PAIR, "compute": {"per_query": "100ms"}, "network": {"latency": 0}}
PEAK = {"crowd": 250, "arrivals": [{"rate": "20/s", "for": "10s"}, {"rate": "5/s"}]}


class ChangingRates(Timed):
    def starts(self, arrivals, crowd):
        self.run_of({**PAIR, "steps": {"crowd": crowd, "arrivals": arrivals}}, "--trace", "t")
        return [event["t_us"] for event in self.events("t", "start")]

    def test_each_rate_brings_its_own_number_of_users(self):
        starts = self.starts([{"rate": "100/s", "for": "10s"}, {"rate": 0, "for": "1d"}, {"rate": "1/min"}], 2000)
        early = [time for time in starts if time < 10e6]
        self.assertAlmostEqual(len(early), 1000, delta=100)
        self.assertGreater(starts[len(early)], DAY + 10e6)
        self.assertAlmostEqual((starts[-1] - DAY) / 60e6, 2000 - len(early), delta=100)

    def test_cutting_one_rate_into_pieces_changes_no_time(self):
        pieces = self.starts([{"rate": "7/s", "for": "333ms"}] * 30 + [{"rate": "7/s"}], 100)
        self.assertLessEqual(max(abs(one - other) for one, other in zip(pieces, self.starts("7/s", 100))), 1)

    def test_mistakes(self):
        for arrivals, words in [
            ("[{rate: 5/s, §for: 1s}]", "the last rate holds until all have come"),
            ("[§{rate: 5/s}, {rate: 1/s}]", "for"),
            ("[{rate: 5/s, for: 1s}, {rate: §0/s}]", "from one a day"),
            ("[{rate: 5/s, for: §0}, {rate: 1/s}]", "no length"),
            ("[§5/s, 1/s]", "{rate: 20/s, for: 10s}"),
            ("§[]", "a list of rates"),
        ]:
            with self.subTest(arrivals):
                self.refused(f"attributes: {{a: 2, b: 2}}\nsteps: {{crowd: 9, arrivals: {arrivals}}}", words)


TRIO = {**PAIR, "users": {"ana": {"a": 1, "b": 1}, "bo": {"a": 1, "b": 2}, "cy": {"a": 2, "b": 2}}}


class OwnSchedules(Timed):
    def turns(self, scenario, *options, **keywords):
        """For each user, the times at which its retrievals arrived, began and ended."""
        self.step = self.step_of(scenario, "--trace", "t", *options, **keywords)
        turns = {}
        for done in self.events("t", "done"):
            end = done["t_us"]
            turns.setdefault(done["user"], []).append((end - done["response_us"], end - done["latency_us"], end))
        return turns

    def test_a_closed_loop_obeys_the_response_time_law(self):
        for users in (10, 40):
            with self.subTest(users=users):
                step = self.step_of({**SLOW, "steps": {"crowd": users, "repeat": 100, "think": "2s"}})
                self.assertEqual(step["outcomes"], {"retrieved": users * 100})
                cycle = step["response_us"]["mean"] / 1e6 + 2
                self.assertAlmostEqual(step["throughput"] * cycle / users, 1, delta=0.02)

    def test_only_without_a_schedule_do_repeats_wait_for_the_slowest(self):
        def second_starts(**keys):
            turns = self.turns({**TRIO, **SLOW, "steps": {"retrieve": "*", "repeat": 2, **keys}})
            return [own[1][1] // 1000 for own in turns.values()]

        self.assertEqual(second_starts(), [300, 300, 300])
        self.assertEqual(second_starts(think=0), [100, 200, 300])
        self.assertEqual(second_starts(think="1s"), [1100, 1200, 1300])
        self.assertEqual(second_starts(think="1s", concurrency=1), [1100, 2300, 3500])

    def test_every_keeps_its_period_through_an_outage(self):
        outage = {"server": "a", "kind": "crash", "at": "2h", "for": "150min"}
        network = {"timeout": "1min", "retries": 200, "outages": [outage]}
        turns = self.turns({**PAIR, "network": network, "steps": {"crowd": 40, "repeat": 8, "every": "1h"}})
        hour = 3600 * 10**6
        phases = [own[0][0] / hour for own in turns.values()]
        self.assertTrue(len(set(phases)) == 40 and min(phases) < 0.2 and 0.8 < max(phases) < 1)
        for own in turns.values():
            self.assertEqual([due - own[0][0] for due, _, _ in own], [turn * hour for turn in range(8)])
            self.assertEqual([turn[1] for turn in own[1:]], [max(a[2], b[0]) for a, b in zip(own, own[1:])])
            self.assertTrue(any(began > due for due, began, _ in own))

    def test_arrivals_are_the_rate_at_which_users_begin(self):
        turns = self.turns({**PAIR, "steps": {"crowd": 200, "repeat": 3, "arrivals": "1/s"}})
        self.assertAlmostEqual(turns["crowd#200"][0][0] / 1e6, 200, delta=50)
        self.assertEqual({own[2][2] - own[0][0] for own in turns.values()}, {60_000})

    def test_a_crowds_user_counts_once_and_its_leak_adds_up(self):
        crowd = {"crowd": 5, "repeat": 20}
        files = [{"policy": {}, "path": "f", "size": 9}]
        scenario = {"attributes": PAIR["attributes"], "files": files, "observers": {"eve": {"watches": "a"}}}
        run = self.run_of({**scenario, "steps": crowd})
        self.assertEqual((run["steps"][0]["files"], run["observers"]["eve"]["guesses"]), ({"f": 5}, 5))
        for repeat, status in [(1, 0), (20, 1)]:
            flawed = {**PAIR, "flaws": "reused-pads", "steps": {**crowd, "repeat": repeat}}
            self.assertEqual(self.step_of(flawed, status=status)["leaked_bytes"] > 0, repeat > 1)

    def test_with_changes_faults_liars_and_sockets(self):
        turns = {"retrieve": "*", "repeat": 4, "every": "20ms", "expect": {"outcomes": {"detected": "<= 50"}}}
        steps = [turns, {"change": "ana", "to": {"a": 2}}, turns]
        faults = {"liars": {"a": {"chance": 0.3}}, "integrity": "signed", "on_detect": "retry"}
        scenario = {**TRIO, **faults, "network": {"loss": 0.1, "duplicate": 0.1}, "steps": steps}
        simulated, real = (self.step_of(scenario, "--transport", kind) for kind in ("sim", "tcp"))
        self.assertEqual(simulated["outcomes"], real["outcomes"])
        self.assertGreater(sum(real["outcomes"].values()), 12)
        self.assertGreater(real["elapsed_us"], 60_000)

    def test_shards_give_the_runs_of_one_process(self):
        steps = [{"crowd": 5, "repeat": 3, "every": "1s"}, {**PEAK, "crowd": 20}]
        swarm = ("run", self.write("s.json", json.dumps({**SLOW, "steps": steps})), "--seeds", "1..4")
        for shard in (1, 2):
            self.dapac(*swarm, "--shard", f"{shard}/2", "--resume", f"{shard}.resume")
        self.assertEqual(self.results("merge", "1.resume", "2.resume"), self.results(*swarm))

    def test_shrink_keeps_the_repeats_that_the_failure_needs(self):
        steps = {"crowd": 30, "repeat": 30, "think": "1h", "arrivals": PEAK["arrivals"]}
        self.write("s.json", json.dumps({**PAIR, "flaws": "reused-pads", "steps": steps}))
        (step,) = yaml.safe_load(self.dapac("shrink", "s.json", status=None).stdout)["steps"]
        self.assertEqual(step, {"crowd": 1, "repeat": 2})

    def test_mistakes(self):
        for keys, words in [
            ("§think: 1s", "without `repeat`"),
            ("repeat: 2, §think: 1s, every: 1s", "`every` says when"),
            ("repeat: 2, every: §0", "longer than zero"),
            ("repeat: §2000000", "from 1 to 1111111"),
        ]:
            with self.subTest(keys):
                self.refused(f"attributes: {{a: 2, b: 2}}\nsteps: {{crowd: 9, {keys}}}", words)
        self.refused("attributes: {a: 2, b: 2}\nsteps: §{crowd: 2, repeat: 200, every: 365d}", "198.9 years")


class Figures(Timed):
    def test_any_percentile_is_judged_at_its_true_value(self):
        # The n-th of the thousand waits n · 100.001 ms.
        scenario = {**SLOW, "compute": {"per_query": "100001us"}}
        exact = {"p0.1": "100001us", "P33.35": "33400334us", "p99.9": "99900999us", "p100": "100001ms"}
        crowd = {"crowd": 1000, "concurrency": 1000}
        step = self.step_of({**scenario, "steps": {**crowd, "expect": {"retrieved_us": exact}}})
        self.assertEqual((step["retrieved_us"]["p95"], step["retrieved_us"]["p99.9"]), (95_000_000, 99_900_000))
        steps = {**crowd, "expect": {"response_us": {"p75": "<= 75s"}}}
        self.assertEqual(
            self.run_of({**scenario, "steps": steps}, status=1)["failures"],
            ["Step 1: expected response_us.p75 <= 75s, actual 75000750."],
        )
        self.assertIn(
            "expect.response_us.p75", self.run_of({**PAIR, "steps": steps}, "--transport", "tcp")["warnings"][0]
        )

    def test_mistakes(self):
        for key, words in [("p999", "p99.9"), ("p0", "above 0"), ("median", "unknown expectation"), ("p9.9.9", "")]:
            with self.subTest(key):
                step = f"{{crowd: 9, expect: {{retrieved_us: {{§{key}: 1s}}}}}}"
                self.refused("attributes: {a: 2, b: 2}\nsteps: " + step, words)

    def test_failures_are_left_out_of_retrieved_us(self):
        scenario = {**TRIO, "network": {"latency": 0}, "compute": {"per_term": "1s"}}
        everyone = {"retrieve": "*", "concurrency": 1, "expect": {"outcome": "mixed"}}
        step = self.step_of({**scenario, "steps": [{"revoke": "cy"}, everyone]})
        self.assertLess(step["retrieved_us"]["mean"], step["response_us"]["mean"])
        self.assertIn("of those that got their message: mean", self.dapac("run", "s.json").stdout)
        refused = {"retrieve": "cy", "expect": {"outcome": "rejected", "retrieved_us": {"p75": "< 1h"}}}
        run = self.run_of({**scenario, "steps": [{"revoke": "cy"}, refused]}, status=1)
        self.assertEqual(run["failures"], ["Step 2: expected retrieved_us.p75 < 1h, actual none."])


class WarmUps(Timed):
    def test_a_queue_outlasts_its_peak(self):
        self.write("s.json", json.dumps({**SLOW, "steps": {**PEAK, "warmup": "10s"}}))
        steps = [run["steps"][0] for run in self.results("run", "s.json", "--seeds", "1..40")]
        self.assertAlmostEqual(sum(step["response_us"]["mean"] for step in steps) / 40e6, 7.5, delta=0.7)
        self.assertIn("leave out the first 10 s", self.dapac("run", "s.json").stdout)

    def test_times_go_by_arrival_and_load_by_the_clock(self):
        # The three end at 100, 200 and 300 ms, and come again at 1.1, 1.2 and 1.3 s.
        steps = {"retrieve": "*", "repeat": 2, "think": "1s", "warmup": "150ms"}
        step = self.step_of({**TRIO, **SLOW, "steps": steps})
        self.assertEqual((step["response_us"]["max"], step["elapsed_us"]), (100_000, 1_400_000))
        self.assertEqual((step["throughput"], step["outcomes"]), (5 / 1.25, {"retrieved": 6}))
        self.assertEqual((step["load"]["a"]["busy"], step["load"]["a"]["longest_queue"]), (450 / 1250, 1))

    def test_one_that_leaves_nobody(self):
        run = self.run_of({**SLOW, "steps": {**PEAK, "warmup": "1d"}}, "--strict", status=1)
        self.assertIn("nobody arrived after the warm-up", run["warnings"][0])
        self.assertEqual((run["steps"][0]["response_us"]["mean"], run["steps"][0]["throughput"]), (None, None))
        (self.dir / "s.json").unlink()
        self.refused("attributes: {a: 2, b: 2}\nsteps: {crowd: 9, §warmup: 1s}", "all arrive at the start")


class Trouble(Timed):
    def test_too_few_users_cannot_offer_the_rate(self):
        scenario = {**TRIO, "compute": {"per_query": "1s", "cores": 100}}
        for pacing in ({"arrivals": "10/s"}, {"every": "300ms"}):
            run = self.run_of({**scenario, "steps": {"retrieve": "*", "repeat": 100, **pacing}}, "--strict", status=1)
            self.assertIn("could not offer the rate", run["warnings"][0])
            self.assertAlmostEqual(run["steps"][0]["offered"], 10, delta=1.5)
            self.assertAlmostEqual(run["steps"][0]["throughput"], 2.94, delta=0.05)
        for pacing in ({"arrivals": "2/s"}, {"every": "1020ms"}, {"think": 0}, {}):
            self.run_of({**scenario, "steps": {"retrieve": "*", "repeat": 100, **pacing}}, "--strict")

    def test_a_line_can_be_the_bottleneck(self):
        system = {
            **PAIR,
            "scheme": "gated",
            "message_size": "1 MB",
            "payload": "virtual",
            "compute": {"speed": "5 GB/s"},
        }
        for network, resource, words in [
            ({"uplink": "10 Mbit/s"}, "uplink", "the uplink of server"),
            ({"downlink": "10 Mbit/s"}, "downlink", "each user's downlink"),
            ({"user_uplink": "1 kB/s"}, "user_uplink", "each user's uplink"),
        ]:
            with self.subTest(resource):
                step = self.step_of({**system, "network": network, "steps": {"crowd": 200, "arrivals": "5/s"}})
                self.assertEqual(step["bottleneck"]["resource"], resource)
                self.assertGreater(step["bottleneck"]["busy"], 0.8)
                self.assertAlmostEqual(step["bottleneck"]["mean_wait_us"] / step["response_us"]["mean"], 1, delta=0.2)
                self.assertIn(words, self.dapac("run", "s.json").stdout)
        roomy = {"uplink": "1 Gbit/s", "latency": "50ms"}
        self.assertIsNone(
            self.step_of({**system, "network": roomy, "steps": {"crowd": 200, "arrivals": "5/s"}})["bottleneck"]
        )

    def test_a_peak_is_not_lost_in_a_quiet_day(self):
        compute = {"per_query": "100ms", "servers": {"a": {"cores": 4}}}
        steps = {"crowd": 250, "arrivals": [PEAK["arrivals"][0], {"rate": "1/h"}]}
        network = {"timeout": "1h", "outages": {"server": "a", "kind": "crash", "at": "1h", "for": "5h"}}
        found = self.step_of({**PAIR, "compute": compute, "network": network, "steps": steps})["bottleneck"]
        self.assertEqual((found["resource"], found["server"]), ("cores", "b"))
        self.assertLess(found["busy"], 0.01)

    def test_the_timeout_is_printed_where_it_mattered(self):
        outage = {"outages": [{"server": "a", "kind": "crash", "at": 0, "for": "1h"}]}
        for network, status, words in [
            (outage, 1, "the timeout was 31 ms, the default"),
            ({**outage, "timeout": "10min"}, 0, "resent; the timeout was 600 s\n"),
            ({**outage, "timeout": "1s", "retries": 0}, 1, "0 queries resent; the timeout was 1 s\n"),
        ]:
            run = self.run_of({**PAIR, "network": network, "steps": {"crowd": 2}}, "--trace", "t", status=status)
            self.assertIn(words, self.dapac("run", "s.json", status=status).stdout)
            self.assertIn(words.split("; ")[-1], self.dapac("trace", "t", status=None).stdout)
            self.assertEqual(sum("the timeout was" in failure for failure in run["failures"]), status)
        self.assertNotIn("timeout", self.dapac("run", "--example", "paper").stdout)

    def test_one_long_file_is_named(self):
        def warnings(policy, size="1 MiB", **keys):
            files = [{"policy": {}, "path": "memo", "size": 1016}, {"policy": policy, "path": "scan", "size": size}]
            scenario = {"attributes": PAIR["attributes"], "files": files, "steps": {"crowd": 1}, **keys}
            return self.run_of(scenario, "--strict")["warnings"]

        words = "Files: scan makes every message 1 MiB long, although it is for only 1 of {}; "
        words += "without it they would be 1 KiB."
        self.assertEqual(warnings({"a": 2, "b": 2}), [words.format("4 policies")])
        self.assertEqual(warnings({"a": 2}, users=TRIO["users"]), [words.format("3 named users")])
        self.assertIn("would be 1.02 KiB", warnings({"a": 2, "b": 2}, bundle=True)[0])
        self.assertEqual(warnings({"a": 2}) + warnings({"a": 2, "b": 2}, size=2000), [])


class Pages(Timed):
    def page(self, scenario):
        self.run_of(scenario, "--report", "r.html", status=None)
        return html.unescape(self.read("r.html"))

    def test_the_verdict_on_service_is_of_the_worst_step(self):
        compute = {"per_query": "100ms", "servers": {"a": {"cores": 9}}}
        page = self.page(
            {**SLOW, "compute": compute, "steps": [{"crowd": 2}, {"crowd": 200, "arrivals": "20/s"}, {"crowd": 3}]}
        )
        (card,) = re.findall("<div class='card warning'><h2>Service.*?</div>", page)
        self.assertRegex(card, r"Mean wait [45].*Step 2, the worst of 3.*mean of [12]\d.*/s.*None of 200 failed")
        self.assertRegex(card, "Server b was the bottleneck.*It has 1 core")
        self.assertNotIn("Service", self.page({**PAIR, "steps": {"crowd": 200}}))

    def test_an_outage_is_shaded_and_leaves_a_gap(self):
        outage = {"server": "a", "kind": "crash", "at": "2h", "for": "1h"}
        network = {"timeout": "1min", "retries": 30, "outages": [outage]}
        scenario = {**PAIR, "network": network, "steps": {"crowd": 1500, "arrivals": "300/h"}}
        page = self.page(scenario)
        (chart,) = re.findall("aria-label='Response times.*?</svg>", page, re.S)
        self.assertEqual((chart.count("<polygon"), chart.count("<polyline")), (1, 2 * 2 + 2))
        self.assertIn("simulated hours", chart)
        failed = self.step_of(scenario, status=1)["outcomes"]["timed-out"]
        self.assertIn(f"{failed} of 1,500 failed", page)
        self.assertIn(f"The first of {failed} retrievals that ended as timed-out", page)

    def test_the_rows_of_a_general_group_leave_the_users_shares(self):
        group = {"servers": ["a", "b"], "serve": "w", "ask": {"a": "2 r1", "b": "r1 + e1"}}
        for scheme, names, shares in [("striped", "abc", "1 2"), ({"field": 4, "groups": [group]}, "ab", "1.1 1.2")]:
            scenario = {"attributes": dict.fromkeys(names, ["x", "y"]), "users": {"u": dict.fromkeys(names, "x")}}
            page = self.page({**scenario, "scheme": scheme, "steps": {"retrieve": "u"}})
            sums = re.findall("= 0, so.*?</li>", page)
            left = {term for line in sums for term in re.findall(r"<span>(\w+)<br>([\d.]+)", line)}
            self.assertEqual((len(sums), left), (2, {("x" * len(names), share) for share in shares.split()}))


if __name__ == "__main__":
    unittest.main()
