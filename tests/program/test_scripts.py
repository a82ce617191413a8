"""The scripts' installing of packages, with a stand-in for apt."""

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


if __name__ == "__main__":
    unittest.main()
