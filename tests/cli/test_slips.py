"""Ordinary slips lose nothing."""

import re
import unittest

from harness import BASIC, Case


class Options(Case):
    def test_no_option_takes_an_empty_value_or_the_next_option(self):
        self.write("my.yaml", BASIC)
        for command in re.findall(r"^  ([a-z]+)  ", self.dapac("--help").stdout, re.M):
            for option in re.findall(r"^  (--?[a-z-]+) [^ ]", self.dapac(command, "--help").stdout, re.M):
                for words in ([option + "=", "my.yaml"], [option, "", "my.yaml"], ["my.yaml", option, "--json"]):
                    with self.subTest(command, words=words):
                        self.assertIn(f"{option} needs a value", self.dapac(command, *words, status=2).stderr)
        self.assertEqual((self.listing(), self.read("my.yaml")), (["my.yaml"], BASIC))

    def test_a_scenario_is_not_taken_for_an_output(self):
        for name in ("my.yaml", "my.txt"):
            self.write(name, BASIC)
            for command in ("run --junit", "run --trace", "run --report", "sweep --csv", "audit -n 3 -k 2 --attack"):
                self.assertIn("looks like a scenario", self.dapac(*command.split(), name, status=2).stderr)
            self.assertEqual(self.read(name), BASIC)


if __name__ == "__main__":
    unittest.main()
