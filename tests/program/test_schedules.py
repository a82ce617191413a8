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


if __name__ == "__main__":
    unittest.main()
