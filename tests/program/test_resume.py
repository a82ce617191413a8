"""Swarms that are resumed, grown, or read from a damaged file."""

import ctypes
import json
import os
import re
import shutil
import struct
import unittest

from cluster_harness import SEEDS, Processes
from harness import FAULTY, ROOT, SANITIZED, Case, sampled

HEADING = b"dapac resume file, format 5\n"


def records(content):
    at = len(HEADING)
    while at < len(content):
        (length,) = struct.unpack_from("<Q", content, at)
        yield content[at + 16 : at + 16 + length]
        at += 16 + length


def with_checksum(record):
    checksum = ctypes.CDLL("libxxhash.so.0").XXH3_64bits
    checksum.restype = ctypes.c_uint64
    return struct.pack("<QQ", len(record), checksum(record, ctypes.c_size_t(len(record)))) + record


class Resuming(Processes):
    def test_a_killed_coordinator_is_resumed(self):
        coordinator = self.coordinator("--jobs", 0, "--resume", "r")
        orphan = self.worker()
        self.await_results()
        coordinator.kill()
        self.assertIn("is gone", orphan.stderr.read())
        self.assertEqual(orphan.wait(), 3)
        coordinator = self.coordinator("--jobs", 0, "--resume", "r")
        worker = self.worker()
        held, done = (
            int(re.search(pattern, text)[1].replace(",", ""))
            for pattern, text in [
                (r"held ([\d,]+)", self.check_same_as_local(coordinator)),
                (r"after ([\d,]+)", worker.stderr.read()),
            ]
        )
        self.assertEqual(held + done, SEEDS)

    def test_a_file_cut_anywhere_loses_only_its_last_run(self):
        swarm = ["run", "in/s.yaml", "--seeds", "1..5", "--json", "--resume", "r"]
        expected = self.dapac(*swarm[:-2], status=None).stdout
        self.dapac(*swarm, status=None)
        whole = (self.dir / "r").read_bytes()
        for content in [
            *(whole[:cut] for cut in (0, 10, 75, 90, len(whole) // 2, len(whole) - 1)),
            whole + bytes(50),
            whole[:-20] + b"x" + whole[-19:],
        ]:
            self.write("r", content)
            self.assertEqual(self.dapac(*swarm, status=None).stdout, expected)
            again = self.dapac(*swarm, status=None)
            self.assertEqual(again.stdout, expected)
            self.assertIn("held 5 of 5", again.stderr)
        self.write("r", whole[:-1])
        self.assertIn("held 4 of 5", self.dapac(*swarm, status=None).stderr)

    def test_a_swarm_grows_and_survives_edits_that_change_no_run(self):
        def resumed(seeds, *more, **options):
            swarm = ["run", "in/s.yaml", "--seeds", seeds, "--json", *more]
            found = self.dapac(*swarm, "--resume", "r", status=None, **options)
            self.assertEqual(found.stdout, self.dapac(*swarm, status=None).stdout)
            return found.stderr

        resumed("3..6")
        self.assertIn("held 4 of 8", resumed("1..8"))
        self.assertIn("held 2 of 2", resumed("7..8"))
        self.write(
            "in/s.yaml", "# A comment.\ndescription: Now described.\n" + self.read("in/s.yaml").replace(", ", ",  ")
        )
        self.assertIn("held 8 of 8", resumed("1..8", "--set", "name=x"))
        self.assertIn("held 8 of 8", resumed("1..8", program=FAULTY, env={**os.environ, "DAPAC_BUG": "other-version"}))
        self.assertIn("held 8 of 16", resumed("1..8", "--example", "paper"))
        self.assertIn(
            "a scenario that is not given here", self.dapac("run", "in/s.yaml", "--resume", "r", status=2).stderr
        )

    def test_a_strict_swarm_grows_from_one_seed(self):
        self.write("s.yaml", "attributes: {a: 2, b: 2}\nnetwork: {loss: 10%}\nsteps: {crowd: 1}")
        warned = next(run["seed"] for run in self.results("run", "s.yaml", "--seeds", "1..20") if run["warnings"])
        alone, many = (["--seed", warned], 1), (["--seeds", "1..20"], 0)
        for seeds, status in (alone, many, alone):
            swarm = ["run", "s.yaml", "--strict", "--json", *seeds]
            self.assertEqual(
                self.dapac(*swarm, "--resume", "r", status=status).stdout, self.dapac(*swarm, status=status).stdout
            )

    def test_a_refusal_names_what_changed_and_leaves_the_file(self):
        swarm = ["run", "in/s.yaml", "--seed", 1, "--resume", "r"]
        self.dapac(*swarm, status=None)
        kept = (self.dir / "r").read_bytes()
        for more, words in [
            (["--set", "network.loss=9%"], "`network`"),
            (["--strict"], "--strict"),
            (["--transport", "tcp"], "--transport"),
        ]:
            self.assertIn(f"a change of {words};", self.dapac(*swarm, *more, status=2).stderr)
        for name, content, words in [
            ("data", "same length!", "the file data"),
            ("staff.csv", "name,a,b,c\nana,2,2,1\n", "`users`"),
            ("mine.yaml", self.dapac("schemes", "hardened").stdout, "`scheme`"),
        ]:
            before = self.read(f"in/{name}")
            self.write(f"in/{name}", content)
            self.assertIn(f"a change of {words};", self.dapac(*swarm, status=2).stderr)
            self.write(f"in/{name}", before)
        self.assertEqual((self.dir / "r").read_bytes(), kept)
        for content, words in [
            ("mine", "not a file that --resume wrote"),
            ("dapac resume file, format 9\n", "does not know"),
        ]:
            self.assertIn(words, self.dapac("run", "--resume", self.write("notes", content), status=2).stderr)
            self.assertEqual(self.read("notes"), content)

    def test_a_change_of_a_names_letter_case_is_a_change(self):
        system = "attributes: {T: 2, t: 2}\ncompute: {servers: {t: {per_query: 1ms}}}\n"
        for name, status in [("T", 0), ("t", 2)]:
            self.write("s.yaml", system + "steps: {crowd: 5, expect: {load: {%s: {busy: 0}}}}" % name)
            said = self.dapac("run", "s.yaml", "--resume", "r", status=status).stderr
        self.assertIn("a change of `steps`", said)


class Damage(Case):
    SWARM = ["run", "--example", "steer", "--seeds", "1..6", "--jobs", 1, "--json"]

    def setUp(self):
        super().setUp()
        self.expected = self.dapac(*self.SWARM, "--resume", "r").stdout
        self.whole = (self.dir / "r").read_bytes()

    def test_a_flipped_bit_costs_at_most_the_run_that_it_is_in(self):
        for at in sampled(range(0, len(self.whole), 97), 5):
            damaged = bytearray(self.whole)
            damaged[at] ^= 4
            resumed = self.dapac(*self.SWARM, "--resume", self.write("r", bytes(damaged)))
            self.assertEqual(resumed.stdout, self.expected)
            self.assertRegex(resumed.stderr, "held [56] of 6")
            self.assertEqual("is damaged" in resumed.stderr, at >= len(HEADING))

    def test_a_zeroed_stretch_is_reported_once_and_costs_only_its_own_runs(self):
        for start in (0, len(self.whole) // 2):
            self.write("r", self.whole[:start] + bytes(512) + self.whole[start + 512 :])
            first, second = (self.dapac(*self.SWARM, "--resume", "r") for _ in range(2))
            self.assertEqual((first.stdout, second.stdout), (self.expected, self.expected))
            self.assertRegex(first.stderr, "(?s)is damaged.*held [456] of 6")
            self.assertNotIn("damaged", second.stderr)
            merged = self.dapac("merge", "r", "--json")
            self.assertEqual((merged.stdout, "damaged" in merged.stderr), (self.expected, False))

    def test_an_archive_that_holds_a_resume_file_is_not_taken_for_one(self):
        archive = bytes(512) + self.whole + bytes(100)
        self.dapac(*self.SWARM, "--resume", self.write("r.tar", archive), status=2)
        self.assertEqual((self.dir / "r.tar").read_bytes(), archive)

    @unittest.skipIf(SANITIZED, "the sanitizers hold on to memory")
    def test_memory_does_not_grow_with_the_file(self):
        self.write(
            "s.yaml", "attributes: {a: 2, b: 2}\nmessage_size: 1\nsteps: [" + "{wait: 1ms}, " * 50 + "{crowd: 1}]"
        )
        self.write("first.yaml", "attributes: {a: 2, b: 2}\nsteps: {crowd: 1}")
        swarm = ["--seeds", "1..2500", "--jobs", "1", "--resume", "long"]
        fresh = self.peak_bytes("run", "s.yaml", *swarm)
        size = (self.dir / "long").stat().st_size
        self.assertGreater(size, 50 << 20)
        self.assertLess(self.peak_bytes("run", "first.yaml", "s.yaml", *swarm), fresh + size / 3)
        self.assertLess(self.peak_bytes("merge", "long"), fresh + size / 3)

    def test_no_record_with_a_sound_checksum_crashes_the_program(self):
        *sound, last = records(self.whole)
        start = HEADING + b"".join(map(with_checksum, sound))
        self.assertEqual(start + with_checksum(last), self.whole)
        turned_down = 0
        for at in sampled(range(0, len(last), 3), 5):
            self.write("r", start + with_checksum(last[:at] + b"\x7f" + last[at + 1 :]))
            resumed = self.dapac(*self.SWARM, "--resume", "r", "--junit", "j.xml", status=None)
            self.assertIn(resumed.returncode, (0, 1, 2), f"byte {at}: {resumed.stderr}")
            turned_down += "is damaged" in resumed.stderr
        self.assertGreater(turned_down, 0)


def as_released(finished):
    """The runs, without the figures that some release did not store."""
    runs = [json.loads(line) for line in finished.stdout.splitlines()]
    for step in (step for run in runs for step in run.get("steps", [])):
        for key in ("response_us", "retrieved_us", "throughput", "offered", "load", "bottleneck", "failovers"):
            del step[key]
    for observer in (observer for run in runs for observer in run.get("observers", {}).values()):
        del observer["users"]
    return runs


class Released(Case):
    def setUp(self):
        super().setUp()
        shutil.copytree(ROOT / "tests/program/stored/release-0.2.0", self.dir, dirs_exist_ok=True)

    def resumed(self, name, seeds):
        swarm = ["run", f"scenarios/{name}.yaml", "--seeds", seeds, "--json"]
        found = self.dapac(*swarm, "--resume", f"{name}.resume", status=1)
        self.assertEqual(as_released(found), as_released(self.dapac(*swarm, status=1)))
        return found.stderr

    def test_passed_runs_are_kept_and_failed_ones_get_their_causes(self):
        passed = sum(run["passed"] for run in self.results("run", "scenarios/lossy.yaml", "--seeds", "1..12", status=1))
        self.assertIn(f"held {passed} of 20 runs; runs of an earlier release", self.resumed("lossy", "1..20"))
        self.assertIn("held 20 of 20", self.resumed("lossy", "1..20"))

    def test_runs_with_files_are_done_again_once(self):
        self.assertIn("held 0 of 12", self.resumed("swarm", "1..12"))
        self.assertIn("held 12 of 12", self.resumed("swarm", "1..12"))

    def test_a_file_that_was_cut_goes_on(self):
        self.write("lossy.resume", (self.dir / "lossy.resume").read_bytes()[:-1])
        self.assertIn("cut short", self.resumed("lossy", "1..12"))

    def test_damage_never_gives_one_scenario_the_runs_of_another(self):
        released = (self.dir / "lossy.resume").stat().st_size
        self.resumed("lossy", "1..12")
        self.write("dead.yaml", re.sub(r"loss: \d+%", "loss: 100%", self.read("scenarios/lossy.yaml")))
        swarm = ["run", "scenarios/lossy.yaml", "dead.yaml", "--seeds", "1..12", "--json"]
        expected = as_released(self.dapac(*swarm, status=1))
        self.dapac(*swarm, "--resume", "lossy.resume", status=1)
        damaged = bytearray((self.dir / "lossy.resume").read_bytes())
        damaged[released + 20] ^= 1
        self.write("lossy.resume", bytes(damaged))
        for _ in range(2):
            self.assertEqual(as_released(self.dapac(*swarm, "--resume", "lossy.resume", status=1)), expected)

    def test_another_scenario_is_refused(self):
        self.assertIn(
            "from other scenarios",
            self.dapac("run", "scenarios/swarm.yaml", "--seeds", "1..12", "--resume", "lossy.resume", status=2).stderr,
        )


class Corrected(Case):
    def test_wrong_passes_of_a_release_are_done_again_and_the_rest_are_kept(self):
        shutil.copytree(ROOT / "tests/program/stored/release-0.4.0/corrected", self.dir, dirs_exist_ok=True)
        swarm = ["run", ".", "--seeds", "1..2", "--json"]
        fresh = as_released(self.dapac(*swarm, status=1))
        self.assertEqual({run["name"] for run in fresh if run["passed"]}, {"sound"})
        for held in ("2 of 10 runs; runs of an earlier release", "10 of 10"):
            resumed = self.dapac(*swarm, "--resume", "swarm.resume", status=1)
            self.assertIn(f"held {held}", resumed.stderr)
            self.assertEqual(as_released(resumed), fresh)
        self.assertEqual(as_released(self.dapac("merge", "swarm.resume", "--json", status=1)), fresh)


if __name__ == "__main__":
    unittest.main()
