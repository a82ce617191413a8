"""The test vectors, and the audit of a program for a server."""

import hashlib
import hmac
import json
import unittest
from functools import reduce

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from harness import ROOT, Case
from test_stored import differences

REFUSALS = {"bad-credential", "foreign-policy", "duplicate-type", "unknown-type", "malformed", "retrieval-reused"}
SERVER_BUGS = {
    # dapac's own flaws.
    "no-type-check": ("gated", "len(set(places)) == len(places)", "True"),
    "no-replay-check": ("gated", "query.sequence > sequence or", "True or"),
    "no-pads": ("gated", 'for r in ask["randoms"]]', "for r in []]"),
    "reused-pads": ("gated", '"pads", query.holder, query.sequence', '"pads", 0, 0'),
    "unbound-pads": ("gated", '"pads", query.holder', '"pads", 0'),
    "reused-masks": ("sealed", '"lock", query.holder, query.sequence', '"lock", 0, 0'),
    "no-revocation": ("gated", "in self.revoked for", "in () for"),
    "split-retrievals": ("gated", "self.closed.get(query.holder, -1)", "-1"),
    # What a crash loses.
    "last-query": ("gated", "in file:", """in (kept for kept in file if '"query"' not in kept):"""),
    "revocations": ("gated", "self.apply(json.loads(line))", "self.apply(json.loads(line)); self.revoked.clear()"),
    "closed-numbers": ("gated", "self.apply(json.loads(line))", "self.apply(json.loads(line)); self.closed.clear()"),
    # One stream.
    "masks": ("gated", "2**63 + (k // 256", "2**62 + (k // 256"),
    "gates": ("witnessed", "(v << 8) + a", "(a << 8) + v"),
    "stamps": ("optimal", "stamp(p ^ row.shift)", "stamp(p + row.shift)"),
    "locks": ("striped", "le64(g, m)", "le64(m, g)"),
    # The wire.
    "padding": ("gated", 'frame[2:].lstrip(b"\\0")', "frame[2:]"),
    "long-numbers": ("gated", "(byte > 0 or place == 0)", "True"),
    "numbers-as-doubles": ("gated", "query.sequence > sequence", "float(query.sequence) > float(sequence)"),
    "order-of-checks": ("gated", "in query.rows]", "in query.rows[::-1]][::-1]"),
}


class Vectors(Case):
    def vectors(self, *arguments):
        return [json.loads(line) for line in self.dapac("vectors", *arguments).stdout.splitlines()]

    def test_each_scheme_has_every_refusal_and_terms_that_give_its_answers(self):
        for scheme in "paper naive hardened gated witnessed optimal sealed locked striped central-gated".split():
            with self.subTest(scheme):
                system, case, *lines = self.vectors("--scheme", scheme)
                queries = [line for line in lines if line["type"] == "query"]
                self.assertEqual({query["refusal"] for query in queries}, REFUSALS | {"revoked", None})
                (message,) = [line["bytes"] for line in lines if line["type"] == "message"]
                self.assertEqual(message, system["messages"][-1])
                first = queries[0]
                tag = hmac.digest(bytes.fromhex(first["mac_key"]), bytes.fromhex(first["frame"][:-64]), "sha256")
                self.assertEqual(tag.hex(), first["frame"][-64:])
                for row in (row for query in queries if not query["refusal"] for row in query["rows"]):
                    total = reduce(int.__xor__, (int(term["bytes"], 16) for term in row["terms"]), 0)
                    self.assertEqual(total, int(row["answer"], 16))
                    for term in (term for term in row["terms"] if "key" in term):
                        counter = modes.CTR(bytes.fromhex(term["stream"]) + bytes(8))
                        cipher = Cipher(algorithms.AES(bytes.fromhex(term["key"])), counter)
                        self.assertEqual(cipher.encryptor().update(bytes(20)).hex(), term["bytes"])

    def test_the_signed_bundle_is_laid_out_as_a_runs_is(self):
        example = self.vectors()[-1]
        message = bytes.fromhex(example["bytes"])
        signed = example["policy"].to_bytes(8, "little") + hashlib.sha256(message[:-64]).digest()
        Ed25519PublicKey.from_public_bytes(bytes.fromhex(example["owner"])).verify(message[-64:], signed)
        files = [
            {"path": self.write(one["path"], bytes.fromhex(one["bytes"])), "policy": ["*", "*", "*"]}
            for one in example["files"]
        ]
        scenario = {"attributes": dict(a=2, b=2, c=2), "files": files, "bundle": True, "integrity": "signed"}
        self.write("s.json", json.dumps({**scenario, "steps": [{"crowd": 1}]}))
        self.dapac("run", "s.json", "--trace", "t", "--trace-level", "full")
        self.assertEqual(self.events("t")[0]["messages"][example["policy"]], example["bytes"])

    def test_stored_vectors_stay(self):
        def by_case(lines):
            cases = {}
            for line in lines:
                name = line.get("name", line["type"]) if line["type"] in ("system", "case", "files") else [*cases][-1]
                cases.setdefault(name, []).append(line)
            return cases

        stored = sorted((ROOT / "tests/program/stored").glob("*/vectors/*.jsonl"))
        self.assertGreater(len(stored), 3)
        for path in stored:
            arguments, *lines = map(json.loads, path.read_text().splitlines())
            self.assertEqual(differences(by_case(lines), by_case(self.vectors(*arguments))), [], path.name)

    def test_a_system_that_is_too_large_is_refused(self):
        self.assertIn("take fewer values", self.dapac("vectors", "-n", 6, "-k", 10, status=2).stderr)


class Conformance(Case):
    def audit(self, scheme, program, *options, status=1):
        return self.result("audit", "-n", 3, "-k", 2, "--scheme", scheme, *program, *options, status=status)

    def test_the_example_conforms(self):
        for scheme, sizes in (("witnessed", "2,5,4"), ("central-gated", "2")):
            options = ("-k", sizes, "--scheme", scheme, "--histories", 60, "--strict")
            found = self.result("audit", *options, *self.example("server"))["conformance"]
            self.assertEqual((found["passed"], found["difference"], found["with_replicas"]), (True, None, False))
            self.assertGreater(min(found["histories"], found["replies"]), 150)
            self.assertGreater(min(found["crashes"], found["full_size_histories"]), 10)

    def test_each_bug_is_caught_and_written_as_a_short_scenario(self):
        for name, (scheme, *change) in SERVER_BUGS.items():
            with self.subTest(name):
                program = self.example("server", *change)
                found = self.audit(scheme, program, "--attack", f"{name}.yaml")["conformance"]
                self.assertEqual((found["passed"], found["difference"]["comes_again"]), (False, True))
                self.assertEqual(self.read(f"{name}.yaml"), found["difference"]["scenario"])
                self.assertLessEqual(len(self.result("run", f"{name}.yaml")["steps"]), 3)
                again = self.result("run", f"{name}.yaml", *program, status=1)
                self.assertEqual(again["causes"][0]["cause"], "nonconforming")
                self.assertEqual(again["difference"]["summary"], found["difference"]["summary"])

    def test_random_histories_find_what_no_case_has_whatever_the_jobs(self):
        # Every case has a single holder.
        program = self.example("server", "self.last.get(query.holder,", "next(iter([*self.last.values()][::-1]),")
        one, two = (self.audit("gated", program, "--jobs", jobs)["conformance"] for jobs in (1, 2))
        self.assertEqual(one, two)
        self.assertIn("oscar", one["difference"]["scenario"])

    def test_a_program_that_remembers_an_earlier_run_is_told_so(self):
        shared = self.example(
            "server", "tuple[int, str]] = {}", "tuple[int, str]] = KEPT", "Json = dict", "KEPT = {}\nJson = dict"
        )
        self.assertFalse(self.audit("gated", shared, "--jobs", 1)["conformance"]["difference"]["comes_again"])

    def test_the_verdict_and_the_page_show_a_program_that_fails(self):
        shown = self.dapac("audit", "--scheme", "gated-3", "--program", "server=exit 1", "--report", "r.html", status=1)
        self.assertRegex(shown.stdout, "Program +Broke down +The other verdicts are on the scheme")
        self.assertIn("exited with status 1", self.read("r.html"))


if __name__ == "__main__":
    unittest.main()
