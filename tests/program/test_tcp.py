"""Runs over real sockets."""

import resource
import unittest

from harness import SCENARIOS, Case, limit


class Sockets(Case):
    def test_every_scenario_gives_the_same_figures_over_tcp(self):
        def figures(transport):
            paths = [path for path in SCENARIOS if path.stem not in ("faulty-network", "hospital")]
            runs = self.results("run", *paths, "--transport", transport)
            times = dict.fromkeys(("elapsed_us", "response_us", "throughput"))
            return [(run["observers"], [{**step, **times} for step in run["steps"]]) for run in runs]

        self.assertEqual(figures("tcp"), figures("sim"))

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
