"""Opens reports in headless Chromium, at desktop and phone widths.

With DAPAC_SCREENSHOTS set to a folder, it saves a picture of each there.
"""

import base64
import json
import os
import shutil
import subprocess
import unittest
from pathlib import Path

from harness import ROOT, Case

REPORTS = {
    "paper": ("run", {"#sequence .flight": 6, ".rows .shared": 12, ".sums li": 3, "#loot .own": 3}),
    "steer": ("run --example steer", {"#sequence svg": 2, "#loot .stolen": 4, ".card.bad": 1}),
    "faults": ("run --example faulty-network", {"#sequence .drop": 5, "#sequence .outage": 2, "#sequence .alarm": 1}),
    "observer": ("run --example biased-coins", {"#observers polygon": 1}),
    "lies": ("run --example tampered", {"#lies td": 5, "#sequence .alarm": 1, ".card.bad": 1}),
    "lone": ("run --example central-gated", {"#groups circle": 3, ".rows .shared": 2}),
    "audit": ("audit --scheme two-gates", {"#groups circle": 4, "#attack li": 3, "#attack .flight": 4}),
    "bars": (f"sweep {ROOT}/scenarios/unequal-alphabets.yaml", {"#rates .bar": 4}),
    "sweep": ("sweep", {"#against-k .marker": 36, "#against-n .marker": 45}),
}


class Chromium:
    """The DevTools protocol, over the pipes that Chromium expects as descriptors 3 and 4."""

    def __init__(self, profile):
        flags = [
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-sync",
            "--disable-background-networking",
            "--disable-component-update",
            "--hide-scrollbars",
            "--host-resolver-rules=MAP * ~NOTFOUND",
            "--remote-debugging-pipe",
            f"--user-data-dir={profile}",
        ]
        if os.geteuid() == 0:
            flags.append("--no-sandbox")
        self.process = subprocess.Popen(
            ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", shutil.which("chromium"), *flags],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        self.unread, self.events, self.calls, self.session = b"", [], 0, {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Log", "Runtime", "Network"):
            self.call(f"{domain}.enable")

    def receive(self):
        while b"\0" not in self.unread:
            self.unread += self.process.stdout.read1(1 << 20) or b'{"closed": true}\0'
        text, self.unread = self.unread.split(b"\0", 1)
        message = json.loads(text)
        if "closed" in message:
            raise EOFError("Chromium is gone")
        if "method" in message:
            self.events.append(message)
        return message

    def call(self, method, **params):
        self.calls += 1
        request = {"id": self.calls, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(request).encode() + b"\0")
        self.process.stdin.flush()
        while (message := self.receive()).get("id") != self.calls:
            pass
        return message["result"]

    def heard(self, *methods):
        return [event["params"] for event in self.events if event["method"] in methods]

    def open(self, path, width):
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=800, deviceScaleFactor=1, mobile=False)
        self.events.clear()
        self.call("Page.navigate", url=path.as_uri())
        while not self.heard("Page.loadEventFired"):
            self.receive()

    def evaluate(self, expression):
        return self.call("Runtime.evaluate", expression=expression, returnByValue=True)["result"]["value"]

    def errors(self):
        return self.heard("Log.entryAdded", "Runtime.exceptionThrown", "Runtime.consoleAPICalled")

    def close(self):
        self.session = {}
        self.call("Browser.close")
        self.process.communicate()


class Pages(Case):
    def setUp(self):
        super().setUp()
        self.browser = Chromium(self.dir / "profile")
        self.addCleanup(self.browser.close)

    def test_each_report_shows_its_pictures_without_errors(self):
        browser = self.browser
        for name, (arguments, pictures) in REPORTS.items():
            self.dapac(*arguments.split(), "--report", f"{name}.html")
            for width in (1280, 375):
                with self.subTest(name, width=width):
                    browser.open(self.dir / f"{name}.html", width)
                    for selector, least in {".card": 3, **pictures}.items():
                        drawn = (
                            f"[...document.querySelectorAll('{selector}')]"
                            ".filter(e => e.getBoundingClientRect().width > 0).length"
                        )
                        self.assertGreaterEqual(browser.evaluate(drawn), least, selector)
                    self.assertLessEqual(browser.evaluate("document.documentElement.scrollWidth"), width)
                    self.assertEqual(browser.errors(), [])
                    fetched = [
                        sent["request"]["url"].split(":")[0] for sent in browser.heard("Network.requestWillBeSent")
                    ]
                    self.assertEqual([scheme for scheme in fetched if scheme != "data"], ["file"])
                    if folder := os.environ.get("DAPAC_SCREENSHOTS"):
                        picture = browser.call("Page.captureScreenshot", captureBeyondViewport=True)
                        Path(folder, f"{name}-{width}.png").write_bytes(base64.b64decode(picture["data"]))

    def test_a_broken_picture_would_be_noticed(self):
        self.browser.open(self.dir / self.write("bad.html", "<!doctype html><svg><path d='Mnan,3'/></svg>"), 800)
        self.browser.evaluate("1")
        self.assertNotEqual(self.browser.errors(), [])


if __name__ == "__main__":
    unittest.main()
