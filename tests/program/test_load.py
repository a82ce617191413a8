"""Simulated time: servers' queues, users' lines, arrivals, and what a step reports of them."""

import json
import unittest

import yaml
from harness import SANITIZED, Case

PAIR = {"attributes": {"a": 2, "b": 2}, "message_size": 16}
ONE_MS = {"compute": {"per_query": "1ms"}, "network": {"latency": 0}}


class Timed(Case):
    def run_of(self, scenario, *options, status=0):
        return self.result("run", self.write("s.json", json.dumps(scenario)), *options, status=status)

    def step_of(self, scenario, *options, **keywords):
        return self.run_of(scenario, *options, **keywords)["steps"][-1]


class OutsideTruths(Timed):
    def test_an_m_d_1_queue(self):
        crowd, error = (20_000, 0.15) if SANITIZED else (200_000, 0.04)
        step = self.step_of({**PAIR, **ONE_MS, "steps": {"crowd": crowd, "arrivals": "800/s"}})
        self.assertAlmostEqual(step["response_us"]["mean"] / 3000, 1, delta=error)
        self.assertAlmostEqual(step["load"]["a"]["busy"] / 0.8, 1, delta=error / 4)
        self.assertAlmostEqual(step["throughput"] / 800, 1, delta=error / 4)
        self.assertEqual(step["retries"], 0)

    def test_frames_share_a_users_line(self):
        scenario = {"scheme": "optimal", "attributes": dict.fromkeys("abcde", 2), "message_size": "2.5 MB"}
        for key, seconds in [("downlink", 5), ("bandwidth", 1)]:
            network = {"latency": 0, key: "20 Mbit/s"}
            step = self.step_of({**scenario, "payload": "virtual", "network": network, "steps": {"crowd": 3}})
            self.assertAlmostEqual(step["response_us"]["max"] / 1e6, seconds, places=3)
            self.assertEqual(step["retries"], 0)
        step = self.step_of({**PAIR, "network": {"latency": 0, "user_uplink": "1 kB/s"}, "steps": {"crowd": 3}})
        self.assertEqual(step["response_us"]["max"], step["upload_bytes"] // 3 * 1000)

    def test_users_who_arrive_in_an_outage_wait_for_its_end(self):
        outage = {"server": "a", "kind": "crash", "at": 0, "for": "1h"}
        network = {"timeout": "30s", "retries": 200, "outages": [outage]}
        step = self.step_of({**PAIR, "network": network, "steps": {"crowd": 10_000, "arrivals": "1/s"}})
        self.assertAlmostEqual(step["response_us"]["p99"] / 1e6, 3500, delta=50)
        # Without arrivals, those who wait for a slot have waited too.
        step = self.step_of({**PAIR, "network": network, "steps": {"crowd": 1000}})
        self.assertGreaterEqual(step["response_us"]["p50"], 3600e6)


class Queues(Timed):
    def test_work_is_counted_from_what_the_server_added(self):
        scenario = {"scheme": "sealed", "attributes": {"a": 4, "b": 4, "c": 4}, "message_size": 1000}
        compute = {"speed": "1 MB/s", "per_term": "10us", "per_query": "7us"}
        step = self.step_of({**scenario, "compute": compute, "network": {"latency": 0}, "steps": {"crowd": 1}})
        work = [load["work_bytes"] for load in step["load"].values()]
        # A lock for each chunk that is read, and a pad at each of the pair.
        self.assertEqual((sum(work), work[2]), (2 * step["read_bytes"] + 2000, 0))
        self.assertEqual(step["elapsed_us"], 7 + max(work) // 1000 * 1010)

    def test_cores_take_queries_in_order_of_arrival(self):
        compute = {"per_query": "1ms", "cores": 10, "servers": {"b": {"cores": 2}}}
        step = self.step_of({**PAIR, **ONE_MS, "compute": compute, "steps": {"crowd": 10}}, "--trace", "t")
        slowest = dict.fromkeys(["p90", "p95", "p99", "p99.9", "max"], 5000)
        self.assertEqual(step["response_us"], {"mean": 3000, "p50": 3000, **slowest})
        self.assertEqual([(load["busy"], load["longest_queue"]) for load in step["load"].values()], [(0.2, 0), (1, 8)])
        served = [event["user"] for event in self.events("t", "work") if event["actor"] == "b"]
        self.assertEqual(served, [f"crowd#{number}" for number in range(1, 11)])

    def test_a_crash_loses_the_queue_and_retries_mend_it(self):
        network = {"latency": 0, "outages": [{"server": "b", "kind": "crash", "at": "2500us", "for": "1ms"}]}
        step = self.step_of({**PAIR, **ONE_MS, "network": network, "steps": {"crowd": 10}}, "--trace", "t")
        self.assertEqual((step["outcomes"], step["retries"]), ({"retrieved": 10}, 8))
        self.assertEqual(
            [(event["t_us"], event["reason"]) for event in self.events("t", "drop")], [(2500, "crash")] * 8
        )
        self.assertEqual(sum(event["busy_us"] for event in self.events("t", "work") if event["actor"] == "b"), 10_500)

    def test_no_waiting_query_is_answered_after_a_change(self):
        crash = {"server": "a", "kind": "crash", "at": "150ms", "for": "5ms"}
        for faults in ({}, {"duplicate": "50%"}, {"outages": [crash]}, {"user_uplink": "1 kB/s"}):
            scenario = {
                "scheme": "gated-3",
                "attributes": {"a": 2, "b": 2, "c": 2},
                "users": {"u": [1, 1, 1]},
                "compute": {"servers": {"a": {"per_query": "100ms"}}},
                "network": {"timeout": "25ms", "retries": 2, **faults},
                "steps": [
                    {"retrieve": "u", "repeat": 3, "expect": {"outcome": "timed-out"}},
                    {"change": "u", "to": {"c": 2}},
                    {"retrieve": "u", "attack": "best", "target": [1, 1, 1]},
                ],
            }
            self.run_of(scenario, "--trace", "t")
            events = self.events("t")
            change = next(at for at, event in enumerate(events) if "to" in event)
            earlier = {event["retrieval"] for event in events[:change] if "retrieval" in event}
            self.assertEqual([event for event in events[change:] if event.get("retrieval") in earlier], [])

    def test_a_late_answer_to_a_user_who_gave_up_still_counts_as_a_leak(self):
        scenario = {"scheme": "additive-keys", "attributes": {"a": 2, "b": 2, "c": 2}}
        steps = {"crowd": 50, "concurrency": 1}
        prompt = self.step_of({**scenario, "steps": steps}, status=1)
        slow = {"compute": {"per_query": "1s"}, "network": {"timeout": "1ms", "retries": 0}}
        self.assertEqual(
            self.step_of({**scenario, **slow, "steps": steps}, status=1)["leaked_bytes"], prompt["leaked_bytes"]
        )

    def test_an_overloaded_run_ends_and_names_the_bottleneck(self):
        compute = {"per_query": "100us", "servers": {"b": {"per_query": "10ms"}}}
        scenario = {**PAIR, "compute": compute, "network": {"retries": 1}}
        scenario["steps"] = {"crowd": 3000, "arrivals": "1000/s"}
        run = self.run_of(scenario, "--max-memory", "64 MiB", "--report", "r.html", status=1)
        self.assertIn("server b was the bottleneck", run["failures"][0])
        for title in ("Response times", "Queues"):
            self.assertIn(title, self.read("r.html"))
        self.assertIn(
            "memory",
            self.dapac("run", "s.json", "--set", "steps.crowd=9000000", "--max-memory", "64 MiB", status=2).stderr,
        )


class Steps(Timed):
    def test_wait_lets_an_outage_pass(self):
        network = {"retries": 0, "outages": [{"server": "a", "kind": "partition", "at": 0, "for": "5min"}]}
        run = self.run_of({**PAIR, "network": network, "steps": [{"wait": "10min"}, {"crowd": 1}]}, "--trace", "t")
        self.assertEqual(self.events("t", "start")[0]["t_us"], 600e6)
        self.assertEqual((run["steps"][0]["outcome"], run["steps"][0]["response_us"]["p99"]), ("none", None))
        self.assertIn("600 s pass", self.dapac("run", "s.json").stdout + self.dapac("trace", "t").stdout)

    def test_a_repeat_arrives_when_the_one_before_it_ends(self):
        users = {name: [1, 1] for name in "uvw"}
        step = self.step_of({**PAIR, "users": users, "steps": {"retrieve": "u", "repeat": 5}})
        self.assertEqual((step["response_us"]["max"], step["throughput"]), (20_000, 50))
        eager = {"retrieve": "*", "repeat": 4, "arrivals": "1000000/s"}
        step = self.step_of({**PAIR, "users": users, "steps": eager})
        self.assertEqual(step["outcomes"], {"retrieved": 12})
        self.assertAlmostEqual(step["response_us"]["max"], 80_000, delta=100)

    def test_expect_takes_the_new_figures(self):
        def failures(expect, *options):
            scenario = {**PAIR, **ONE_MS, "steps": {"crowd": 10, "expect": expect}}
            return self.run_of(scenario, *options, status=None)["failures"]

        load = {"busy": "> 99%", "longest_queue": 9, "work_bytes": "< 1 KiB"}
        self.assertEqual(failures({"response_us": {"p90": "9ms"}, "throughput": "= 1000/s", "load": {"a": load}}), [])
        wrong = {"response_us": {"p99": "< 2ms"}, "throughput": "< 5", "load": {"b": {"busy": "< 0.8"}}}
        self.assertCountEqual(
            failures(wrong),
            [
                "Step 1: expected response_us.p99 < 2ms, actual 10000.",
                "Step 1: expected throughput < 5, actual 1000.",
                "Step 1: expected load.busy of b < 0.8, actual 1.",
            ],
        )
        self.assertEqual(failures(wrong, "--transport", "tcp"), [])

    def test_mistakes_get_their_place(self):
        system = "attributes: {a: 2, b: 2}\nusers: {u: [1, 1]}\n"
        for text, words in [
            ("steps: {crowd: 5, arrivals: §5}", "needs a unit"),
            ("steps: {crowd: 5, arrivals: §0/s}", "one a day"),
            ("steps: {crowd: 5, arrivals: 5/s, §concurrency: 2}", "however many"),
            ("steps: {retrieve: u, §arrivals: 5/s}", "one after another"),
            ("steps: {wait: 5s, §crowd: 2}", "only lets time pass"),
            ("steps: {crowd: 1, expect: {response_us: §2s}}", "name the figure"),
            ("steps: {crowd: 1}\ncompute: {cores: §0}", "1"),
            ("steps: {crowd: 1}\ncompute: {servers: {§c: {cores: 2}}}", "unknown server"),
            ("steps: {crowd: 1}\npayload: virtual\nliars: {a: {§xor: ff}}", "virtual payload"),
        ]:
            with self.subTest(text):
                self.refused(system + text, words)

    def test_what_needs_real_bytes_is_refused_under_a_virtual_payload(self):
        for options in (["--out", "o"], ["--loot", "o"], ["--transport", "tcp"]):
            said = self.dapac("run", "--set", "payload=virtual", *options, status=2).stderr
            self.assertIn("real bytes", said)

    def test_a_figure_is_compared_before_it_is_rounded(self):
        def failures(expect, crowd=1, **settings):
            scenario = {**PAIR, "network": {"latency": "500400us"}, **settings}
            run = self.run_of({**scenario, "steps": {"crowd": crowd, "expect": expect}}, status=None)
            return [failure.split("actual ")[1] for failure in run["failures"]]

        for figure in ("p50", "p90", "p99"):
            self.assertEqual(failures({"response_us": {figure: ["<= 1s", "= 1000800us", "> 1s"]}}), ["1000800."])
            self.assertEqual(failures({"response_us": {figure: "1s"}}), ["1000800."])
        # Queries of 1,001 us end at 1,001, 2,002, 3,003 and 4,004 us.
        queued = {"crowd": 4, "network": {"latency": 0}, "compute": {"per_query": "1001us"}}
        self.assertEqual(failures({"response_us": {"mean": [">= 2503us", "> 2502us"]}}, **queued), ["2502.5."])
        self.assertEqual(failures({"response_us": {"mean": "2503us", "p50": "2002us", "p90": "4004us"}}, **queued), [])
        self.assertEqual(failures({"throughput": ">= 50.0000001/s"}, network={"latency": "10ms"}), ["50."])

    def test_a_virtual_payload_has_the_real_ones_figures_where_memory_limits_the_crowd(self):
        users = {f"u{number}": [1, 1, 1] for number in range(40)}
        for step in ({"crowd": 64}, {"retrieve": "*"}):
            scenario = {"attributes": {"a": 2, "b": 2, "c": 2}, "message_size": "2 MB", "users": users, "steps": step}
            real, virtual = (
                {**self.step_of({**scenario, "payload": kind}), "checked_rows": 0} for kind in ("real", "virtual")
            )
            self.assertEqual((virtual["elapsed_us"], virtual), (40_000, real))

    def test_a_frame_of_terabytes_takes_its_whole_time(self):
        scenario = {"attributes": {"a": 2, "b": 200}, "scheme": "naive", "message_size": "16 GB", "payload": "virtual"}
        scenario["steps"] = {"crowd": 1}
        for line, seconds in [("downlink", 323.2), ("uplink", 320), ("bandwidth", 320)]:
            scenario["network"] = {"latency": 0, line: "10 GB/s"}
            self.assertAlmostEqual(self.step_of(scenario)["elapsed_us"], seconds * 1e6, delta=10)
            self.assertRegex(self.dapac("sweep", "s.json", "--scheme", "naive").stdout, rf"naive .* {int(seconds)} s")
        scenario["network"] = {"bandwidth": "1 B/s"}
        self.assertIn("100 years", self.run_of(scenario, status=1)["failures"][0])

    def test_the_wait_for_an_arrival_is_not_called_a_retrievals_time(self):
        def shown(crowd):
            return self.dapac(
                "run", self.write("s.json", json.dumps({**PAIR, "steps": {"crowd": crowd, "arrivals": "1/h"}}))
            ).stdout

        self.assertIn("retrieved in 20 ms, having arrived after 2620 s", shown(1))
        self.assertRegex(shown(2), r"2 retrieved within [\d.]+ h of the step's start.*\n +response +mean 20 ms")

    def test_a_rate_may_be_over_any_period(self):
        def run(rate, status=0):
            return self.dapac(
                "run",
                self.write("s.json", json.dumps({**PAIR, "steps": {"crowd": 3, "arrivals": rate}})),
                status=status,
            )

        for rate in ("43200/day", "1800/hour", "300/10min", "30 / minute", "1/2s", "900/0.5 h", "86400/2 days"):
            self.assertEqual(run(rate).stdout, run("0.5/s").stdout)
        for rate, words in [("5/0min", "a period of 0"), ("5/ms", "/day or /10min"), ("5/10", "/day or /10min")]:
            self.assertIn(words, run(rate, status=2).stderr)


class Pricing(Timed):
    HOSPITAL = {"attributes": dict(zip("abcde", [8, 20, 5, 8, 3])), "message_size": "2 MB", "steps": {"crowd": 1}}

    def test_a_large_database_is_priced_with_a_virtual_payload(self):
        self.write("s.json", json.dumps({**self.HOSPITAL, "compute": {"speed": "5 GB/s", "cores": 8}}))
        schemes = ["--scheme", "gated,witnessed,locked"]
        gated, witnessed, locked = self.results("sweep", "s.json", *schemes)
        self.assertEqual((locked["payload"], locked["rate"], locked["download_bytes"]), ("virtual", "1/8", 16_000_096))
        # The smallest attribute's server XORs half of its 6,400 messages, and a lock for each.
        self.assertAlmostEqual(locked["capacity"], 8 / (6400 * 2e6 / 5e9), delta=0.1)
        self.assertAlmostEqual(locked["response_us"] / 1e6, 0.02 + 6400 * 2e6 / 5e9, delta=0.1)
        self.assertGreater(gated["capacity"], witnessed["capacity"])
        shown = self.dapac("sweep", "s.json", *schemes, "--report", "r.html").stdout
        self.assertRegex(shown, r"(?s)virtual payload.*most capacity\n[^\n]* gated .*least\n[^\n]* witnessed ")
        self.assertIn("Messages of 1.91 MiB", self.read("r.html"))

    def test_without_compute_there_is_no_capacity(self):
        (point,) = self.results(
            "sweep", self.write("s.json", json.dumps({**PAIR, "steps": {"crowd": 1}})), "--scheme", "paper"
        )
        self.assertEqual((point["payload"], point["response_us"], point["capacity"]), ("real", 20_000, None))

    def test_a_sweep_that_measures_nothing_is_no_pass(self):
        self.assertIn("every point was skipped", self.dapac("sweep", "-n", 30, "-k", 2, status=2).stderr)

    def test_calibrate_prints_a_section_that_a_scenario_takes(self):
        section = yaml.safe_load(self.dapac("calibrate", "--scheme", "gated-3").stdout)
        self.assertEqual(list(section["compute"]), ["speed", "per_term", "per_query", "cores"])
        step = self.step_of({**PAIR, **section, "message_size": "1 MB", "steps": {"crowd": 1}})
        self.assertGreater(step["load"]["a"]["busy"], 0)


if __name__ == "__main__":
    unittest.main()
