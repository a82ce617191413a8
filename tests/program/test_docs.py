"""What the README and docs/ print is true."""

import os
import re
import subprocess
import unittest
from itertools import filterfalse
from pathlib import Path

from harness import DAPAC, ROOT, SANITIZED, Case

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def is_too_slow(page):
    """Whole mornings and large designs take minutes under the sanitizers. The plain build runs every page."""
    return SANITIZED and page.name in ("README.md", "deployment.md", "design.md", "schemes.md")


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```$", page.read_text(), re.M | re.S)


class Docs(Case):
    def session(self, transcript):
        """Runs each `$ ` line. What follows it must be its output, with `...` for lines left out."""
        environment = {**os.environ, "PATH": f"{Path(DAPAC).parent}:{os.environ['PATH']}"}
        environment["PROGRAMS"] = str(ROOT / "scenarios/programs")
        for entry in re.split(r"^\$ ", transcript, flags=re.M)[1:]:
            command, expected = re.match(r"((?:.*\\\n)*.*)\n((?s:.*))", entry).groups()
            shown = subprocess.run(
                ["bash", "-c", command],
                cwd=self.dir,
                env=environment,
                text=True,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                check=False,
            ).stdout
            pattern = "(?:.*\n)*".join(re.escape(part) for part in re.split(r"^\.\.\.\n", expected, flags=re.M))
            self.assertTrue(re.fullmatch(pattern, shown), f"$ {command}\n{shown}")

    def test_every_scenario_passes_and_every_transcript_matches(self):
        kinds = []
        for page in filterfalse(is_too_slow, PAGES):
            for kind, text in blocks(page):
                kinds.append(kind)
                with self.subTest(page=page.name, block=text[:60]):
                    if kind == "yaml":
                        self.dapac(
                            "run" if "\nsteps:" in text else "check",
                            self.write(re.search(r"^name: (.*)", text, re.M)[1] + ".yaml", text),
                            status=1 if "This often fails." in text else 0,
                        )
                    elif kind == "python":
                        self.write(re.match(r"# (.*)", text)[1], text)
                    elif kind == "console":
                        self.session(text)
        self.assertGreaterEqual(min(kinds.count("yaml"), kinds.count("console")), 3)

    def test_every_link_and_named_file_exists(self):
        for page in PAGES:
            for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)", page.read_text()):
                headings = re.findall(r"^#+ (.*)", (page.parent / target if target else page).read_text(), re.M)
                anchors = [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
                self.assertIn(anchor, ["", *anchors], f"{page.name}: {target}")
            for path in re.findall(r"`([a-z]+/[\w/]+\.(?:[ch]pp|json|py))`", page.read_text()):
                self.assertTrue((ROOT / path).exists(), f"{page.name}: {path}")

    def test_every_event_key_and_option_is_documented(self):
        def documented(page, words):
            text = (ROOT / "docs" / page).read_text()
            self.assertEqual([word for word in words if not re.search(f"`{word}[` ]", text)], [], page)

        words, of_an_observer = set(), set()
        for options in (
            ["--example", "faulty-network", "--set", "observers.eve.watches=field"],
            ["--example", "pool", "--transport", "tcp"],
        ):
            run = self.result("run", *options, "--trace", "t", "--trace-level", "full")
            of_an_observer.update(run["observers"].get("eve", []))
            documented("results.md", [*run, *run["steps"][0], *of_an_observer])
            words.update(word for event in self.events("t") for word in [event["event"], *event])
        documented("traces.md", words - set(run["steps"][0]) - of_an_observer)
        documented(
            "results.md", [*self.result("trace", "t"), *self.result("sweep", "-n", 2, "-k", 2, "--scheme", "naive")]
        )
        documented("results.md", self.result("design", "-n", 2, "-k", 2))
        for command in re.findall(r"^  ([a-z]+)  ", self.dapac("--help").stdout, re.M):
            documented(
                "commands.md", re.findall(r"^  (?!-h,)(--?[a-z-]+)[ ,]", self.dapac(command, "--help").stdout, re.M)
            )

    def test_the_readmes_picture_is_the_programs(self):
        self.dapac("run", "--example", "foreign-policy", "--report", "r.html")
        self.assertIn((ROOT / "docs/foreign-policy.svg").read_text().strip(), self.read("r.html"))


if __name__ == "__main__":
    unittest.main()
