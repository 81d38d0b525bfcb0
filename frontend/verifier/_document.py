"""The record as a file: its JSON, its hash chain and its signatures."""

import json
import math
from collections import Counter
from typing import Any, NoReturn

from auction.errors import BadInput, Fault
from auction.rules.signatures import FORMAT_NAME, FORMAT_VERSION, GENESIS, head_statement, is_signed, seal_statement
from frontend.verifier._report import Findings, Wrong
from frontend.verifier._shapes import KINDS, shape_fault
from wdp_core.canonical import Json, canonical_json, digest


def read_json(data: bytes, source: str) -> Any:
    """Refuses JSON that two readers could take differently. A byte order mark, as Windows adds, is allowed."""
    try:
        text = data.decode(json.detect_encoding(data))
        value = json.loads(text, object_pairs_hook=_unique_keys, parse_float=_finite, parse_constant=_finite)
        canonical_json(value).encode()
    except json.JSONDecodeError as error:
        cause = f"this is not JSON, or it is cut short ({error.msg})" if text.strip() else "the file is empty"
        _refuse(source, cause, f"line {error.lineno}, column {error.colno}")
    except UnicodeError:
        _refuse(source, "this is not valid Unicode text")
    except RecursionError:
        _refuse(source, "the JSON is nested too deeply")
    except _Ambiguous as error:
        _refuse(source, str(error))
    except ValueError:
        _refuse(source, "a number has too many digits")
    return value


def read_record(data: bytes, source: str) -> Json:
    """A file whose first entry is of our version is ours to judge, whatever has been done to its heading."""
    document = read_json(data, source)
    match document:
        case {"entries": [{"kind": "auction.created", "data": {"version": version}}, *_]} if version == FORMAT_VERSION:
            pass
        case {"format": name, "version": version} if name == FORMAT_NAME:
            if version != FORMAT_VERSION:
                found = ascii(version)[:40]
                _refuse(source, f"the record has format version {found}; this release reads version {FORMAT_VERSION}")
            if not isinstance(document.get("entries"), list):
                _refuse(source, "the record has no list of entries")
        case _:
            _refuse(source, f'this is not an audit record, which is a JSON object with "format": "{FORMAT_NAME}"')
    return dict(document)


def check_document(document: Json, findings: Findings) -> None:
    entries = document["entries"]
    _check_chain(entries)
    findings.passed("chain", len(entries))
    if fault := shape_fault("record", document):
        raise Wrong("format", f"The record's heading is malformed: {fault}")
    if (document["format"], document["version"]) != (FORMAT_NAME, FORMAT_VERSION):
        raise Wrong("format", "The format or version in the heading is not that of the entries.")
    _check_signatures(document)
    findings.passed("signatures", len(document["heads"]))
    for position, entry in enumerate(entries, 1):
        if fault := shape_fault("entry", entry) or _data_fault(entry):
            raise Wrong("format", fault, position)
    findings.passed("format", len(entries))


def _check_chain(entries: list[Any]) -> None:
    previous = GENESIS
    for position, entry in enumerate(entries, 1):
        if not isinstance(entry, dict) or entry.get("hash") != digest({k: entry[k] for k in entry if k != "hash"}):
            raise Wrong("chain", "The entry has been changed: it does not match its hash.", position)
        if entry.get("seq") != position:
            cause = f"The entry in this place is numbered {entry.get('seq')!r}: entries were dropped, added or moved."
            raise Wrong("chain", cause, position)
        if entry.get("previous") != previous:
            raise Wrong("chain", "The entry does not follow from the one before it, which was replaced.", position)
        previous = entry["hash"]


def _check_signatures(document: Json) -> None:
    entries, key, covered = document["entries"], document["public_key"], 0
    for head in document["heads"]:
        seq, name = head["seq"], f"The head “{head['label']}”"
        if not is_signed(key, head_statement(document["auction"], head["label"], head["hash"]), head["signature"]):
            raise Wrong("signatures", f"{name} is not signed by the record's key for this auction.")
        if seq > len(entries):
            raise Wrong("signatures", f"{name} is for entry {seq}, but the entries stop before it.", len(entries) + 1)
        if seq <= covered:
            raise Wrong("signatures", f"{name} is out of order.")
        if entries[seq - 1]["hash"] != head["hash"]:
            cause = f"{name} does not match entry {seq}: the chain was rebuilt at this entry or between the two."
            raise Wrong("signatures", cause, covered + 1)
        covered = seq
    if covered < len(entries) or not entries:
        raise Wrong("signatures", "No signed head covers this entry.", covered + 1)
    if not is_signed(key, seal_statement(document["auction"], document["heads"]), document["seal"]):
        raise Wrong("signatures", "The seal does not match: it was changed, a head was dropped or the end was cut off.")


def _data_fault(entry: Json) -> str | None:
    if entry["kind"] not in KINDS:
        return f"There is no kind of entry called {entry['kind']!r}."
    return shape_fault(entry["kind"], entry["data"])


class _Ambiguous(ValueError):
    pass


def _unique_keys(pairs: list[tuple[str, Any]]) -> Json:
    found = dict(pairs)
    if len(found) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise _Ambiguous(f"the key {ascii(key)[:60]} is given twice in one object")
    return found


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise _Ambiguous(f"{text[:40]} is not a number that a record can hold")
    return number


def _refuse(source: str, cause: str, place: str = "") -> NoReturn:
    raise BadInput(source, [Fault(place, cause)]) from None
