"""Solves, outcomes, exports and publication."""

import csv
import io

import pytest
from openpyxl import load_workbook

from auction.models import Job
from auction.services.registration import qualify
from bidding.services.powers import exclude_bidder
from bidding.services.start import start_auction
from tests.auctions import Table
from tests.frontend.console.awards import DEPOSITS, SHARED_BAND, finish_assignment, finish_bidding, started
from tests.frontend.console.desk import Desk, text_of


def with_worker(test):
    return pytest.mark.django_db(transaction=True)(pytest.mark.usefixtures("worker")(test))


@pytest.mark.django_db
def test_a_solve_shows_its_progress_and_is_cancelled_and_run_again():
    desk = Desk.of(finish_bidding(started()))
    job = Job.objects.get()
    assert "Waiting for a worker" in desk.read("home")
    Job.objects.update(state="running", progress={"step": "Finding the winners", "best": 720_000, "bound": 900_000})
    assert "Best total so far £720,000 No total can exceed £900,000" in desk.read("home")
    assert "£900,000" in desk.get("state").json()["live"]
    assert "State Cancelled" in desk.do("cancel_solve", job, reason="Too few workers")
    assert "Waiting for a worker" in desk.do("retry_solve", job)
    Job.objects.update(state="failed", error="Out of memory")
    assert "The solve failed Out of memory" in desk.read("home")


@with_worker
def test_the_outcome_explains_its_prices_and_only_the_one_shown_is_approved():
    table = finish_bidding(started())
    desk, shown = Desk.of(table), table.solved()
    page = desk.read("home")
    assert "Alpha 2 × TV £500,000 £200,000 £320,000 £410,000" in page
    assert "Beta, £310,000 It pays its Vickrey price and £90,000 more" in page
    assert "Alpha and Beta together pay at least £720,000" in page
    assert "Gamma 3 × Mobile £720,000 Less the winning bids of the other winners £0 Opportunity cost £720,000" in page

    approval = desk.get("approve", shown)
    exclude_bidder(table.auctioneer, table.bidders["Gamma"], bids_stand=False, reason="Collusion")
    fresh = table.solved()
    assert "This outcome is void" in text_of(desk.send(approval))
    assert not table.auction.outcomes.exclude(approved_at=None).exists()
    assert "Alpha, £200,000 It pays the reserve" in desk.read("outcome")
    assert "are approved" in desk.do("approve", fresh)
    table.solved()


@with_worker
def test_the_working_adds_up_where_unsold_lots_count_at_their_reserve():
    """Net of reserves Alpha bids 300,000 and Gamma 120,000, so Alpha pays 120,000 over its reserve of 200,000."""
    table = started(SHARED_BAND.replace("[rules]", '[rules]\nreserve = "reserve-bidder"'))
    table.clock_round(Alpha={"TV": 2}, Gamma={"Mobile": 3})
    table.clock_round(Alpha={"TV": 2})
    table.supplementary_round(Alpha=[({"TV": 2}, 500_000)], Gamma=[({"Mobile": 3}, 720_000)])
    table.solved()
    page = Desk.of(table).read("outcome")
    assert "£720,000 Less the winning bids of the other winners £0" in page
    assert "−£400,000 Opportunity cost £320,000" in page


@with_worker
def test_licences_payments_and_bids_are_exported_with_names_as_text():
    table = Table.registered(SHARED_BAND, DEPOSITS, mock=False)
    qualify(table.auctioneer, table.bidders["Beta"], name="Beta <b>", reason="Its full name")
    qualify(table.auctioneer, table.bidders["Gamma"], name="=SUM(A1)", reason="Its full name")
    table.users |= {"Beta <b>": table.users["Beta"], "=SUM(A1)": table.users["Gamma"]}
    start_auction(table.auctioneer, table.auction, reason="Ready")
    table.clock_round(**{"Alpha": {"TV": 2}, "Beta <b>": {"Mobile": 1}, "=SUM(A1)": {"Mobile": 3}})
    table.clock_round(**{"Alpha": {"TV": 2}, "Beta <b>": {"Mobile": 1}})
    table.supplementary_round(Alpha=[({"TV": 2}, 900_000)])
    table.approve()
    desk = Desk.of(table)
    final = finish_assignment(table).solved()
    assert desk.client.get(desk.url("export", "licences", "csv")).status_code == 404
    # Vickrey prices are 360,000 and 0, and Beta's floor is 200,000. Alpha makes up the rest of the rival's 600,000.
    assert "Beta <b> 720–730 MHz (Mobile) £200,000 £0 £200,000" in desk.do("approve", final)

    def rows(name):
        return list(csv.reader(io.StringIO(desk.get("export", name, "csv").content.decode("utf-8-sig"))))

    assert rows("licences")[1] == ["Alpha", "2 × TV", "TV: 700–716 MHz", "GBP", "400000", "12000", "412000"]
    assert ["'=SUM(A1)", "qualified", "GBP", "0", "600000", "0", "600000"] in rows("payments")
    bids = [row[:3] + row[4:] for row in rows("bids")]
    assert ["3", "supplementary", "stands", "Alpha", "900000", "2 × TV", "2", "0"] in bids
    assert ["4", "assignment", "stands", "Alpha", "30000", "UHF: 700–716 MHz", "", ""] in bids
    sheet = load_workbook(io.BytesIO(desk.get("export", "payments", "xlsx").content)).active
    assert {(row[0].value, row[0].data_type, row[5].value) for row in sheet.iter_rows(min_row=2)} == {
        ("Alpha", "s", 212_000),
        ("Beta <b>", "s", 0),
        ("=SUM(A1)", "s", 0),
    }
    assert desk.client.get(desk.url("export", "bids", "pdf")).status_code == 404

    desk.do("deposit", table.bidders["Alpha"], reference="Balance")
    assert "Alpha £412,000 £412,000 £0 £0 Settled" in desk.read("payments")
