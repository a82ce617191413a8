"""A verdict states its conditions, and "Proved" shows why."""

import re
import unittest

from harness import ROOT, Case

MOSTLY_PUBLIC = """\
name: open-book
attributes: {a: 4, b: 4, c: 4}
scheme:
  public: [b, c]
  groups: [{servers: [b], serve: "w + k(a)"}, {servers: [a], serve: "k(a)"}]
steps: [{crowd: 1}]
"""


class Conditions(Case):
    def audit(self, *arguments, status=0):
        """The JSON, what the terminal shows from the verdict on, and the page."""
        shown = self.dapac("audit", *arguments, "--report", "r.html", status=status).stdout
        return self.result("audit", *arguments, status=status), shown.split("\nVerdict")[1], self.read("r.html")

    def test_public_attributes_and_readers_of_all_stand_beside_the_verdict(self):
        for arguments, public, readers, words in [
            ([self.write("s.yaml", MOSTLY_PUBLIC)], [2, 3], [], "The attributes b and c are public"),
            (["--scheme", "optimal", "-n", 3, "-k", 2], [], [1, 2], "Servers a1 and a2 read every message"),
            ([ROOT / "scenarios/tampered.yaml"], [], [], "Server field lies in this scenario"),
        ]:
            found, verdict, page = self.audit(*arguments)
            self.assertEqual((found["public"], found["reads_all"]), (public, readers))
            for text in (found["verdict"]["conditions"][0], verdict, page):
                self.assertIn(words, text)

    def test_a_sweep_compares_only_schemes_with_the_same_conditions(self):
        shown = self.dapac("sweep", self.write("s.yaml", MOSTLY_PUBLIC)).stdout
        self.assertRegex(shown, r"inside the paper's model +gated ")
        self.assertRegex(shown, r"with b and c public +custom ")
        self.assertRegex(shown, r"may read all messages +optimal .* read by a and b")
        self.assertEqual(self.results("sweep", "s.yaml")[-1]["public"], [2, 3])

    def test_every_set_of_t_servers_is_judged(self):
        found, verdict, _ = self.audit("--scheme", "hardened", "-n", 4, "-k", 2, "--collusion", 2, "--strict")
        self.assertEqual(len([one for one in found["privacy"] if len(one["servers"]) == 2]), 6)
        self.assertEqual((found["withstands"], found["collusion"]), (2, 2))
        self.assertRegex(
            verdict, r"No 2 servers together learn anything(?s:.*)one operator: any 3 of a1, a2, a3 and a4"
        )

    def test_a_scheme_file_can_be_asked_about_colluders(self):
        for n, t in [(4, 2), (11, 4)]:
            self.write("mine.yaml", self.dapac("schemes", "hardened", "-n", n, "--collusion", t).stdout)
            asked = ["audit", "mine.yaml", "--histories", 0, "--strict", "--collusion"]
            self.assertEqual(self.result(*asked, t)["withstands"], t)
            self.assertEqual(self.result(*asked, t + 1, status=1)["verdict"]["privacy"], "leak")
        self.dapac(*asked, 11, status=2)
        self.assertEqual(self.result("audit", "--scheme", "naive", "-n", 3, "-k", 2)["withstands"], 2)

    def test_the_page_says_what_it_is_about_and_what_it_leaves_out(self):
        page = self.audit(self.write("s.yaml", MOSTLY_PUBLIC), "--scheme", "gated")[2]
        version = self.dapac("--version").stdout.strip()
        for words in ("open-book", version, "simulation", "stores the documents", "no outside review"):
            self.assertIn(words, page)
        self.assertIn("is b + c. Together they learn everything", page)
        self.assertNotIn("outside review", self.audit("-n", 2, "-k", 2)[2])


class Proofs(Case):
    def cases(self, *arguments):
        proof = self.result("audit", *arguments)["proof"]
        return {tuple(case["differs_in"]): (case["groups"], case["reason"]) for case in proof}

    def test_the_cases_of_gated_3_are_those_worked_by_hand(self):
        no_chunk, nothing = ([2], "What remains has no chunk."), ([], "No group remains.")
        expected = {(3,): ([1], "Every XOR that has a chunk keeps a mask."), (1,): no_chunk, (2,): no_chunk}
        expected |= {(1, 2): no_chunk, (1, 3): nothing, (2, 3): nothing, (1, 2, 3): nothing}
        self.assertEqual(self.cases("--scheme", "gated-3"), expected)
        shown = self.dapac("audit", "--scheme", "gated-3", "--report", "r.html").stdout
        self.assertRegex(shown, r"\{a\} or \{b\} or \{a, b\}:\n +Group 2 gives nothing.* has no chunk")
        self.assertIn("Group 1 gives w + key(c)", self.read("r.html"))

    def test_locks_and_witnesses_are_named_where_they_decide(self):
        self.assertIn("lacks a key for the lock on group 1", self.cases("--scheme", "sealed", "-n", 3, "-k", 2)[3,][1])
        cases = self.cases("--scheme", "witnessed", "-n", 5, "-k", 2)
        reasons = {re.sub(r"\..*", "", reason) for _, reason in cases.values()}
        self.assertIn("The witness holds group 1 to the values that its servers verified", reasons)
        self.assertIn("The witness holds group 1 to one message, whose masks nothing else cancels", reasons)

    def test_a_long_list_says_that_it_is_cut_and_a_leak_has_no_proof(self):
        large = ["audit", "--scheme", "gated", "-n", 11, "-k", 2, "--histories", 0]
        found = self.result(*large, "--report", "r.html")
        self.assertEqual((len(found["proof"]), found["proof_is_cut"]), (1023, True))
        self.assertIn("all 2,047 cases were decided", self.read("r.html"))
        self.assertIn("too many to show here", self.dapac(*large).stdout)
        self.assertIsNone(self.result("audit", "--scheme", "two-gates")["proof"])


if __name__ == "__main__":
    unittest.main()
