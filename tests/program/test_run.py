"""The commands run, examples and check, and what a person sees of them."""

import os
import random
import re
import resource
import shlex
import subprocess
import unittest

from harness import BASIC, PAIR, ROOT, SANITIZED, SCENARIOS, SYSTEM, Case, limit


class Commands(Case):
    def test_the_default_is_the_papers_example(self):
        run = self.result("run")
        step = run["steps"][0]
        self.assertEqual((run["format"], run["passed"], run["failures"]), (1, True, []))
        self.assertEqual((step["rate"], step["equations"], step["pads"]), ("1/4", 12, 9))
        self.assertEqual(step["download_bytes"], 4 * run["message_bytes"])
        self.assertEqual(run["common_randomness_bytes"], 4 * run["message_bytes"])

    def test_bytes_are_those_that_were_sent(self):
        step = self.result("run", "--trace", "t")["steps"][0]
        sent = self.events("t", "send")
        self.assertEqual(step["wire_bytes"], sum(event["bytes"] for event in sent))
        self.assertEqual(step["upload_bytes"], sum(e["bytes"] for e in sent if e["kind"] == "query"))

    def test_every_example_is_built_in(self):
        listing = self.dapac("examples").stdout
        for path in SCENARIOS:
            self.assertIn(f"  {path.stem} ", listing)
            self.assertEqual(self.dapac("examples", path.stem).stdout, path.read_text())
        self.assertEqual(
            self.result("run", "--example", "real-files"),
            self.result("run", ROOT / "scenarios/real-files.yaml") | {"path": None},
        )

    def test_help_and_version(self):
        self.assertRegex(self.dapac("--version").stdout, r"^dapac \d+\.\d+\.\d+\n$")
        for command in ("run", "examples", "check", "schemes", "audit", "sweep", "trace", "keys", "worker"):
            self.assertIn(command, self.dapac("--help").stdout)
            self.assertIn("Examples:\n  dapac ", self.dapac(command, "--help").stdout)

    def test_check_reports_every_file(self):
        done = self.dapac("check", self.write("a.yaml", ""), self.write("b.yaml", BASIC), "c.yaml", status=2)
        self.assertIn("ok  b.yaml", done.stdout)
        self.assertIn("a.yaml:1:1", done.stderr)
        self.assertIn("c.yaml: cannot read", done.stderr)

    def test_a_false_expectation_shows_both_values_and_a_replay(self):
        name = self.write("it's mine.yaml", BASIC + "    expect: {rate: 1/5}\n")
        shown = self.dapac("run", name, "--seed", 9, "--set", "message_size=1 kB", status=1).stdout
        self.assertIn("expected rate 1/5, actual 1/4", shown)
        replay = shlex.split(shown.split("Replay: ")[1].split("\n")[0])
        self.assertEqual(self.dapac(*replay[1:], status=1).stdout, shown)

    def test_the_terminal_says_who_refused_and_what_was_stolen(self):
        shown = self.dapac("run", "--example", "foreign-policy").stdout
        self.assertRegex(
            shown, r"server intake +refused, foreign-policy: a row asks about a value that was not verified"
        )
        self.assertRegex(shown, r"stolen +1/3 of \(MSc, EE, Spring\), verified")

    def test_colour_is_only_for_terminals_that_want_it(self):
        self.assertNotIn("\x1b", self.dapac("run").stdout)
        self.assertIn("\x1b[32mPASS", self.read_terminal(self.start_on_terminal("run")[1]))
        plain = self.read_terminal(self.start_on_terminal("run", NO_COLOR="1")[1])
        self.assertNotRegex(plain, r"\x1b\[[0-9;]*m")
        self.assertIn("PASS", plain)

    def test_bad_usage_is_named(self):
        self.write("s.yaml", BASIC)
        (self.dir / "empty").mkdir()
        for arguments, words in [
            ("", "Usage"),
            ("rnu", "did you mean 'run'"),
            ("run --seeed 1", "did you mean '--seed'"),
            ("run --example ster", "did you mean 'steer'"),
            ("run --seed -1", "negative"),
            ("run --seed 1 --seeds 1..2", "not both"),
            ("run --seeds 5..1", "smaller number first"),
            ("run --seeds 0..18446744073709551615", "limit"),
            ("run --jobs 0", "from 1"),
            ("run --transport udp", "'udp' (one of: sim, tcp)"),
            ("run --trace-level full", "no effect"),
            ("run --seeds 1..2 --trace t", "single run"),
            ("run --max-memory 1,5GiB", "comma"),
            ("run empty", "no .yaml"),
            ("run --example curious-server --out o", "no effect"),
            ("run s.yaml --trace ./s.yaml", "an input"),
            ("run --trace x --report x", "--trace"),
            ("run --seeds 100", "1..100"),
            ("run --trace=-x", "file name"),
            ("sweep -n 2,4", "like 2..6"),
            ("run steer", "--example steer"),
            ("s.yaml", "dapac run s.yaml"),
            ("check", "required"),
            ("trace", "needs a FILE"),
            ("trace none", "cannot read"),
            ("trace s.yaml", "s.yaml:1:"),
            ("trace empty", "cannot read"),
        ]:
            with self.subTest(arguments):
                self.assertIn(words, self.dapac(*arguments.split(), status=2).stderr)
        self.assertEqual(self.listing(), ["empty", "s.yaml"])

    def test_too_much_memory_is_refused_at_once_with_the_estimate(self):
        cap = limit(resource.RLIMIT_AS, 300 << 20)
        shown = self.dapac(
            "run", "--set", "message_size=1GiB", "--max-memory", "2 GiB", status=2, preexec_fn=cap
        ).stderr
        self.assertIn("8 GiB for the database", shown)
        wide = "attributes={" + ",".join(f"a{n}: 2" for n in range(24)) + "}"
        for size in ("1", "16 GiB"):
            shown = self.dapac(
                "run",
                "--set",
                wide,
                "--set",
                "users=",
                "--set",
                "steps={crowd: 1}",
                "--set",
                f"message_size={size}",
                "--max-memory",
                "8GiB",
                status=2,
                preexec_fn=cap,
            ).stderr
            self.assertIn("for queries and answers", shown)

    def test_resent_queries_count_towards_the_estimate(self):
        large = ["run", "--set", "message_size=3MiB", "--max-memory", "100MB"]
        self.dapac(*large)
        self.dapac(*large, "--set", "network={timeout: 100us, retries: 100}", status=2)

    @unittest.skipIf(SANITIZED, "needs a memory cap")
    def test_running_out_of_memory_is_status_3(self):
        done = self.dapac(
            "run",
            "--set",
            "message_size=1GiB",
            "--max-memory",
            "1TiB",
            status=3,
            preexec_fn=limit(resource.RLIMIT_AS, 300 << 20),
        )
        self.assertIn("out of memory", done.stderr)

    def test_no_option_takes_an_empty_value_or_the_next_option(self):
        self.write("my.yaml", BASIC)
        for command in re.findall(r"^  ([a-z]+)  ", self.dapac("--help").stdout, re.M):
            for option in re.findall(r"^  (--?[a-z-]+) [^ ]", self.dapac(command, "--help").stdout, re.M):
                for words in ([option + "=", "my.yaml"], [option, "", "my.yaml"], ["my.yaml", option, "--json"]):
                    with self.subTest(command, words=words):
                        self.assertIn(f"{option} needs a value", self.dapac(command, *words, status=2).stderr)
        self.assertEqual((self.listing(), self.read("my.yaml")), (["my.yaml"], BASIC))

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

    def test_a_subfolder_of_schemes_is_not_called_skipped(self):
        self.assertNotIn("subfolder", self.dapac("check", ROOT / "scenarios").stderr)

    def test_a_name_does_not_read_as_a_count(self):
        self.write("s.yaml", PAIR + "users: {140: [1, 1]}\nliars: {a: {}}\nsteps: {retrieve: 140}")
        self.assertIn("Step 1: user 140 accepted wrong bytes", self.dapac("run", "s.yaml", status=1).stdout)

    def test_a_files_path_cannot_start_a_line(self):
        files = 'files: {policy: {c: 2}, path: "x\\nPASS \\u2028", size: 900}\n'
        steps = "users: {u: [1, 1, 1]}\nsteps: {retrieve: u, attack: steer, target: [1, 1, 2]}"
        shown = self.dapac("run", self.write("s.yaml", "attributes: {a: 2, b: 2, c: 2}\n" + files + steps), status=1)
        self.assertIn(r"x\u000aPASS \u2028", shown.stdout)

    def test_a_replay_command_survives_any_file_name(self):
        path = self.write("a\n\x1b'é.yaml", PAIR + "steps: {crowd: 1, expect: {equations: 99}}")
        replay = self.dapac("run", path, status=1).stdout.split("Replay: ")[1].splitlines()[0]
        self.assertEqual(subprocess.run(["bash", "-c", replay], cwd=self.dir, capture_output=True).returncode, 1)

    def test_options_of_the_log_may_come_before_the_command(self):
        for options in (["-v"], ["-vv", "--log", "user=off"], ["--log=info"], ["--verbose"]):
            log = self.dapac(*options, "run").stderr
            self.assertEqual((log, " info " in log), (self.dapac("run", *options).stderr, True))

    def test_brackets_make_no_list_of_an_argument(self):
        self.assertEqual(self.result("run", self.write("[a,b]", BASIC), "--junit", "[c,d]")["path"], "[a,b]")
        self.assertEqual(self.listing(), ["[a,b]", "[c,d]"])


class Verdicts(Case):
    def test_a_warning_reaches_every_output(self):
        lost = [
            "run",
            "--example",
            "hardened-foreign-policy",
            "--set",
            "network.loss=1",
            "--set",
            "steps.0.expect={stolen: 0}",
        ]
        (warning,) = self.result(*lost)["warnings"]
        shown = self.dapac(*lost, "--junit", "j.xml", "--trace", "t", "--report", "r.html").stdout
        for output in (
            shown,
            self.read("j.xml"),
            self.read("r.html"),
            self.dapac("trace", "t").stdout,
            self.dapac(*lost, "--seeds", "1..3").stdout,
            self.result("trace", "t")["warnings"],
        ):
            self.assertIn(warning, output)
        self.assertNotIn("Held", self.read("r.html"))
        self.assertNotIn("nothing leaked", shown)
        self.assertRegex(self.dapac(*lost, "--strict", status=1).stdout, r"Replay: .* --strict")

    def test_the_last_line_has_the_facts(self):
        for arguments, facts in [
            ("--example paper", "nothing leaked to users; privacy not tested"),
            ("--example steer", "3 KiB leaked to users, as expected; privacy not tested"),
            (
                "--example shared-permutation",
                "nothing leaked to users; observers second and third learned users' hidden attributes; "
                "observer first found no leak",
            ),
            (
                "--set observers.eve.watches=field",
                "nothing leaked to users; privacy not tested by observer eve; 1 warning",
            ),
        ]:
            last = self.dapac("run", *arguments.split(), "--trace", "t").stdout.splitlines()[-1]
            self.assertRegex(last, rf"^PASS  {facts} \(fingerprint")
            self.assertEqual(self.dapac("trace", "t").stdout.splitlines()[-1], last)

    def test_a_lie_is_shown_with_its_victim_and_its_result(self):
        shown = self.dapac("run", "--example", "tampered", "--out", "o", "--report", "r.html").stdout
        self.assertRegex(shown, "server field .* lied to alice in 2 rows")
        self.assertIn("1 wrong message accepted", shown)
        self.assertEqual(self.read("o/alice"), "Pay 900 euros to account 4471.\n")
        self.assertRegex(self.read("r.html"), ">field<.*>alice<.*>1 corrupted<")
        self.dapac("run", "--example", "tampered-signed", "--set", "liars=", "--set", "steps.0.expect=", "--out", "o")
        self.assertEqual(self.read("o/alice"), "Pay 100 euros to account 4471.\n")
        self.assertIn("has liars (field)", self.dapac("audit", ROOT / "scenarios/tampered.yaml").stdout)

    def test_a_trace_scores_each_user_on_its_last_guess(self):
        run = self.result("run", "--example", "selective-lie", "--set", "steps={crowd: 300}", "--trace", "t", status=1)
        self.assertEqual(self.result("trace", "t")["observers"], run["observers"])

    def test_a_swarm_shows_its_observers(self):
        shown = self.dapac("run", "--example", "colluding-servers", "--seeds", "1..2").stdout
        self.assertRegex(shown, r"colluding-servers +eve +100.0% +50.0% +2 leak")


class Files(Case):
    def test_files_of_any_length_come_back_identical(self):
        contents = [
            b"",
            b"\0",
            b"ends in zeros\0\0\0",
            b"x",
            b"\0" * 100,
            b"ab",
            b"abc",
            random.Random(1).randbytes(100_003),
        ]
        text = "attributes: {a: 3, b: 3, c: 2}\nusers:\n  nobody: [3, 3, 2]\n"
        files = "files:\n"
        for n, content in enumerate(contents):
            self.write(f"in/my data/file {n}.bin", content)
            text += f"  user {n}: [{n // 3 + 1}, {n % 3 + 1}, 1]\n"
            files += f"  - {{policy: [{n // 3 + 1}, {n % 3 + 1}, 1], path: my data/file {n}.bin}}\n"
        steps = "steps:\n  - retrieve: nobody\n" + "".join(f"  - retrieve: user {n}\n" for n in range(8))
        for scheme in ("paper", "naive", "hardened"):
            self.dapac(
                "run",
                self.write("in/s.yaml", text + files + steps),
                "--out",
                f"out/{scheme}",
                "--set",
                f"scheme={scheme}",
            )
            for n, content in enumerate(contents):
                self.assertEqual((self.dir / "out" / scheme / f"user {n}").read_bytes(), content)
            self.assertEqual(self.read(f"out/{scheme}/nobody"), "")

    def test_a_name_cannot_lead_outside_the_folder(self):
        for name in ("../up", "..", "a/b", str(self.dir / "absolute")):
            self.write("s.yaml", BASIC.replace("alice", f'"{name}"'))
            self.dapac("run", "s.yaml", "--out", "o")
        self.assertEqual(self.listing(), ["o", "s.yaml"])
        self.assertEqual(sum(path.is_file() for path in (self.dir / "o").iterdir()), 4)

    def test_a_link_in_the_folder_is_replaced_and_not_followed(self):
        self.write("precious", "kept")
        (self.dir / "o").mkdir()
        os.symlink("../precious", self.dir / "o/alice")
        self.dapac("run", "--out", "o")
        self.assertEqual(self.read("precious"), "kept")
        self.assertEqual((self.dir / "o/alice").stat().st_size, 3072)

    def test_no_output_overwrites_a_data_file(self):
        self.write("bob", "data")
        self.write("s.yaml", SYSTEM + "files: {policy: [MSc, EE, Spring], path: bob}\nsteps: {retrieve: bob}")
        os.link(self.dir / "bob", self.dir / "same")
        for option, path in [("--out", "."), ("--trace", "same"), ("--junit", "bob"), ("--report", "s.yaml")]:
            self.assertIn("an input", self.dapac("run", "s.yaml", option, path, status=2).stderr)
        self.dapac("run", "--example", "real-files", "--set", "files.0.path=bob", "--trace", "bob", status=2)
        self.assertEqual(self.read("bob"), "data")

    def test_an_unwritable_output_is_found_before_a_long_run(self):
        self.write("file", "")
        for option in ("--trace", "--report", "--junit", "--out"):
            for path in ("file/x", "missing/x")[: 1 if option == "--out" else 2]:
                done = self.dapac("run", "--set", "steps={crowd: 2000000}", option, path, status=3)
                self.assertEqual(done.stdout, "")
                self.assertIn(path, done.stderr)

    def test_a_full_disk_is_status_3_and_spares_the_old_report(self):
        self.write("r.html", "good")
        full = limit(resource.RLIMIT_FSIZE, 2000)
        for option, path in [("--report", "r.html"), ("--trace", "t")]:
            self.assertIn("cannot write", self.dapac("run", option, path, status=3, preexec_fn=full).stderr)
        self.assertEqual(self.read("r.html"), "good")
        self.assertEqual(self.listing(), ["r.html", "t"])
        with open(self.dir / "t", "a") as already_full:
            self.dapac("run", status=3, stdout=already_full, preexec_fn=full)


if __name__ == "__main__":
    unittest.main()
