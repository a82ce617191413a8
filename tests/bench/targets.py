"""Prints each speed and memory figure beside its target, as Markdown tables.

Takes Google Benchmark's JSON, the dapac program and, to measure only some rows, words of their titles.
"""

import json
import math
import statistics
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

from processes import Process, Program, Usage, one_core

SCHEMES = ("paper", "hardened", "gated")
HIGH_RATE_SCHEMES = ("witnessed", "optimal", "sealed")
SECONDS_PER_UNIT = {"ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1.0}
USERS_FOR_A_MILLION_EVENTS = 50_000
NO_TARGET = "none"
STAFF_ATTRIBUTES = "{role: 10, dept: 12, site: 4, clearance: 4}"


@dataclass(frozen=True)
class Figure:
    value: float
    detail: str = ""


def duration(seconds: float) -> str:
    unit = next((unit for unit in ("s", "ms", "us") if seconds >= SECONDS_PER_UNIT[unit]), "ns")
    return f"{seconds / SECONDS_PER_UNIT[unit]:.3g} {unit.replace('u', 'µ')}"


def time_ratio(seconds: float, baseline: float) -> Figure:
    return Figure(seconds / baseline, f"{duration(seconds)} / {duration(baseline)}")


def memory_ratio(peak: float, baseline: float) -> Figure:
    return Figure(peak / baseline, f"{peak / 1e6:.0f} / {baseline / 1e6:.0f} MB")


def median_pair(work: Callable[[], Usage], baseline: Callable[[], Usage]) -> Figure:
    """Times the two back to back, three times, since a shared machine's speed drifts."""
    ratios = [time_ratio(work().seconds, baseline().seconds) for _ in range(3)]
    return sorted(ratios, key=lambda ratio: ratio.value)[1]


class Benchmarks:
    """Each counts with its best repetition, since other work only adds to a time."""

    def __init__(self, results: Path) -> None:
        self.seconds: dict[str, float] = {}
        self.speed: dict[str, float] = {}
        self.factors: dict[str, list[float]] = {}
        for result in json.loads(results.read_text())["benchmarks"]:
            name = result["run_name"].removesuffix("/real_time")
            seconds = result["real_time"] * SECONDS_PER_UNIT[result["time_unit"]]
            if result["run_type"] == "iteration" and "factor" in result:
                self.factors.setdefault(name.removesuffix("/iterations:1"), []).append(result["factor"])
            if result["run_type"] == "iteration" and seconds < self.seconds.get(name, math.inf):
                self.seconds[name] = seconds
                self.speed[name] = result.get("bytes_per_second", 0) / 1e9

    def faster(self, name: str, baselines: str) -> Figure:
        ours = self.speed[name]
        best = max(speed for other, speed in self.speed.items() if other.startswith(baselines))
        return Figure(ours / best, f"{ours:.1f} / {best:.1f} GB/s")

    def median_factor(self, name: str) -> Figure:
        return Figure(statistics.median(self.factors[name]))

    def slower(self, name: str, baseline: str, scheme: str = "paper") -> Figure:
        return time_ratio(self.seconds[f"{name}/{scheme}"], self.seconds[baseline.format(scheme)])


def of_ten_values(count: int) -> str:
    return "attributes={" + ", ".join(f"a{at}: 10" for at in range(count)) + "}"


def database_memory(dapac: Program, attributes: int, size: int, scheme: str) -> Figure:
    system = (of_ten_values(attributes), f"message_size={size}", f"scheme={scheme}", "users=", "steps={crowd: 1}")
    return memory_ratio(dapac.run(*system).peak_bytes, dapac.message_bytes(*system) * 10**attributes)


def million_retrieval(dapac: Program, scheme: str) -> Figure:
    """By whole runs, since a process that has made one database makes the next in half the time."""
    system = (of_ten_values(6), "message_size=960", f"scheme={scheme}", "users=")

    def best(*settings: str) -> float:
        return min(dapac.run(*settings).seconds for _ in range(5))

    with one_core():
        one, nine = (best(*system, f"steps={{crowd: {count}, concurrency: 1}}") for count in (1, 9))
        start_up = best()
    retrieval = (nine - one) / 8
    return time_ratio(retrieval, one - retrieval - start_up)


def million_run(dapac: Program, scheme: str) -> Figure:
    """The whole run, with the making of its database."""
    system = (of_ten_values(6), "message_size=960", f"scheme={scheme}", "users=", "steps={crowd: 1}")
    with one_core():
        return Figure(min(dapac.run(*system).seconds for _ in range(3)))


def million_audit(dapac: Program, scheme: str) -> Figure:
    return Figure(Process(dapac.path, "audit", "-n", "6", "-k", "10", "--scheme", scheme).finish().seconds)


def leak_under_reused_pads(dapac: Program) -> Figure:
    plain = (of_ten_values(4), "users={u: [1, 1, 1, 1]}", "steps={retrieve: u, repeat: 100}")
    return median_pair(partial(dapac.run, *plain, "flaws=reused-pads", status=1), partial(dapac.run, *plain))


def shared_messages_memory(dapac: Program) -> Figure:
    (dapac.scratch / "small").write_bytes(bytes(100))
    (dapac.scratch / "large").write_bytes(bytes(5_000_000))
    scenario = dapac.scratch / "shared.yaml"
    scenario.write_text(
        "attributes: {a: 10, b: 10, c: 10, age: 18..65}\nscheme: gated\nsteps: {crowd: 1}\nbundle: true\n"
        "files: [{policy: {}, path: small}, {policy: {a: 1}, path: large}]"
    )
    usage = Process(dapac.path, "run", scenario).finish()
    return Figure(usage.peak_bytes / 2**20, f"in {duration(usage.seconds)}")


def bundle_run(dapac: Program, count: int) -> Usage:
    files = [{"policy": {}, "path": f"f{number}", "size": 10} for number in range(count)]
    return scenario_run(dapac, {"bundle": True, "files": files, "steps": {"crowd": 1}})


def changes_run(dapac: Program, count: int) -> Usage:
    users = {f"u{number}": [1, 1, 1] for number in range(count)}
    return scenario_run(dapac, {"users": users, "steps": [{"change": user, "to": {"a": 2}} for user in users]})


def moves_run(dapac: Program, count: int) -> Usage:
    pairs = [({"change": "u", "to": {"a": 1 + (number + 1) % 2}}, {"retrieve": "u"}) for number in range(count)]
    return scenario_run(dapac, {"users": {"u": [1, 1, 1]}, "steps": [step for pair in pairs for step in pair]})


def chain_run(dapac: Program, count: int) -> Usage:
    users = {f"u{number}": [1 + number % 2, 1, 1] for number in range(count + 1)}
    honest = dict.fromkeys("abc", "honest")
    steps = [{"retrieve": f"u{number + 1}", "with": f"u{number}", "queries": honest} for number in range(count)]
    return scenario_run(dapac, {"users": users, "steps": steps})


def crashes_run(dapac: Program, count: int) -> Usage:
    outages = [
        {"server": "a", "kind": "crash", "at": f"{1000 + 2 * number}ms", "for": "1ms"} for number in range(count)
    ]
    slow = {"servers": {"b": {"per_query": "10s"}}}
    return scenario_run(
        dapac, {"compute": slow, "network": {"outages": outages}, "steps": {"crowd": count, "concurrency": count}}
    )


def timeouts_run(dapac: Program, count: int) -> Usage:
    network = {"outages": [{"server": "a", "kind": "crash", "at": "0s", "for": "100000s"}]}
    keys = {"users": {"u": [1, 1, 1]}, "network": network, "steps": [{"retrieve": "u"}] * count}
    return scenario_run(dapac, keys, status=1)


def million_shards(dapac: Program) -> list[Path]:
    files = [dapac.scratch / f"{number}.resume" for number in range(1, 5)]
    for number, file in enumerate(files, 1):
        if not file.exists():
            options = f"--seeds 1..1000000 --shard {number}/4"
            Process(
                *dapac.command(["attributes={a: 2, b: 2}", "users=", "steps={crowd: 1}"], options), "--resume", file
            ).finish()
    return files


def scenario_run(dapac: Program, keys: dict[str, object], status: int = 0) -> Usage:
    scenario = dapac.scratch / "grown.json"
    scenario.write_text(json.dumps({"scheme": "optimal", "attributes": {"a": 2, "b": 2, "c": 2}, **keys}))
    return Process(dapac.path, "run", scenario).finish(status)


def trace_speed(dapac: Program) -> Figure:
    trace = dapac.trace_of(USERS_FOR_A_MILLION_EVENTS)
    return median_pair(
        lambda: Process("jq", "empty", trace).finish(),
        partial(dapac.summarise, USERS_FOR_A_MILLION_EVENTS),
    )


def search_speed(dapac: Program) -> Figure:
    with one_core():
        return Figure(200_000 / dapac.search(200_000).seconds / 1000)


def tenfold_memory(work: Callable[[int], Usage], amount: int) -> Figure:
    return memory_ratio(work(amount).peak_bytes, work(amount // 10).peak_bytes)


def tenfold_time(dapac: Program, setting: str, amount: int) -> Figure:
    return median_pair(partial(dapac.run, setting % amount), partial(dapac.run, setting % (amount // 10)))


def row(title: str, target: str, *measures: Callable[[], Figure]) -> None:
    if not all(word in title for word in sys.argv[3:]):
        return
    sign, limit, unit = ("≥ 0 ×" if target == NO_TARGET else target).split(" ")
    try:
        figures = [measure() for measure in measures]
    except (KeyError, ValueError):
        return  # Its benchmarks were filtered out.
    cells = []
    for figure in figures:
        met = figure.value >= float(limit) if sign == "≥" else figure.value <= float(limit)
        detail = f" ({figure.detail})" if figure.detail else ""
        cells.append(f"{figure.value:.3g} {unit}{detail}{'' if met else ', missed'}")
    print(f"| {title} | {target} | {' | '.join(cells)} |".replace(" ×", "×"), flush=True)


def table_by_scheme(schemes: Sequence[str]) -> Callable[..., None]:
    """Prints the heading, and returns what prints a row."""

    def each(title: str, target: str, measure: Callable[..., Figure], *arguments: object) -> None:
        row(title, target, *(partial(measure, *arguments, scheme) for scheme in schemes))

    print(f"| Work, against its baseline | Target | `{'` | `'.join(schemes)}` |\n|---|---|---|---|---|")
    return each


def high_rate_rows(got: Benchmarks, dapac: Program) -> None:
    each = table_by_scheme(HIGH_RATE_SCHEMES)
    each(
        "A 48 MiB retrieval, against OpenSSL's AES",
        "≤ 1.5 ×",
        got.slower,
        "large_retrieval",
        "large_openssl_streams/{}",
    )
    each(
        "A 48 MiB retrieval, against the servers' own AES", NO_TARGET, got.slower, "large_retrieval", "large_streams/{}"
    )
    each("A whole run among a million messages of 960 B, on one core", "≤ 2 s", million_run, dapac)
    each("Peak memory, against a million messages of 960 B", "≤ 1.3 ×", database_memory, dapac, 6, 960)
    each("The audit of a million messages", "≤ 5 s", million_audit, dapac)


def rows_by_scheme(got: Benchmarks, dapac: Program) -> None:
    each = table_by_scheme(SCHEMES)
    each(
        "A 48 MiB retrieval, against OpenSSL's AES",
        "≤ 1.6 ×",
        got.slower,
        "large_retrieval",
        "large_openssl_streams/{}",
    )
    each(
        "A 48 MiB retrieval, against the servers' own AES", NO_TARGET, got.slower, "large_retrieval", "large_streams/{}"
    )
    each(
        "A 48 MiB retrieval on one core, against two", "≥ 1.6 ×", got.slower, "large_retrieval", "large_on_two_cores/{}"
    )
    each("A crowd's retrieval, against a bare message", "≤ 100 ×", got.slower, "crowd", "bare_message")
    each("A retrieval among a million messages, against making them", "≤ 0.6 ×", million_retrieval, dapac)
    each("Peak memory, against a million messages of 960 B", "≤ 1.3 ×", database_memory, dapac, 6, 960)
    each("Peak memory, against ten million of 96 B", "≤ 1.3 ×", database_memory, dapac, 7, 96)


def other_rows(got: Benchmarks, dapac: Program) -> None:
    def swarm(run: Callable[..., Usage], options: str = "") -> Callable[[], Usage]:
        return partial(run, "steps={crowd: 50}", options=f"--seeds 1..4000 {options}")

    def coordinate(seeds: int) -> Usage:
        return dapac.coordinate(options=f"--seeds 1..{seeds} --json")

    print("| Work, against its baseline | Target | Measured |\n|---|---|---|")
    row("A whole `striped` run among a million messages of 960 B", "≤ 15 s", partial(million_run, dapac, "striped"))
    row("Its peak memory, against those messages", "≤ 1.3 ×", partial(database_memory, dapac, 6, 960, "striped"))
    row("XOR speed at 4 KiB, against a plain read", "≥ 0.9 ×", partial(got.faster, "xor_kernel/4096", "plain_read"))
    row("XOR speed at 4 KiB, against ISA-L", "≥ 1.1 ×", partial(got.faster, "xor_kernel/4096", "xor_isal/4096"))
    row("XOR speed at 64 B, against ISA-L", "≥ 2 ×", partial(got.faster, "xor_kernel/64", "xor_isal/64"))
    row(
        "Counting the leak under reused pads, against the run without the flaw",
        "≤ 40 ×",
        partial(leak_under_reused_pads, dapac),
    )
    row("Random histories on one core, at N=3 and K=2", "≥ 10 thousand/s", partial(search_speed, dapac))
    row("Memory of 400,000 histories, against 40,000", "≤ 1.1 ×", partial(tenfold_memory, dapac.search, 400_000))
    row(
        "A crowd with logging off, against no loggers",
        "≤ 1.02 ×",
        partial(got.slower, "crowd_with_loggers", "crowd/{}"),
    )
    row("A crowd with a summary trace, against none", "≤ 2 ×", partial(got.slower, "crowd_traced", "crowd/{}"))
    row("jq on a million events, against `dapac trace`", "≥ 6 ×", partial(trace_speed, dapac))
    row(
        "Memory of `dapac trace`, against a tenth of the events",
        "≤ 1.1 ×",
        partial(tenfold_memory, dapac.summarise, USERS_FOR_A_MILLION_EVENTS),
    )
    one_job, two_jobs = swarm(dapac.run, "--jobs 1"), swarm(dapac.run, "--jobs 2")
    row("A swarm with one job, against two", "≥ 1.8 ×", partial(median_pair, one_job, two_jobs))
    row("Two jobs, against two workers of one", "≥ 0.9 ×", partial(median_pair, two_jobs, swarm(dapac.coordinate)))
    row(
        "A coordinator's memory for 100,000 seeds, against 10,000",
        "≤ 1.1 ×",
        partial(tenfold_memory, coordinate, 100_000),
    )
    row(
        "A coordinator's CPU time for each run",
        "≤ 100 µs",
        lambda: Figure(coordinate(50_000).cpu_seconds / 50_000 * 1e6),
    )
    row("A crowd of 200,000, against 20,000", "≤ 12 ×", partial(tenfold_time, dapac, "steps={crowd: %d}", 200_000))
    row("100,000 repeats, against 10,000", "≤ 12 ×", partial(tenfold_time, dapac, "steps.0.repeat=%d", 100_000))
    bundle, changes = partial(bundle_run, dapac), partial(changes_run, dapac)
    row("Memory of a bundle of 20,000 files, against 2,000", "≤ 12 ×", partial(tenfold_memory, bundle, 20_000))
    row(
        "A bundle of 20,000 files, against 2,000",
        "≤ 12 ×",
        lambda: median_pair(partial(bundle, 20_000), partial(bundle, 2_000)),
    )
    row(
        "A change for each of 20,000 users, against 2,000",
        "≤ 12 ×",
        lambda: median_pair(partial(changes, 20_000), partial(changes, 2_000)),
    )
    for title, work in [
        ("pairs of a change and a retrieval", moves_run),
        ("links of a chain of `with`", chain_run),
        ("crashes, with as many queries waiting elsewhere", crashes_run),
        ("steps that time out", timeouts_run),
    ]:
        large, small = partial(work, dapac, 10_000), partial(work, dapac, 1_000)
        row(f"10,000 {title}, against 1,000", "≤ 12 ×", partial(median_pair, large, small))
    row("Messages of 60 MB, against 6 MB", "≤ 12 ×", partial(tenfold_time, dapac, "message_size=%d", 60_000_000))
    row(
        "Peak memory with 200,000 users",
        "≤ 400 MB",
        lambda: Figure(dapac.run("steps={crowd: 200000}").peak_bytes / 1e6),
    )
    row("Peak memory with 48,000 policies and a file of 5 MB", "≤ 1024 MiB", partial(shared_messages_memory, dapac))


@cache
def daily(dapac: Program, scheme: str, days: int) -> Usage:
    system = (f"attributes={STAFF_ATTRIBUTES}", f"scheme={scheme}", "users=")
    machines = ("message_size=1 MB", "payload=virtual", "compute={speed: 5 GB/s, cores: 8}")
    return dapac.run(*system, *machines, f"steps={{crowd: 2000, repeat: {days}, every: 1d}}")


def load_rows(got: Benchmarks, dapac: Program) -> None:
    @cache
    def morning(scheme: str, *more: str) -> Usage:
        settings = ["--set", f"scheme={scheme}", "--set", "steps.0.expect=", "--set", "compute.cores=128", *more]
        return Process(dapac.path, "run", "--example", "morning", *settings).finish()

    def watched_morning(scheme: str) -> Figure:
        return time_ratio(morning(scheme, "--set", "observers.eve.watches=site").seconds, morning(scheme).seconds)

    def calibrated(message_bytes: int, scheme: str) -> Figure:
        return got.median_factor(f"calibrated_time/{scheme}/{message_bytes}")

    each = table_by_scheme(("paper", "witnessed", "sealed"))
    each("A calibrated server against the real one, at 96 B", "≤ 1.5 ×", calibrated, 96)
    each("A calibrated server against the real one, at 960 kB", "≤ 1.5 ×", calibrated, 960_000)
    each("The morning of 3,000 users", "≤ 60 s", lambda scheme: Figure(morning(scheme).seconds))
    each("The morning's peak memory", "≤ 500 MB", lambda scheme: Figure(morning(scheme).peak_bytes / 1e6))
    each("The morning with an observer, against none", "≤ 3 ×", watched_morning)
    each("A month of 2,000 staff", "≤ 30 s", lambda scheme: Figure(daily(dapac, scheme, 20).seconds))
    each("The month's peak memory", "≤ 200 MB", lambda scheme: Figure(daily(dapac, scheme, 20).peak_bytes / 1e6))


@cache
def audits_of_a_million_people(dapac: Program) -> tuple[Usage, Usage]:
    """With the population, and without it."""
    rows = (",".join(str(int(digit) + 1) for digit in f"{person * 7919 % 10**6:06}") for person in range(10**6))
    with (dapac.scratch / "people.csv").open("w") as people:
        people.write("a0,a1,a2,a3,a4,a5\n")
        people.writelines(row + "\n" for row in rows)
    scenario = dapac.scratch / "people.yaml"
    scenario.write_text("population: people.csv\nscheme: witnessed\nsteps: {crowd: 1}")
    audit = (dapac.path, "audit", scenario, "--histories", "0", "--set", of_ten_values(6))
    return Process(*audit).finish(), Process(*audit, "--set", "population=").finish()


def exposure_rows(dapac: Program) -> None:
    def added(measure: Callable[[Usage], float]) -> Figure:
        with_people, without = audits_of_a_million_people(dapac)
        return Figure(measure(with_people) - measure(without))

    row("What a million people add to an audit", "≤ 5 s", partial(added, lambda used: used.seconds))
    row("What they add to its memory", "≤ 300 MB", partial(added, lambda used: used.peak_bytes / 1e6))


def program_rows(dapac: Program) -> None:
    def example(role: str) -> tuple[str, str]:
        return "--program", f"{role}={Path(__file__).parents[2]}/scenarios/programs/{role}.py"

    def own_share(role: str, exchanges_in_a_retrieval: int) -> Figure:
        users = 10_000
        crowd = (dapac.path, "run", "--set", f"steps={{crowd: {users}}}")
        added = Process(*crowd, *example(role)).finish().own_cpu_seconds - Process(*crowd).finish().own_cpu_seconds
        return Figure(added / users / exchanges_in_a_retrieval * 1e6)

    def audit() -> Figure:
        return Figure(Process(dapac.path, "audit", "-n", "3", "-k", "2", *example("server")).finish().seconds)

    row("dapac's share of an exchange with a program for a server", "≤ 100 µs", partial(own_share, "server", 3))
    row("dapac's share of an exchange with a program for a user", "≤ 100 µs", partial(own_share, "user", 2))
    row("The audit of the example program for a server", "≤ 60 s", audit)


def command_rows(dapac: Program) -> None:
    def timed(command: str, *files: Path) -> Figure:
        usage = Process(dapac.path, *command.split(), *files).finish()
        return Figure(usage.seconds, f"{usage.peak_bytes / 1e6:.0f} MB")

    print("| Command | Target | Measured |\n|---|---|---|")
    row("The morning's sweep", "≤ 20 s", partial(timed, "sweep", Path(__file__).parents[2] / "scenarios/morning.yaml"))
    row(
        "Ten months against one",
        "≤ 12 ×",
        lambda: time_ratio(*(daily(dapac, "witnessed", days).seconds for days in (200, 20))),
    )
    for command, target in [
        ("design -n 6 -k 10", "≤ 60 s"),
        ("design -n 6 -k 10 --collusion 5", "≤ 60 s"),
        ("design -k 3,4,5,6,7,8,9,10 --collusion 2", "≤ 60 s"),
        ("design -n 3..8 -k 2..10 --collusion 1..2 --bound-only", "≤ 20 s"),
        ("sweep --formulas -n 2..8 -k 2..10 --collusion 1..3", "≤ 2 s"),
        ("audit -k 10,12,4,4 --scheme witnessed --histories 0", "≤ 3 s"),
    ]:
        row(f"`{command}`", target, partial(timed, command))
    exposure_rows(dapac)
    program_rows(dapac)
    row("`merge` of a million runs", "≤ 10 s", lambda: timed("merge", *million_shards(dapac)))
    row("`merge --json` of a million runs", "≤ 10 s", lambda: timed("merge --json", *million_shards(dapac)))


def main() -> None:
    got = Benchmarks(Path(sys.argv[1]))
    with tempfile.TemporaryDirectory() as scratch:
        dapac = Program(sys.argv[2], Path(scratch))
        rows_by_scheme(got, dapac)
        print()
        high_rate_rows(got, dapac)
        print()
        load_rows(got, dapac)
        print()
        other_rows(got, dapac)
        print()
        command_rows(dapac)


if __name__ == "__main__":
    main()
