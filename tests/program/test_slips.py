"""Ordinary slips lose nothing."""

import json
import os
import re
import resource
import shutil
import signal
import subprocess
import unittest
from xml.etree import ElementTree

from harness import BASIC, DAPAC, SANITIZED, Case


class Options(Case):
    def test_no_option_takes_an_empty_value_or_the_next_option(self):
        self.write("my.yaml", BASIC)
        for command in re.findall(r"^  ([a-z]+)  ", self.dapac("--help").stdout, re.M):
            for option in re.findall(r"^  (--?[a-z-]+) [^ ]", self.dapac(command, "--help").stdout, re.M):
                for words in ([option + "=", "my.yaml"], [option, "", "my.yaml"], ["my.yaml", option, "--json"]):
                    with self.subTest(command, words=words):
                        self.assertIn(f"{option} needs a value", self.dapac(command, *words, status=2).stderr)
        self.assertEqual((self.listing(), self.read("my.yaml")), (["my.yaml"], BASIC))

    def test_a_scenario_is_not_taken_for_an_output(self):
        for name in ("my.yaml", "my.txt"):
            self.write(name, BASIC)
            for command in ("run --junit", "run --trace", "run --report", "sweep --csv", "audit -n 3 -k 2 --attack"):
                self.assertIn("looks like a scenario", self.dapac(*command.split(), name, status=2).stderr)
            self.assertEqual(self.read(name), BASIC)

    def test_keys_and_resume_files_are_not_taken_for_outputs(self):
        self.dapac("keys", "k")
        self.dapac("run", "--resume", "r")
        for name in ("k/worker.key", "r"):
            kept = (self.dir / name).read_bytes()
            self.assertIn("would overwrite", self.dapac("run", "--junit", name, status=2).stderr)
            self.assertEqual((self.dir / name).read_bytes(), kept)


class Outputs(Case):
    def shell(self, command, status=0):
        return self.dapac("-o", "pipefail", "-c", command.replace("dapac", DAPAC), program="bash", status=status)

    def errors(self):
        suite = ElementTree.parse(self.dir / "j.xml").find("testsuite")
        errors = [error.get("message") for error in suite.iter("error")]
        self.assertEqual((int(suite.get("tests")), int(suite.get("errors"))), (len(suite), len(errors)))
        return errors

    def test_text_for_a_closed_stream_lands_in_no_file(self):
        self.dapac("run", "--trace", "expected")
        self.assertIn("cannot write to standard output", self.shell("dapac run --trace t >&-", 3).stderr)
        self.assertEqual(self.read("t"), self.read("expected"))
        self.shell("dapac run --trace t --out o <&- 2>&-")
        self.assertEqual(self.read("t"), self.read("expected"))

    def test_a_log_that_the_shell_opened_is_added_to(self):
        for command, mark in [
            ("sweep -n 2 -k 2 --csv /dev/stdout >>", "paper,"),
            ("run --junit /dev/stderr 2>>", "</testsuites>"),
            ("run --trace /dev/fd/3 3>>", '"event":"end"'),
            ("run --report log >>", "</html>"),
        ]:
            self.write("log", "earlier\n")
            self.shell(f"dapac {command} log")
            self.assertTrue(self.read("log").startswith("earlier\n"), command)
            self.assertIn(mark, self.read("log"))

    def test_a_reader_that_leaves_is_an_interruption(self):
        self.shell("dapac run --seeds 1..100000000 --json --junit j.xml | head -1", 3)
        self.assertRegex(self.errors()[0], "^interrupted after [1-9]")
        self.assertEqual(self.listing(), ["j.xml"])

    def test_each_signal_is_an_interruption_even_if_it_comes_twice(self):
        for sent in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            with subprocess.Popen(
                [DAPAC, "run", "--seeds", "1..100000000", "--json", "--junit", "j.xml"],
                cwd=self.dir,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),
            ) as process:
                process.stdout.readline()
                process.send_signal(sent)
                process.send_signal(sent)
                process.stdout.read()
            self.assertEqual((process.returncode, len(self.errors()), self.listing()), (3, 1, ["j.xml"]))
            (self.dir / "j.xml").unlink()

    def test_a_signal_in_mid_write_leaves_no_temporary_file(self):
        self.dapac("run", "--set", "steps={crowd: 500}", "--trace", "t")
        with subprocess.Popen(
            [DAPAC, "trace", "-", "--perfetto", "p.json"], cwd=self.dir, stdin=subprocess.PIPE
        ) as process:
            process.stdin.write((self.dir / "t").read_bytes())
            self.assertEqual(len(self.listing()), 2)
            process.terminate()
            process.wait()
        self.assertEqual(self.listing(), ["t"])

    def test_a_broken_scenario_turns_the_junit_file_red(self):
        self.dapac("run", self.write("s.yaml", BASIC), "--junit", "j.xml", "--out", "o")
        self.write("s.yaml", BASIC + "flaws: [<nope>]")
        self.assertIn("o is as it was", self.dapac("run", "s.yaml", "--junit", "j.xml", "--out", "o", status=2).stderr)
        self.assertIn("unknown flaw '<nope>'", self.errors()[0])
        self.dapac("run", "s.yaml", "--junit", self.write("notes", "mine"), status=2)
        self.assertEqual(self.read("notes"), "mine")

    def test_a_message_that_did_not_come_leaves_no_old_one(self):
        self.dapac("run", self.write("s.yaml", BASIC), "--out", "o")
        self.write("o/bob", "mine")
        self.assertIn(
            "is removed", self.dapac("run", "s.yaml", "--out", "o", "--set", "network.loss=1", status=1).stderr
        )
        self.assertEqual(os.listdir(self.dir / "o"), ["bob"])


class Threads(Case):
    @unittest.skipIf(SANITIZED, "the sanitizers need threads of their own")
    def test_too_few_threads_give_a_message_and_enough_give_fewer_jobs(self):
        # Root has no such limit, and a user's other processes count against it.
        as_root = os.getuid() == 0
        program = shutil.copy(DAPAC, self.dir)
        self.dir.chmod(0o755)
        for most, status in [(1, 3), (3, 3), (6, 3), (20, 0)] if as_root else [(1, 3)]:
            done = self.dapac(
                "run",
                "--transport",
                "tcp",
                "--seeds",
                "1..50",
                "--jobs",
                8,
                program=program,
                status=status,
                user=61234 if as_root else None,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NPROC, (most, most)),
            )
            self.assertEqual("ulimit -u" in done.stderr, status == 3)


class Input(Case):
    def test_an_unclosed_quote_swallows_nothing(self):
        for text in [
            'description: §"no pads\nflaws: [no-pads]\n',
            "description: §'it''s\nflaws: [no-pads]",
            'name: &a §"x\\"\n',
        ]:
            self.refused(BASIC + text, "never closed")
        self.refused(BASIC + 'description: §"no pads\nflaws: [no-pads]\nname: 12"\n', "before the key 'flaws'")
        self.dapac("check", self.write("s.yaml", BASIC + 'description: "two\n  lines: it\'s \\"fine\\""'))

    def test_valid_yaml_is_read(self):
        names = ["yes", "unknown?", "?x", "a ? b", "?"]
        self.dapac(
            "run",
            self.write(
                "s.yaml", f"attributes:\n\t\n  ? a\n  : [{', '.join(names)}]\n\t# so?\n  b?: 2\nsteps: {{crowd: 1}}"
            ),
            "--trace",
            "t",
        )
        self.assertEqual(
            [(one["name"], one["values"]) for one in self.events("t")[0]["attributes"]],
            [("a", names), ("b?", ["1", "2"])],
        )
        bands = [f"({n},{n + 1}]" for n in range(5)] + [f"[{n},{n + 1})" for n in range(1500)]
        self.dapac(
            "check",
            self.write(
                "s.json", json.dumps({"attributes": {"a": bands, "b": 2}, "steps": [{"crowd": 1}]}, indent="\t")
            ),
        )

    def test_null_leaves_a_key_out(self):
        nulls = dict.fromkeys(
            "seed scheme collusion message_size files users observers network flaws liars integrity".split()
        )
        plain = {"attributes": {"a": 2, "b": 2}, "steps": [{"crowd": 3}]}
        full = {**plain, **nulls, "steps": [{"crowd": 3, "expect": None, "attack": None}]}
        self.assertEqual(
            *(self.result("run", self.write("s.json", json.dumps(scenario))) for scenario in (plain, full))
        )

    def test_a_number_may_have_any_number_of_places(self):
        def run(setting):
            return self.result("run", "--set", "steps={crowd: 2000}", "--set", setting)

        for long, short in [
            ("network.loss=0.00014285714285714287", "network.loss=0.000142857"),
            ("network.loss=1.4285714285714287e-04", "network.loss=0.000142857"),
            ("network.loss=0.014285714285714287142857%", "network.loss=0.000142857"),
            ("message_size=1.3333333333333333333333 KiB", "message_size=1366"),
        ]:
            self.assertEqual(run(long), run(short))

    def test_only_close_names_are_suggested(self):
        self.assertNotIn("did you mean", self.dapac("run", "--timeout", 5, status=2).stderr)
        self.assertIn("did you mean '--max-memory'", self.dapac("run", "--max-mem", 5, status=2).stderr)

    def test_accents_match_however_they_are_encoded(self):
        self.write(
            "s.yaml",
            "attributes: {cit\u00e9: [Z\u00fcrich, Bern], b: 2, c: 2}\n"
            "users: {zo\u00eb: [Zu\u0308rich, 1, 1]}\nsteps: {retrieve: zoe\u0308}",
        )
        self.dapac("run", "s.yaml", "--set", "users.zoe\u0308=[Bern, 1, 1]", "--out", "o")
        self.assertEqual(os.listdir(self.dir / "o"), ["zo\u00eb"])
        self.dapac("audit", "s.yaml", "--coalition", "cite\u0301")

    def test_a_list_that_sorted_keys_would_change_is_warned_of_and_shown_by_name(self):
        scenario = {
            "attributes": {"staff": ["yes", "no"], "adult": ["yes", "no"]},
            "users": {"u": ["yes", "no"]},
            "steps": {"retrieve": "u"},
        }
        shown = self.dapac("run", self.write("s.json", json.dumps(scenario, sort_keys=True))).stdout
        self.assertIn("u {adult: yes, staff: no}", shown)
        self.assertIn("a list was read as", shown)
        for policy in (["yes", "yes"], {"staff": "yes", "adult": "no"}):
            self.dapac("run", self.write("s.json", json.dumps({**scenario, "users": {"u": policy}})), "--strict")

    def test_namesakes_large_seeds_and_skipped_subfolders_are_warned_of(self):
        for name in ("field", "runner"):
            (warning,) = self.result("run", self.write("s.yaml", BASIC.replace("bob", name)))["warnings"]
            self.assertIn("also the name of", warning)
        self.assertEqual([len(self.result("run", "--seed", 2**53 + more)["warnings"]) for more in (0, 1)], [0, 1])
        for name in ("all/a.yaml", "all/deep/er/b.yaml", "all/data/c.txt"):
            self.write(name, BASIC)
        self.assertEqual(re.findall(r"subfolder (\S+)", self.dapac("run", "all").stderr), ["all/deep"])

    def test_a_file_of_the_wrong_kind_is_named_as_such(self):
        self.write("schemes/a.yaml", self.dapac("schemes", "gated-3").stdout)
        for name in ("two/a.yaml", "two/b.yaml"):
            self.write(name, BASIC)
        self.write("t.gz", b"\x1f\x8b\x08\n")
        for command, words in [
            ("run schemes", "only schemes here"),
            ("shrink two", "this folder has several"),
            ("trace t.gz", "zcat"),
            ("audit -k 2 --scheme two/a.yaml", "a scheme is wanted here"),
            ("run --out o --loot o/", "need a folder each"),
            ("worker 7070 --keys k", "takes HOST:PORT"),
            ("run --set network.loss=1x", "is not a proportion"),
            ("run --set scheme=one-pair --set liars.intake.xor=01", "never asks this server"),
        ]:
            self.assertIn(words, self.dapac(*command.split(), status=2).stderr)

    def test_slips_get_their_remedy(self):
        self.assertIn("--scheme gated", self.dapac("audit", "gated", status=2).stderr)
        for step, words in [
            ("retrieve: *", "in quotes"),
            ("retrieve: bob\n    expect:\n      rate: >= 1/5", "in quotes"),
            ("{retrieve: bob, expect: {stolen: null}}", "is not a number"),
        ]:
            self.assertIn(words, self.dapac("check", self.write("s.yaml", f"{BASIC}  - {step}\n"), status=2).stderr)


if __name__ == "__main__":
    unittest.main()
