"""A failure says why it happened and to whom, and shrinks to a small scenario."""

import shlex
import signal
import unittest
from xml.etree import ElementTree

import yaml
from harness import BASIC, PAIR, SANITIZED, SYSTEM, Case

RARE_LIE = (
    "attributes: {a: 2, b: 2}\nnetwork: {loss: 5%, retries: 1}\nliars: {a: {chance: 0.05%}}\nsteps: [{crowd: 40}]\n"
)
LIAR = "liars: {field: {xor: '01'}}\n"


class Causes(Case):
    def failure(self, scenario, **options):
        run = self.result("run", self.write("s.yaml", scenario), status=1, **options)
        self.assertEqual(len(run["causes"]), len(run["failures"]))
        return run["causes"][0], run["failures"][0]

    def test_each_failure_has_its_cause_its_step_and_its_users(self):
        for cause, scenario, words in [
            ("leak", SYSTEM + "steps: {retrieve: alice, attack: steer, target: [MSc, EE, Fall]}", "leaked"),
            ("corrupted", BASIC + LIAR, "alice"),
            ("detected", BASIC + LIAR + "integrity: signed", "alice"),
            (
                "timed-out",
                BASIC + "network: {servers: {field: {loss: 100%}}}",
                "server field was silent after 11 tries (11 queries were lost)",
            ),
        ]:
            with self.subTest(cause):
                found, sentence = self.failure(scenario)
                self.assertEqual(found, {"cause": cause, "step": 1, "users": ["alice"]})
                self.assertIn(words, sentence)
        found, sentence = self.failure(SYSTEM + "steps: [{revoke: bob, server: field}, {retrieve: '*'}]")
        self.assertEqual(found, {"cause": "rejected", "step": 2, "users": ["bob"]})
        self.assertIn("bob did not get its message: server field refused, as revoked", sentence)
        self.assertEqual(self.failure(BASIC + "    expect: {rate: 1/2}")[0]["cause"], "expectation")
        self.assertEqual(
            self.failure(
                SYSTEM + "flaws: no-permutation\nobservers: {eve: {watches: [degree, field]}}\nsteps: {crowd: 300}"
            )[0]["cause"],
            "privacy",
        )

    def test_an_observer_who_learned_nothing_is_no_failure_of_privacy(self):
        self.write(
            "s.yaml", "attributes: {a: 2, b: 2}\nobservers: {eve: {watches: a, expect: leak}}\nsteps: {crowd: 5}"
        )
        self.assertEqual(self.result("run", "s.yaml", status=1)["causes"], [{"cause": "expectation", "users": []}])
        self.assertIn("expected leak, actual too-few-samples", self.dapac("shrink", "s.yaml").stdout)

    def test_expecting_success_hides_no_cause(self):
        for expect in ("{outcome: retrieved}", "{outcomes: {retrieved: 1}}", "{outcomes: {timed-out: '<= 0'}}"):
            run = self.result(
                "run", self.write("s.yaml", BASIC + f"    expect: {expect}\nnetwork: {{loss: 1}}"), status=1
            )
            self.assertEqual([found["cause"] for found in run["causes"]], ["expectation", "timed-out"])

    def test_a_count_of_zero_rules_out_just_that_outcome(self):
        scenario = BASIC + "    expect: {outcomes: {corrupted: 0}}\n"
        self.dapac("run", self.write("s.yaml", scenario))
        self.assertIn("expected corrupted 0, actual 1", self.failure(scenario + LIAR)[1])
        self.assertEqual(self.failure(scenario + "network: {loss: 1}")[0]["cause"], "timed-out")

    def test_an_observer_says_what_it_could_not_see(self):
        self.write(
            "s.yaml",
            "attributes: {a: 2, b: 2, c: 2}\nobservers: {eve: {watches: [a, b], expect: too-few-samples}}\n"
            "steps: {crowd: 2, expect: {outcomes: {detected: '<= 100%', timed-out: '<= 100%'}}}",
        )
        lying = ["integrity=signed", "on_detect=retry"]
        for settings, words in (
            (["network.servers.b.loss=1"], "reached all of its servers"),
            ([*lying, "liars.c.xor=01"], "does not know of the lies of c"),
            ([*lying, "liars.a.xor=01"], None),
        ):
            warnings = self.result("run", "s.yaml", *(word for one in settings for word in ("--set", one)))["warnings"]
            self.assertEqual([words in warning for warning in warnings], [True] if words else [])

    def test_a_swarm_groups_its_failures_with_the_worst_first(self):
        swarm = ["run", self.write("s.yaml", RARE_LIE), "--seeds", "1..300"]
        shown = self.dapac(*swarm, "--junit", "j.xml", status=1).stdout
        self.assertRegex(shown, r"(?s)^FAIL  corrupted: 2 runs.*FAIL  timed-out: 161 runs")
        replays = [line.split("Replay: ")[1] for line in shown.splitlines() if "Replay: " in line]
        for replay, cause in zip(replays, ("corrupted", "timed-out"), strict=True):
            self.assertIn(
                cause, [found["cause"] for found in self.result(*shlex.split(replay)[1:], status=1)["causes"]]
            )
        kinds = [failure.get("type") for failure in ElementTree.parse(self.dir / "j.xml").iter("failure")]
        self.assertEqual((kinds.count("corrupted"), kinds.count("timed-out")), (2, 161))

    def test_the_report_and_the_trace_draw_the_user_who_failed(self):
        self.write("s.yaml", "attributes: {a: 2, b: 2}\nnetwork: {loss: 1%, retries: 0}\nsteps: {crowd: 100}")
        user = self.result("run", "s.yaml", "--trace", "t", "--report", "r.html", status=1)["causes"][0]["users"][0]
        self.assertNotEqual(user, self.events("t", "start")[0]["actor"])
        self.dapac("trace", "t", "--report", "again.html")
        for page in ("r.html", "again.html"):
            self.assertIn(f"between {user} and the servers", self.read(page))

    def test_strict_counts_a_chance_warning_only_if_every_seed_has_it(self):
        self.write("s.yaml", BASIC + "    repeat: 5\nnetwork: {loss: 10%, retries: 20}")
        runs = self.results("run", "s.yaml", "--seeds", "1..100", "--strict")
        lucky = [run["seed"] for run in runs if run["warnings"]]
        self.dapac("run", "s.yaml", "--seed", lucky[0], "--strict", status=1)
        never = self.dapac("run", "s.yaml", "--seeds", "1..100", "--strict", "--set", "network.loss=1e-9", status=1)
        self.assertIn("all 100 seeds have this one", never.stdout)
        self.assertIn(
            "100 failed",
            self.dapac(
                "run",
                "s.yaml",
                "--seeds",
                "1..100",
                "--strict",
                "--set",
                "steps={crowd: 1, expect: {stolen: 0}}",
                status=1,
            ).stdout,
        )

    def test_fail_fast_ends_at_the_first_failure_with_any_number_of_jobs(self):
        swarm = ["run", self.write("s.yaml", BASIC + "network: {loss: 1%, retries: 0}"), "--seeds"]
        runs = self.results(*swarm, "1..200", status=1)
        first = [run["passed"] for run in runs].index(False)
        for jobs in (1, 5):
            self.assertEqual(
                self.results(*swarm, "1..1000000000", "--fail-fast", "--jobs", jobs, status=1), runs[: first + 1]
            )


class Shrinking(Case):
    def shrunk(self, *arguments, cause):
        """Checks that the result fails alike in a folder with no other file."""
        text = self.dapac("shrink", *arguments).stdout
        run = self.result("run", self.write("alone/s.yaml", text), status=1)
        self.assertIn(cause, [found["cause"] for found in run["causes"]])
        return yaml.safe_load(text)

    def test_a_key_that_is_null_counts_as_absent(self):
        self.write(
            "s.yaml",
            "attributes: {a: 2, b: 2}\nusers: {u: [1, 1]}\nnetwork: {loss: 100%}\nsteps: [{retrieve: u, crowd: null}]",
        )
        self.assertEqual(self.shrunk("s.yaml", cause="timed-out")["steps"], [{"retrieve": "u"}])

    @unittest.skipIf(SANITIZED, "tries a hundred thousand seeds")
    def test_the_worst_cause_stays_and_a_new_seed_keeps_a_rare_failure(self):
        self.write("s.yaml", RARE_LIE)
        seed = next(
            run["seed"]
            for run in self.results("run", "s.yaml", "--seeds", "1..300", status=1)
            if any(found["cause"] == "corrupted" for found in run["causes"])
        )
        small = self.shrunk("s.yaml", "--seed", seed, cause="corrupted")
        self.assertEqual((small["steps"], "network" in small), ([{"crowd": 1}], False))

    def test_steps_users_observers_and_files_go(self):
        self.dapac("examples", "hospital", "--out", ".")
        settings = ["hospital.yaml", "--set", "steps.4.expect=", "--set", "observers.eve.watches=role"]
        self.assertIn("Shrink: ", self.dapac("run", *settings, status=1).stdout)
        small = self.shrunk(*settings, cause="leak")
        self.assertEqual((len(small["steps"]), list(small["users"])), (2, ["bo"]))
        self.assertEqual({"network", "observers", "files"} & set(small), set())

    def test_a_broken_expectation_keeps_its_actual_value_unless_it_is_an_upper_limit(self):
        self.dapac("examples", "hospital", "--out", ".")
        settings = ["hospital.yaml", "--set", "network.servers=", "--set"]
        small = self.shrunk(*settings, "steps.4.expect.exposed_file_bytes=600", cause="expectation")
        self.assertIn("actual 625", small["description"])
        self.assertEqual([rule["policy"] != {} for rule in small["files"]], [False, True, True])
        self.write("s.yaml", "attributes: {a: 2, b: 2}\nsteps: [{crowd: 40, expect: {outcomes: {retrieved: '< 3'}}}]")
        self.assertEqual(self.shrunk("s.yaml", cause="expectation")["steps"][0]["crowd"], 3)

    def test_a_scheme_file_moves_into_the_result(self):
        self.write("mine.yaml", self.dapac("schemes", "two-gates").stdout)
        self.dapac("examples", "two-gates", "--out", ".")
        self.assertIn(
            "groups",
            self.shrunk("two-gates.yaml", "--set", "scheme=mine.yaml", "--set", "steps.1.expect=", cause="leak")[
                "scheme"
            ],
        )

    def test_a_scenario_that_passes_is_refused_and_nothing_is_written(self):
        self.assertIn(
            "does not fail with seed 1",
            self.dapac("shrink", self.write("s.yaml", BASIC), "--out", "o.yaml", status=2).stderr,
        )
        self.dapac("shrink", "s.yaml", "--set", "network.loss=1", "--out", "s.yaml", status=2)
        self.assertEqual((self.listing(), self.read("s.yaml")), (["s.yaml"], BASIC))

    def test_ctrl_c_gives_the_smallest_so_far(self):
        self.write(
            "s.yaml",
            "attributes: {a: 2, b: 2}\nnetwork: {loss: 0.002%, retries: 0}\nsteps: [{crowd: 10}, {crowd: 50000}]",
        )
        process, terminal = self.start_on_terminal("shrink", "s.yaml", "--out", "o.yaml")
        self.read_terminal(terminal, until="trying cut")
        process.send_signal(signal.SIGINT)
        self.assertIn("the smallest so far", self.read_terminal(terminal))
        self.assertEqual(process.wait(), 3)
        self.assertEqual(self.result("run", "o.yaml", status=1)["causes"][0]["cause"], "timed-out")

    def test_names_keep_their_letter_case(self):
        self.write(
            "s.yaml",
            "attributes: {Role: 2, Dept: 2}\n"
            "scheme: {groups: [{servers: [Role, Dept], serve: w, ask: {Role: r1 + e1, Dept: r1}}]}\n"
            "compute: {per_query: 1ms}\n"
            "steps: [{crowd: 5, expect: {load: {Role: {longest_queue: 0}}}}]",
        )
        self.dapac("shrink", "s.yaml", "--out", "small.yaml")
        self.assertIn("load.longest_queue of Role", self.dapac("run", "small.yaml", status=1).stdout)


class Excuses(Case):
    def test_one_expected_failure_that_excuses_another_fails_if_strict(self):
        system = PAIR + "users: {ok: [1, 2], gone: [1, 1]}\n"
        system += "network: {retries: 0, outages: {server: b, kind: crash, at: 0, for: 1h}}\n"
        system += "steps:\n- {revoke: gone, server: a}\n- {retrieve: '*', expect: {%s}}"
        for expected, excused in [
            ("rejections: {a: revoked}", "timed-out"),
            ("silent: [b]", "rejected"),
            ("rejections: {a: revoked}, silent: [b]", None),
            ("rejections: {a: revoked}, outcomes: {rejected: 1, timed-out: 1}", None),
        ]:
            warnings = self.result("run", self.write("s.yaml", system % expected))["warnings"]
            self.assertEqual([f"ended as {excused}" in warning for warning in warnings], [True] if excused else [])
            self.dapac("run", "s.yaml", "--strict", status=1 if excused else 0)

    def test_shrinking_keeps_what_was_to_blame(self):
        network = "{retries: 1, outages: [{server: b, kind: crash, at: 30ms, for: 1s}], servers: {a: {loss: 1%}}}"
        self.write("s.yaml", PAIR + f"users: {{u: [1, 1]}}\nnetwork: {network}\nsteps: [{{retrieve: u, repeat: 3}}]")
        self.dapac("shrink", "s.yaml", "--out", "small.yaml")
        self.assertNotIn("servers", yaml.safe_load(self.read("small.yaml"))["network"])
        self.assertIn("while it was down", self.result("run", "small.yaml", status=1)["failures"][0])


if __name__ == "__main__":
    unittest.main()
