"""An installed or packaged dapac needs nothing from the checkout."""

import gzip
import re
import subprocess
import unittest
from pathlib import Path

from harness import DAPAC, ROOT, ALL_SCENARIOS, Case

BUILD = Path(DAPAC).parent


class Installing(Case):
    def shell(self, *command):
        return subprocess.run(command, cwd=self.dir, check=True, capture_output=True, text=True).stdout

    def check_installed(self, prefix):
        program = self.dir / prefix / "bin/dapac"
        self.assertNotIn(bytes(ROOT / "scenarios"), program.read_bytes())
        self.check_loads_nothing_from_here(program)
        examples = [word for path in ALL_SCENARIOS for word in ("--example", path.stem)]
        self.assertIn(f"{len(ALL_SCENARIOS)} passed, 0 failed", self.shell(program, "run", *examples))
        self.assertIn("SHARDS FOLDER", self.shell(program.with_name("dapac-slurm"), "--help"))
        self.assertIn("Checks a certificate", self.shell(program.with_name("dapac-verify"), "--help"))
        data = self.dir / prefix / "share/dapac"
        for path in ("schema/scenario.schema.json", "schemes/gated-3.yaml", "scenarios/paper.yaml"):
            self.assertTrue((data / path).is_file(), path)
        self.assertFalse((data / "scenarios/schemes").exists())
        for role in ("server", "user"):
            self.assertIn("\nPASS", self.shell(program, "run", "--program", f"{role}={data}/programs/{role}.py"))
        notices = {
            path.name: path.read_text() for path in (self.dir / prefix / "share/doc/dapac/third-party").iterdir()
        }
        for library in (
            "caf",
            "cereal",
            "cli11",
            "fmt",
            "nlohmann",
            "simdjson",
            "spdlog",
            "ordered-map",
            "xxhash",
            "yaml-cpp",
        ):
            (text,) = [text for name, text in notices.items() if library in name]
            self.assertIn("Copyright", text)
        for shell, path in [
            ("bash", "bash-completion/completions/dapac"),
            ("zsh", "zsh/vendor-completions/_dapac"),
            ("fish", "fish/vendor_completions.d/dapac.fish"),
        ]:
            self.assertEqual(self.read(f"{prefix}/share/{path}"), self.shell(program, "completion", shell))
        self.assertEqual(self.shell(program, "schema", "scheme"), (data / "schema/scheme.schema.json").read_text())
        self.assertIn('"rate":"1/5"', self.shell(program, "design", "-n", "3", "-k", "2", "--json"))
        page = gzip.decompress((self.dir / prefix / "share/man/man1/dapac.1.gz").read_bytes()).decode()
        self.assertEqual(
            re.findall(r"^\.TP\n\.B (\w+)", page, re.M),
            re.findall(r"^  ([a-z]+)  ", self.shell(program, "--help"), re.M),
        )

    def test_cmake_install(self):
        self.shell("cmake", "--install", BUILD, "--prefix", "installed")
        self.check_installed("installed")

    def test_debian_package(self):
        self.shell("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.dir)
        (package,) = self.dir.glob("dapac_*.deb")
        depends = self.shell("dpkg-deb", "--field", package, "Depends")
        for library in ("libcaf-core", "libssl", "libgcrypt", "libnettle", "libsimdjson", "libyaml-cpp", "libxxhash"):
            self.assertIn(library, depends)
        self.assertNotIn("isal", depends)
        self.shell("dpkg-deb", "--extract", package, "root")
        self.check_installed("root/usr")


if __name__ == "__main__":
    unittest.main()
