"""The log of a run, and the same sentences from a saved trace."""

import json
import re
import unittest

from harness import BASIC, ROOT, SCENARIOS, Case

LINE = r"\d+\.\d{6}s (info |debug|trace) \S.*"
LOGGERS = ["user", "server", "observer", "network", "runner", "audit", "swarm"]


class Logging(Case):
    def log(self, *arguments, **options):
        return self.dapac("run", *arguments, **options).stderr.splitlines()

    def test_info_tells_who_asked_what_and_who_refused(self):
        log = self.log("--example", "foreign-policy", "-v")
        for line in log:
            self.assertRegex(line, r"^\d+\.\d{6}s info  ")
        story = "\n".join(log)
        self.assertIn("mallory tries the foreign-policy attack to get (MSc, EE, Spring)", story)
        refusal = r"0.010000s info  server intake refuses mallory's query as foreign-policy: .* \[[0-9a-f]{16}#1\]"
        self.assertRegex(story, refusal)
        self.assertIn("mallory ends with the outcome rejected after 20 ms", story)
        self.assertIn("1/3 of (MSc, EE, Spring) stolen", story)

    def test_each_level_adds_its_own_events(self):
        def levels(*options):
            log = "\n".join(self.log("--example", "faulty-network", *options))
            words = ("crashes", "the network drops", "again, as retry", "reads row 1")
            return [word for word in words if word in log]

        self.assertEqual(self.log("--example", "faulty-network"), [])
        self.assertEqual(levels("-v"), ["crashes"])
        self.assertEqual(levels("-vv"), ["crashes", "the network drops", "again, as retry"])
        self.assertEqual(len(levels("--log", "trace")), 4)
        self.assertEqual(levels("--log", "user=debug,warn"), ["again, as retry"])
        self.assertEqual(levels("-vv", "--log", "network=off"), ["crashes", "again, as retry"])

    def test_an_unknown_logger_or_level_is_refused_with_the_choices(self):
        said = self.dapac("run", "--log", "servr=debug", status=2).stderr
        for logger in LOGGERS:
            self.assertIn(logger, said)
        self.assertIn("did you mean 'server'", said)
        for levels in ("loud", "server=loud", "server=", "info,"):
            self.assertIn("trace, debug, info, warn, error, off", self.dapac("run", "--log", levels, status=2).stderr)
        self.assertIn("server=debug", self.dapac("run", "--log", "server", status=2).stderr)

    def test_logging_changes_no_output_and_shows_no_key(self):
        for path in SCENARIOS:
            if "crowd" in path.read_text():
                continue
            with self.subTest(path.stem):
                options = ["run", path, "--trace", "t", "--trace-level", "full"]
                quiet, trace = self.dapac(*options).stdout, self.read("t")
                loud = self.dapac(*options, "--log", "trace")
                self.assertEqual((loud.stdout, self.read("t")), (quiet, trace))
                self.assertEqual(loud.stderr, self.dapac("trace", "t", "--events").stdout)
                for answer in self.events("t", "answer"):
                    for secret in (answer.get("key"), answer["pad_series"].strip("0")):
                        self.assertFalse(secret and secret[:12] in loud.stderr)

    def test_a_swarms_lines_name_their_run_and_stay_whole(self):
        log = self.log("--example", "steer", "--example", "pool", "--seeds", "1..30", "--jobs", 4, "-vv")
        for name, seed in [("steer", 7), ("pool", 30)]:
            prefix = f"{name}, seed {seed}: "
            own = [line.removeprefix(prefix) for line in log if line.startswith(prefix)]
            self.assertEqual(own, self.log("--example", name, "--seed", seed, "-vv"))
        for line in log:
            self.assertRegex(line, rf"^((steer|pool), seed \d+: {LINE}|info   swarm: .* of 60 runs done)$")

    def test_a_users_text_stays_on_its_line(self):
        scenario = {"attributes": {"a": 2, "b": 2}, "users": {"{}%n\u202e\u2028x": [1, 1]}, "steps": {"retrieve": "*"}}
        log = self.log(self.write("s.json", json.dumps(scenario)), "-vv")
        self.assertIn("{}%n\\u202e\\u2028x (1, 1) begins", "\n".join(log))
        for line in log:
            self.assertRegex(line, f"^{LINE}$")

    def test_a_log_file_gets_the_log_and_warnings_still_show(self):
        self.write("all/s.yaml", BASIC)
        self.write("all/deep/s.yaml", BASIC)
        shown = self.log("all", "-v", "--log-file", "log")
        self.assertEqual(shown, self.log("all"))
        self.assertEqual(shown, ["dapac: warning: the subfolder all/deep is skipped; name it too"])
        self.assertEqual(self.read("log").splitlines(), self.log("all", "-v"))
        self.assertEqual(self.log("all", "--log", "error"), [])
        self.assertIn("missing.yaml", self.dapac("run", "missing.yaml", "--log", "off", status=2).stderr)

    def test_a_log_file_is_checked_like_any_output(self):
        self.write("s.yaml", BASIC)
        self.dapac("run", "s.yaml", "--trace", "t")
        for command in ("run", "check", "audit", "sweep", "shrink"):
            self.assertIn("an input", self.dapac(command, "s.yaml", "--log-file", "s.yaml", status=2).stderr)
        self.assertIn("an input", self.dapac("trace", "t", "--log-file", "t", status=2).stderr)
        self.assertIn("--trace", self.dapac("run", "--trace", "t", "--log-file", "t", status=2).stderr)
        self.assertEqual(self.read("s.yaml"), BASIC)
        for path in ("no/such/folder", "/dev/full"):
            self.assertIn(f"cannot write {path}", self.dapac("run", "-v", "--log-file", path, status=3).stderr)

    def test_other_commands_log_their_phases(self):
        audit = self.dapac("audit", "--scheme", "gated-3", "--log", "audit=info").stderr
        for phase in ("deciding what can leak", "playing random histories", "the verdict is proved"):
            self.assertEqual(audit.count(f"info   audit: {phase}"), 1)
        self.assertIn("info   sweep: ", self.dapac("sweep", "-n", 2, "-k", 2, "-v").stderr)

    def test_a_line_never_lands_on_the_progress_bar(self):
        arguments = ["--set", "steps={crowd: 30}", "--seeds", "1..1000000", "--log", "swarm=info"]
        _, terminal = self.start_on_terminal("run", *arguments)
        shown = self.read_terminal(terminal, until=" left")
        shown += self.read_terminal(terminal, until="done\r\n") + self.read_terminal(terminal, until="done\r\n")
        for line in shown.split("\r\n")[:-1]:
            self.assertRegex(line.split("\r\x1b[K")[-1], r"^info   swarm: [^[]* done$")

    def test_bad_input_leaves_no_earlier_log_and_replaces_no_other_file(self):
        self.write("bad.yaml", "attributes: 1")
        for line in ("run bad.yaml", "audit absent.yaml", "run --log loud", "sweep -k 1", "run --sed 1", "run --seed"):
            self.dapac("run", "-v", "--log-file", "log")
            for _ in range(2):
                said = self.dapac(*line.split(), "--log-file", "log", status=2).stderr
                self.assertEqual(self.read("log"), said)
        said = self.dapac("run", "bad.yaml", "--log-file", self.write("data", "At 12:30:15 we met."), status=2).stderr
        self.assertEqual((self.read("data"), "data is as it was" in said), ("At 12:30:15 we met.", True))


class Following(Case):
    def listed(self, trace, *options):
        return self.results("trace", trace, "--events", *options)

    def without_users(self, trace):
        """As an earlier release wrote it."""
        events = self.events(trace)
        for event in events:
            if "retrieval" in event and "message" not in event:
                event.pop("user")
        return self.write("old", "".join(json.dumps(event) + "\n" for event in events))

    def test_all_that_befell_a_user_includes_her_refusal(self):
        self.dapac("run", "--example", "hospital", "--trace", "t")
        shown = self.dapac("trace", "t", "--events", "--user", "ana", "--step", 3).stdout
        self.assertIn("refuses ana's query as revoked", shown)
        self.assertRegex(shown, r"^.* begins step 3: ana tries(.*\n)*.* ends step 3: 1 rejected.*\n$")
        own = [event for event in self.events("t") if "retrieval" in event and event["user"] == "ana"]
        self.assertEqual([event for event in self.listed("t", "--user", "ana") if "retrieval" in event], own)

    def test_a_pools_queries_belong_to_their_sender_and_not_to_the_id(self):
        self.dapac("run", "--example", "pool", "--trace", "t")
        sender = self.events("t", "start")[0]["actor"]
        queries = self.events("t", "query")[:3]
        self.assertEqual(len({query["retrieval"] for query in queries}), 2)
        self.assertEqual({query["user"] for query in queries}, {sender})

    def test_an_older_trace_gives_the_same_sentences(self):
        watched = ["--set", "observers.eve.watches=field"]
        for options in (["pool"], ["malformed-queries"], ["tampered"], ["faulty-network", *watched]):
            for transport in ("sim", "tcp"):
                with self.subTest(options, transport=transport):
                    trace = f"{options[0]}-{transport}"
                    self.dapac("run", "--example", *options, "--transport", transport, "--trace", trace)
                    old = self.dapac("trace", self.without_users(trace), "--events").stdout
                    self.assertEqual(old, self.dapac("trace", trace, "--events").stdout)
                    self.assertIn(" answers ", old)
                    self.assertNotIn("stranger", old)

    def test_every_released_trace_can_be_listed_as_it_is_stored(self):
        for trace in (ROOT / "tests/program/stored").glob("*/*.jsonl"):
            if trace.stem != "cases":
                self.assertEqual(self.dapac("trace", trace, "--events", "--json").stdout, trace.read_text())
                self.assertNotIn("stranger", self.dapac("trace", trace, "--events").stdout)

    def test_the_choices_combine(self):
        self.dapac("run", "--example", "faulty-network", "--trace", "t")
        events = self.events("t")
        drops = [event for event in events if event["event"] in ("drop", "retry") and event["server"] == "field"]
        self.assertNotEqual(drops, [])
        self.assertEqual(self.listed("t", "--kind", "drop,retry", "--server", "field"), drops)
        first, last = (at for at, event in enumerate(events) if event.get("step") == 2)
        self.assertEqual(self.listed("t", "--step", 2), events[first : last + 1])

    def test_what_the_trace_lacks_is_refused(self):
        self.dapac("run", "--example", "foreign-policy", "--trace", "t")
        for options, words in [
            ("--events --user malory", "did you mean 'mallory'"),
            ("--events --server intak", "did you mean 'intake'"),
            ("--events --step 9", "has 1 step"),
            ("--events --kind refusal", "reject"),
            ("--user mallory", "need --events"),
        ]:
            done = self.dapac("trace", "t", *options.split(), status=2)
            self.assertIn(words, done.stderr)
            self.assertEqual(done.stdout, "")

    def test_perfetto_has_the_user(self):
        self.dapac("run", "--example", "foreign-policy", "--trace", "t")
        for trace in ("t", self.without_users("t")):
            self.dapac("trace", trace, "--perfetto", "p.json")
            entries = json.loads(self.read("p.json"))["traceEvents"]
            named = [entry["args"]["user"] for entry in entries if re.match("reject|send|receive", entry["name"])]
            self.assertEqual(named, ["mallory"] * 13)


if __name__ == "__main__":
    unittest.main()
