"""A dishonest operator, who edits a stored record and signs it all again with a key of its own."""

import json
import re
from pathlib import Path

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from auction.rules.signatures import GENESIS, head_statement, receipt_statement, seal_statement, sign
from wdp_core.canonical import digest

STORED = Path(__file__).with_name("eventful.json")
"""The record of `eventful_auction` as format version 1 first wrote it. Every later release must verify it."""

_KEY = Ed25519PrivateKey.from_private_bytes(bytes(32))


def stored_record():
    return json.loads(STORED.read_bytes())


def encoded(document):
    return json.dumps(document).encode()


class Forgery:
    """Edit `entries`. A head follows each entry that has the key `label`."""

    def __init__(self):
        document = stored_record()
        self.auction, self.entries = document["auction"], document["entries"]
        self.public_key = self.entries[0]["data"]["public_key"] = _KEY.public_key().public_bytes_raw().hex()
        for head in document["heads"]:
            self.entries[head["seq"] - 1]["label"] = head["label"]
        self.ids = {each["data"]["name"]: each["data"]["bidder"] for each in self.all("bidder.applied")}

    def all(self, of_kind, /, **data):
        return [e for e in self.entries if e["kind"] == of_kind and data.items() <= e["data"].items()]

    def first(self, of_kind, /, **data):
        return self.all(of_kind, **data)[0]

    def last(self, of_kind, /, **data):
        return self.all(of_kind, **data)[-1]

    def after(self, entry):
        return self.entries[self.number_of(entry)]

    def drop(self, entry):
        """Returns the entry that takes its place."""
        following = self.after(entry)
        self.entries.remove(entry)
        return following

    def number_of(self, entry):
        return next(number for number, each in enumerate(self.entries, 1) if each is entry)

    def document(self):
        entries, heads, previous = [], [], GENESIS
        for seq, entry in enumerate(self.entries, 1):
            body = {key: entry[key] for key in entry if key not in ("hash", "label")} | {
                "seq": seq,
                "previous": previous,
            }
            if body["kind"] == "record.read":
                body["data"] = body["data"] | {"head": heads[-1]["hash"]}
            previous = digest(body)
            entries.append(body | {"hash": previous})
            if label := entry.get("label"):
                signature = sign(_KEY, head_statement(self.auction, label, previous))
                heads.append({"seq": seq, "label": label, "hash": previous, "signature": signature})
        heading = {"format": "bandclock-record", "version": 1, "auction": self.auction, "public_key": self.public_key}
        return heading | {"seal": sign(_KEY, seal_statement(self.auction, heads)), "heads": heads, "entries": entries}

    def record(self):
        return encoded(self.document())

    def receipt(self, entry):
        """What the bidder was given, before any later edit."""
        signed = self.document()["entries"][self.number_of(entry) - 1]
        statement = receipt_statement(self.auction, json.loads(json.dumps(signed["data"])), signed["hash"])
        return statement | {"signature": sign(_KEY, statement)}

    def heads(self):
        heads = self.document()["heads"]
        return [head_statement(self.auction, h["label"], h["hash"]) | {"signature": h["signature"]} for h in heads]


def leaves(value, path=()):
    """The path to every value that holds no other."""
    if isinstance(value, dict | list) and value:
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from leaves(value[key], (*path, key))
    else:
        yield path


def swap(document, path, change):
    """Replace the value at a path by `change` of it, and return the old one."""
    for key in path[:-1]:
        document = document[key]
    old, document[path[-1]] = document[path[-1]], change(document[path[-1]])
    return old


def nudged(value):
    """A value of the same kind, as near as can be."""
    match value:
        case bool():
            return not value
        case int():
            return value + 1
        case str() if re.fullmatch(r"\d{4}-.*Z", value):
            return f"{value[:-2]}{int(value[-2]) ^ 1}Z"
        case str():
            return value[:-1] + ("1" if value.endswith("0") else "0")
        case list():
            return ["00000000-0000-0000-0000-000000000000"]
        case dict():
            return {"A": 1}
    return "00000000-0000-0000-0000-000000000000"
