"""A small award with overlapping categories, and a course through it whose outcome is known."""

from assignment.services.bids import place_assignment_bids
from tests.auctions import Table
from wdp_core.spectrum import Run

SHARED_BAND = """
name = "Shared band"
currency = "GBP"
timezone = "Europe/London"

[rules]
price_unit = 1_000
deposit_per_point = 100_000
increment_percent = 20

[[band]]
id = "UHF"
from_mhz = 700
to_mhz = 730

[[category]]
id = "TV"
band = "UHF"
group = "broadcast"
lot_mhz = 8
reserve = 100_000
points = 1

[[category]]
id = "Mobile"
band = "UHF"
group = "mobile"
lot_mhz = 10
reserve = 200_000
points = 2

[[separation]]
groups = ["broadcast", "mobile"]
mhz = 4
"""
DEPOSITS = {"Alpha": 200_000, "Beta": 400_000, "Gamma": 600_000}
FIRST_BIDS = {"Alpha": {"TV": 2}, "Beta": {"Mobile": 1}, "Gamma": {"Mobile": 3}}


def started(award=SHARED_BAND, **options):
    return Table.started(award, DEPOSITS, **options)


def finish_clock(table):
    table.clock_round(**FIRST_BIDS)
    table.clock_round(Alpha={"TV": 2}, Beta={"Mobile": 1})
    return table


def finish_bidding(table):
    """Alpha and Beta together outbid Gamma, so the core binds: they pay 410,000 and 310,000."""
    finish_clock(table).supplementary_round(
        Alpha=[({"TV": 2}, 500_000)], Beta=[({"Mobile": 1}, 400_000)], Gamma=[({"Mobile": 3}, 720_000)]
    )
    return table


def finish_assignment(table):
    """Both want the low end. Alpha gets it for Beta's 12,000."""
    round_ = table.open()
    place_assignment_bids(table.users["Alpha"], round_, {"UHF": {(Run("TV", 700_000, 716_000),): 30_000}})
    place_assignment_bids(table.users["Beta"], round_, {"UHF": {(Run("Mobile", 700_000, 710_000),): 12_000}})
    table.close()
    return table
