"""A run fits its estimate, or stops with what it has."""

import json
import re
import unittest

from harness import SANITIZED, Case

SMALL = "attributes: {a: 2, b: 2, c: 2}\n"
# What the program takes before any run, with room to spare.
PROGRAM_BYTES = 40 << 20


class Memory(Case):
    def estimate(self):
        amount, unit = re.search(r"about ([0-9.]+) ([KMG])iB", self.dapac("check", "s.yaml").stdout).groups()
        return float(amount) * 1024 ** " KMG".index(unit)

    def assert_fits(self, scenario):
        # However the retrievals end, the run passes if it gets to its end.
        any_outcome = "expect: {outcomes: {timed-out: '<= 100%', corrupted: '<= 100%'}}, crowd:"
        self.write("s.yaml", SMALL + scenario.replace("crowd:", any_outcome))
        with self.subTest(scenario):
            self.assertLess(self.peak_bytes("run", "s.yaml"), self.estimate() + PROGRAM_BYTES)

    @unittest.skipIf(SANITIZED, "measures memory")
    def test_visitors_who_give_up_or_are_lied_to_are_forgotten(self):
        self.assert_fits("message_size: 96\nnetwork: {loss: 0.6, retries: 0}\nsteps: {crowd: 50000}")
        self.assert_fits("message_size: 96\nliars: {b: {xor: '01'}}\nsteps: {crowd: 25000}")
        self.assert_fits(
            "message_size: 60 KiB\nliars: {b: {xor: '01'}}\nnetwork: {duplicate: 0.9, jitter: 900 ms}\n"
            "steps: {crowd: 5000, concurrency: 4}"
        )

    @unittest.skipIf(SANITIZED, "measures memory")
    def test_frames_that_pile_up_are_in_the_estimate(self):
        self.assert_fits(
            "message_size: 3 KiB\nnetwork: {latency: 10 s, timeout: 1 ms, retries: 1}\nsteps: {crowd: 4000}"
        )
        self.assert_fits("message_size: 30 KiB\nnetwork: {uplink: 2 MB/s, timeout: 1 s}\nsteps: {crowd: 700}")

    def test_an_observers_training_is_in_the_estimate(self):
        self.write(
            "s.yaml",
            "attributes: {a: 2, b: 2, c: 2, d: 2, e: 2, f: 2, g: 2, h: 2, i: 2, j: 2}\n"
            "message_size: 96\nflaws: no-permutation\nobservers: {e: {watches: a}}\nsteps: {crowd: 20}",
        )
        self.assertGreater(self.estimate(), 200 << 20)

    def test_messages_that_are_kept_for_out_are_in_the_estimate(self):
        users = ", ".join(f"u{number}: [1, 1, 1]" for number in range(40))
        self.write(
            "s.yaml", SMALL + f"users: {{{users}}}\nmessage_size: 1 MiB\nsteps: {{retrieve: '*', concurrency: 1}}"
        )
        self.dapac("run", "s.yaml", "--max-memory", "30MiB")
        self.dapac("run", "s.yaml", "--max-memory", "30MiB", "--out", "o", status=2)

    def test_only_a_backlog_that_can_form_is_counted(self):
        self.write(
            "s.yaml", SMALL + "message_size: 24 KiB\nnetwork: {uplink: 100 kB/s, timeout: 5 s}\nsteps: {crowd: 500}"
        )
        room = ["run", "s.yaml", "--max-memory", "100MiB"]
        self.dapac(*room, status=2)
        self.dapac(*room, "--transport", "tcp")
        self.dapac(*room, "--set", "steps=[{crowd: 32}, {crowd: 500, concurrency: 4}]")

    def test_the_audit_is_in_the_estimate(self):
        self.write(
            "s.yaml",
            "attributes: {a: 10, b: 10, c: 10, d: 10, e: 10, f: 10}\nmessage_size: 15\nflaws: no-pads\n"
            "users: {u: [1, 1, 1, 1, 1, 1]}\nsteps: {retrieve: u, repeat: 30}",
        )
        self.assertIn("for the secrecy audit", self.dapac("run", "s.yaml", "--max-memory", "1GiB", status=2).stderr)

    def test_an_audit_that_outgrows_its_memory_gives_the_results_so_far(self):
        self.write(
            "s.yaml",
            "attributes: {a: 10, b: 10, c: 10, d: 10}\nmessage_size: 96\nflaws: reused-pads\n"
            "users: {u: [1, 1, 1, 1]}\nsteps: [{retrieve: u}, {retrieve: u, repeat: 20}]",
        )
        estimate = self.estimate() / 2**20
        run = self.result("run", "s.yaml", "--max-memory", f"{estimate + 0.1:.1f}MiB", "--resume", "r", status=3)
        self.assertEqual([step["outcome"] for step in run["steps"]], ["retrieved"])
        self.assertRegex(run["failures"][-1], r"^Step 2: the secrecy audit outgrew .* had leaked by then")
        self.assertEqual(len(self.result("run", "s.yaml", "--resume", "r", status=1)["steps"]), 2)
        # The first step leaked nothing, which says nothing of the second.
        cut = self.dapac(
            "run", "s.yaml", "--max-memory", f"{estimate + 0.1:.1f}MiB", "--trace", "t", "--report", "r.html", status=3
        )
        for shown in (cut.stdout, self.dapac("trace", "t").stdout, self.read("r.html")):
            self.assertIn("not fully audited", shown.lower())

    @unittest.skipIf(SANITIZED, "measures memory")
    def test_answers_that_queue_on_users_lines_are_in_the_estimate(self):
        slow = "scheme: gated\nmessage_size: 40 kB\nnetwork: {downlink: 20 kB/s, timeout: 100ms, retries: 100}\n"
        self.assert_fits(slow + "steps: {crowd: 10}")
        self.assert_fits(slow + "steps: {crowd: 10, arrivals: 5/s}")


class Growth(Case):
    @unittest.skipIf(SANITIZED, "the sanitizers lift the limit")
    def test_reading_a_staff_list_obeys_the_limit(self):
        # Row by row, since a child's peak memory starts from this process's.
        with open(self.dir / self.write("staff.csv", "name,a,b\n"), "a") as staff:
            staff.writelines(f"u{number},1,1\n" for number in range(1_000_000))
        self.write("s.yaml", "attributes: {a: 2, b: 2}\nusers: staff.csv\nsteps: {retrieve: u1}")
        refused = self.dapac("run", "s.yaml", "--max-memory", "20MiB", status=2)
        self.assertRegex(refused.stderr, r"^staff.csv:\d{5,6}:1: reading the staff list outgrew --max-memory")

    def test_what_a_pool_may_know_does_not_depend_on_who_joins_whom(self):
        start = "attributes: {a: 2, b: 2, c: 2}\nusers: {big: [1, 1, 1], small: [1, 1, 2], far: [2, 2, 2]}\nsteps:\n"
        start += "- {retrieve: big, attack: steer, target: [1, 1, 2], repeat: 3, expect: {leaked_messages: 1}}\n"
        start += "- {retrieve: big, repeat: 100, expect: {leaked_messages: 1}}\n"
        for other, leak in [("small", "0"), ("far", "1")]:
            for one, two in [("big", other), (other, "big")]:
                step = f"- {{retrieve: {one}, with: {two}, queries: {{a: []}}, expect: {{leaked_messages: {leak}}}}}"
                self.dapac("run", self.write("s.yaml", start + step))

    @unittest.skipIf(SANITIZED, "the sanitizers hold on to freed memory")
    def test_a_bundle_of_many_files_takes_little_memory(self):
        files = [{"policy": {}, "path": f"f{n}", "size": 10} for n in range(8000)]
        scenario = {"attributes": {"a": 2, "b": 2}, "bundle": True, "files": files, "steps": {"crowd": 1}}
        self.assertLess(self.peak_bytes("run", self.write("s.json", json.dumps(scenario))), 150e6)

    @unittest.skipIf(SANITIZED, "the sanitizers hold on to freed memory")
    def test_the_estimate_allows_for_a_change_after_many_retrievals(self):
        system = "scheme: optimal\nattributes: {a: 2, b: 2, c: 2}\nusers: {u: [1, 1, 1]}\n"
        self.write("s.yaml", system + "steps: [{retrieve: u, repeat: 20000}, {change: u, to: {a: 2}}]")
        peak = self.peak_bytes("run", "s.yaml")
        self.dapac("run", "s.yaml", "--max-memory", int(0.8 * peak), status=2)
        self.dapac("run", "s.yaml", "--max-memory", int(1.3 * peak))
        estimate = float(self.dapac("check", "s.yaml").stdout.split("about ")[1].split(" MiB")[0])
        self.dapac("run", "s.yaml", "--max-memory", f"{int(estimate) + 1}MiB")

    @unittest.skipIf(SANITIZED, "measures memory")
    def test_a_data_file_is_hashed_a_block_at_a_time(self):
        with open(self.dir / "large", "wb") as large:
            large.truncate(400 << 20)
        self.write("s.yaml", SMALL + "payload: virtual\nfiles: {policy: {}, path: large}\nsteps: {crowd: 1}")
        for option in (["--resume", "r"], ["--shard", "1/1"]):
            self.assertLess(self.peak_bytes("run", "s.yaml", *option), PROGRAM_BYTES)
        with open(self.dir / "large", "r+b") as large:
            large.seek(-1, 2)
            large.write(b"x")
        self.assertIn("the file large", self.dapac("run", "s.yaml", "--resume", "r", status=2).stderr)

    @unittest.skipIf(SANITIZED, "measures memory")
    def test_many_servers_that_read_all_stay_near_the_estimate(self):
        attributes = {f"a{number}": 2 for number in range(15)}
        self.write("s.yaml", f"attributes: {attributes}\nscheme: striped\nmessage_size: 14\nsteps: {{crowd: 1}}")
        estimate = float(re.search(r"about ([0-9.]+) MiB", self.dapac("check", "s.yaml").stdout)[1]) * 2**20
        self.assertLess(self.peak_bytes("run", "s.yaml"), estimate + PROGRAM_BYTES)


if __name__ == "__main__":
    unittest.main()
