"""Building, checking and confirming a clock bid."""

import re

import pytest

from auction.examples import example_text
from auction.models import Role
from auction.rules.signatures import is_signed
from bidding.models import Bid
from bidding.services.powers import void_round
from bidding.services.proxies import approve_proxy_bid, enter_proxy_bid
from bidding.services.rounds import pause_round, resume_round
from tests.auctions import Table, two_categories
from tests.frontend.bidder.visits import Visitor, lots, run_out

pytestmark = pytest.mark.django_db


def opened(**rules):
    table = Table.started(two_categories(**rules), {"X": 4, "Y": 6})
    table.open()
    return table, Visitor(table, "X")


def in_round_three(**rules):
    """X has gone from 2 A to A + B, and then B's price has risen."""
    table = Table.started(two_categories(**rules), {"X": 4, "Y": 6})
    table.clock_round(X={"A": 2}, Y={"A": 1, "B": 2})
    table.clock_round(X={"A": 1, "B": 1}, Y={"A": 1, "B": 2})
    table.open()
    return table, Visitor(table, "X")


def test_a_bid_is_checked_then_confirmed_and_has_a_receipt_that_verifies():
    table, x = opened()
    check = x.open().press("Check bid", lots(1, 2))
    assert "A 1 £100 2 £100 B 2 £50 2 £100 Total 4 £200" in check.text
    assert not Bid.objects.exists()
    receipt = check.press("Confirm bid of £200")
    bid = Bid.objects.get()
    assert bid.content == {"package": {"A": 1, "B": 2}, "amount": 200}
    assert "Your bid is confirmed" in receipt.text
    statement = x.get("receipt_file", bid.pk).json()
    signature = statement.pop("signature")
    assert signature in receipt.text and is_signed(table.auction.public_key, statement, signature)


def test_a_double_click_makes_one_bid_and_shows_its_receipt_even_after_the_close():
    table, x = opened()
    check = x.open().press("Check bid", lots(2, 0))
    first, second = check.press("Confirm"), check.press("Confirm")
    table.bid("Y", {"A": 1})
    table.close()
    assert first.path == second.path == check.press("Confirm").path
    assert table.bidders["X"].bids.count() == 1


def test_change_returns_to_the_checked_package_and_the_next_round_starts_from_the_last():
    _, x = in_round_three()
    builder = x.open()
    assert (builder.field("lots-0"), builder.field("lots-1")) == ("1", "1")
    back = builder.press("Check bid", lots(0, 2)).press("Change it")
    assert (back.field("lots-0"), back.field("lots-1")) == ("", "2")


def test_a_faulty_package_comes_back_as_typed_with_the_cause():
    table, x = opened()
    builder = x.open()
    for typed, said in (
        (lots("two", 1), "Enter the lots of A as a whole number"),
        (lots(-1, 1), "Enter the lots of A as a whole number"),
        (lots("1.5", 1), "Enter the lots of A as a whole number"),
        (lots("9" * 5000, 1), "Enter the lots of A as a whole number"),
        (lots(0, 3), "The package does not fit"),
        (lots(2, 1), "5 points, more than your eligibility of 4"),
    ):
        page = builder.press("Check bid", typed)
        assert "There is a problem" in page.text and said in page.text
        assert {name: page.field(name) for name in typed} == typed
        assert said in x.post("totals", table.round.pk, data=typed).text


def test_the_totals_show_cost_points_caps_and_guards_and_every_broken_rule():
    table = Table.started(example_text("digital-dividend"), {"X": 1_250_000})
    round_, x = table.open(), Visitor(table, "X")

    def totals(**counts):
        return x.post("totals", round_.pk, data=lots(*table.package(counts))).text

    mixed = totals(**{"L-TV-1": 2, "L-DOWN-2": 1})
    assert "2 × L-TV-1 + 1 × L-DOWN-2 Cost £525,000 Points 21 of 50 50 MHz cap 21 MHz of 50 MHz" in mixed
    assert "Guard band" in mixed and "Loses eligibility" in mixed
    broken = totals(**{"U-TV-3": 6, "L-UP-1": 1})
    assert all(rule in broken for rule in ("the cap is 50 MHz", "need at least one FDD-down", "eligibility of 50"))
    assert "cannot all be placed" in totals(**{"L-TV-1": 10**9})


def test_a_reserved_category_is_marked_and_refused_beside_its_field():
    table = Table.started(two_categories() + 'reserved_for = ["Y"]\n', {"X": 4, "Y": 4})
    table.open()
    builder = Visitor(table, "X").open()
    assert "reserved for other bidders" in builder.text
    assert "reserved for other" not in Visitor(table, "Y").open().text
    refused = builder.press("Check bid", lots(1, 1))
    assert 'href="#id_lots-1"' in refused.html and "Cost £150" in refused.text


@pytest.mark.parametrize("activity", ["revealed-preference", "garp"])
def test_a_package_above_eligibility_is_explained_where_the_rule_allows_it(activity):
    table, x = in_round_three(activity=activity, cap="revealed-preference")
    assert "above your eligibility, but allowed" in x.post("totals", table.round.pk, data=lots(2, 0)).text
    assert "Your bid is confirmed" in x.open().press("Check bid", lots(2, 0)).press("Confirm").text


def test_warnings_name_what_a_bid_gives_up():
    assert "You will be out of the auction" in opened()[1].open().press("Check bid").text
    builder = in_round_three()[1].open()
    assert "will fall from 3 to 2" in builder.press("Check bid", lots(1, 0)).text
    assert "You will leave the clock" in builder.press("Check bid", lots(0, 0)).text
    assert "notice warning" not in builder.press("Check bid").html


def test_a_bid_far_above_earlier_ones_is_pointed_out():
    table = Table.started(two_categories().replace("reserve = 100", "reserve = 500"), {"X": 2, "Y": 2})
    table.clock_round(X={"B": 2}, Y={"B": 2})
    table.open()
    check = Visitor(table, "X").open().press("Check bid", lots(1, 0))
    assert "£500 is more than twice your highest bid so far, £100" in check.text


def test_a_page_left_open_into_the_next_round_is_refused():
    table = Table.started(two_categories(extensions=0), {"X": 4, "Y": 4, "Z": 4})
    x, first = Visitor(table, "X"), table.open()
    table.bid("Y", {"A": 2}), table.bid("Z", {"A": 2})
    builder = x.open()
    check = builder.press("Check bid", lots(2, 0))
    run_out(table)
    table.expire()
    second = table.open()
    for refused in (check.press("Confirm"), builder.press("Check bid", lots(2, 0)), check.press("Change it")):
        assert refused.status == 409 and "Your deadline for round 1 has passed" in refused.text
    assert check.press("Confirm", to=x.url("confirm", second.pk)).status == 404
    assert not table.bidders["X"].bids.exists()
    assert [entry["round"] for entry in table.log("bid.refused")] == [str(first.pk)]


def test_a_checked_bid_is_good_only_for_its_own_round_and_bidder():
    table, x = opened()
    check = x.open().press("Check bid", lots(2, 0))
    rival = Visitor(table, "Y")
    assert rival.post("confirm", table.round.pk, data={"checked": check.field("checked")}).status == 400
    assert check.press("Confirm", {"checked": check.field("checked")[:-1]}).status == 400
    void_round(table.auctioneer, table.round, reason="A fault")
    again = table.open()
    assert "has been voided" in check.press("Confirm").text
    assert check.press("Confirm", to=x.url("confirm", again.pk)).status == 400
    assert not Bid.objects.exists()


def test_a_bid_refused_in_a_pause_can_be_confirmed_from_the_same_page_afterwards():
    table, x = opened()
    check = x.open().press("Check bid", lots(1, 0))
    pause_round(table.auctioneer, table.round, reason="A query")
    refused = check.press("Confirm")
    assert "is paused" in refused.text and "You will lose eligibility" in refused.text
    resume_round(table.auctioneer, table.round, reason="Answered")
    assert "Your bid is confirmed" in refused.press("Confirm").text


def test_a_colleagues_bid_stands_and_the_second_user_is_shown_its_receipt():
    table, x = opened()
    check = Visitor(table, user=table.add_user(Role.BIDDER, "X")).open().press("Check bid", lots(1, 0))
    bid = table.bid("X", {"A": 2})
    refused = check.press("Confirm")
    assert "already confirmed a bid" in refused.text and x.url("receipt", bid.pk) in refused.html


def test_receipts_are_for_their_bidder_and_say_when_officials_bid_or_the_round_is_void():
    table, x = opened()
    content = {"package": {"A": 1}, "amount": 100}
    proxy = enter_proxy_bid(table.auctioneer, table.round, table.bidders["X"], content, reason="Power cut")
    bid = approve_proxy_bid(table.add_user(Role.AUCTIONEER), proxy, reason="Heard the call")
    assert "Two officials, on your behalf" in x.open("receipt", bid.pk).text
    assert [Visitor(table, "Y").get(route, bid.pk).status_code for route in ("receipt", "receipt_file")] == [404, 404]
    void_round(table.auctioneer, table.round, reason="A fault")
    assert "Receipt for a void bid" in x.open("receipt", bid.pk).text


def test_many_plain_categories_are_grouped_by_their_ids_and_charted_a_few_at_a_time():
    ids = [*(f"{band}{region}" for band in ("North", "700-r") for region in range(52)), "Links", "Spare"]
    categories = "".join(f'[[category]]\nid = "{id_}"\nsupply = 1\nreserve = 5\npoints = 1\n' for id_ in ids)
    table = Table.started(f'name = "Regions"\ncurrency = "GBP"\n{categories}', {"X": 4, "Y": 4})
    table.clock_round(X={"700-r7": 1}, Y={"700-r7": 1})
    table.open()
    x = Visitor(table, "X")
    assert "North categories 700 categories Other categories" in x.open().text
    assert "700-r7 1 £6" in x.open().press("Check bid").text
    assert re.findall('aria-label="Price of ([^"]+)', x.open("prices").html) == ["700-r7"]
    assert re.findall('aria-label="Price of ([^"]+)', x.open("prices", set=2).html) == ids[6:12]
