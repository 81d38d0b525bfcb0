import pytest

from bidding.rules.caps import Cap, Caps, PackageBid
from bidding.rules.supplementary import FaultyList, check_list, review_list
from tests.bidding.histories import AA, AB, ABB, EMPTY, RULEBOOK_ROUNDS, A, B, award_with, history_of

KINDS = ["relative", "absolute", "revealed-preference"]


def cap_on(package, kind, rounds, rows=(), eligibility=4):
    award = award_with(cap=kind)
    cap = Caps(award, history_of(award, eligibility, rounds), [PackageBid(*row) for row in rows]).cap(package)
    return cap and cap.amount


def faults(rows, rounds=RULEBOOK_ROUNDS, **rules):
    award = award_with(**rules)
    try:
        check_list(award, "X", history_of(award, 4, rounds), [PackageBid(*row) for row in rows])
    except FaultyList as refused:
        return [str(fault) for fault in refused.faults]
    return []


@pytest.mark.parametrize(("package", "expected"), [(AA, [380, 260, 370]), (A, [230, None, 230]), (AB, [None] * 3)])
def test_the_rulebooks_caps(package, expected):
    assert [cap_on(package, kind, RULEBOOK_ROUNDS, [(AB, 300)]) for kind in KINDS] == expected


def test_every_package_of_a_bidder_that_left_is_capped():
    left = [((100, 50), AA), ((130, 50), AB), ((140, 70), EMPTY), ((200, 90), EMPTY)]
    assert [cap_on(AB, kind, left) for kind in KINDS] == [210, 210, 210]
    assert [cap_on(AA, kind, left, [(AB, 210)]) for kind in KINDS] == [290, 260, 280]


def test_a_cap_is_never_below_the_bidders_own_clock_bid():
    # 2A was bid again in round 3, above eligibility, at 280. Round 2 alone would cap it at 260.
    rounds = [((100, 50), AA), ((130, 50), AB), ((140, 70), AA), ((300, 70), B)]
    assert cap_on(AA, "revealed-preference", rounds) == 280


def test_a_row_shows_its_floor_and_the_bid_that_lifts_its_cap():
    award = award_with()
    rows = [PackageBid(AA, 380), PackageBid(AB, 300)]
    capped, final = review_list(award, "X", history_of(award, 4, RULEBOOK_ROUNDS), rows)
    assert (capped.floor, capped.cap, capped.faults) == (200, Cap(380, 2, PackageBid(AB, 300)), ())
    assert (final.floor, final.cap, final.faults) == (210, None, ())


def test_every_faulty_row_is_reported_at_once():
    rows = [(AA, 390), (AB, 300), (B, 40), (EMPTY, 0), ((2, 1), 300), ((0, 3), 150), (AB, 200), (ABB, 255)]
    found = faults(rows, price_unit=10)
    assert [fault.partition(":")[0] for fault in found] == [f"row {n}" for n in (1, 3, 4, 5, 6, 7, 7, 8)]
    assert found[0] == (
        "row 1: £390 is above the cap of £380, set by round 2. To lift it, raise your bid on 1 × A + 1 × B to £310."
    )
    for fault, words in zip(
        found[1:],
        ["reserve, £50", "no lots", "eligibility of 4", "not fit", "row 2", "clock bid", "price unit"],
        strict=True,
    ):
        assert words in fault


def test_the_rises_that_a_refusal_names_are_enough_and_needed():
    rounds = [((100, 50), AA), ((130, 50), AB), ((140, 70), A)]
    [fault] = faults([(AA, 400)], rounds, cap="revealed-preference")
    assert fault.endswith("raise your bid on 1 × A + 1 × B to £320, and on 1 × A to £260.")
    assert faults([(AA, 400), (AB, 320), (A, 260)], rounds, cap="revealed-preference") == []
    assert faults([(AA, 400), (AB, 319), (A, 260)], rounds, cap="revealed-preference")
    assert faults([(AA, 400), (AB, 320), (A, 259)], rounds, cap="revealed-preference")


def test_no_bid_lifts_an_absolute_cap_or_one_set_by_leaving():
    assert "No other bid" in faults([(AA, 261)], cap="absolute")[0]
    assert "No other bid" in faults([(AA, 261)], [((100, 50), AA), ((130, 50), EMPTY)])[0]


def test_the_list_has_a_greatest_length():
    assert faults([(AB, 300), (A, 100)], max_packages=1) == ["The list has 2 packages; the most is 1."]
