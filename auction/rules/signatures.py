"""What is signed and how: chain heads, bid receipts and whole records, as Ed25519 over canonical JSON."""

from datetime import UTC, datetime

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from wdp_core.canonical import Json, canonical_json, digest

FORMAT_NAME = "bandclock-record"
FORMAT_VERSION = 1
GENESIS = "0" * 64
"""What the first entry of a log names as the hash before it."""


def timestamp(moment: datetime) -> str:
    return moment.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%S.%fZ")


def seed_hash(seed: str) -> str:
    return digest(["bandclock-seed", seed])


def head_statement(auction: str, label: str, entry_hash: str) -> Json:
    """A head carries no position or count, so that it says nothing about how many have bid."""
    return {"type": "bandclock-head", "version": FORMAT_VERSION, "auction": auction, "label": label, "hash": entry_hash}


def receipt_statement(auction: str, bid: Json, entry_hash: str) -> Json:
    """`bid` is the data of the bid's log entry, whose salted hash ties the receipt to the record."""
    return {"type": "bandclock-receipt", "version": FORMAT_VERSION, "auction": auction, "bid": bid, "hash": entry_hash}


def seal_statement(auction: str, heads: list[Json]) -> Json:
    """The last head stands for every entry, so a seal over the heads is one over the whole record."""
    return {"type": "bandclock-seal", "version": FORMAT_VERSION, "auction": auction, "heads": digest(heads)}


def sign(key: Ed25519PrivateKey, statement: Json) -> str:
    return key.sign(canonical_json(statement).encode()).hex()


def is_signed(public_key: str, statement: Json, signature: str) -> bool:
    """Keys and signatures have one spelling, lower-case hexadecimal."""
    try:
        raw_key, raw_signature = bytes.fromhex(public_key), bytes.fromhex(signature)
        Ed25519PublicKey.from_public_bytes(raw_key).verify(raw_signature, canonical_json(statement).encode())
    except (InvalidSignature, ValueError):
        return False
    return (raw_key.hex(), raw_signature.hex()) == (public_key, signature)
