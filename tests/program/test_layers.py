"""The folders keep their order, and the check of it can fail."""

import shutil
import subprocess
import unittest

from harness import ROOT, Case


class Layers(Case):
    def check(self, tree):
        return subprocess.run([ROOT / "scripts/check-layers", tree], capture_output=True, text=True, check=False)

    def test_the_source_keeps_the_order(self):
        done = self.check(ROOT)
        self.assertEqual((done.returncode, done.stderr), (0, ""))

    def copy_source(self):
        shutil.copytree(ROOT, self.dir, dirs_exist_ok=True, ignore=shutil.ignore_patterns(".*", "build*", "tests"))

    def test_each_stray_include_is_named(self):
        self.copy_source()
        for folder, header, status in [
            ("actors/events", '"protocol/scheme.hpp"', 0),
            ("protocol", '"adversary/flaws.hpp"', 1),
            ("base/text", '"protocol/scheme.hpp"', 1),
            ("simulator/runner", '"cli/input/text/document.hpp"', 1),
            ("simulator/runner", '"../cli/options.hpp"', 1),
            ("simulator/runner", "<yaml-cpp/parser.h>", 1),
            ("cli", '"tests/support/world.hpp"', 1),
            ("actors/events", "<caf/all.hpp>", 1),
            ("simulator/swarm", "<caf/all.hpp>", 1),
            ("actors", "<caf/all.hpp>", 0),
        ]:
            with self.subTest(folder=folder, header=header):
                name = self.write(f"{folder}/planted.cpp", f"#include {header}\n")
                done = self.check(self.dir)
                self.assertEqual((done.returncode, "may not include" in done.stderr), (status, status == 1))
                (self.dir / name).unlink()


if __name__ == "__main__":
    unittest.main()
