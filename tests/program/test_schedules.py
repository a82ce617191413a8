"""Users on their own schedules, load that changes, and runs that last for weeks."""

import unittest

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


if __name__ == "__main__":
    unittest.main()
