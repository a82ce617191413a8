#!/usr/bin/python3
"""An observer that guesses each holder's policy from its values, the population and any flip that its rows show."""

import io
import itertools
import json
import sys
from collections import Counter
from typing import Any, Iterator

Json = dict[str, Any]
Policy = tuple[str, ...]


def read_var(data: io.BytesIO) -> int:
    n = 0
    for place in range(0, 70, 7):
        (byte,) = data.read(1)
        n |= (byte & 127) << place
        if byte < 128:
            break
    return n


def read_rows(frame: bytes) -> Iterator[tuple[int, int, int]]:
    """Yields each row's head, policy and coefficients. A query that has a holder can always be decoded."""
    data = io.BytesIO(frame[2:].lstrip(b"\0") if frame[1] == 7 else frame)
    if data.read(2)[1] == 8:
        data.read(read_var(data) + 2)  # The route, and then the query's own version and kind.
    data.seek(-1, io.SEEK_CUR)
    kind = data.read(9)[0]
    read_var(data), read_var(data)  # The line already gives the sequence number and the values.
    for _ in range(read_var(data) if kind != 1 else 0):
        read_var(data)
    for _ in range(read_var(data)):
        head, policy = read_var(data), read_var(data)
        yield head, policy, int.from_bytes(data.read((read_var(data) + 7) // 8), "little")
        for _ in range(read_var(data) + (2 if kind == 5 else 0)):
            read_var(data)


def flipped(init: Json, policies: list[Policy], queries: list[Json]) -> Iterator[Policy]:
    """Yields the policy at each flip that is left when the random vectors of one retrieval's rows cancel."""
    names = [attribute["name"] for attribute in init["attributes"]]
    asks = {}
    for g, group in enumerate(init["layout"]["groups"]):
        for ask, label in itertools.product(group["asks"], (group["label"], g + 1)):
            head = sum(1 << a for a in group["fixed"]) + (label << 32) + (ask["part"] << 48)
            asks[names[ask["server"]], head] = (g, group, ask)
    bases: dict[tuple[int, Policy], list[tuple[int, int]]] = {}
    for query in queries:
        for head, m, bits in read_rows(bytes.fromhex(query["frame"])) if query["frame"] else []:
            if (query["server"], head) not in asks or m >= len(policies):
                continue
            g, group, ask = asks[query["server"], head]
            basis = bases.setdefault((g, tuple(policies[m][a] for a in group["fixed"])), [])
            randoms = sum(1 << r for r in ask["randoms"])
            for other_randoms, other_bits in basis:  # Gaussian elimination, within one type.
                if randoms ^ other_randoms < randoms:
                    randoms, bits = randoms ^ other_randoms, bits ^ other_bits
            if randoms:
                basis.append((randoms, bits))
                continue
            members = [p for p in policies if all(p[a] == policies[m][a] for a in group["fixed"])]
            positions = {i // len(group["shares"]) for i in range(bits.bit_length()) if bits >> i & 1}
            if len(positions) == 1 and max(positions) < len(members):  # An honest user flips at only one position.
                yield members[max(positions)]


def guesses(init: Json, holders: dict[str, list[Json]]) -> Iterator[Json]:
    names = [attribute["name"] for attribute in init["attributes"]]
    policies: list[Policy] = list(itertools.product(*(attribute["values"] for attribute in init["attributes"])))
    population = Counter(policies if init["population"] is None else [])
    for entry in init["population"] or []:
        population[tuple(entry["policy"])] += entry["count"]
    for holder, queries in holders.items():
        # A holder's attributes may change, so only the latest retrieval counts.
        latest = [query for query in queries if query["sequence"] == queries[-1]["sequence"]]
        values = {name: value for query in latest for name, value in query["values"].items()}
        fitting = [p for p in policies if all(values.get(name, value) == value for name, value in zip(names, p))]
        candidates = {*flipped(init, policies, latest)} & {*fitting} or {*fitting}
        if candidates:
            best, total = max(sorted(candidates), key=lambda p: population[p]), sum(population[p] for p in candidates)
            probability = population[best] / total if total else 1 / len(candidates)
            yield {"type": "guess", "holder": holder, "policy": best, "probability": probability}


def main() -> None:
    holders: dict[str, list[Json]] = {}
    for line in map(json.loads, sys.stdin.buffer):
        if line["type"] == "init":
            init, holders = line, {}
            print(json.dumps({"type": "ready"}), flush=True)
        elif line["type"] == "query" and line["holder"] is not None:
            holders.setdefault(line["holder"], []).append(line)
        elif line["type"] == "end":
            for out in [*guesses(init, holders), {"type": "done"}]:
                print(json.dumps(out), flush=True)


if __name__ == "__main__":
    main()
