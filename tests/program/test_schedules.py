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


if __name__ == "__main__":
    unittest.main()
