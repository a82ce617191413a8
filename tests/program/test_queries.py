"""Queries that a scenario spells out."""

import json
import unittest

from harness import BASIC, SYSTEM, Case

ROW = {"type": {"degree": "MSc", "field": "EE"}, "coefficients": "10", "chunks": [0, 0]}


class WrittenQueries(Case):
    def step(self, queries, *options, **more):
        self.write("s.yaml", BASIC + f"    queries: {json.dumps(queries)}\n")
        return self.result("run", "s.yaml", *options, **more)["steps"][0]

    def test_rows_pasted_from_a_full_trace_retrieve_the_message(self):
        for scheme in ("paper", "hardened", "gated", "central-gated", "one-pair"):
            self.dapac(
                "run", self.write("s.yaml", BASIC), "--set", f"scheme={scheme}", "--trace", "t", "--trace-level", "full"
            )
            queries = {event["actor"]: event["rows"] for event in self.events("t", "query")}
            self.assertEqual(self.step(queries, "--set", f"scheme={scheme}")["outcome"], "retrieved")
        self.assertEqual(self.step(dict.fromkeys(("degree", "field", "intake"), "honest"))["outcome"], "retrieved")

    def test_what_is_wrong_as_a_query_gets_its_refusal_on_both_transports(self):
        for query, refusal in [
            ([ROW] * 300, "duplicate-type"),
            ({**ROW, "coefficients": "1" * 50_000}, "malformed"),
            ({**ROW, "chunks": [0, 65535]}, "malformed"),
            ({**ROW, "group": 2}, "unknown-type"),
            ({**ROW, "type": {"degree": "PhD", "field": "EE"}}, "foreign-policy"),
            ({"type": {}}, "foreign-policy"),
            ({"type": {"degree": "MSc"}}, "unknown-type"),
            ({"bytes": ""}, "malformed"),
            ({"bytes": "ff" * 9000}, "malformed"),
            ({"bytes": "0101" + "00" * 43}, "bad-credential"),
        ]:
            for transport in ("sim", "tcp"):
                with self.subTest(refusal, transport=transport):
                    step = self.step(
                        {"degree": query, "field": [], "intake": {"bytes": "00"}}, "--transport", transport
                    )
                    self.assertEqual(step["rejections"], {"degree": refusal, "intake": "malformed"})

    def test_a_step_chooses_its_number_and_its_claims(self):
        honest = "queries: {degree: honest, field: honest, intake: honest}"
        steps = [
            (f"{{retrieve: alice, sequence: 7, {honest}}}", {}),
            (
                f"{{retrieve: alice, sequence: 6, {honest}}}",
                dict.fromkeys(("degree", "field", "intake"), "retrieval-reused"),
            ),
            ("{retrieve: alice}", {}),
            (f"{{retrieve: alice, claims: {{field: CS}}, {honest}}}", {"field": "bad-credential"}),
            (f"{{retrieve: alice, claims: {{field: CS}}, with: bob, {honest}}}", {"field": "bad-credential"}),
            ("{change: alice, to: {field: CS}}", {}),
            (f"{{retrieve: alice, claims: [MSc, EE, Spring], {honest}}}", {"field": "revoked"}),
        ]
        self.write("s.yaml", SYSTEM + "scheme: gated\nsteps:\n" + "".join(f"- {step}\n" for step, _ in steps))
        run = self.result("run", "s.yaml", "--trace", "t")
        self.assertEqual([step["rejections"] for step in run["steps"]], [refusals for _, refusals in steps])
        self.assertEqual(
            [int(event["retrieval"].split("#")[1]) for event in self.events("t", "start")], [7, 6, 8, 9, 10, 11]
        )
        self.assertEqual([len(event["owned"]) for event in self.events("t", "result")][3:5], [1, 2])

    def test_a_step_may_leave_credentials_out(self):
        for without, refused in [("intake", {"intake"}), ("degree", {"degree", "field", "intake"})]:
            self.write(
                "s.yaml",
                SYSTEM + "scheme: {public: degree, groups: [{servers: [degree, field, intake], serve: w}]}\n"
                f"steps: {{retrieve: alice, without: {without}, "
                f"queries: {{degree: honest, field: honest, intake: honest}}}}",
            )
            self.assertEqual(
                self.result("run", "s.yaml")["steps"][0]["rejections"], dict.fromkeys(refused, "bad-credential")
            )

    def test_another_spelling_is_the_same_type(self):
        respelled = {**ROW, "spelled_as": ["MSc", "EE", "Fall"]}
        step = self.step({"degree": [ROW, respelled]}, "--trace", "t", "--trace-level", "full")
        self.assertEqual(step["rejections"], {"degree": "duplicate-type"})
        self.assertEqual(self.events("t", "query")[0]["rows"], [ROW, respelled])

    def test_an_accomplices_message_is_not_the_users_own(self):
        self.write(
            "s.yaml", SYSTEM + "steps: [{retrieve: bob}, {retrieve: alice, queries: {degree: honest}, with: bob}]"
        )
        self.assertRegex(self.dapac("run", "s.yaml").stdout, "worked out +nothing")

    def test_the_terminal_says_what_was_worked_out(self):
        for coefficients, status, words in [
            ("11", 1, "worked out +w1 of .MSc, EE, Spring. ⊕ w1 of .MSc, EE, Fall., verified"),
            ("10", 0, "worked out +1/3 of its own message"),
            ("00", 0, "worked out +nothing"),
        ]:
            self.step(
                {"degree": {**ROW, "coefficients": coefficients}, "field": {**ROW, "coefficients": "00"}}, status=status
            )
            shown = self.dapac("run", "s.yaml", status=status).stdout
            self.assertRegex(shown, words)
            self.assertRegex(shown, "server intake +was sent nothing")

    def test_only_what_cannot_be_encoded_is_an_error(self):
        for queries, words in [
            ("§{}", "at least one server"),
            ("{§degre: honest}", "did you mean"),
            ("{degree: §nice}", "`honest`"),
            ("{degree: {bytes: §abc}}", "not hex"),
            ("{degree: {type: {degree: §BSc}}}", "unknown degree value"),
            ("{degree: {type: {}, coefficients: §12}}", "zeros and ones"),
            ("{degree: {type: {}, chunks: §65536}}", "out of range"),
            ("{degree: honest}\n    §attack: best", "no effect"),
            ("{degree: {type: {degree: MSc}, spelled_as: §[PhD, EE, Fall]}}", "not of the row's type"),
            ("{degree: honest}\n    sequence: §9223372036854775809", "out of range"),
            ("{degree: honest}\n    claims: {degree: §BSc}", "unknown degree value"),
            ("{degree: honest}\n    with: §alice", "its own accomplice"),
            ("null\n    §sequence: 1", "no `queries`"),
        ]:
            with self.subTest(queries):
                self.refused(BASIC + f"    queries: {queries}", words)


if __name__ == "__main__":
    unittest.main()
