"""Scenario files as people write them, their mistakes, and the limits."""

import codecs
import json
import os
import resource
import unittest

import yaml
from harness import BASIC, PAIR, SANITIZED, SYSTEM, Case, limit

CLEAN = """\
name: café
seed: 10
attributes:
  degré: [MSc, PhD]
  field: [EE, CS]
message_size: 3 KiB
users:
  zoë: [MSc, EE]
network:
  latency: 20ms
  loss: 0.1
steps:
  - retrieve: zoë
    repeat: 10
    expect: {outcome: retrieved}
"""


def step(text):
    return f"{SYSTEM}steps:\n  - {text}\n"


class OrdinaryFiles(Case):
    def test_each_gives_the_same_run_as_a_clean_file(self):
        def outcome(content):
            run = self.result("run", self.write("my scenario.yaml", content), "--trace", "t")
            return run, self.read("t")

        as_json = yaml.safe_load(CLEAN)
        expected = outcome(CLEAN)
        guessed = outcome(CLEAN.encode("cp1252"))[0]
        self.assertEqual({**guessed, "warnings": []}, expected[0])
        self.assertIn("Windows-1252", guessed["warnings"][0])
        for name, content in {
            "mark": codecs.BOM_UTF8 + CLEAN.encode(),
            **{code: CLEAN.encode(code) for code in ("utf-16", "utf-16-le", "utf-16-be", "utf-32")},
            "big-endian mark": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
            "CRLF": CLEAN.replace("\n", "\r\n"),
            "CR": CLEAN.replace("\n", "\r"),
            "markers": f"%YAML 1.2\n---\n{CLEAN}...\n",
            "last marker": f"---\n{CLEAN}---\n# nothing more\n",
            "JSON": json.dumps(as_json),
            "JSON with tabs": json.dumps(as_json, indent="\t", ensure_ascii=False),
            "merges": "x-a: &a {latency: 20ms, loss: 1}\nx-b: &b {latency: 1s}\n"
            + CLEAN.replace("  latency: 20ms", "  <<: [*a, *b]"),
            "aliases": CLEAN.replace("[MSc, PhD]", "[&m MSc, PhD]").replace("[MSc, EE]", "[*m, EE]"),
            "case": CLEAN.replace("steps", "STEPS")
            .replace("retrieved", "Retrieved")
            .replace("20ms", "20 MS")
            .replace("KiB", "kib")
            + "Scheme: PAPER\n",
            "numbers": CLEAN.replace("3 KiB", "3KiB").replace("0.1", "10%").replace(": 10\n", ": 010\n"),
            "policy by name": CLEAN.replace("[MSc, EE]", "{field: EE, degré: MSc}"),
            "empty sections": CLEAN + "flaws:\nobservers:\n",
        }.items():
            with self.subTest(name):
                self.assertEqual(outcome(content), expected)

    def test_names_are_text_as_typed(self):
        names = ["NO", "no", "true", "01234", "1234", "1.10", "1.1", "null", "Null", "~", "São Paulo", "東京", "😀"]
        users = "".join(f"  {name}: [{name}, 1]\n" for name in names)
        steps = "".join(f"  - retrieve: {name}\n" for name in names)
        self.write(
            "s.yaml", f"attributes:\n  a: [{', '.join(names)}]\n  null: 2\nflaws:\nusers:\n{users}steps:\n{steps}"
        )
        self.write(
            "s.json",
            json.dumps(
                {
                    "attributes": {"a": names, "null": 2},
                    "users": {n: [n, 1] for n in names},
                    "steps": [{"retrieve": name} for name in names],
                }
            ),
        )
        for path in ("s.yaml", "s.json"):
            self.dapac("run", path, "--trace", "t")
            self.assertEqual(
                [(event["actor"], event["policy"][0]) for event in self.events("t", "start")], list(zip(names, names))
            )

    def test_set_reaches_any_setting(self):
        run = self.result(
            "run",
            self.write("s.yaml", CLEAN),
            "--set",
            "NETWORK.loss=",
            "--set",
            "name=a: b #1",
            "--set",
            "network.latency=1 s",
            "--set",
            "steps.0.repeat=2",
            "--set",
            "users.zoë=[PhD, CS]",
        )
        self.assertEqual((run["name"], run["steps"][0]["elapsed_us"]), ("a: b #1", 4_000_000))


class Mistakes(Case):
    def test_each_is_named_with_its_place(self):
        pool = "{retrieve: alice, attack: pool, "
        for content, words in [
            (BASIC + "seed: 1\n§seed: 2", "duplicate key 'seed'"),
            (BASIC + "seed: 1\n§SEED: 2", "duplicate key 'SEED'"),
            (BASIC.replace("bob", "§alice"), "duplicate key 'alice'"),
            (BASIC.replace("[EE, CS]", "[ÉÉ, §ÉÉ]"), "duplicate field value 'ÉÉ'"),
            (
                BASIC + "files:\n- {policy: [MSc, EE, Fall], path: s.yaml}\n"
                "- {policy: §[MSc, EE, Fall], path: other, size: 1}",
                "the same policies",
            ),
            (BASIC + "flaws: [no-pads, §no-pads]", "duplicate flaw"),
            (BASIC + "§netwrok: {}", "did you mean 'network'"),
            (step("retrieve: §alcie"), "unknown user 'alcie'; did you mean 'alice'"),
            (step("{retrieve: alice, attack: replay, server: §feld}"), "did you mean 'field'"),
            (step("{retrieve: alice, attack: §stear}"), "did you mean 'steer'"),
            (BASIC + "flaws: [§no-pad]", "did you mean 'no-pads'"),
            (step("{retrieve: alice, expect: {§rat: 1}}"), "unknown expectation 'rat'; did you mean 'rate'"),
            (BASIC.replace("[PhD, CS,", "[§phd, CS,"), "did you mean 'PhD'"),
            (BASIC + "network: {latency: §20}", "needs a unit"),
            (BASIC + "network: {bandwidth: §1000}", "needs a unit"),
            (BASIC + "network:\n  loss: §0,1", "comma"),
            (BASIC + "network: {loss: 0,§1}", "comma"),
            (BASIC + "network: {loss: §10}", "above 1"),
            (BASIC + "network: {timeout: §0s}", "longer than zero"),
            (BASIC + "network:\n§\tloss: 0.1", "tab"),
            (BASIC + "network:\n  §\tloss: 0.1", "tab"),
            (BASIC + "seed:§\u00a01", "no-break space"),
            ("§```yaml\n" + BASIC + "```", "Markdown fence"),
            ("attributes: {a: [$10,§000, $25,500], b: [1,2,3]}", "comma starts a new value"),
            ("attributes: {a: [§!important staff, guest], b: 2}", "in quotes"),
            (BASIC + "§seed:\nname: x", "a value is missing"),
            (BASIC + "seed: §[1]", "not a list"),
            (BASIC + "network: §fast", "expected keys"),
            (BASIC.replace("[EE, CS]", "§[EE]"), "at least two values"),
            (BASIC.replace("[EE, CS]", "§EE"), "at least two values"),
            ("attributes: §{a: 2}\nsteps: {crowd: 1}", "at least two attributes"),
            (BASIC.replace("[PhD, CS, Fall]", "§[PhD, CS]"), "3 values"),
            (BASIC.replace("[PhD, CS, Fall]", "§{degree: PhD, field: CS}"), "no value for 'intake'"),
            (BASIC + "files: [{policy: [MSc, EE, Fall], path: §gone.pdf}]", "No such file"),
            (BASIC + "files: [{policy: [MSc, EE, Fall], path: §.}]", "directory"),
            ("§" + SYSTEM, "'steps' is missing"),
            (SYSTEM + "steps: §[]", "at least one step"),
            (step("§{repeat: 2}"), "`retrieve: USER` or `crowd: COUNT`"),
            (step("crowd: §0"), "from 1"),
            (BASIC + "message_size: §0", "from 1 B"),
            ("§", "empty"),
            ("§# only a comment\n", "empty"),
            ("§,", "comma"),
            (BASIC + "§---\n" + BASIC, "second document"),
            (BASIC + "name: §*nowhere", "not valid YAML"),
            (BASIC + "x-a: &a [§*a]", "its own anchor"),
            (BASIC + "network: {<<: §3}", "only maps"),
            (BASIC + "§on_detect: retry", "no effect"),
            (BASIC + "liars: {field: {xor: §0000}}", "flips no bit"),
            (BASIC + "message_size: 3\nliars: {field: {xor: §00ff}}", "longer than a row"),
            (BASIC + "liars: {field: {rows: §{degree: MSc, intake: Fall}}}", "no effect"),
            (BASIC + "liars: {field: {chance: §0}}", "no effect"),
            (BASIC + "§collusion: 2", "no effect"),
            (BASIC + "scheme: hardened\ncollusion: §3", "from 1 to 2"),
            (BASIC + "§message_size: 1\nfiles: []", "no effect"),
            (BASIC + "scheme: naive\nflaws: [§no-permutation]", "no effect"),
            (BASIC + "flaws: [§reused-masks]", "no effect"),
            (BASIC + "flaws: [no-pads, §reused-pads]", "no effect"),
            (BASIC + "network: {outages: {server: field, kind: crash, at: 1s, for: §0s}}", "no effect"),
            (BASIC + "observers: {eve: {watches: §[degree, field, intake]}}", "leave at least one"),
            (BASIC + "observers: {eve: {watches: [field, §field]}}", "duplicate server"),
            (BASIC + "observers: {eve: {watches: field, sees: §[]}}", "queries, times or both"),
            (BASIC + "observers: {eve: {watches: field, sees: [queries, §tims]}}", "times"),
            (step("{crowd: 5, §attack: best}"), "no effect"),
            (step("{retrieve: alice, §concurrency: 2}"), "no effect"),
            (step("{retrieve: alice, §server: field}"), "no effect"),
            (step("{retrieve: alice, attack: replay, §with: bob}"), "no effect"),
            (step("{retrieve: alice, attack: steer, §server: field}"), "no effect"),
            (step("{retrieve: alice, attack: §steer}"), "needs a `target`"),
            (step("{retrieve: alice, attack: steer, target: §[MSc, EE, Spring]}"), "own policy"),
            (step("{retrieve: alice, attack: replay, target: §[PhD, EE, Spring]}"), "never reads"),
            (step("{retrieve: alice, attack: §pool, target: [MSc, EE, Fall]}"), "accomplice"),
            (step(pool + "with: §alice, target: [MSc, EE, Fall]}"), "own accomplice"),
            (step(pool + "with: bob, target: §[PhD, CS, Fall]}"), "accomplice's own"),
            (step(pool + "with: bob, target: §[MSc, CS, Fall]}").replace("[PhD, CS, F", "[PhD, EE, F"), "neither user"),
            (step("{retrieve: alice, attack: §bad-chunk}") + "scheme: hardened", "no chunk indices"),
            (step("{retrieve: alice, expect: {stolen: §2}}"), "above 1"),
        ]:
            with self.subTest(content):
                self.refused(content, words)

    def test_set_gets_the_same_care(self):
        for setting, words in [
            ("network.los=0.1", "--set:1:9: unknown key 'los'; did you mean 'loss'"),
            ("network.loss=0,1", "--set:1:14: '0,1' has a comma"),
            ("network.latency=20", "needs a unit"),
            ("seed", "KEY=VALUE"),
            ("=1", "key is missing"),
            ("steps.1.repeat=2", "from 0 to 0"),
            ("name.x=1", "holds no keys"),
            ("flaws=[no-pads", "not valid YAML"),
            ("netwrok=", "no such key"),
            ("a." * 50 + "b=1", "too many parts"),
        ]:
            with self.subTest(setting):
                self.assertIn(words, self.dapac("run", "--set", setting, status=2).stderr)

    def test_limits_refuse_quickly_under_a_small_memory_cap(self):
        bomb = "x-0: &a0 [x, x]\n" + "".join(f"x-{n}: &a{n} [{f'*a{n - 1}, ' * 9}]\n" for n in range(1, 20))
        for content, words in [
            (BASIC + "#" * (5 << 20), "at most 4 MiB"),
            ("[" * 3_000_000, "nests"),
            ("a: " + "[" * 40 + "]" * 40, "nests"),
            ("- " * 1_000_000, "nests"),
            ("[" + "a," * 1_900_000 + "]", "too large"),
            ("- a\n" * 900_000, "too large"),
            ("[" + "? " * 1_900_000 + "]", "s.yaml:1:"),
            ("[" + "!a " * 1_300_000 + "]", "s.yaml:1:"),
            (bomb + BASIC, "too large"),
            ("x-a: &a " + "x" * 1_000_000 + "\nx-b: [" + "*a, " * 1000 + "]", "too large"),
            ("attributes: {" + ", ".join(f"a{n}: 2" for n in range(25)) + "}", "at most 24"),
            ("attributes: {a: 65536, b: 65536, c: 65536, d: 65536}", "too many policies"),
            ("attributes: {a: 99999999999, b: 2}", "out of range"),
            (step("crowd: 99999999999999999999999"), "too large"),
            (step("{retrieve: alice, repeat: 10000001}"), "out of range"),
            (BASIC + "network: {retries: 1001}", "out of range"),
            (BASIC + "name: " + "n" * 201, "200 bytes"),
            ("name: Сценарий".encode("cp1251"), "s.yaml:1:7: this is not valid UTF-8"),
            ("name: Zoë".encode() + b"\ndescription: caf\xe9", "s.yaml:2:17: this is not valid UTF-8"),
            (b"\x89PNG\r\n\x1a\n\0\0", "control character"),
            (b"\xff\xfea\0b", "not valid UTF-16"),
        ]:
            with self.subTest(content[:60]):
                cap = limit(resource.RLIMIT_AS, 256 << 20)
                shown = self.dapac("check", self.write("s.yaml", content), status=2, preexec_fn=cap).stderr
                self.assertIn(words, shown)
                self.assertLess(len(shown), 1000)

    def test_limits_lie_above_real_use(self):
        users = "".join(f"  user{n}: [MSc, EE, Spring]\n" for n in range(20_000))
        steps = "".join(f"  - retrieve: user{n}\n" for n in range(20_000))
        self.assertIn(
            "20,000 steps", self.dapac("check", self.write("s.yaml", f"{SYSTEM}{users}steps:\n{steps}")).stdout
        )

    def test_steps_that_must_outlast_a_run_are_refused(self):
        for steps in [
            "steps:\n- §{crowd: 1000000, arrivals: 1/h}",
            "steps:\n- {crowd: 500000, arrivals: 1/h}\n- §{crowd: 500000, arrivals: 1/h}",
            "network: {latency: 24h}\nusers: {u: [1, 1]}\nsteps:\n- §{retrieve: u, repeat: 20000}",
            "network: {servers: {b: {latency: 24h}}}\nsteps:\n- §{crowd: 20000, concurrency: 1}",
            "compute: {per_query: 24h}\nsteps:\n- §{crowd: 40000, concurrency: 1}",
        ]:
            self.refused(PAIR + steps, "years of simulated time, and a run may last 100", command=("check",))
        self.dapac("check", self.write("s.yaml", PAIR + "steps: {crowd: 870000, arrivals: 1/h}"))


class Spellings(Case):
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
            return self.result("run", "--set", f"steps={{crowd: {20 if SANITIZED else 2000}}}", "--set", setting)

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

    def test_slips_get_their_remedy(self):
        self.assertIn("--scheme gated", self.dapac("audit", "gated", status=2).stderr)
        for step, words in [
            ("retrieve: *", "in quotes"),
            ("retrieve: bob\n    expect:\n      rate: >= 1/5", "in quotes"),
            ("{retrieve: bob, expect: {stolen: null}}", "is not a number"),
        ]:
            self.assertIn(words, self.dapac("check", self.write("s.yaml", f"{BASIC}  - {step}\n"), status=2).stderr)

    def test_a_quoted_key_is_no_merge(self):
        scenario = {"attributes": {"a": 2, "b": 2}, "users": {"<<": [1, 1]}, "steps": {"retrieve": "<<"}}
        self.dapac("run", self.write("s.json", json.dumps(scenario)))

    def test_a_comment_is_named(self):
        for text in ('{\n  "name": "a//b",\n  §// why\n  "seed": 1\n}', '§// why\n{\n  "seed": 1\n}'):
            self.refused(text, "JSON has no comments")

    def test_set_tells_names_from_keywords(self):
        self.write(
            "s.yaml",
            "attributes: {T: 2, t: 2}\nUsers: {ann: [1, 1]}\nsteps: {retrieve: '*', expect: {load: {T: {busy: 0}}}}",
        )
        settings = ["--set", "users.Ann=[1, 2]", "--set", "STEPS.expect.load.t.work_bytes=1"]
        run = self.result("run", "s.yaml", *settings, status=1)
        self.assertEqual(run["steps"][0]["outcomes"], {"retrieved": 2})
        self.assertRegex("".join(run["failures"]), "^Step 1: expected load.work_bytes of t 1, actual")

    def test_set_reaches_a_name_with_a_dot(self):
        self.write("s.yaml", "attributes: {pay: 2, pay.band: 2}\ncompute: {per_query: 1ms}\nsteps: {crowd: 4}")
        for key, queues in [("pay.band", [3, 0]), ('"pay.band"', [3, 0]), ("pay", [0, 3])]:
            load = self.result("run", "s.yaml", "--set", f"compute.servers.{key}.cores=4")["steps"][0]["load"]
            self.assertEqual([server["longest_queue"] for server in load.values()], queues)
        self.dapac("run", "s.yaml", "--set", 'users."a.b=c"=[1, 2]', "--set", "steps={retrieve: a.b=c}")
        self.write("users.yaml", PAIR + "users: {m: [1, 1], m.0: [1, 1]}\nsteps: {retrieve: m}")
        self.dapac("run", "users.yaml", "--set", "users.m.0=2", "--trace", "t")
        self.assertEqual([event["policy"] for event in self.events("t", "start")], [["2", "1"]])
        for setting in ('users."a.b=1', 'users."a"b=1', "pay.band"):
            self.assertIn("expected KEY=VALUE", self.dapac("run", "s.yaml", "--set", setting, status=2).stderr)

    def test_set_tells_names_by_letter_case_while_the_scenario_is_incomplete(self):
        self.write("s.yaml", "users: {m: [1, 1]}\nnetwork: {latency: 1ms}\nsteps: {retrieve: '*'}")
        settings = ["users.M=[2, 2]", "Network.LATENCY=2ms", "attributes={a: 2, b: 2}"]
        step = self.result("run", "s.yaml", *(f"--set={one}" for one in settings))["steps"][0]
        self.assertEqual((step["outcomes"]["retrieved"], step["response_us"]["max"]), (2, 4000))


if __name__ == "__main__":
    unittest.main()
