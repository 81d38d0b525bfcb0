"""A bidder's own bids, and the prices and disclosed demand of closed rounds, on the screen and as files."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from django.http import HttpRequest, HttpResponse

from auction.award import Award
from auction.models import Auction, Membership
from auction.rules.signatures import timestamp
from bidding.models import Bid, Round, RoundKind, RoundState, Seat
from bidding.queries import closed_clock_rounds
from bidding.rules.content import package_bids
from frontend import access
from frontend.bidder.catalogue import DISCLOSED_NAMES, Item, catalogue, disclosed_of
from frontend.bidder.screens import show
from frontend.bidder.shown_bids import ShownBid, show_bid
from frontend.bidder.standing import Standing, standing_of
from frontend.charts import line_chart_svg
from frontend.downloads import table_download
from frontend.templatetags.figures import money
from wdp_core.spectrum import PlainCategory

_CATEGORIES_A_PAGE = 6


@dataclass(frozen=True)
class _Turn:
    seat: Seat
    bid: Bid | None
    shown: ShownBid | None


@access.bidder
def own_bids(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    standing = standing_of(membership)
    return show(request, standing, "history", turns=_turns(standing)[::-1])


@access.bidder
def own_bids_file(request: HttpRequest, auction: Auction, membership: Membership, extension: str) -> HttpResponse:
    header = ["round", "kind", "status", "eligibility", "received (UTC)", "receipt", "amount", "band", "option"]
    rows = (row for turn in _turns(standing_of(membership)) for row in _file_rows(auction.award, turn))
    return table_download("own-bids", extension, [*header, *auction.award.spectrum.ids], rows)


@access.bidder
def prices(request: HttpRequest, auction: Auction, membership: Membership) -> HttpResponse:
    standing = standing_of(membership)
    rounds, selections = _seen_rounds(standing), _selections(standing)
    chosen = request.GET.get("set", "")
    chosen = chosen if chosen in selections else next(iter(selections))
    return show(
        request,
        standing,
        "prices",
        chosen=chosen,
        selections={key: label for key, (label, _) in selections.items()},
        disclosed_name=DISCLOSED_NAMES.get(auction.award.rules.disclosure),
        categories=[_category(standing, item, rounds) for item in selections[chosen][1]] if rounds else [],
    )


@access.bidder
def prices_file(request: HttpRequest, auction: Auction, membership: Membership, extension: str) -> HttpResponse:
    standing, name = standing_of(membership), DISCLOSED_NAMES.get(auction.award.rules.disclosure)
    rounds = _seen_rounds(standing)
    rows = (
        [number, category, price, own, *([disclosed] if name else [])]
        for index, category in enumerate(auction.award.spectrum.ids)
        for number, price, disclosed, own in _by_round(standing, index, rounds)
    )
    header = ["round", "category", "price", "your lots", *([name.lower()] if name else [])]
    return table_download("prices", extension, header, rows)


def _turns(standing: Standing) -> list[_Turn]:
    """Each round in which the bidder bid, or could have."""
    bids = {bid.round_id: bid for bid in standing.bidder.bids.all()}
    seats = standing.bidder.seats.select_related("round").order_by("round__created_at")
    return [
        _Turn(seat, bid, show_bid(standing.auction.award, seat.round, bid.content) if bid else None)
        for seat in seats
        if (bid := bids.get(seat.round_id)) or (seat.round.state == RoundState.CLOSED and not seat.round.void)
    ]


def _file_rows(award: Award, turn: _Turn) -> Iterator[list[object]]:
    round_, bid = turn.seat.round, turn.bid
    status = "no bid" if bid is None else "void" if round_.void else "confirmed"
    eligibility = turn.seat.eligibility if round_.kind == RoundKind.CLOCK else None
    start = [round_.number, round_.kind, status, eligibility, bid and timestamp(bid.received_at), bid and bid.pk]
    if bid is None or turn.shown is None or not turn.shown.lines:
        yield [*start, 0]
    elif round_.kind == RoundKind.ASSIGNMENT:
        yield from ([*start, line.amount, line.band, line.what] for line in turn.shown.lines)
    else:
        yield from ([*start, amount, None, None, *package] for package, amount in package_bids(award, bid.content))


def _selections(standing: Standing) -> dict[str, tuple[str, list[Item]]]:
    """The sets of categories that can be charted together, each with its label. The first is shown unasked."""
    items = [item for items in catalogue(standing.auction.award).values() for item in items]
    pages = [items[start : start + _CATEGORIES_A_PAGE] for start in range(0, len(items), _CATEGORIES_A_PAGE)]
    ranges = {str(number): (f"{page[0].id} to {page[-1].id}", page) for number, page in enumerate(pages, 1)}
    own = [item for item in items if any(step.package[item.index] for step in standing.history.steps)]
    return {"own": ("Those in your bids", own)} | ranges if own and pages[1:] else ranges


def _seen_rounds(standing: Standing) -> list[Round]:
    rounds = closed_clock_rounds(standing.auction)
    return list(rounds if standing.follows_clock else rounds.filter(seats__bidder=standing.bidder))


def _by_round(standing: Standing, index: int, rounds: Sequence[Round]) -> Iterator[tuple[int, int, int | None, int]]:
    """One category's round number, price, disclosed figure and the bidder's own lots."""
    own = {step.number: step.package[index] for step in standing.history.steps}
    for round_ in rounds:
        disclosed = disclosed_of(round_)
        yield round_.number, round_.prices[index], disclosed[index] if disclosed else None, own.get(round_.number, 0)


def _category(standing: Standing, item: Item, rounds: Sequence[Round]) -> dict[str, object]:
    award, rows = standing.auction.award, list(_by_round(standing, item.index, rounds))
    numbers, amounts, disclosed, own = zip(*rows, strict=True)
    name, category = DISCLOSED_NAMES.get(award.rules.disclosure), award.spectrum.categories[item.index]
    has_supply = isinstance(category, PlainCategory) and award.rules.disclosure == "aggregate"
    lots = ({name: disclosed} if name else {}) | {"Your lots": own}
    return {
        "item": item,
        "rows": rows[::-1],
        "prices": line_chart_svg(f"Price of {item.id}", numbers, {"Price": amounts}, label=partial(money, award=award)),
        "lots": line_chart_svg(
            f"Lots of {item.id}", numbers, lots, reference=("Supply", item.most) if has_supply else None
        ),
    }
