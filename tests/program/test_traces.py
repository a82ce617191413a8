"""Traces, their summary, and the reports made from them."""

import json
import resource
import unittest
from collections import Counter
from html.parser import HTMLParser
from itertools import product
from xml.etree import ElementTree

from harness import SANITIZED, Case, limit


class Traces(Case):
    def test_a_full_trace_is_enough_to_redo_the_decoding(self):
        self.dapac("run", "--trace", "t", "--trace-level", "full")
        setup = self.events("t")[0]
        policies = list(product(*(attribute["values"] for attribute in setup["attributes"])))
        chunks = {
            policy: [int(message[at : at + 2048], 16) for at in (0, 2048, 4096)]
            for policy, message in zip(policies, setup["messages"])
        }
        pads = Counter()
        for query, answer in zip(self.events("t", "query"), self.events("t", "answer")):
            for row, bytes_ in zip(query["rows"], answer["rows"]):
                pad = int(bytes_, 16)
                members = [policy for policy in policies if set(row["type"].values()) <= set(policy)]
                for policy, chunk, coefficient in zip(members, row["chunks"], row["coefficients"]):
                    pad ^= chunks[policy][chunk] * int(coefficient)
                pads[pad] += 1
        self.assertEqual(sorted(pads.values()), [1] * 6 + [2] * 3)

    def test_a_summary_does_not_grow_with_the_messages(self):
        for name, size in (("small", "3 KiB"), ("large", "3 MiB")):
            self.dapac("run", "--trace", name, "--set", f"message_size={size}")
        self.assertEqual(len(self.events("small")), len(self.events("large")))
        self.assertLess(len(self.read("large")), len(self.read("small")) + 100)

    def test_the_summary_agrees_with_the_run(self):
        run = self.result(
            "run",
            "--example",
            "faulty-network",
            "--trace",
            "t",
            "--set",
            "observers.eve.watches=field",
            "--set",
            "steps.1={retrieve: bob, attack: foreign-policy, target: [PhD, CS, Spring], expect: {stolen: 1/3}}",
        )
        summary = self.result("trace", "t")
        times = [event["t_us"] for event in self.events("t")]
        self.assertEqual(times, sorted(times))
        self.assertEqual(summary["outcomes"], sum((Counter(step["outcomes"]) for step in run["steps"]), Counter()))
        self.assertEqual(summary["refusals"], Counter(event["reason"] for event in self.events("t", "reject")))
        self.assertEqual(
            summary["servers"]["field"]["sent_bytes"],
            sum(event["bytes"] for event in self.events("t", "send") if event["actor"] == "field"),
        )
        latencies = sorted(event["latency_us"] for event in self.events("t", "done"))
        self.assertEqual(summary["latency_us"]["max"], latencies[-1])
        self.assertAlmostEqual(summary["latency_us"]["p50"] / latencies[6], 1, delta=0.001)
        self.assertEqual(
            (summary["leaked_bytes"], summary["observers"], summary["fingerprint"]),
            (32, run["observers"], run["fingerprint"]),
        )
        self.assertEqual(self.dapac("trace", "-", input=self.read("t")).stdout, self.dapac("trace", "t").stdout)

    def test_a_cut_trace_gives_what_it_holds(self):
        self.dapac("run", "--example", "steer", "--trace", "t")
        whole = self.read("t")
        self.write("cut", whole[: whole.rindex('"event":"done"')])
        done = self.dapac("trace", "cut", "--json", "--report", "r.html", "--perfetto", "p.json")
        self.assertIn("cut off", done.stderr)
        summary = json.loads(done.stdout)
        self.assertEqual(
            (summary["complete"], summary["outcomes"], summary["leaked_bytes"]), (False, {"answered": 2}, 1024)
        )
        self.assertIn("cut off", self.read("r.html"))

    def test_a_damaged_event_is_named_and_spares_old_outputs(self):
        self.dapac("run", "--trace", "t", "--trace-level", "full")
        self.write("p.json", "good")
        for old, new in [
            ('"bytes":', '"bytes":-'),
            ('"server":"field"', '"server":"x"'),
            ('"kind":"query"', '"kind":1'),
            ('"chunks":3', '"chunks":0'),
            ('"owned":[["MSc",', '"owned":[['),
            ('"t_us":0', '"t_us":1e300'),
            ('"degree":"MSc"', '"degree":"BSc"'),
            ('"chunks":[', '"chunks":[1e99,'),
        ]:
            self.write("bad", self.read("t").replace(old, new))
            self.assertRegex(
                self.dapac("trace", "bad", "--perfetto", "p.json", status=2).stderr, r"^bad:\d+: this event is damaged"
            )
        self.assertEqual(self.read("p.json"), "good")

    @unittest.skipIf(SANITIZED, "needs a memory cap")
    def test_memory_does_not_grow_with_the_trace_or_its_lines(self):
        self.dapac("run", "--trace", "long", "--set", "steps={crowd: 50000}")
        self.dapac("run", "--trace", "wide", "--trace-level", "full", "--set", "message_size=8MB")
        for name in ("long", "wide"):
            self.assertGreater((self.dir / name).stat().st_size, 128 << 20)
            self.assertTrue(
                self.result("trace", name, "--report", "r.html", preexec_fn=limit(resource.RLIMIT_AS, 100 << 20))[
                    "passed"
                ]
            )
            self.assertLess(len(self.read("r.html")), 100_000)

    def test_perfetto_has_a_track_for_each_actor_and_an_arrow_for_each_message(self):
        self.dapac("run", "--example", "faulty-network", "--trace", "t")
        self.dapac("trace", "t", "--perfetto", "p.json")
        entries = json.loads(self.read("p.json"))["traceEvents"]
        tracks = {entry["args"]["name"] for entry in entries if entry["name"] == "thread_name"}
        self.assertEqual(tracks, {event["actor"] for event in self.events("t")} - {"network"})
        delivered = [event["message"] for event in self.events("t", "deliver")]
        for phase in "sf":
            self.assertEqual([entry["id"] for entry in entries if entry["ph"] == phase], delivered)
        for before, entry in zip(entries, entries[1:]):
            if entry["ph"] in "sf":
                self.assertEqual((before["ph"], before["tid"], before["ts"]), ("X", entry["tid"], entry["ts"]))

    def test_no_two_slices_of_a_track_overlap_even_in_a_crowd_at_once(self):
        self.dapac(
            "run",
            "--set",
            "steps={crowd: 300, concurrency: 300}",
            "--set",
            "network={latency: 0, duplicate: 10%}",
            "--trace",
            "t",
        )
        self.dapac("trace", "t", "--perfetto", "p.json")
        entries = json.loads(self.read("p.json"))["traceEvents"]
        spans = sorted(
            (entry["tid"], entry["ts"], entry["ts"] + entry.get("dur", 0.001))
            for entry in entries
            if entry["ph"] in "Xi"
        )
        self.assertGreater(len(spans), 3600)
        for (track, _, end), (next_track, start, _) in zip(spans, spans[1:]):
            self.assertLess((track, end), (next_track, start))
        ends = {(entry["id"], entry["ph"]): entry["ts"] for entry in entries if entry["ph"] in "sf"}
        self.assertTrue(all(ends[number, "s"] < ends[number, "f"] for number, _ in ends))

    def test_a_bad_trace_is_explained_in_its_own_terms(self):
        self.dapac("run", "--trace", "t")
        whole = self.read("t")
        for content, words in [
            (whole.replace('"outcome"', '"x"'), "'outcome' is missing"),
            (whole.replace('"kind":"query"', '"kind":1'), "'kind' is not text"),
            (whole.encode("utf-16"), "UTF-16"),
            (whole.encode("utf-16-be"), "UTF-16"),
        ]:
            self.assertRegex(self.dapac("trace", self.write("bad", content), status=2).stderr, rf"^bad:\d+: .*{words}")
        self.assertEqual(
            self.result("trace", self.write("marked", whole.replace("\n", "\r\n").encode("utf-8-sig"))),
            self.result("trace", "t"),
        )


class Reports(Case):
    def test_a_saved_trace_gives_the_same_page_and_says_what_it_lacks(self):
        for level, words in (("full", "Table II"), ("summary", "--trace-level full")):
            self.dapac("run", "--example", "steer", "--trace", "t", "--trace-level", level, "--report", "a.html")
            self.dapac("trace", "t", "--report", "b.html")
            self.assertEqual(self.read("a.html"), self.read("b.html"))
            self.assertIn(words, self.read("a.html"))

    def test_the_verdicts_follow_the_run(self):
        for arguments, verdicts in [
            ("--example curious-server", ["✓ Held", "✓ Held", "✓ No leak found"]),
            ("--example steer", ["– Not tested", "✗ 3 KiB leaked", "– Not tested"]),
            ("--example colluding-servers", ["✓ Held", "✓ Held", "✗ Attributes leaked"]),
            ("--set network.loss=1", ["– Not all delivered", "– Not tested", "– Not tested", "– 1 of 1 failed"]),
            ("--set steps=[{change:~alice,to:~{field:~CS}},{retrieve:~alice}]", ["✓ Held", "✓ Held", "– Not tested"]),
            ("--set steps=[{revoke:~alice}]", ["– Not tested", "– Not tested", "– Not tested"]),
        ]:
            self.dapac(
                "run", *(word.replace("~", " ") for word in arguments.split()), "--report", "r.html", status=None
            )
            self.assertEqual(
                [part.split("</strong>")[0] for part in self.read("r.html").split("<strong>")[1:]], verdicts
            )

    def test_a_large_run_shows_a_stated_sample(self):
        users = {f"u{n}": [1] * 10 for n in range(300)}
        self.write(
            "s.json",
            json.dumps(
                {
                    "attributes": {f"a{n}": 2 for n in range(10)},
                    "users": users,
                    "message_size": 45,
                    "steps": [{"retrieve": user} for user in users],
                }
            ),
        )
        self.dapac("run", "s.json", "--report", "r.html")
        self.assertIn("A sample: 12 of 300 steps", self.read("r.html"))
        self.assertLess(len(self.read("r.html")), 2_000_000)

    def test_names_stay_text(self):
        evil = "</svg><evil a='\"&>\x1b[31m\x9b\n{}=1"
        self.write(
            "s.json",
            json.dumps(
                {
                    "name": evil,
                    "description": evil,
                    "attributes": {evil: [evil, "y"], "b": [evil, "y"], "c": [evil, "y"]},
                    "users": {evil: [evil, evil, "y"]},
                    "observers": {evil: {"watches": evil, "expect": "leak"}},
                    "steps": [{"retrieve": evil, "attack": "steer", "target": [evil] * 3}, {"crowd": 5}],
                }
            ),
        )
        shown = self.dapac(
            "run", "s.json", "--report", "r.html", "--junit", "j.xml", "--trace", "t", "--trace-level", "full", status=1
        ).stdout
        shown += self.dapac("trace", "t", "--perfetto", "p.json").stdout + self.dapac("audit", "s.json").stdout
        shown += self.dapac("run", "s.json", "--set", f"steps.0.retrieve={evil[:18]}\x9b", status=2).stderr
        shown += self.dapac("check", evil, status=2).stderr
        self.assertNotRegex(shown, "[\x1b\x9b]")
        self.assertEqual(self.events("t", "start")[0]["actor"], evil)
        self.assertIn(
            evil, [entry.get("args", {}).get("name") for entry in json.loads(self.read("p.json"))["traceEvents"]]
        )
        self.assertIn("<evil", ElementTree.parse(self.dir / "j.xml").find(".//testcase").get("name"))
        seen = set()
        parser = HTMLParser()
        parser.handle_starttag = lambda tag, attributes: seen.update([tag, *dict(attributes)])
        parser.feed(self.read("r.html"))
        self.assertIn("svg", seen)
        self.assertFalse(seen & {"evil", "a", "script", "src"})


if __name__ == "__main__":
    unittest.main()
