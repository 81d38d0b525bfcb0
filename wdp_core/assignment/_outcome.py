"""One band's assignment from end to end: check the bids, choose an engine, place and price."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import ceil

from wdp_core.assignment._contest import Contest, Search
from wdp_core.assignment._dp import PathSearch
from wdp_core.assignment._layouts import Layouts, layouts_of
from wdp_core.assignment._options import options_in
from wdp_core.assignment._site import Option, site_of
from wdp_core.assignment._watch import report
from wdp_core.draw import Draw
from wdp_core.errors import EngineError, TooLarge
from wdp_core.problem import MAX_AMOUNT, Settings
from wdp_core.spectrum import Money, Spectrum, Vector

_DEFAULTS = Settings()
_MOVES_PER_MB = 10_000
_MOVES_PER_OUTLOOK = 2_000


@dataclass(frozen=True)
class Placement:
    bidder: str
    option: Option
    bid: Money
    vickrey_price: Money
    exact_price: Fraction
    additional_price: Money


@dataclass(frozen=True)
class BandOutcome:
    band: str
    placements: tuple[Placement, ...]

    @property
    def total_bid(self) -> Money:
        return sum(placement.bid for placement in self.placements)


def assign(
    spectrum: Spectrum,
    band: str,
    holdings: Mapping[str, Vector],
    bids: Mapping[str, Mapping[Option, Money]],
    *,
    seed: str = "",
    settings: Settings = _DEFAULTS,
) -> BandOutcome:
    """The winning plan and its prices, sorted by bidder. A missing bid is zero."""
    report(settings, "Listing the options")
    layouts = layouts_of(site_of(spectrum, band, holdings), settings)
    options = options_in(layouts, settings)
    checked = _checked(bids, options, band)
    if all(len(each) == 1 for each in options.values()):
        only = [(winner, option, checked[winner].get(option, 0)) for winner, (option,) in options.items()]
        return BandOutcome(band, tuple(Placement(*each, 0, Fraction(0), 0) for each in only))
    contest = Contest(_search(layouts, settings), checked, settings)
    plan = contest.winning_plan(options, Draw(seed, f"assignment:{band}"))
    vickrey, exact = contest.prices(plan)
    won = contest.amounts(plan)
    return BandOutcome(band, tuple(Placement(w, plan[w], won[w], vickrey[w], exact[w], ceil(exact[w])) for w in won))


def _checked(
    bids: Mapping[str, Mapping[Option, Money]], options: Mapping[str, tuple[Option, ...]], band: str
) -> dict[str, dict[Option, Money]]:
    """Every winner's bids above zero, in the order of its options."""
    checked: dict[str, dict[Option, Money]] = {winner: {} for winner in options}
    for bidder, amounts in bids.items():
        offered = {option: amounts[option] for option in options.get(bidder, ()) if option in amounts}
        for option, amount in amounts.items():
            if option not in offered:
                runs = ", ".join(f"{category} {start}–{end}" for category, start, end in option)
                raise EngineError(f"{bidder} bid for {runs}, which is not one of its options in {band}.")
            if not isinstance(amount, int) or not 0 <= amount <= MAX_AMOUNT:
                raise EngineError(f"{bidder} bid {amount} in {band}; a bid is a whole number from 0 to {MAX_AMOUNT:,}.")
        if offered:
            checked[bidder] = {option: amount for option, amount in offered.items() if amount}
    return checked


def _search(layouts: Layouts, settings: Settings) -> Search:
    budget = settings.memory_mb * _MOVES_PER_MB
    if settings.engine == "dp":
        return PathSearch(layouts, budget, settings)
    if settings.engine == "auto":
        try:
            return PathSearch(layouts, min(budget, _moves_worth_trying(layouts)), settings)
        except TooLarge:
            report(settings, "Handing over to HiGHS")
    from wdp_core.assignment._mip import MipSearch  # HiGHS is slow to load, and most bands never need it.

    return MipSearch(layouts, settings)


def _moves_worth_trying(layouts: Layouts) -> int:
    """Where HiGHS becomes the quicker. It has a row for each outlook, and hardly minds winners with several runs."""
    several = any(runs.total() > 1 for runs in layouts.site.runs.values())
    return max(250_000 if several else 2_500_000, _MOVES_PER_OUTLOOK * len(set(layouts.outlook)))
