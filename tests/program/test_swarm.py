"""Many seeds at once, and their progress."""

import fcntl
import os
import shlex
import signal
import struct
import termios
import unittest
from xml.etree import ElementTree

from harness import BASIC, PAIR, SANITIZED, Case


class Swarms(Case):
    def test_the_faulty_network_passes_on_hundreds_of_seeds(self):
        seeds = 40 if SANITIZED else 400
        runs = self.results("run", "--example", "faulty-network", "--seeds", f"1..{seeds}")
        self.assertEqual(sum(run["passed"] for run in runs), seeds)

    def test_an_honest_system_shows_no_leak_on_a_hundred_seeds(self):
        seeds = 4 if SANITIZED else 100
        runs = self.results("run", "--example", "curious-server", "--seeds", f"1..{seeds}")
        self.assertEqual([run["observers"]["eve"]["verdict"] for run in runs], ["none-found"] * seeds)

    def test_a_failing_seed_gets_a_replay_and_junit_has_every_run(self):
        self.write("s/a.yaml", "name: same\n" + BASIC + "network: {loss: 10%, retries: 0}")
        self.write("s/b.yml", "name: same\n" + BASIC)
        self.write("s/notes.txt", "not a scenario")
        shown = self.dapac("run", "s", "--seeds", "1..50", "--junit", "j.xml", status=1).stdout
        self.assertEqual(shown.count("Replay: "), 1)
        self.dapac(*shlex.split(shown.split("Replay: ")[1].split("\n")[0])[1:], status=1)
        suite = ElementTree.parse(self.dir / "j.xml").find("testsuite")
        self.assertEqual(len({case.get("name") for case in suite}), 100)
        failures = suite.findall("testcase/failure")
        self.assertEqual((suite.get("tests"), suite.get("failures")), ("100", str(len(failures))))
        self.assertIn(f"{100 - len(failures)} passed, {len(failures)} failed", shown)
        self.assertIn("did not get its message", failures[0].text)

    def test_progress_shows_and_ctrl_c_reports_what_finished(self):
        for arguments in (
            ["run", "--seeds", "1..100000000", "--junit", "j.xml"],
            ["run", "--set", "steps={crowd: 2000000}", "--transport", "tcp"],
            ["sweep", "-k", "2..900"],
        ):
            process, terminal = self.start_on_terminal(*arguments)
            self.assertIn("\x1b[K0:", self.read_terminal(terminal, until="\x1b[K0:"))
            process.send_signal(signal.SIGINT)
            self.assertRegex(self.read_terminal(terminal), r"[Ii]nterrupted")
            self.assertEqual(process.wait(), 3)
        self.assertGreater(len(ElementTree.parse(self.dir / "j.xml").findall(".//testcase")), 0)

    def test_progress_shows_while_an_observer_trains(self):
        self.write(
            "s.yaml",
            "attributes: {a: 4, b: 4, c: 4, d: 4, e: 4}\nflaws: no-permutation\n"
            "observers: {eve: {watches: a}}\nsteps: {crowd: 9}",
        )
        for more, words in [
            ([], "observers trained on"),
            (["--transport", "tcp"], "observers trained on"),
            (["--seeds", "1..9"], "0 of 9 runs"),
        ]:
            process, terminal = self.start_on_terminal("run", "s.yaml", *more)
            self.assertIn(words, self.read_terminal(terminal, until=words))
            process.kill()

    def test_the_clock_goes_on_through_work_that_cannot_report(self):
        self.dapac("run", "--set", "steps={crowd: 100}", "--trace", "t.jsonl")
        os.mkfifo(self.dir / "pipe")
        process, terminal = self.start_on_terminal("trace", "pipe")
        with open(self.dir / "pipe", "w", encoding="utf-8") as pipe:
            print(self.read("t.jsonl")[:100_000], end="", file=pipe, flush=True)
            self.assertIn("0:02 reading the trace", self.read_terminal(terminal, until="0:02 reading the trace"))
        process.kill()

    def test_a_scenario_that_is_slow_to_read_shows_progress(self):
        files = "".join(f"- {{policy: {{a: {a}, b: {b}}}, path: tiny}}\n" for a in range(1, 201) for b in range(1, 201))
        self.write("tiny", "x")
        self.write("s.yaml", f"attributes: {{a: 200, b: 200, c: 100}}\nsteps: {{crowd: 1}}\nfiles:\n{files}")
        for command in ("check", "run", "audit"):
            process, terminal = self.start_on_terminal(command, "s.yaml")
            self.assertIn("reading the scenario", self.read_terminal(terminal, until="reading the scenario"))
            process.kill()

    def test_the_progress_line_fits_the_terminal(self):
        process, terminal = self.start_on_terminal("run", "--seeds", "1..100000000")
        fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 40, 0, 0))
        lines = self.read_terminal(terminal, until="0:02").split("\r\x1b[K")
        process.kill()
        self.assertEqual(len(lines[-2]), 39)

    def test_the_summary_counts_the_wrong_messages_that_users_accepted(self):
        self.write(
            "s.yaml",
            "attributes: {a: 2, b: 2, c: 2}\nliars: {b: {xor: '01'}}\nsteps: {crowd: 10, expect: {outcome: corrupted}}",
        )
        self.assertRegex(self.dapac("run", "s.yaml", "--seeds", "1..3").stdout, r"3 of 3 +30 +0 +30 +0 B")

    def test_scenarios_of_one_name_are_told_apart_by_their_paths(self):
        paths = [self.write(path, PAIR + "name: basic\nsteps: {crowd: 1}") for path in ("x.yaml", "y.yaml")]
        self.assertEqual([run["path"] for run in self.results("run", *paths)], paths)
        summary = self.dapac("run", *paths, "--junit", "j.xml").stdout
        for path in paths:
            self.assertIn(f"basic ({path})", summary)
            self.assertIn(f'"basic ({path}) seed 1"', self.read("j.xml"))


if __name__ == "__main__":
    unittest.main()
