"""An installed or packaged dapac needs nothing from the checkout."""

import gzip
import os
import re
import shlex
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
            command = shlex.quote(f"{data}/programs/{role}.py")
            self.assertIn("\nPASS", self.shell(program, "run", "--program", f"{role}={command}"))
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
            self.assertEqual({"Copyright" in text for name, text in notices.items() if library in name}, {True})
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
        for command in re.findall(r"^\.TP\n\.B (\w+)", page, re.M):
            section = page.split(f".SS dapac {command}\n")[1].split("\n.fi\n")[0].replace("\\-", "-")
            options = re.compile(r"--[a-z-]+")
            self.assertEqual(options.findall(section), options.findall(self.shell(program, command, "--help")))

    def test_cmake_install(self):
        self.shell("cmake", "--install", BUILD, "--prefix", "installed")
        self.check_installed("installed")

    def test_the_archive_needs_nothing_of_the_machine(self):
        archive = self.shell(ROOT / "scripts/archive", BUILD).strip()
        prefix = "empty/a b:c"
        (self.dir / prefix).mkdir(parents=True)
        self.shell("tar", "--extract", "--file", archive, "--strip-components=1", "--directory", prefix)
        self.check_installed(prefix)
        notices = self.dir / prefix / "share/doc/dapac/third-party"
        listed = [line.split("\t")[0] for line in (notices / "SOURCES.tsv").read_text().splitlines()[1:]]
        self.assertCountEqual([*listed, "dapac"], os.listdir(self.dir / prefix / "lib/dapac"))
        self.assertIn("LGPL", (notices / "libc6.txt").read_text())

        as_root = ["/usr/sbin/chroot", "--userspec=65534:65534", "empty"]
        inside = as_root if os.getuid() == 0 else ["unshare", "--map-user=65534", "--root=empty"]
        if os.getuid() != 0 and subprocess.run(["unshare", "--user", "true"], check=False).returncode != 0:
            self.skipTest("a chroot needs root or user namespaces")
        for arguments in (["run"], ["audit", "--scheme", "gated-3"], ["design", "-n", "3", "-k", "2"]):
            found = self.shell(*inside, "/a b:c/bin/dapac", *arguments, "--json")
            self.assertEqual(found, self.shell(DAPAC, *arguments, "--json"))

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
