"""Runs over real sockets."""

import json
import random
import resource
import unittest

from harness import SANITIZED, SCENARIOS, Case, limit, sampled


def untimed(run):
    times = dict.fromkeys(("elapsed_us", "response_us", "retrieved_us", "throughput", "offered", "bottleneck"))
    return run["observers"], [{**step, **times} for step in run["steps"]]


def random_pools(chance):
    """Users who pool what they know, and then retrieve at the same time, with a few long messages or many short."""
    users = {"m": [1, 1, 2], "t": [2, 2, 1], "u": [1, 2, 2], "v": [2, 1, 1]}
    size, repeat = chance.choice([(3, 60), (3000, 20), (3 << 18, 1)])
    steps = []
    for _ in range(3):
        one, other = chance.sample(sorted(users), 2)
        steps.append({"retrieve": one, "with": other, "queries": {"a": "honest"}})
        steps.append({"retrieve": chance.sample(sorted(users), chance.randint(3, 4)), "repeat": repeat})
        # What `best` asks depends on what its accomplices have learned, so these take turns.
        steps.append({"retrieve": [one, other], "attack": "best", "concurrency": 1})
    steps.insert(0, {"retrieve": "m", "attack": "pool", "with": "t", "target": [1, 1, 1]})
    for step in steps:
        step["expect"] = {"leaked_messages": "<= 32"}
    return {
        "attributes": {"a": 2, "b": 2, "c": 2},
        "scheme": chance.choice(["paper", "paper", "hardened", "witnessed", "sealed"]),
        "message_size": size,
        "users": users,
        "steps": steps,
    }


class Sockets(Case):
    def test_every_scenario_gives_the_same_figures_over_tcp(self):
        def figures(transport):
            paths = [path for path in SCENARIOS if path.stem not in ("faulty-network", "failover", "hospital")]
            # An observer's training is slow under the sanitizers.
            paths = [path for path in paths if not (SANITIZED and "observers" in path.read_text())]
            return [untimed(run) for run in self.results("run", *paths, "--transport", transport)]

        self.assertEqual(figures("tcp"), figures("sim"))

    def test_random_steps_of_accomplices_give_the_same_figures_over_tcp(self):
        for seed in sampled(range(16), 4):
            with self.subTest(seed):
                path = self.write("s.json", json.dumps(random_pools(random.Random(seed))))
                simulated = self.result("run", path)
                self.assertEqual(untimed(self.result("run", path, "--transport", "tcp")), untimed(simulated))

    def test_ignored_settings_are_named(self):
        warning = self.dapac(
            "run", "--example", "faulty-network", "--transport", "tcp", "--set", "steps.0.expect.elapsed_us=5"
        ).stderr
        for setting in ("latency", "jitter", "bandwidth", "loss", "duplicate", "outages", "elapsed_us"):
            self.assertIn(setting, warning)
        self.assertEqual(self.dapac("run", "--transport", "tcp", "--trace", "t").stderr, "")
        self.assertEqual(len({event["port"] for event in self.events("t", "listen")}), 3)

    def test_a_large_crowd_needs_few_descriptors(self):
        run = self.result(
            "run",
            "--transport",
            "tcp",
            "--set",
            "steps={crowd: 5000, concurrency: 2000}",
            preexec_fn=limit(resource.RLIMIT_NOFILE, 64),
        )
        self.assertEqual(run["steps"][0]["outcomes"], {"retrieved": 5000})

    def test_jobs_are_held_to_the_descriptors_that_there_are(self):
        swarm = ["run", "--transport", "tcp", "--set", "steps={crowd: 20}", "--seeds", "1..40", "--jobs", 32]
        self.assertIn("40 passed", self.dapac(*swarm, preexec_fn=limit(resource.RLIMIT_NOFILE, 100)).stdout)
        self.assertIn("ulimit -n", self.dapac(*swarm, status=2, preexec_fn=limit(resource.RLIMIT_NOFILE, 20)).stderr)


if __name__ == "__main__":
    unittest.main()
