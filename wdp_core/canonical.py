"""Canonical JSON: the one byte form that the draw, the audit log and signatures hash."""

import hashlib
import json
from typing import Any

Json = dict[str, Any]


def canonical_json(value: object) -> str:
    """Keys sorted by code point, no white space, and only the escapes that JSON requires."""
    return json.dumps(value, sort_keys=True, separators=(",", ":"), ensure_ascii=False, allow_nan=False)


def digest(value: object) -> str:
    """The SHA-256, in hexadecimal, of a value's canonical JSON in UTF-8."""
    return hashlib.sha256(canonical_json(value).encode()).hexdigest()
