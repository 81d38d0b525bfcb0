"""The services, the verifier and the documentation agree on what a record can hold."""

import ast
import re
from pathlib import Path

from frontend.verifier._acts import ACTS
from frontend.verifier._shapes import KINDS

ROOT = Path(__file__).parents[3]
_ROLES = {"A": "auctioneer", "B": "bidder", "R": "regulator", "S": "system", "U": "user"}


def test_every_kind_is_documented_with_its_actors_and_keys():
    rows = re.findall(r"^\| `(\w+\.\w+)` \| (.*?) \| (.*?) \|", (ROOT / "docs/record-format.md").read_text(), re.M)
    documented = {
        kind: ({_ROLES[letter] for letter in re.findall("[A-Z]", by)}, set(re.findall(r"`(\w+)`", keys)))
        for kind, by, keys in rows
    }
    assert documented == {
        kind: (set(ACTS[kind][0].split()) if kind in ACTS else set(), set(shape["fields"]))
        for kind, shape in KINDS.items()
    }


def test_no_service_logs_a_kind_or_key_that_the_verifier_would_refuse():
    calls = [
        node
        for layer in ("auction", "bidding", "assignment")
        for file in (ROOT / layer).rglob("*.py")
        for node in ast.walk(ast.parse(file.read_text()))
        if isinstance(node, ast.Call) and getattr(node.func, "attr", "") == "log"
        if isinstance(node.args[0], ast.Constant)
    ]
    assert len(calls) > 40
    for call in calls:
        assert {keyword.arg for keyword in call.keywords} - {None} <= set(KINDS[call.args[0].value]["fields"])
