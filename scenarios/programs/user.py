#!/usr/bin/python3
"""An honest user for any layout, written from the specification. It talks JSON lines on standard input and output."""

import hmac
import itertools
import json
import random
import sys
from typing import Any

from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

Json = dict[str, Any]


def le64(*numbers: int) -> bytes:
    return b"".join(n.to_bytes(8, "little") for n in numbers)


def var(n: int) -> bytes:
    return bytes([n]) if n < 128 else bytes([n & 127 | 128]) + var(n >> 7)


def counted(numbers: list[int]) -> bytes:
    return var(len(numbers)) + b"".join(map(var, numbers))


class Retrieval:
    def __init__(self, init: Json, line: Json) -> None:
        self.layout: Json = init["layout"]
        self.names: list[str] = [attribute["name"] for attribute in init["attributes"]]
        self.chunk_bytes: int = init["message_bytes"] // self.layout["chunks"]
        self.holder, self.sequence = int(line["holder"], 16), line["sequence"]
        self.route = bytes(line.get("route", []))
        self.credentials = [bytes.fromhex(line["credentials"][name]) for name in self.names]
        self.policy = tuple(a["values"].index(value) for a, value in zip(init["attributes"], line["policy"]))
        self.policies = list(itertools.product(*(range(len(a["values"])) for a in init["attributes"])))
        self.own = self.policies.index(self.policy)
        # The seed lets a run replay. A real client needs a secure generator, such as random.SystemRandom.
        self.random = random.Random(bytes.fromhex(line["seed"]))
        self.permutations = [self.draw_permutation() for _ in self.policies if self.layout["users_pick_chunks"]]
        # For each server, its rows. The shift and the stamp of each are kept apart, since only kind 5 sends them.
        self.unused = [iter(permutation) for permutation in self.permutations]  # Each type takes the next number.
        self.rows: dict[int, list[tuple[bytes, bytes]]] = {}
        self.places: dict[tuple[int, int | None], tuple[int, int]] = {}  # (group, ask) -> (server, row) to decode from.
        for g, group in enumerate(self.layout["groups"]):
            self.add_group(g, group)

    def draw_permutation(self) -> list[int]:
        """Each policy needs its own, or the chunk numbers would tell a server something of the wanted one."""
        return self.random.sample(range(self.layout["chunks"]), self.layout["chunks"])

    def add_group(self, g: int, group: Json) -> None:
        witness = [] if group["witness"] is None else [group["witness"]]
        for server in group["servers"] + witness + group["locked_by"]:
            self.rows.setdefault(server, [])
        types: dict[tuple[int, ...], list[int]] = {}
        for m, policy in enumerate(self.policies):
            types.setdefault(tuple(policy[a] for a in group["fixed"]), []).append(m)
        # Going by group, first policy and part keeps the order of the rows from betraying the wanted type.
        for policies in types.values():
            self.add_type(g, group, policies)

    def add_type(self, g: int, group: Json, policies: list[int]) -> None:
        shares, first = len(group["shares"]), self.policies[policies[0]]
        wrong = {a for a in group["fixed"] if first[a] != self.policy[a]}
        sent_to = {server for server in group["servers"] if not wrong & {server, *self.layout["public"]}}
        if not sent_to:
            return
        count = len(policies) * shares if len(group["servers"]) > 1 else 0
        randoms = {r: self.random.getrandbits(count) for ask in group["asks"] for r in ask["randoms"]}
        shift = None if group["witness"] is None else self.random.getrandbits((len(policies) - 1).bit_length())
        chunks = [next(self.unused[m]) for m in policies] if self.layout["users_pick_chunks"] else []
        position = policies.index(self.own) if self.own in policies else None
        for number, ask in sorted(enumerate(group["asks"]), key=lambda item: int(item[1]["part"])):
            server = ask["server"]
            if server not in sent_to:
                continue
            bits = 0
            for r in ask["randoms"]:
                bits ^= randoms[r]
            if position is not None:
                self.places[g, number] = (server, len(self.rows[server]))
                for s in ask["wanted"] if count else []:
                    bits ^= 1 << (position * shares + s)
            head = sum(1 << a for a in group["fixed"]) + (group["label"] << 32) + (ask["part"] << 48)
            coefficients = var(count) + bits.to_bytes((count + 7) // 8, "little")
            row = var(head) + var(policies[0]) + coefficients + counted(chunks)
            self.rows[server].append((row, var(0 if shift is None else shift + 1) + var(0)))
        if position is not None and shift is not None:
            self.places[g, None] = (group["witness"], len(self.rows[group["witness"]]))
            stamp_row = var(0) + var(0) + counted([]) + counted([])
            self.rows[group["witness"]].append((stamp_row, var(0) + var((position ^ shift) + 1)))

    def query(self, server: int) -> bytes:
        others = [a for a in self.layout["public"] if a != server]
        kind = 5 if any(ending != bytes(2) for _, ending in self.rows[server]) else 4 if others else 1
        frame = bytes([1, 8, len(self.route)]) + self.route if self.route else b""
        frame += bytes([1, kind]) + le64(self.holder) + var(self.sequence) + var(self.policy[server])
        if kind != 1:
            frame += counted([self.policy[a] for a in others])
        frame += var(len(self.rows[server]))
        frame += b"".join(row + ending if kind == 5 else row for row, ending in self.rows[server])
        key = self.credentials[server]
        for a in others:
            key = hmac.digest(key, self.credentials[a], "sha256")
        return frame + hmac.digest(key, frame, "sha256")

    def read_reply(self, server: int, frame: bytes) -> tuple[bytes, bytes] | None:
        """Returns the value key, which may be empty, and the chunks, or None unless this answers our query."""
        locks = any(server in group["locked_by"] for group in self.layout["groups"])
        value_key, count = frame[10:42] if locks else b"", len(self.rows[server])
        header = bytes([1, 6 if locks else 2]) + self.query(server)[-8:] + value_key + var(count)
        if not frame.startswith(header) or len(frame) != len(header) + count * self.chunk_bytes:
            return None
        return value_key, frame.removeprefix(header)

    def decode(self, frames: dict[str, str | None]) -> bytes | None:
        read = {i: self.read_reply(i, bytes.fromhex(frames[self.names[i]] or "")) for i in self.rows}
        replies = {i: reply for i, reply in read.items() if reply}
        chunks = {}
        for c, steps in enumerate(self.layout["decoder"]):
            total = 0
            for step in steps:
                g, group = step["group"], self.layout["groups"][step["group"]]
                places = [self.places[g, ask] for ask in step["asks"] + ([] if group["witness"] is None else [None])]
                if not {*group["locked_by"], *(server for server, _ in places)} <= replies.keys():
                    return None
                for server, row in places:
                    start, end = row * self.chunk_bytes, (row + 1) * self.chunk_bytes
                    total ^= int.from_bytes(replies[server][1][start:end])
                for s in step["shares"] if group["locked_by"] else []:
                    key = hmac.digest(b"".join(replies[a][0] for a in group["locked_by"]), le64(g, self.own), "sha256")
                    cipher = Cipher(algorithms.AES(key), modes.CTR(s.to_bytes(8, "big") + bytes(8)))
                    total ^= int.from_bytes(cipher.encryptor().update(bytes(self.chunk_bytes)))
            chunks[self.permutations[self.own][c] if self.permutations else c] = total.to_bytes(self.chunk_bytes)
        return b"".join(chunks[c] for c in sorted(chunks))


def main() -> None:
    retrievals: dict[tuple[str, int], Retrieval] = {}
    for line in map(json.loads, sys.stdin.buffer):
        out: Json = {"holder": line.get("holder"), "sequence": line.get("sequence")}
        if line["type"] == "init":
            init, retrievals, out = line, {}, {"type": "ready"}
        elif line["type"] == "retrieve":
            retrieval = retrievals[line["holder"], line["sequence"]] = Retrieval(init, line)
            out |= {"type": "queries", "frames": {retrieval.names[i]: retrieval.query(i).hex() for i in retrieval.rows}}
        else:
            message = retrievals.pop((line["holder"], line["sequence"])).decode(line["frames"])
            out |= {"type": "message", "bytes": None if message is None else message.hex()}
        print(json.dumps(out), flush=True)


if __name__ == "__main__":
    main()
