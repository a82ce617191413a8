"""Writes a copy of protocol/ in which DAPAC_BUG switches on one of the bugs in server_bugs.yaml.

These bugs sit inside functions, where the linker cannot wrap them. Each is chosen at run time, so one build has all.
"""

import re
import sys
from pathlib import Path

import yaml

HERE = Path(__file__).resolve().parent
OPENING = """\
// NOLINTBEGIN
#include <cstdlib>
#include <string_view>
static const std::string_view planted_bug = std::getenv("DAPAC_BUG") ? std::getenv("DAPAC_BUG") : "";
"""


def loosely(code):
    """A pattern for the code with any spacing, so that a new layout of the source loses no place."""
    return r"\s*".join(map(re.escape, re.findall(r"\w+|\S", code)))


def planted(source, places):
    """Each place is a piece of the source, with « and » around the expression that its bugs replace."""
    insertions = []
    for place, bugs in places.items():
        before, sound, after = map(loosely, re.split("[«»]", place))
        matches = list(re.finditer(rf"{before}\s*({sound})\s*{after}", source))
        # A place that has gone or become ambiguous stops the build, or its bugs would test nothing.
        if len(matches) != 1:
            sys.exit(f"server_bugs.yaml: the source has this {len(matches)} times: {place}")
        start, end = matches[0].span(1)
        # The expression becomes (bug == a ? (faulty) : ... (sound)). A name's later words are for test_search.py.
        choices = "".join(f'planted_bug == "{name.split()[0]}" ? ({faulty}) : ' for name, faulty in bugs.items())
        # Places can nest, so text is only inserted. Of two that start together, -end puts the longer one outside.
        insertions += [(start, -end, f"({choices}("), (end, 0, "))")]
    # Going from the end keeps the earlier offsets valid.
    for at, _, text in sorted(insertions, reverse=True):
        source = source[:at] + text + source[at:]
    return source


if __name__ == "__main__":
    table = yaml.safe_load((HERE / "server_bugs.yaml").read_text())
    files = sorted((HERE.parents[1] / "protocol").glob("*.cpp"))
    assert set(table) <= {path.name for path in files}
    # The copy defines all that the protocol library does, so the linker takes nothing from that library.
    print(OPENING + "".join(planted(path.read_text(), table.get(path.name, {})) for path in files) + "// NOLINTEND")
