"""Servers with several replicas: failover, load, and the theft that routes prevent."""

import json
import unittest
from collections import Counter

import yaml
from harness import ROOT, SYSTEM, Case, sampled
from test_search import SAFE

THREE = "attributes: {a: 2, b: 2, c: 2}\nscheme: gated\nmessage_size: 48\n"
ROWS = "{field: [{type: {degree: MSc, field: EE}, coefficients: '01'}]}"


def down(server, replica=None, kind="crash", **times):
    outage = {"server": server, "kind": kind, "at": "0s", "for": "1h", **times}
    return outage | ({"replica": replica} if replica else {})


class Replicas(Case):
    def scenario(self, steps, system=THREE, **keys):
        return self.write("s.yaml", system + yaml.safe_dump({"steps": steps, **keys}, sort_keys=False))

    def step(self, steps, *arguments, **keys):
        return self.result("run", self.scenario(steps, **keys), *arguments, status=None)["steps"][0]

    def crowd(self, replicas, *outages):
        network = {"timeout": "1s", "outages": list(outages)}
        return self.step({"crowd": 2000, "arrivals": "100/s"}, replicas=replicas, network=network)

    def test_half_of_the_users_leave_a_lost_replica_after_one_timeout(self):
        for kind in ("crash", "partition"):
            step = self.crowd({"b": 2}, down("b", 2, kind))
            self.assertEqual((step["outcome"], step["retries"]), ("retrieved", 0))
            self.assertAlmostEqual(step["failovers"], 1000, delta=90)
            self.assertEqual(step["response_us"]["max"], 1_020_000)
            self.assertAlmostEqual(step["response_us"]["mean"], 20_000 + step["failovers"] * 500, delta=1)
            loads = [(one["queries"], one["failovers"]) for one in step["load"]["b"]["replicas"]]
            self.assertEqual(loads, [(2000, 0), (0, step["failovers"])])
            self.assertNotIn("replicas", step["load"]["a"])

    def test_one_failover_replaces_all_silent_replicas_and_keeps_the_others(self):
        step = self.crowd(2, down("a", 1), down("b", 2), down("c", 1))
        self.assertEqual((step["outcome"], step["response_us"]["max"]), ("retrieved", 1_020_000))
        self.assertAlmostEqual(step["failovers"], 1750, delta=60)

    def test_retries_begin_when_no_replica_is_left(self):
        for outages in ([down("b")], [down("b", 1), down("b", 2)]):
            step = self.crowd({"b": 2}, *outages)
            self.assertEqual((step["outcome"], step["silent"]), ("timed-out", ["b"]))
            self.assertEqual((step["failovers"], step["retries"]), (2000, 20_000))
        self.assertEqual(self.crowd({"b": 2}, down("b", **{"for": "5s"}))["outcome"], "retrieved")

    def test_a_user_remembers_nothing_for_its_next_retrieval(self):
        step = self.step({"crowd": 1, "repeat": 400}, replicas={"b": 2}, network={"outages": down("b", 1)})
        self.assertAlmostEqual(step["failovers"], 200, delta=40)

    def test_routes_are_uniform_and_do_not_depend_on_the_policy(self):
        routes = []
        for policy in ([1, 1, 1], [2, 1, 2]):
            path = self.scenario({"retrieve": "u", "repeat": 600}, users={"u": policy}, replicas={"a": 2, "c": 3})
            self.dapac("run", path, "--trace", "t")
            routes.append([tuple(one["route"]) for one in self.events("t", "start")])
        self.assertEqual(routes[0], routes[1])
        self.assertEqual(len(Counter(routes[0])), 6)
        self.assertGreater(min(Counter(routes[0]).values()), 65)

    def test_each_replica_has_a_queue_of_its_own(self):
        step = self.step(
            {"crowd": 60_000, "arrivals": "16/s", "warmup": "1min"},
            replicas={"b": 2},
            compute={"servers": {"b": {"per_query": "100ms"}}},
            network={"timeout": "1min", "latency": 0},
        )
        for replica in step["load"]["b"]["replicas"]:
            self.assertAlmostEqual(replica["busy"], 0.8, delta=0.02)
        # M/D/1 waits for 0.8 / (2 * 0.2) times the 100 ms of service.
        self.assertAlmostEqual(step["response_us"]["mean"], 300_000, delta=20_000)

    def test_compute_and_expectations_can_name_a_replica(self):
        compute = {"servers": {"b": [{"replica": 2, "per_query": "80ms"}, {"per_query": "20ms"}]}}
        load = {"b": [{"replica": 1, "busy": "< 15%"}, {"replica": 2, "busy": ["> 35%", "< 45%"]}]}
        steps = {"crowd": 2000, "arrivals": "10/s", "expect": {"load": load}}
        keys = {"replicas": {"b": 2}, "compute": compute, "network": {"timeout": "1min"}}
        self.dapac("run", self.scenario(steps, **keys))
        bottleneck = self.step({"crowd": 2000, "arrivals": "30/s"}, **keys)["bottleneck"]
        self.assertEqual((bottleneck["server"], bottleneck["replica"]), ("b", 2))
        load["b"][0]["busy"] = "> 35%"
        self.assertIn("replica 1", self.dapac("run", self.scenario(steps, **keys), status=1).stdout.split("FAIL")[1])

    def test_a_second_try_leaves_the_replica_that_lied(self):
        keys = {"replicas": {"b": 2}, "liars": {"b": {"replica": 2}}, "integrity": "signed"}
        self.assertAlmostEqual(self.step({"crowd": 400}, **keys)["outcomes"]["detected"], 200, delta=40)
        self.assertEqual(self.step({"crowd": 400}, on_detect="retry", **keys)["outcomes"]["retrieved"], 400)

    def test_an_observer_sees_every_replica_and_learns_nothing_from_failovers(self):
        keys = {"replicas": 2, "network": {"outages": down("a", 1)}, "observers": {"eve": {"watches": "b"}}}
        found = self.result("run", self.scenario({"crowd": 1500}, **keys))["observers"]["eve"]
        self.assertEqual((found["verdict"], found["users"]["scored"]), ("none-found", 1500))
        keys["observers"]["eve"]["watches"] = ["b", "c"]
        found = self.result("run", self.scenario({"crowd": 1500}, **keys), status=1)["observers"]["eve"]
        self.assertEqual((found["verdict"], found["users"]["correct"]), ("leak", 1500))

    def test_a_replica_refuses_a_route_that_does_not_name_it(self):
        text = SYSTEM + "scheme: gated-3\nreplicas: {field: 2}\nsteps:\n"
        for keys, refusal in [
            ("route: {field: 2}", None),
            ("route: {field: 2}, send_to: {field: 1}", "wrong-route"),
            ("send_to: {field: 2}", "wrong-route"),
            ("route: none", "wrong-route"),
            ("sequence: 9", None),
            ("sequence: 8", "retrieval-reused"),
            ("sequence: 8, route: {field: 2}", None),
        ]:
            rejections = json.dumps({"field": refusal} if refusal else {})
            text += f"  - {{retrieve: alice, queries: {ROWS}, {keys}, expect: {{rejections: {rejections}}}}}\n"
        self.dapac("run", self.write("s.yaml", text))

    def test_a_change_closes_what_a_replica_answered_before_it_went_down(self):
        text = SYSTEM + f"scheme: gated-3\nreplicas: 2\nnetwork: {json.dumps({'outages': down('field', 2, at='21ms')})}"
        text += f"""
steps:
  - {{retrieve: alice, sequence: 7, route: {{field: 2}}, queries: {ROWS}}}
  - wait: 1s
  - {{change: alice, to: {{intake: Fall}}}}
  - retrieve: alice
    sequence: 7
    route: {{field: 2}}
    queries: {{intake: [{{type: {{intake: Fall}}}}]}}
    expect: {{rejections: {{intake: retrieval-reused}}}}
  - {{wait: 2h}}
  - {{retrieve: alice, repeat: 20, expect: {{outcome: retrieved}}}}
"""
        self.dapac("run", self.write("s.yaml", text))

    def test_failovers_under_every_fault_leak_nothing_and_replay(self):
        network = {"loss": "10%", "duplicate": "20%", "jitter": "30ms", "timeout": "60ms", "retries": 40}
        network["outages"] = [down("a", 2, at="100ms", **{"for": "300ms"}), down("c", 3, "partition", **{"for": "1s"})]
        for scheme in sampled(["paper", "hardened", "gated", "optimal", "sealed", "striped"], 3):
            system = THREE.replace("gated", scheme)
            path = self.scenario({"crowd": 20, "repeat": 8}, system, replicas=3, network=network)
            self.dapac("run", path, "--seeds", "1..10")
            first, second = (self.result("run", path, "--trace", "t") for _ in range(2))
            self.assertEqual(first["fingerprint"], second["fingerprint"])
            self.assertEqual(self.result("trace", "t")["failovers"], first["steps"][0]["failovers"])
            self.assertGreater(first["steps"][0]["failovers"], 50)

    def test_tcp_and_outside_programs_take_routes(self):
        path = self.scenario({"crowd": 40, "repeat": 2}, replicas={"a": 2, "c": 3})
        step = self.result("run", path, "--transport", "tcp")["steps"][0]
        queries = [one["queries"] for one in step["load"]["c"]["replicas"]]
        self.assertEqual((step["outcome"], sum(queries), min(queries) > 0), ("retrieved", 80, True))

        outage = down("a", 1, at="30ms", **{"for": "100ms"})
        path = self.scenario({"crowd": 10, "repeat": 10}, replicas={"a": 2}, network={"outages": outage})
        own = self.result("run", path)
        self.assertEqual(self.result("run", path, *self.example("server"))["fingerprint"], own["fingerprint"])
        step = self.result("run", path, *self.example("user"))["steps"][0]
        self.assertEqual((step["outcome"], step["failovers"] > 0), ("retrieved", True))

    def test_the_verdict_on_a_program_says_whether_routes_were_tested(self):
        audit = ["audit", "--scheme", "gated-3", "--histories", 0, *self.example("server", name="c")]
        self.assertIn("histories with replicas,", self.dapac(*audit, "--replicas", 2).stdout)
        self.assertTrue(self.result(*audit, "--replicas", 2)["conformance"]["with_replicas"])

    def test_shards_and_resume_files_keep_each_replicas_load(self):
        network = {"timeout": "1s", "outages": [down("b", 2)]}
        swarm = ["run", self.scenario({"crowd": 20}, replicas={"b": 2}, network=network), "--seeds", "1..6"]
        whole = self.results(*swarm)
        self.assertGreater(whole[0]["steps"][0]["load"]["b"]["replicas"][1]["failovers"], 0)
        for shard in (1, 2):
            part = [*swarm, "--shard", f"{shard}/2", "--resume", f"{shard}.resume"]
            self.assertEqual(self.results(*part), self.results(*part))
        self.assertEqual(self.results("merge", "1.resume", "2.resume"), whole)
        self.assertIn("replicas", self.dapac(*part, "--set", "replicas.b=3", status=2).stderr)

    def test_one_replica_each_changes_no_byte(self):
        path = ROOT / "scenarios/faulty-network.yaml"
        self.assertEqual(self.result("run", path, "--set", "replicas=1"), self.result("run", path))

    def test_routes_keep_a_proof_and_without_them_the_search_steals(self):
        for scheme in sampled(SAFE.values(), 4):
            with self.subTest(scheme):
                arguments = "audit", *scheme.split(), "--replicas", 2
                found = self.result(*arguments, "--histories", 600, "--strict")
                self.assertEqual(found["verdict"]["secrecy"], "proved")
                self.assertGreater(found["search"]["refusals"]["wrong-route"], 100)
                self.assertIn("waits for the record of a replica", " ".join(found["verdict"]["assumptions"]))
                # Some schemes give nothing away even to a user who can use a pad twice.
                reuse = self.result("audit", *scheme.split(), "--flaw", "no-replay-check", "--histories", 2000)
                found = self.result(
                    *arguments, "--flaw", "unrouted-replicas", "--attack", "a.yaml", "--histories", 4000
                )
                self.assertEqual(found["verdict"]["secrecy"], "attack" if reuse["attack"] else "undecided")
                if not reuse["attack"]:
                    continue
                self.assertIn("leaked to users, as expected", self.dapac("run", "a.yaml", "--strict").stdout)
                self.assertNotIn("leaked, as", self.dapac("run", "a.yaml", "--set", "flaws=", status=1).stdout)

    def test_a_sweep_counts_replicas_in_the_capacity(self):
        def capacities(replicas):
            path = self.scenario({"crowd": 5}, replicas=replicas, compute={"per_query": "100ms"})
            return {row["capacity"] for row in self.results("sweep", path, "--scheme", "gated")}

        self.assertEqual([capacities(count) for count in (1, {"a": 3}, 3)], [{10}, {10}, {30}])

    def test_bad_input_is_refused(self):
        two = "replicas: {field: 2}\n"
        step = "steps: {retrieve: alice}\n"
        written = "steps: {retrieve: alice, queries: {field: honest}, "
        for text, words in [
            ("replicas: §0\n" + step, "from 1 to 64"),
            ("replicas: {field: §65}\n" + step, "from 1 to 64"),
            ("replicas: {§feild: 2}\n" + step, "field"),
            (two + "network: {outages: {server: field, replica: §3, kind: crash, at: 0, for: 1s}}\n" + step, "no such"),
            (two + "liars: {degree: {replica: §2}}\n" + step, "only one"),
            (two + "compute: {servers: {field: {replica: §0}}}\n" + step, "count from 1"),
            (two + written + "route: {field: §3}}", "no such replica"),
            (two + written + "send_to: {§degree: 1}}", "no query for this server"),
            (written + "§route: {field: 1}}", "no server has several"),
            ("flaws: §unrouted-replicas\n" + step, "no effect"),
        ]:
            with self.subTest(text):
                self.refused(SYSTEM + text, words)
        for count in (0, 65):
            self.dapac("audit", "--replicas", count, status=2)


if __name__ == "__main__":
    unittest.main()
