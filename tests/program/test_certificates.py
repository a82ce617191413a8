"""`dapac audit --certificate`, and `dapac-verify`, which checks what that writes."""

import copy
import importlib.machinery
import importlib.util
import json
import random
import sys
import unittest
from collections import Counter

from harness import ROOT, Case, sampled
from test_search import SAFE

VERIFY = ROOT / "scripts/dapac-verify"
loader = importlib.machinery.SourceFileLoader("verifier", str(VERIFY))
verifier = sys.modules["verifier"] = importlib.util.module_from_spec(
    importlib.util.spec_from_loader("verifier", loader)
)
loader.exec_module(verifier)


def random_scheme(chance):
    """One group serves the message under masks, which others hand out. So it decodes, and is often nearly safe."""
    names = list("abcd")[: chance.randint(2, 4)]
    kind = chance.choice(["plain", "plain", "witness", "lock", "ask"] if len(names) > 2 else ["plain", "lock", "ask"])
    field = chance.choice([2, 4, 16]) if kind != "witness" else 2

    def some(least):
        return sorted(chance.sample(names, chance.randint(least, len(names))))

    def times(term):
        return f"{chance.randrange(1, field)} {term}"

    first = {"servers": sorted(chance.sample(names, 2)) if kind == "witness" else some(2)}
    masks = [f"m{at}({', '.join(some(0))})" for at in range(chance.randint(0, 3))]
    first["serve"] = " + ".join(map(times, ["w1", *masks]))
    if chance.random() < 0.25:
        first["reads"] = "all"
    if kind == "witness":
        first["witness"] = chance.choice(sorted(set(names) - set(first["servers"])))
    if kind == "lock":
        first["locked_by"] = some(1)
    if kind == "ask":
        randoms = [f"r{at + 1}" for at in range(chance.randint(1, len(first["servers"]) - 1))]
        terms = [[*chance.sample(randoms, chance.randint(1, len(randoms)))] for _ in first["servers"]]
        terms[-1].append("e1")
        first["ask"] = {server: " + ".join(map(times, its)) for server, its in zip(first["servers"], terms)}
    groups = [first]
    for at, mask in enumerate(masks):
        servers = [chance.choice(names)] if kind == "witness" or chance.random() < 0.7 else some(2)
        groups.append(
            {"servers": servers, "serve": " + ".join(map(times, [mask, *masks[at + 1 :][: chance.randint(0, 1)]]))}
        )
    public = [chance.choice(names)] if chance.random() < 0.2 else []
    return {"attributes": names, "public": public, "groups": groups} | ({"field": field} if field > 2 else {})


def has_no_proof(file):
    """Whether some case has a chunk that no choice of masks absorbs, among the lines that the verifier keeps."""
    scheme = verifier.Scheme({"chunks": 1, **file})
    for differing in filter(None, verifier.subsets(scheme.attributes)):
        groups = [group for number, group in scheme.groups.items() if verifier.remains(scheme, number, differing)]
        shares = [share for group in groups for share in group.shares]
        masks = [verifier.masks_in(scheme, share, differing) for share in shares]
        chunks = [{name: factor for name, factor in share.items() if name not in scheme.masks} for share in shares]
        if scheme.field.rank(one | other for one, other in zip(masks, chunks)) > scheme.field.rank(masks):
            return True
    return False


class Certificates(Case):
    histories = 0

    def certificate(self, *arguments):
        self.dapac("audit", *arguments, "--certificate", "proof.json")
        return json.loads(self.read("proof.json"))

    def verify(self, certificate, status=0):
        done = self.dapac(self.write("c.json", json.dumps(certificate)), program=VERIFY, status=status)
        self.assertNotIn("Traceback", done.stderr)
        return done.stdout + done.stderr

    def test_every_safe_scheme_has_a_certificate_that_holds(self):
        more = [
            "--scheme locked -n 4 -k 2",
            "--scheme naive -n 3 -k 2",
            "--scheme gated -n 10 -k 2",
            "--scheme gated-3 --replicas 2",
        ]
        for scheme in sampled([*SAFE.values(), "--scheme striped -n 6 -k 2 --collusion 3", *more], 5):
            with self.subTest(scheme):
                certificate = self.certificate(*scheme.split())
                shown = self.verify(certificate)
                self.assertIn(f"any of the {2 ** len(certificate['scheme']['attributes']) - 1} cases", shown)
                self.assertEqual("AES" in shown, "locked_by" in json.dumps(certificate["scheme"]))

    def test_names_need_not_be_plain(self):
        self.write("s.yaml", "attributes: {'a + b': 2, 'C++': 2, größe: 3}\nscheme: gated\nsteps: {crowd: 1}")
        self.verify(self.certificate("s.yaml"))
        self.write("s.yaml", "attributes: {'a, b': 2, '*': 2, '(c)': 3}\nscheme: gated\nsteps: {crowd: 1}")
        self.verify(self.certificate("s.yaml"))
        self.write("s.yaml", 'attributes: {"\\tc": 2, b: 2, c: 3}\nscheme: gated\nsteps: {crowd: 1}')
        self.verify(self.certificate("s.yaml"))

    def test_the_verifier_and_the_audit_agree_on_random_schemes(self):
        verdicts = Counter()
        for seed in sampled(range(400), 10):
            file = random_scheme(random.Random(seed))
            with self.subTest(seed=seed, scheme=file):
                (self.dir / "proof.json").unlink(missing_ok=True)
                path = self.write("s.json", json.dumps(file))
                done = self.dapac("audit", path, "-k", 2, "--certificate", "proof.json", "--json", status=None)
                if done.returncode == 2:
                    self.assertRegex(done.stderr, "decode|left over|deliver")
                    continue
                verdict = json.loads(done.stdout)["verdict"]["secrecy"]
                verdicts[verdict] += 1
                self.assertEqual(
                    (verdict, "proof.json" in self.listing()),
                    ("attack", False) if has_no_proof(file) else ("proved", True),
                )
                if verdict == "proved":
                    self.assertIn("holds", verifier.verify(self.dir / "proof.json"))
        self.assertGreater(min(verdicts["proved"], verdicts["attack"]), verdicts.total() / 5)

    def test_a_changed_certificate_is_rejected(self):
        groups = [
            {"servers": ["a", "b"], "serve": "2 w + 3 key(c) + s(b, c)"},
            {"servers": ["c"], "serve": "2 key(c) + 3 t(c)"},
            {"servers": ["c"], "serve": ["t(c)", "s(b, c)"]},
        ]
        self.write("s.json", json.dumps({"attributes": ["a", "b", "c"], "field": 4, "groups": groups}))
        sound = self.certificate("s.json")
        self.verify(sound)
        self.assertEqual(sound["cases"][2]["absorbed"], {"w1": {"key": 3}})
        other = self.certificate("--scheme", "hardened", "-n", 3, "-k", 2)["scheme"]
        for path, value, words in [
            (["cases"], sound["cases"][:-1], "the case {a, b, c} is missing"),
            (["cases"], sound["cases"] + sound["cases"][:1], "twice"),
            (["cases", 2, "absorbed", "w1", "key"], 2, "do not absorb w1"),
            (["cases", 2, "absorbed", "w1", "key"], 7, "factor 7"),
            (["cases", 2, "absorbed"], {}, "do not absorb w1"),
            (["cases", 2, "lines"], [], "other lines"),
            (["cases", 0, "absorbed"], {"w1": {"key": 1}}, "in no line"),
            (["decoder", 0, 0, "factor"], sound["decoder"][0][0]["factor"] % 3 + 1, "should give w1"),
            (["decoder"], [], "each chunk"),
            (["scheme", "attributes", 0], "\tc", "could be misread"),
            (["scheme"], other, "does not hold"),
            (["scheme", "groups", 0, "serve"], "w + 3 key(c) + s(b, c)", "should give w1"),
            (["scheme", "groups", 0, "reads"], "all", "other lines"),
            (["scheme", "groups", 0, "skips_pads"], True, "do not cover"),
            (["scheme", "groups", 0, "witness"], "c", "witness cannot"),
        ]:
            with self.subTest(path=path):
                place = changed = copy.deepcopy(sound)
                for key in path[:-1]:
                    place = place[key]
                place[path[-1]] = value
                self.assertIn(words, self.verify(changed, status=1))

    def test_without_a_proof_it_says_why_and_writes_nothing(self):
        for arguments, words in [
            ("-n 3 -k 2", "secrecy is not proved"),
            ("--scheme gated -n 11 -k 2", "at most 10 attributes"),
            ("--scheme sealed -n 3 -k 2 --flaw no-replay-check", "sound servers"),
        ]:
            self.assertIn(words, self.dapac("audit", *arguments.split(), "--certificate", "proof.json").stderr)
            self.assertEqual(self.listing(), [])

    def test_what_is_no_certificate_is_bad_input(self):
        sound = self.certificate("--scheme", "gated-3")
        for value in [[], {}, *({**sound, key: other} for key in sound for other in (None, True, "1"))]:
            self.assertIn("as a certificate", self.verify(value, status=2))
        text = json.dumps(sound)
        for content in (b"", b"\xff", text[:-9], "[" * 100_000, text.replace('"cases"', '"cases": [], "cases"')):
            self.dapac(self.write("c.json", content), program=VERIFY, status=2)
        for arguments in ([], ["missing.json"], ["."], ["a", "b"]):
            self.dapac(*arguments, program=VERIFY, status=2)


if __name__ == "__main__":
    unittest.main()
