"""What was seen during the auction. Only this can expose an operator who rewrites the log and signs it again."""

from collections.abc import Sequence
from typing import Literal

from auction.errors import BadInput, Fault
from auction.rules.signatures import head_statement, is_signed
from frontend.verifier._document import read_json
from frontend.verifier._report import Wrong
from frontend.verifier._shapes import shape_fault
from wdp_core.canonical import Json

_REWRITTEN = "The operator signed it, so the log has been rewritten since."
_TOO_EARLY = "Either the record ends before it, and you need a later one, or the log has been rewritten."


def read_signed(data: bytes, source: str, kind: Literal["receipt", "head"]) -> list[Json]:
    """The receipts or heads in a file that holds one or a list, bare or under a key. A record will do for its heads."""
    found = read_json(data, source)
    if kind == "head" and shape_fault("record", found) is None:
        return [
            head_statement(found["auction"], head["label"], head["hash"]) | {"signature": head["signature"]}
            for head in found["heads"]
        ]
    if isinstance(found, dict):
        found = found.get(f"{kind}s", found)
    listed = found if isinstance(found, list) else [found]
    if not listed or not all(isinstance(each, dict) and each.get("type") == f"bandclock-{kind}" for each in listed):
        raise BadInput(source, [Fault("", f'this is not a {kind}, which is JSON with "type": "bandclock-{kind}"')])
    return listed


def check_signer(document: Json, public_key: str | None) -> None:
    if public_key is not None and public_key.strip().lower() != document["public_key"]:
        raise Wrong("signer", f"The record is signed by another key, {document['public_key']}.")


def check_receipts(document: Json, receipts: Sequence[Json]) -> int:
    bids = {entry["hash"]: entry["data"] for entry in document["entries"] if entry["kind"] == "bid.confirmed"}
    for number, receipt in enumerate(receipts, 1):
        _check_genuine(document, receipt, "receipt", number)
        bid = receipt["bid"]
        if bids.get(receipt["hash"]) != bid:
            closed = any(
                e["kind"] == "round.closed" and e["data"]["round"] == bid["round"] for e in document["entries"]
            )
            raise Wrong(
                "receipts",
                f"The bid of {bid['bidder_name']} in round {bid['round_number']} (receipt {number}) is not in the "
                f"record as it was confirmed. {_REWRITTEN if closed else _TOO_EARLY}",
            )
    return len(receipts)


def check_heads(document: Json, heads: Sequence[Json]) -> int:
    recorded = {(head["label"], head["hash"]) for head in document["heads"]}
    for number, head in enumerate(heads, 1):
        _check_genuine(document, head, "head", number)
        if (head["label"], head["hash"]) not in recorded:
            raise Wrong("heads", f"The head “{head['label']}” (head {number}) is not in the record. {_TOO_EARLY}")
    return len(heads)


def _check_genuine(document: Json, signed: Json, kind: str, number: int) -> None:
    name, check = f"{kind.capitalize()} {number}", f"{kind}s"
    if fault := shape_fault(kind, signed):
        raise Wrong(check, f"{name} is malformed: {fault}")
    if signed["auction"] != document["auction"]:
        raise Wrong(check, f"{name} is from another auction, {signed['auction']}.")
    statement = {key: value for key, value in signed.items() if key != "signature"}
    if not is_signed(document["public_key"], statement, signed["signature"]):
        raise Wrong(
            check, f"{name} has been changed, or the record is signed by another key than the one that made it."
        )
