"""Outside programs that misbehave, bad options, and what is left of a program when dapac ends."""

import os
import shlex
import signal
import subprocess
import time
import unittest
from pathlib import Path

from harness import BASIC, DAPAC, Case

READY = """read -r line; echo '{"type": "ready"}'; read -r line; """
# A grandchild, one that leaves the process group, and then the shell itself, which never replies.
FAMILY = "sleep 600 & echo $! >> pids; timeout 600 sleep 600 & echo $! >> pids; echo $$ >> pids; sleep 600"


class Children(Case):
    def failure(self, command, *options):
        run = self.result("run", "--program", command, *options, status=1)
        self.assertEqual([cause["cause"] for cause in run["causes"]], ["error"])
        return run["failures"][0]

    def test_a_program_that_breaks_down_fails_the_run_and_is_named(self):
        for command, words in [
            ("echo first >&2; echo last >&2; exit 4", "exited with status 4 when `ready` was due.*first\n +last"),
            (READY + "kill -s SEGV $$", 'ended by signal 11 when `reply` was due.*sent +{"type":"query"'),
            (READY + "exit 127", "exited with status 127"),
            ("sleep 600 & exit 0", "exited with status 0"),
            ("exec >&-; sleep 600", "closed its standard input or output"),
            ("yes", "it is no JSON object.*wrote +y$"),
            ("cat /dev/zero", "flooded its output"),
            ("yes >&2", "flooded its standard error"),
            ("cat", "its type is 'init'"),
            (READY + """echo '{"type": "reply"}'""", "frame.* is missing"),
            (READY + """echo '{"type": "reply", "frame": "0g"}'""", "is not hex"),
            (READY + """printf '\\033[2J\\377\\n'""", r"wrote +\\u001b\[2J"),
        ]:
            with self.subTest(command):
                # Nothing here may wait for the timeout.
                shown = self.failure("server=" + command, "--program-timeout", "1h")
                self.assertRegex(shown, "(?s)^Step 1: the program for server degree .*" + words)

    def test_a_program_that_hangs_or_drips_meets_the_timeout(self):
        for command in ("sleep 600", "while printf ' '; do sleep 0.02; done"):
            self.assertIn("hung for 300 ms", self.failure("user=" + command, "--program-timeout", "300ms"))
        large = ("--set", "message_size=1 MB", "--program-timeout", "300ms")
        self.assertIn("hung for 300 ms when it was being sent", self.failure("server=sleep 600", *large))

    def test_a_command_that_cannot_start_is_bad_input_and_costs_no_file(self):
        self.write("t", "old")
        for command in ("no-such-command", "./t", "echo '"):
            done = self.dapac("run", "--trace", "t", "--program", "server=" + command, status=2)
            self.assertIn("cannot be started", done.stderr)
        late = self.dapac("run", "--program", "user=sleep 0.3; no-such-command", status=2)
        self.assertRegex(late.stderr, "cannot be started.*no-such-command")

    def test_what_cannot_work_is_refused_before_any_command_runs(self):
        server = "server=touch ran"
        for arguments, words in [
            (["run", "--program", "server"], "takes ROLE=COMMAND"),
            (["run", "--program", "server= "], "takes ROLE=COMMAND"),
            (["run", "--program", "sever=touch ran"], "server"),
            (["run", "--program", "server:degre=touch ran"], "degree"),
            (["run", "--program", "user:nobody=touch ran"], "unknown user"),
            (["run", "--program", "observer=touch ran"], "no scenario names any observer"),
            (["run", "--program", server, "--program", server], "twice"),
            (["run", "--program-timeout", "1s"], "needs --program"),
            (["run", "--program", server, "--program-timeout", "0s"], "above 0"),
            (["run", "--program", server, "--resume", "r"], "--resume"),
            (["run", "--program", server, "--listen", "127.0.0.1:0", "--keys", "k"], "workers"),
            (["run", "--example", "reused-pads", "--program", server], "held to the specification"),
            (["audit", "-n", 3, "-k", 2, "--flaw", "no-pads", "--program", server], "held to the specification"),
            (["audit", "-n", 3, "-k", 2, "--program", "user=touch ran"], "only the program for a server"),
            (["run", self.write("s.yaml", BASIC + "program: touch ran\n")], "unknown key"),
        ]:
            self.assertIn(words, self.dapac(*arguments, status=2).stderr, arguments)
        self.assertEqual(self.listing(), ["s.yaml"])

    def test_standard_error_goes_to_the_log(self):
        chatty = self.example("server", "def main() -> None:\n", "def main():\n    print('hello', file=sys.stderr)\n")
        self.assertEqual(self.dapac("run", *chatty).stderr, "")
        self.assertIn("the program for server field writes: hello", self.dapac("run", *chatty, "-v").stderr)

    def test_the_printed_commands_keep_the_program(self):
        wrong = self.example("server", '"pads"', '"pad"')
        shown = self.dapac("run", "--seeds", "1..3", "--jobs", 2, *wrong, "--program-timeout", "20s", status=1).stdout
        replay, shrink = (shlex.split(shown.split(word)[1].split("\n")[0]) for word in ("Replay: ", "Shrink: "))
        self.assertEqual(replay[-4:], [*wrong, "--program-timeout", "20s"])
        self.assertEqual(self.result(*replay[1:], status=1)["causes"][0]["cause"], "nonconforming")
        self.dapac(*shrink[1:], "--out", "small.yaml")
        self.assertEqual(self.result("run", "small.yaml", *wrong, status=1)["causes"][0]["cause"], "nonconforming")
        self.dapac("run", "small.yaml")

    def survivors(self):
        def lives(pid):
            try:
                return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
            except OSError:
                return False

        return [pid for pid in self.read("pids").split() if lives(pid)] + os.listdir(self.dir / "scratch")

    def test_nothing_outlives_dapac(self):
        (self.dir / "scratch").mkdir()
        for command in (["run"], ["audit", "-n", "2", "-k", "2", "--jobs", "1", "--histories", "100"]):
            for ending in (None, signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGKILL):
                with self.subTest(command=command, ending=ending):
                    self.write("pids", "")
                    patience = ["--program-timeout", "1h" if ending else "500ms"]
                    process = subprocess.Popen(
                        [DAPAC, *command, "--program", "server=" + FAMILY, *patience],
                        cwd=self.dir,
                        env={**os.environ, "TMPDIR": str(self.dir / "scratch")},
                        stdout=subprocess.PIPE,
                        stderr=subprocess.STDOUT,
                    )
                    while len(self.read("pids").split()) < 3:
                        time.sleep(0.01)
                    if ending:
                        self.assertNotEqual(self.survivors(), [])
                        process.send_signal(ending)
                    process.communicate(timeout=60)
                    self.assertEqual(process.returncode, {None: 1, signal.SIGKILL: -9}.get(ending, 3))
                    self.assertEqual(self.survivors(), [])


if __name__ == "__main__":
    unittest.main()
