"""Prints each speed and memory figure beside its target, as a Markdown table.

Takes Google Benchmark's JSON and the dapac program. Figures about a whole process are measured
here, by running it.
"""

import json
import math
import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

SCHEMES = ("paper", "hardened")
SECONDS_PER_UNIT = {"ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1.0}
MILLION_DATABASE_BYTES = 960e6


@dataclass(frozen=True)
class Figure:
    value: float
    detail: str = ""


@dataclass(frozen=True)
class Usage:
    seconds: float
    peak_bytes: float


def duration(seconds: float) -> str:
    unit = next((unit for unit in ("s", "ms", "us") if seconds >= SECONDS_PER_UNIT[unit]), "ns")
    return f"{seconds / SECONDS_PER_UNIT[unit]:.3g} {unit.replace('u', 'µ')}"


def time_ratio(seconds: float, baseline: float) -> Figure:
    return Figure(seconds / baseline, f"{duration(seconds)} / {duration(baseline)}")


def median_pair(work: Callable[[], Usage], baseline: Callable[[], Usage]) -> Figure:
    """Times the two back to back, seven times, since a shared machine's speed drifts."""
    ratios = [time_ratio(work().seconds, baseline().seconds) for _ in range(7)]
    return sorted(ratios, key=lambda ratio: ratio.value)[len(ratios) // 2]


class Measurements:
    """Each benchmark counts with its best repetition, since other work only adds to a time."""

    def __init__(self, results: Path, program: str) -> None:
        self.program = program
        self.seconds: dict[str, float] = {}
        self.speed: dict[str, float] = {}
        for result in json.loads(results.read_text())["benchmarks"]:
            name = result["run_name"]
            seconds = result["real_time"] * SECONDS_PER_UNIT[result["time_unit"]]
            if result["run_type"] == "iteration" and seconds < self.seconds.get(name, math.inf):
                self.seconds[name] = seconds
                self.speed[name] = result.get("bytes_per_second", 0) / 1e9

    def faster(self, name: str, baselines: str) -> Figure:
        ours = self.speed[name]
        best = max(speed for other, speed in self.speed.items() if other.startswith(baselines))
        return Figure(ours / best, f"{ours:.1f} / {best:.1f} GB/s")

    def slower(self, name: str, baseline: str) -> Figure:
        return time_ratio(self.seconds[name], self.seconds[baseline])

    def run(self, scheme: str, *settings: str, options: tuple[str, ...] = ()) -> Usage:
        """One run of the paper's example, with these settings changed."""
        command = [self.program, "run", *options]
        for setting in (f"scheme={scheme}", "message_size=96", "steps.0.expect=", *settings):
            command += ["--set", setting]
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        _, status, used = os.wait4(process.pid, 0)
        if status != 0:
            sys.exit(f"this failed: {' '.join(command)}")
        return Usage(time.perf_counter() - start, used.ru_maxrss * 1024)

    def tenfold(self, scheme: str, setting: str, amount: int) -> Figure:
        return median_pair(
            lambda: self.run(scheme, setting % (10 * amount)),
            lambda: self.run(scheme, setting % amount),
        )

    def two_jobs(self, scheme: str) -> Figure:
        def swarm(jobs: str) -> Usage:
            options = ("--seeds", "1..1000", "--jobs", jobs)
            return self.run(scheme, "steps={crowd: 50}", options=options)

        return median_pair(lambda: swarm("1"), lambda: swarm("2"))

    def million_memory(self, scheme: str) -> Figure:
        attributes = "attributes={a: 10, b: 10, c: 10, d: 10, e: 10, f: 10}"
        usage = self.run(scheme, attributes, "message_size=960", "users=", "steps={crowd: 1}")
        return Figure(usage.peak_bytes / MILLION_DATABASE_BYTES, f"{usage.peak_bytes / 1e6:.0f} MB")


def row(title: str, target: str, measure: Callable[[str], Figure]) -> None:
    sign, limit, unit = target.split(" ")
    try:
        figures = [measure(scheme) for scheme in SCHEMES]
    except (KeyError, ValueError):
        return  # Its benchmarks were filtered out.
    cells = []
    for figure in figures:
        met = figure.value >= float(limit) if sign == "≥" else figure.value <= float(limit)
        detail = f" ({figure.detail})" if figure.detail else ""
        cells.append(f"{figure.value:.3g} {unit}{detail}{'' if met else ', missed'}")
    print(f"| {title} | {target} | {' | '.join(cells)} |".replace(" ×", "×"), flush=True)


def main() -> None:
    got = Measurements(Path(sys.argv[1]), sys.argv[2])

    def faster(name: str, baselines: str) -> Callable[[str], Figure]:
        return lambda _: got.faster(name, baselines)

    def slower(name: str, baseline: str) -> Callable[[str], Figure]:
        return lambda scheme: got.slower(f"{name}/{scheme}", baseline.format(scheme))

    def tenfold(setting: str, amount: int) -> Callable[[str], Figure]:
        return lambda scheme: got.tenfold(scheme, setting, amount)

    print("| Work, against its baseline | Target | `paper` | `hardened` |\n|---|---|---|---|")
    row("XOR speed at 4 KiB, against ISA-L", "≥ 1.1 ×", faster("xor_kernel/4096", "xor_isal/4096"))
    row("The same, against a plain read", "≥ 0.75 ×", faster("xor_kernel/4096", "plain_read"))
    row("XOR speed at 64 B, against ISA-L", "≥ 2 ×", faster("xor_kernel/64", "xor_isal/64"))
    row("A 48 MiB retrieval, against its pads", "≤ 3 ×", slower("large_retrieval", "large_pads/{}"))
    row("A crowd's retrieval, against a bare message", "≤ 120 ×", slower("crowd", "bare_message"))
    row("With a summary trace, against none", "≤ 2 ×", slower("crowd_traced", "crowd/{}"))
    row("Swarm speed with two jobs, against one", "≥ 1.8 ×", got.two_jobs)
    row("A million messages: peak memory, against the database", "≤ 1.3 ×", got.million_memory)
    row(
        "A million messages: a retrieval, against making the database",
        "≤ 1 ×",
        slower("million_retrieval", "million_database/{}"),
    )
    row("A crowd of 200,000, against 20,000", "≤ 12 ×", tenfold("steps={crowd: %d}", 20_000))
    row("100,000 repeats, against 10,000", "≤ 12 ×", tenfold("steps.0.repeat=%d", 10_000))
    row("Messages of 60 MB, against 6 MB", "≤ 12 ×", tenfold("message_size=%d", 6_000_000))
    row(
        "Peak memory with 200,000 users",
        "≤ 400 MB",
        lambda scheme: Figure(got.run(scheme, "steps={crowd: 200000}").peak_bytes / 1e6),
    )


if __name__ == "__main__":
    main()
