"""The scripts' installing of packages, with a stand-in for apt, and the wrapping of prose."""

import os
import unittest

from harness import ROOT, Case

# It finds each of its locks held once, and then does as OUTCOME says.
APT = """#!/bin/sh
echo "$2" >> calls
if [ "$(grep -c "$2" calls)" = 1 ]; then echo "E: Could not get lock /var/lib/$2/lock"; exit 100; fi
[ "$OUTCOME" = works ] || { echo "E: Unable to locate package"; exit 100; }
"""


class Installing(Case):
    def install(self, outcome, status):
        for name, text in [
            ("apt-get", APT),
            ("dpkg-query", "#!/bin/sh"),
            ("sleep", "#!/bin/sh"),
            ("id", "#!/bin/sh\necho 0"),
        ]:
            (self.dir / self.write(f"bin/{name}", text)).chmod(0o755)
        script = f"set -euo pipefail; source '{ROOT}/scripts/common.sh'; install_packages thing"
        environment = {"PATH": f"{self.dir}/bin:{os.environ['PATH']}", "OUTCOME": outcome}
        said = self.dapac("-c", script, program="bash", env=environment, status=status).stderr
        self.assertEqual(self.read("calls").split(), ["update", "update", "install", "install"])
        return said

    def test_they_wait_while_another_apt_holds_a_lock(self):
        self.assertIn("waiting for it", self.install("works", 0))

    def test_they_give_up_on_any_other_failure(self):
        self.assertIn("Unable to locate package", self.install("fails", 3))


class WrappingProse(Case):
    def wrap(self, *arguments, status=0):
        return self.dapac(*arguments, "page.md", program=ROOT / "scripts/wrap-prose", status=status)

    def test_only_paragraphs_change_and_no_line_begins_a_list(self):
        long = "w" * 118
        kept = f"# {long} x\n\n| a |\n|---|\n| {long} x |\n\n```\n{long} x y\n```\n\n"
        self.write("page.md", kept + f"one\ntwo {long[5:]} a - b\n\n- {long[6:]} `dapac  run`\n")
        self.assertIn("page.md: not wrapped", self.wrap("--check", status=1).stderr)
        self.wrap()
        self.assertEqual(self.read("page.md"), kept + f"one two\n{long[5:]} a - b\n\n- {long[6:]}\n  `dapac  run`\n")
        self.wrap("--check")

    def test_a_page_that_would_look_different_is_left_alone(self):
        self.write("page.md", "a hard  \nbreak\n")
        self.assertIn("reword it", self.wrap(status=1).stderr)
        self.assertEqual(self.read("page.md"), "a hard  \nbreak\n")


if __name__ == "__main__":
    unittest.main()
