"""A swarm in shards, whose merge is what one machine gives."""

import re
import resource
import shutil
import subprocess
import unittest

from cluster_harness import timeless
from harness import DAPAC, ROOT, Case, limit, sampled
from test_resume import HEADING, records, with_checksum

LOSSY = """\
attributes: {a: 2, b: 2}
network: {loss: 20%, retries: 1}
observers: {eve: {watches: a}}
steps: {crowd: 3}
"""
# Nothing is ever lost, which is a warning that depends on chance.
IDLE = "attributes: {a: 2, b: 2}\nnetwork: {loss: 0.00001%}\nsteps: {crowd: 1}\n"


class Shards(Case):
    def setUp(self):
        super().setUp()
        self.write("lossy.yaml", LOSSY)
        self.write("it's a/lossy.yaml", LOSSY)
        self.write("idle.yaml", IDLE)
        self.write("warned.yaml", IDLE + "users: {'*': [1, 1], unused: [1, 2]}\nflaws: [no-replay-check]")

    def shards(self, count, *swarm, status=None):
        names = [f"{number}.resume" for number in range(1, count + 1)]
        for number, name in enumerate(names, 1):
            self.dapac("run", *swarm, "--shard", f"{number}/{count}", "--resume", name, status=status)
        return names

    def account(self, *command):
        done = self.dapac(*command, "--json", "--junit", "j.xml", status=None)
        summary = [re.sub(r" in [0-9.]+ \w+:", ":", line) for line in timeless(done.stderr)]
        return done.returncode, done.stdout, summary, timeless(self.read("j.xml"))

    def test_the_merge_is_what_one_machine_gives(self):
        both = ["lossy.yaml", "it's a/lossy.yaml"]
        for count, status, swarm in sampled(
            [
                (3, 1, [*both, "--example", "steer", "--seeds", "1..20", "--set", "message_size=30 B"]),
                (1, 1, ["lossy.yaml", "--seeds", "7..30"]),
                (7, 0, ["idle.yaml", "--example", "paper"]),
                (4, 1, ["idle.yaml", "--seeds", "1..9", "--strict"]),
                (2, 1, ["idle.yaml", "warned.yaml", "--example", "paper", "--strict"]),
                (3, 1, ["idle.yaml", *both, "--seeds", "1..20", "--fail-fast"]),
                (2, 0, ["idle.yaml", "--seeds", f"{2**64 - 3}..{2**64 - 1}"]),
            ],
            3,
        ):
            with self.subTest(swarm):
                for old in self.dir.glob("*.resume"):
                    old.unlink()
                expected = self.account("run", *swarm)
                self.assertEqual(expected[0], status)
                names = self.shards(count, *swarm)
                shutil.copy(self.dir / names[0], self.dir / "copy.resume")
                self.assertEqual(self.account("merge", *reversed(names), "copy.resume", names[-1]), expected)

    def test_a_merge_needs_no_scenario_and_few_open_files(self):
        names = self.shards(30, "idle.yaml", "--seeds", "1..90")
        (self.dir / "idle.yaml").unlink()
        self.assertIn("90 passed", self.dapac("merge", *names, preexec_fn=limit(resource.RLIMIT_NOFILE, 16)).stdout)

    def test_only_the_merge_judges_warnings_that_depend_on_chance(self):
        self.dapac("merge", *self.shards(2, "idle.yaml", "--seed", 1, "--strict", status=0), status=1)

    def test_a_runs_shard_depends_only_on_its_scenario_and_seed(self):
        def seeds(*swarm):
            return {
                run["seed"]
                for run in self.results("run", *swarm, "--shard", "2/5", status=None)
                if run["name"] == "idle"
            }

        few = seeds("idle.yaml", "--seeds", "11..30")
        self.assertEqual(len(few), 4)
        self.assertLess(few, seeds("lossy.yaml", "idle.yaml", "--seeds", "3..41", "--strict"))

    def test_a_shard_of_a_vast_swarm_does_only_its_own_runs(self):
        self.assertEqual(len(self.results("run", "idle.yaml", "--seeds", "1..9000000", "--shard", "5/1000000")), 9)

    def test_a_swarm_is_extended_in_both_directions(self):
        self.shards(3, "lossy.yaml", "--seeds", "100..200")
        swarm = ["idle.yaml", "lossy.yaml", "--seeds", "1..300"]
        self.assertEqual(self.account("merge", *self.shards(3, *swarm)), self.account("run", *swarm))

    def test_missing_and_unfinished_shards_are_named_and_the_rest_is_reported(self):
        swarm = ["idle.yaml", "--seeds", "1..60"]
        names = self.shards(6, *swarm)
        self.write(names[0], (self.dir / names[0]).read_bytes()[:-1])
        self.write(names[2], "")
        (self.dir / names[3]).unlink()
        merged = self.dapac("merge", *names[:5], "--junit", "j.xml", status=3)
        lack = "shards 3-4, 6 of 6 are missing, and shard 1 of 6 is unfinished"
        self.assertIn(lack, merged.stderr)
        self.assertIn("Only 29 of 60 runs", merged.stdout)
        self.assertIn(f'<error message="{lack}">', self.read("j.xml"))
        self.assertIn("60 passed", self.dapac("merge", *self.shards(6, *swarm)).stdout)

    def test_a_killed_shard_is_unfinished_and_is_resumed(self):
        swarm = ["run", "idle.yaml", "--seeds", "1..4000", "--json", "--shard", "1/2", "--resume", "1.resume"]
        with subprocess.Popen([DAPAC, *swarm], cwd=self.dir, stdout=subprocess.PIPE) as running:
            running.stdout.readline()
            running.kill()
        self.assertIn("shard 1 of 2 is unfinished", self.dapac("merge", "1.resume", status=3).stderr)
        self.assertIn("4,000 passed", self.dapac("merge", *self.shards(2, *swarm[1:4])).stdout)

    def test_shards_of_different_swarms_are_refused_with_what_differs(self):
        self.dapac("run", "idle.yaml", "--seeds", "1..4", "--shard", "1/2", "--resume", "first")
        for number, (more, words) in enumerate(
            [
                ("--seeds 1..5 --shard 2/2", "the seeds (1..4 and 1..5)"),
                ("--seeds 1..4 --shard 2/3", "the number of shards (2 and 3)"),
                ("--seeds 1..4 --shard 2/2 --strict", "--strict"),
                ("--seeds 1..4 --shard 2/2 --set network.loss=0", "`network` of 'idle'"),
                ("--seeds 1..4 --shard 2/2 lossy.yaml", "the scenario 'lossy', which only one has"),
            ]
        ):
            self.dapac("run", "idle.yaml", *more.split(), "--resume", number, status=None)
            self.assertIn(f"they differ in {words}\n", self.dapac("merge", "first", number, status=2).stderr)

    def test_a_lost_plan_does_not_bring_back_a_smaller_swarm(self):
        (name,) = self.shards(1, "idle.yaml", "--seeds", "1..2")
        size = (self.dir / name).stat().st_size
        self.shards(1, "idle.yaml", "--seeds", "1..20")
        content = (self.dir / name).read_bytes()
        self.write(name, content[:size] + bytes(30) + content[size + 30 :])
        self.assertIn("no file says which swarm", self.dapac("merge", name, status=2).stderr)

    def test_a_warning_that_comes_or_goes_has_the_runs_done_again(self):
        self.write("s.yaml", "attributes: {a: 2, b: 2}\nusers: staff.csv\nsteps: {retrieve: al}")
        for last_row, status in [("", 0), ("Total,,", 1), ("", 0)]:
            self.write("staff.csv", "name,a,b\nal,1,2\n" + last_row)
            self.dapac("merge", *self.shards(2, "s.yaml", "--strict", "--seeds", "1..4", status=status), status=status)

    def test_no_plan_with_a_sound_checksum_crashes_the_merge(self):
        (name,) = self.shards(1, "lossy.yaml", "--seeds", "1..3")
        parts, plan, *runs = records((self.dir / name).read_bytes())
        statuses = set()
        for at in sampled(range(len(plan)), 9):
            changed = plan[:at] + b"\x7f" + plan[at + 1 :]
            self.write("r", HEADING + b"".join(map(with_checksum, [parts, changed, *runs])))
            statuses.add(self.dapac("merge", "r", "--json", "--junit", "j.xml", status=None).returncode)
        self.assertLessEqual(statuses, {0, 1, 2, 3})
        self.assertIn(2, statuses)

    def test_bad_usage_is_named(self):
        self.shards(2, "idle.yaml", "--seeds", "1..4")
        for arguments, words in [
            ("run --shard 2", "takes I/N"),
            ("run --shard 0/2", "from 1 to 2"),
            ("run --shard 3/2", "from 1 to 2"),
            ("run --shard 1/2 --trace t", "single run"),
            ("run --shard 1/2 --listen 127.0.0.1:0 --keys k", "not both"),
            ("run idle.yaml --seeds 1..4 --shard 2/2 --resume 1.resume", "holds shard 1/2"),
            ("run idle.yaml --seeds 1..4 --resume 1.resume", "holds shard 1/2"),
            ("merge idle.yaml", "not a file that --resume wrote"),
            ("merge nothing", "none of the files exists"),
            ("merge --junit 1.resume 2.resume", "would overwrite"),
        ]:
            self.assertIn(words, self.dapac(*arguments.split(), status=2).stderr)

    def test_the_manuals_recipe_for_gnu_parallel_works(self):
        (recipe,) = re.findall(r"^```sh\n(parallel .*?)^```", (ROOT / "docs/clusters.md").read_text(), re.M | re.S)
        self.write("my.yaml", IDLE)
        environment = {"PATH": f"{DAPAC.rpartition('/')[0]}:/usr/bin:/bin", "HOME": self.dir}
        self.assertIn("1,000 passed", self.dapac("-c", recipe, program="bash", env=environment).stdout)

    def test_a_folder_stands_for_its_resume_files(self):
        self.write("swarm/notes.txt", "")
        self.assertIn("no .resume file", self.dapac("merge", "swarm", status=2).stderr)
        for shard in (1, 2):
            self.dapac("run", "--seeds", "1..5", "--shard", f"{shard}/2", "--resume", f"swarm/{shard}.resume")
        self.assertIn("5 passed", self.dapac("merge", "swarm").stdout)


if __name__ == "__main__":
    unittest.main()
