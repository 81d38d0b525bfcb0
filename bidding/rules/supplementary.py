"""Checking a bidder's supplementary list, which stands or falls whole."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from auction.award import Award
from auction.errors import BadInput, Fault, Refusal
from auction.rules.amounts import check_amount, money
from auction.rules.packages import package_faults
from bidding.rules.activity import OverInitialEligibility
from bidding.rules.caps import Cap, Caps, PackageBid
from bidding.rules.history import ClockHistory
from wdp_core.spectrum import Money, Vector


class FaultyList(BadInput):
    pass


@dataclass(frozen=True)
class RowReview:
    """`cap` is None when the package is uncapped, or when `permitted` is false and no amount would do."""

    package: Vector
    amount: Money
    permitted: bool
    floor: Money
    cap: Cap | None
    faults: tuple[str, ...]


def review_list(award: Award, bidder: str, history: ClockHistory, rows: Sequence[PackageBid]) -> list[RowReview]:
    """Each row's floor, cap and faults, in the order given."""
    caps = Caps(award, history, rows)
    first_row: dict[Vector, int] = {}
    reviews = []
    for number, row in enumerate(rows, 1):
        faults = list(_package_faults(award, bidder, history, row.package))
        permitted = not faults
        cap = caps.cap(row.package) if permitted else None
        if (first := first_row.setdefault(row.package, number)) != number:
            faults.append(f"The package is already in row {first}. Keep one row for it.")
        faults += _amount_faults(award, caps, row, cap)
        reviews.append(RowReview(row.package, row.amount, permitted, caps.floor(row.package), cap, tuple(faults)))
    return reviews


def check_list(award: Award, bidder: str, history: ClockHistory, rows: Sequence[PackageBid]) -> None:
    """Raise with every faulty row at once."""
    check_length(award, len(rows))
    reviews = enumerate(review_list(award, bidder, history, rows), 1)
    if faults := [Fault(f"row {number}", cause) for number, review in reviews for cause in review.faults]:
        raise FaultyList("Supplementary bids", faults)


def check_length(award: Award, rows: int) -> None:
    if rows > award.rules.max_packages:
        cause = f"The list has {rows:,} packages; the most is {award.rules.max_packages:,}."
        raise FaultyList("Supplementary bids", [Fault("", cause)])


def _package_faults(award: Award, bidder: str, history: ClockHistory, package: Vector) -> Iterator[str]:
    if not any(package):
        yield "The package has no lots."
    yield from map(str, package_faults(award, bidder, package))
    if (points := award.points_of(package)) > history.initial_eligibility:
        yield str(OverInitialEligibility(points, history.initial_eligibility))


def _amount_faults(award: Award, caps: Caps, row: PackageBid, cap: Cap | None) -> Iterator[str]:
    try:
        check_amount(award, row.amount, unit=award.rules.price_unit)
    except Refusal as refusal:
        yield str(refusal)
    if row.amount < (floor := caps.floor(row.package)):
        what = "the package's reserve" if floor == award.reserve_of(row.package) else "your clock bid on this package"
        yield f"{money(award, row.amount)} is below {what}, {money(award, floor)}."
    if cap is not None and row.amount > cap.amount:
        over = f"{money(award, row.amount)} is above the cap of {money(award, cap.amount)}, set by round {cap.round}."
        needed = caps.shortfalls(row.package, row.amount)
        if needed is None:
            yield f"{over} No other bid can lift it that far."
        else:
            rises = (f"on {award.describe(other)} to {money(award, amount)}" for other, amount in needed.items())
            yield f"{over} To lift it, raise your bid {', and '.join(rises)}."
