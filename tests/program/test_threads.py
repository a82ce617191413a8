"""All that runs on several threads, briefly. scripts/check-threads runs this under ThreadSanitizer."""

import unittest

from harness import Case

POOL = """\
attributes: {a: [x, y], b: [x, y], c: [x, y]}
users: {m: [x, x, y], t: [y, y, x], u: [y, x, y]}
steps:
  - {retrieve: m, attack: pool, with: t, target: [x, x, x], expect: {stolen: 1/3}}
  - {retrieve: [m, t, u], repeat: 10}
  - {change: t, to: {a: x}}
  - {retrieve: [m, t], attack: best, repeat: 3, expect: {leaked_messages: '<= 6'}}
  - {crowd: 20}
"""


class Threads(Case):
    def over_tcp(self, *arguments):
        return self.results("run", *arguments, "--transport", "tcp")

    def test_accomplices_retrieve_at_the_same_time(self):
        for run in self.over_tcp(self.write("s.yaml", POOL), "--seeds", "1..4", "--jobs", 1):
            self.assertEqual(run["steps"][1]["outcomes"], {"retrieved": 30})

    def test_attacks_lies_and_changes_over_tcp(self):
        examples = ["replay", "tampered-signed", "revoked", "written-queries", "optimal", "striped"]
        runs = self.over_tcp(*(word for name in examples for word in ("--example", name)))
        self.assertEqual([run["passed"] for run in runs], [True] * len(examples))

    def test_an_observer_watches_over_tcp(self):
        self.write("s.yaml", "attributes: {a: 2, b: 2}\nobservers: {eve: {watches: a}}\nsteps: {crowd: 10}")
        self.assertEqual(self.over_tcp("s.yaml")[0]["observers"]["eve"]["guesses"], 10)

    def test_a_swarm_logs_and_keeps_its_runs(self):
        swarm = ["run", "--example", "steer", "--seeds", "1..12", "--jobs", 3, "--resume", "r", "--junit", "j.xml"]
        self.assertIn("12 passed", self.dapac(*swarm, "-v").stdout)

    def test_outside_programs_play_on_several_jobs_and_over_tcp(self):
        programs = [word for role in ("server", "user") for word in self.example(role)]
        self.assertIn("4 passed", self.dapac("run", *programs, "--seeds", "1..4", "--jobs", 2).stdout)
        self.assertEqual(self.over_tcp(*programs)[0]["steps"][0]["outcome"], "retrieved")

    def test_a_long_message_is_spread_over_threads(self):
        self.write("s.yaml", "attributes: {a: 2, b: 2}\nmessage_size: 5 MiB\nsteps: {crowd: 1}")
        self.assertEqual(self.result("run", "s.yaml", "--jobs", 3)["steps"][0]["outcome"], "retrieved")

    def test_an_audit_searches_on_threads(self):
        found = self.result("audit", "--scheme", "gated-3", "--histories", 520, "--jobs", 3)
        self.assertEqual(found["verdict"]["secrecy"], "proved")


if __name__ == "__main__":
    unittest.main()
