"""Changes made by someone who does not hold the key, and files that are no record."""

import json
import re

import pytest

from auction.errors import BadInput
from frontend.verifier import verify_record
from tests.frontend.verifier.forging import STORED, Forgery, encoded, leaves, nudged, stored_record, swap
from wdp_core.canonical import digest


def failure(document, **options):
    check = verify_record(encoded(document), **options).failure
    return check and (check.name, check.entry)


def test_the_stored_record_verifies_however_it_was_saved():
    spaced = json.dumps(stored_record(), indent=2, ensure_ascii=False).replace("\n", "\r\n")
    for data in (STORED.read_bytes(), spaced.encode("utf-8-sig"), spaced.encode("utf-16")):
        report = verify_record(data)
        assert (report.ok, report.finished) == (True, True)


def test_changing_any_value_fails():
    """All of the heading and the heads, and of one entry of each kind. A short record is quicker to check."""
    whole = Forgery()
    places = {entry["kind"]: position for position, entry in reversed(list(enumerate(whole.entries)))}
    ends = [number for number, entry in enumerate(whole.entries, 1) if "label" in entry]
    for position in places.values():
        forgery = Forgery()
        del forgery.entries[next(end for end in ends if end > position) :]
        document = forgery.document()
        paths = list(leaves(document["entries"][position], ("entries", position)))
        if position == 0:
            assert failure(document) is None
            paths += [path for path in leaves(document) if path[0] != "entries"]
        for path in paths:
            old = swap(document, path, nudged)
            found = failure(document)
            assert found == ("chain", position + 1) if path[0] == "entries" else found, path
            swap(document, path, lambda _, old=old: old)


def test_a_dropped_added_or_moved_entry_is_named():
    for edit in (lambda e: e.pop(70), lambda e: e.insert(70, e[69]), lambda e: e.insert(70, e.pop(71))):
        document = stored_record()
        edit(document["entries"])
        assert failure(document) == ("chain", 71)


def test_a_chain_that_is_rebuilt_does_not_match_the_signed_heads():
    document = stored_record()
    entries, start = document["entries"], document["heads"][1]["seq"]
    entries[start + 1]["salt"] = "0" * 32
    for before, entry in zip(entries[start:], entries[start + 1 :], strict=False):
        del entry["hash"]
        entry["previous"] = before["hash"]
        entry["hash"] = digest(entry)
    assert failure(document) == ("signatures", start + 1)


def test_a_cut_off_tail_fails_even_at_a_signed_head():
    document = stored_record()
    end = document["heads"][-4]["seq"]
    del document["entries"][end:]
    assert failure(document) == ("signatures", end + 1)
    del document["heads"][-3:]
    assert "cut off" in verify_record(encoded(document)).verdict


def test_an_entry_after_the_last_head_fails():
    document = stored_record()
    last = document["entries"][-1]
    added = {key: last[key] for key in last if key != "hash"} | {"seq": last["seq"] + 1, "previous": last["hash"]}
    document["entries"].append(added | {"hash": digest(added)})
    assert failure(document) == ("signatures", added["seq"])


def test_a_dropped_or_renumbered_head_and_an_added_key_fail():
    for edit in (lambda d: d["heads"].pop(3), lambda d: d["heads"][3].update(seq=2), lambda d: d.update(note="Fine")):
        document = stored_record()
        edit(document)
        assert failure(document)


def test_a_record_signed_again_by_another_key_fails_once_the_key_is_pinned():
    forged, published = Forgery().document(), stored_record()["public_key"]
    assert failure(forged) is None
    assert failure(forged, public_key=published) == ("signer", None)
    assert failure(stored_record(), public_key=published.upper()) is None


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "the file is empty"),
        (b"name = 'An award'", "line 1, column 1: this is not JSON"),
        (STORED.read_bytes()[:5000], "cut short"),
        (b"\xff\xd8\xff\xe0 a picture", "not valid Unicode"),
        (b'{"a": "\\ud800"}', "not valid Unicode"),
        (b"[" * 100_000, "nested too deeply"),
        (b"9" * 10_000, "too many digits"),
        (b"[NaN]", "NaN is not a number"),
        (b"[1e999]", "1e999 is not a number"),
        (b"[]", "not an audit record"),
        (b'{"type": "bandclock-receipt"}', "not an audit record"),
        (b'{"format": "bandclock-record", "version": 2}', "format version 2; this release reads version 1"),
        (b'{"format": "bandclock-record", "version": 1, "entries": 7}', "no list of entries"),
        (STORED.read_bytes().replace(b'"base_price":', b'"base_price":1,"base_price":'), "'base_price' is given twice"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_malformed_file_gets_a_clear_error(data, words):
    with pytest.raises(BadInput, match=f"^record.json: .*{re.escape(words)}"):
        verify_record(data, source="record.json")


@pytest.mark.parametrize("key", ["entries", "heads"])
@pytest.mark.parametrize("value", [[], [None], [[]], [{}]], ids=str)
def test_a_hollow_record_fails(key, value):
    assert failure(stored_record() | {key: value})
