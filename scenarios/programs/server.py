#!/usr/bin/python3
"""A server for any layout, written from the specification. It talks JSON lines on standard input and output."""

import hmac
import itertools
import json
import sys
from typing import Any, NamedTuple

from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

Json = dict[str, Any]
BAD_CREDENTIAL, FOREIGN_POLICY, DUPLICATE_TYPE, UNKNOWN_TYPE, MALFORMED, RETRIEVAL_REUSED, REVOKED = range(7)
WRONG_ROUTE = 7


class Refusal(Exception):
    """Its argument is the refusal's code."""


def require(condition: bool, code: int = MALFORMED) -> None:
    if not condition:
        raise Refusal(code)


def le64(*numbers: int) -> bytes:
    return b"".join(n.to_bytes(8, "little") for n in numbers)


def var(n: int) -> bytes:
    return bytes([n]) if n < 128 else bytes([n & 127 | 128]) + var(n >> 7)


def derive(key: bytes, word: str, *numbers: int) -> bytes:
    return hmac.digest(key, word.encode() + b"\0" + le64(*numbers), "sha256")


def gate(a: int, v: int) -> int:
    return 2**63 + 2**60 + (v << 8) + a


def stamp(n: int) -> int:
    return 2**63 + 2**61 + n


class Row(NamedTuple):
    head: int
    policy: int
    coefficients: list[int]
    chunks: list[int]
    shift: int | None
    stamp: int | None


class Query:
    """A decoded frame. Making one is test 1."""

    def __init__(self, frame: bytes, may_have_route: bool) -> None:
        self.frame = frame[2:].lstrip(b"\0") if frame[:2] == b"\x01\x07" else frame
        self.offset = 0
        self.route = b""
        if may_have_route and self.frame[:2] == b"\x01\x08":
            self.route = self.take(self.take(3)[2])
            require(1 <= len(self.route) <= 24 and all(1 <= replica <= 64 for replica in self.route))
        version, self.kind = self.take(2)
        self.holder = int.from_bytes(self.take(8), "little")
        self.sequence = self.var(2**64)
        self.value = self.var(2**32)
        self.others = [self.var(2**32) for _ in range(self.var(25))] if self.kind in (4, 5) else []
        self.rows = [self.row() for _ in range(self.var(2**64))]
        self.tag = self.take(32)
        stamped = any(row.shift is not None or row.stamp is not None for row in self.rows)
        require(version == 1 and self.kind == (5 if stamped else 4 if self.others else 1))
        require(self.offset == len(self.frame))

    def take(self, count: int) -> bytes:
        start, end = self.offset, self.offset + count
        require(end <= len(self.frame))
        self.offset = end
        return self.frame[start:end]

    def var(self, limit: int) -> int:
        n = 0
        for place in range(0, 70, 7):
            (byte,) = self.take(1)
            n |= (byte & 127) << place
            if byte < 128:
                require(n < limit and (byte > 0 or place == 0))  # The shortest form never ends in a spare zero.
                return n
        raise Refusal(MALFORMED)

    def row(self) -> Row:
        head, policy, count = self.var(2**60), self.var(2**32), self.var(2**64)
        bits = [byte >> i & 1 for byte in self.take((count + 7) // 8) for i in range(8)]
        require(not any(bits[count:]))
        chunks = [self.var(2**16) for _ in range(self.var(2**64))]
        shift, stamp = (self.var(2**32 + 1), self.var(2**32 + 1)) if self.kind == 5 else (0, 0)
        return Row(head, policy, bits[:count], chunks, shift - 1 if shift else None, stamp - 1 if stamp else None)


class Server:
    def __init__(self, init: Json) -> None:
        self.layout: Json = init["layout"]
        self.groups: list[Json] = self.layout["groups"]
        self.names: list[str] = [attribute["name"] for attribute in init["attributes"]]
        self.values: list[list[str]] = [attribute["values"] for attribute in init["attributes"]]
        self.policies = list(itertools.product(*(range(len(values)) for values in self.values)))
        self.numbers = {policy: m for m, policy in enumerate(self.policies)}
        self.me = self.names.index(init["name"])
        self.checked = [self.me] + [a for a in self.layout["public"] if a != self.me]  # In the order of the claims.
        self.replica: int | None = init.get("replica")
        self.replicas: list[int] = [init["replicas"][name] for name in self.names] if self.replica else []
        self.common = bytes.fromhex(init["keys"]["common"])
        self.issuers = {a: bytes.fromhex(init["keys"]["issuers"][self.names[a]]) for a in self.checked}
        self.messages = [bytes.fromhex(message) for message in init["messages"]]
        self.chunk_bytes: int = init["message_bytes"] // self.layout["chunks"]
        self.witnessed = next((group for group in self.groups if group["witness"] == self.me), None)
        self.last: dict[int, tuple[int, str]] = {}
        self.closed: dict[int, int] = {}
        self.revoked: set[tuple[int, int, int]] = set()
        self.record: str = init["state_dir"] + "/record.jsonl"
        with open(self.record, "a+", encoding="utf-8") as file:
            file.seek(0)
            for line in file:
                self.apply(json.loads(line))

    def remember(self, entry: Json) -> None:
        # Appending costs the same however long the record is. To survive a power cut, it would also need fsync.
        with open(self.record, "a", encoding="utf-8") as file:
            file.write(json.dumps(entry) + "\n")
        self.apply(entry)

    def apply(self, entry: Json) -> None:
        holder = int(entry["holder"], 16)
        if entry["type"] == "query":
            self.last[holder] = (entry["sequence"], entry["tag"])
            return
        for part, change in (("revoked", self.revoked.add), ("granted", self.revoked.discard)):
            for credential in entry[part]:
                a = self.names.index(credential["attribute"])
                change((holder, a, self.values[a].index(credential["value"])))
        if entry["closed_up_to"] is not None:
            self.closed[holder] = entry["closed_up_to"]

    def first(self, m: int, kept: list[int]) -> int:
        """Policy m with the value 0 in every attribute that is not kept."""
        return self.numbers[tuple(v if a in kept else 0 for a, v in enumerate(self.policies[m]))]

    def type_of(self, group: Json, m: int) -> list[int]:
        choices = [[v] if a in group["fixed"] else range(len(self.values[a])) for a, v in enumerate(self.policies[m])]
        return [self.numbers[policy] for policy in itertools.product(*choices)]

    def shift_range(self, group: Json) -> int:
        return 1 << (len(self.type_of(group, 0)) - 1).bit_length()

    def check_row(self, row: Row, claims: dict[int, int]) -> tuple[int, int, int] | None:
        """Test 4. Returns the row's group, first policy and part, or None for a stamp row."""
        if row.stamp is not None:
            if self.witnessed is None:
                raise Refusal(UNKNOWN_TYPE)
            require(row[:5] == (0, 0, [], [], None) and row.stamp < self.shift_range(self.witnessed))
            return None
        fixed, label, part = [a for a in range(32) if row.head >> a & 1], row.head >> 32 & 0xFFFF, row.head >> 48
        mine = {g: group for g, group in enumerate(self.groups) if self.me in group["servers"]}
        ours = [g for g, group in mine.items() if group["fixed"] == fixed and label in (group["label"], g + 1)]
        require(row.policy < len(self.policies))
        tested = self.layout["public"] if ours and self.groups[ours[0]]["reads_all"] else self.checked
        require(all(a in fixed and self.policies[row.policy][a] == claims[a] for a in tested), FOREIGN_POLICY)
        require(bool(ours), UNKNOWN_TYPE)
        group = self.groups[ours[0]]
        require((row.shift is None) == (group["witness"] is None))
        require(row.shift is None or row.shift < self.shift_range(group))
        require(any(ask["server"] == self.me and ask["part"] == part for ask in group["asks"]))
        policies = self.type_of(group, row.policy)
        require(len(row.coefficients) == (len(policies) * len(group["shares"]) if len(group["servers"]) > 1 else 0))
        require(len(row.chunks) == (len(row.coefficients) if self.layout["users_pick_chunks"] else 0))
        require(all(c < self.layout["chunks"] for c in row.chunks))
        return ours[0], policies[0], part

    def check(self, query: Query) -> list[tuple[int, int, int] | None]:
        """Tests 2 to 7. Returns what check_row says of each row."""
        require(1 + len(query.others) == len(self.checked), BAD_CREDENTIAL)
        claims = dict(zip(self.checked, [query.value, *query.others]))
        key, *credentials = [derive(self.issuers[a], "credential", query.holder, a, v) for a, v in claims.items()]
        for credential in credentials:
            key = hmac.digest(key, credential, "sha256")
        require(hmac.compare_digest(hmac.digest(key, query.frame[:-32], "sha256"), query.tag), BAD_CREDENTIAL)
        if self.replica:
            require(len(query.route) == len(self.replicas) and query.route[self.me] == self.replica, WRONG_ROUTE)
            require(all(replica <= count for replica, count in zip(query.route, self.replicas)), WRONG_ROUTE)
        require(not any((query.holder, a, v) in self.revoked for a, v in claims.items()), REVOKED)
        places = [self.check_row(row, claims) for row in query.rows]
        require(len(set(places)) == len(places), DUPLICATE_TYPE)
        require(query.sequence > self.closed.get(query.holder, -1), RETRIEVAL_REUSED)
        sequence, tag = self.last.get(query.holder, (-1, ""))
        require(query.sequence > sequence or query.tag.hex() == tag, RETRIEVAL_REUSED)
        return places

    def stream(self, key: bytes, number: int) -> bytes:
        cipher = Cipher(algorithms.AES(key), modes.CTR(number.to_bytes(8, "big") + bytes(8)))
        return cipher.encryptor().update(bytes(self.chunk_bytes))

    def route_key(self, query: Query) -> bytes:
        return hmac.digest(self.common, b"route\0" + query.route, "sha256") if query.route else self.common

    def value_key(self, query: Query, a: int, v: int) -> bytes:
        return derive(self.route_key(query), "lock", query.holder, query.sequence, a, v)

    def answer(self, query: Query, row: Row, place: tuple[int, int, int] | None) -> bytes:
        terms: list[bytes] = []
        streams: list[int] = []  # The numbers of the streams under the retrieval key.
        group = self.groups[place[0]] if place else self.witnessed
        assert group is not None
        gated = [] if group["witness"] is None else sorted({*group["servers"], group["witness"]} - {*group["fixed"]})
        if self.me in gated:
            streams.append(gate(self.me, query.value))
        if row.stamp is not None:
            streams.append(stamp(row.stamp))
        if place:
            g, t, part = place
            ask = next(ask for ask in group["asks"] if ask["server"] == self.me and ask["part"] == part)
            streams += [(g << 40 if row.shift is None else row.shift << 32) + (t << 8) + r for r in ask["randoms"]]
            policies = self.type_of(group, t)
            picked = [part] if len(group["servers"]) == 1 else [i for i, bit in enumerate(row.coefficients) if bit]
            for i in picked:
                p, s = divmod(i, len(group["shares"]))
                m, share = policies[p], group["shares"][s]
                for c in [row.chunks[p]] if self.layout["users_pick_chunks"] else share["chunks"]:
                    start, end = c * self.chunk_bytes, (c + 1) * self.chunk_bytes
                    terms.append(self.messages[m][start:end])
                for k in share["masks"]:
                    streams.append(2**63 + (k // 256 << 32) + (self.first(m, self.layout["masks"][k]) << 8) + k % 256)
                if group["locked_by"]:
                    keys = b"".join(self.value_key(query, a, self.policies[m][a]) for a in group["locked_by"])
                    terms.append(self.stream(hmac.digest(keys, le64(g, m), "sha256"), s))
                if row.shift is not None:
                    streams += [stamp(p ^ row.shift)] + [gate(a, self.policies[m][a]) for a in gated]
        retrieval_key = derive(self.route_key(query), "pads", query.holder, query.sequence)
        total = 0
        for term in terms + [self.stream(retrieval_key, number) for number in streams]:
            total ^= int.from_bytes(term)
        return total.to_bytes(self.chunk_bytes)

    def reply(self, frame: bytes) -> bytes:
        ticket = frame[-8:] if len(frame) >= 8 else bytes(8)
        try:
            query = Query(frame, self.replica is not None)
            places = self.check(query)
        except Refusal as refusal:
            return b"\x01\x03" + ticket + bytes(refusal.args)
        # The record comes first: an answer that a crash made us forget would let the user cancel the pads.
        holder, tag = f"{query.holder:016x}", query.tag.hex()
        self.remember({"type": "query", "holder": holder, "sequence": query.sequence, "tag": tag})
        answers = var(len(places)) + b"".join(self.answer(query, row, place) for row, place in zip(query.rows, places))
        if any(self.me in group["locked_by"] for group in self.groups):
            return b"\x01\x06" + ticket + self.value_key(query, self.me, query.value) + answers
        return b"\x01\x02" + ticket + answers


def main() -> None:
    for line in map(json.loads, sys.stdin.buffer):
        if line["type"] == "init":
            server = Server(line)
            out = {"type": "ready"}
        elif line["type"] == "notice":
            server.remember(line)
            out = {"type": "ok"}
        else:
            out = {"type": "reply", "frame": server.reply(bytes.fromhex(line["frame"])).hex()}
        print(json.dumps(out), flush=True)


if __name__ == "__main__":
    main()
