"""The outcomes laid out for reading, from what the workers stored. Nothing is solved here."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from assignment.rules import describe_option, licence_terms, option_from
from auction.award import Award
from auction.models import Auction
from bidding.models import Outcome
from bidding.rules.content import holdings_in
from frontend.public._drawings import Figure, layout_figures, plan_figure
from frontend.public._wording import listed
from frontend.templatetags.figures import money
from wdp_core.canonical import Json
from wdp_core.spectrum import Money

_Row = dict[str, Any]


@dataclass(frozen=True)
class Results:
    award: Award
    principal: Outcome
    assignment: Outcome | None

    @property
    def latest(self) -> Outcome:
        return self.assignment or self.principal

    @cached_property
    def winners(self) -> list[_Row]:
        return [
            winner | {"lots": self._describe(winner["package"]), "why": self._why(winner)}
            for winner in self.principal.data["winners"]
        ]

    @property
    def base_total(self) -> Money:
        return sum(winner["base_price"] for winner in self.winners)

    @cached_property
    def coalitions(self) -> list[_Row]:
        return [self._coalition(coalition) for coalition in self.principal.data["coalitions"]]

    @cached_property
    def layout(self) -> list[Figure]:
        holders: dict[str, list[str]] = {}
        for winner in self.winners:
            for category in winner["package"]:
                holders.setdefault(category, []).append(winner["bidder"])
        packages = list(holdings_in(self.award, self.principal.data).values())
        return layout_figures(self.award.spectrum, packages, {key: listed(names) for key, names in holders.items()})

    @cached_property
    def licences(self) -> list[_Row]:
        return [
            terms
            | {
                "price": terms["base_price"] + terms["additional_price"],
                "runs": [
                    (run.category, describe_option(self.award, (run,)))
                    for band in terms["bands"]
                    for run in option_from(band["runs"])
                ],
            }
            for terms in (licence_terms(self.principal.data, self.assignment.data) if self.assignment else ())
        ]

    @property
    def additional_total(self) -> Money:
        return sum(licence["additional_price"] for licence in self.licences)

    @property
    def total(self) -> Money:
        return self.base_total + self.additional_total

    @cached_property
    def plans(self) -> list[Figure]:
        figures = []
        for band in self._bands:
            labels = {run: place["bidder"] for place in band["placements"] for run in option_from(place["option"])}
            figures.append(plan_figure(self.award.spectrum, band["band"], labels, labels))
        return figures

    @cached_property
    def placements(self) -> list[_Row]:
        return [
            place | {"band": band["band"], "where": describe_option(self.award, option_from(place["option"]))}
            for band in self._bands
            for place in band["placements"]
        ]

    @property
    def _bands(self) -> list[Json]:
        return self.assignment.data["bands"] if self.assignment else []

    def _describe(self, counts: Json) -> str:
        return self.award.describe(self.award.spectrum.vector(counts))

    def _why(self, winner: Json) -> str:
        exact, vickrey, reserve = Fraction(winner["exact_price"]), winner["vickrey_price"], winner["reserve"]
        floor = "its Vickrey price" if vickrey > reserve else "the reserve"
        if exact > max(vickrey, reserve):
            share = money(exact - max(vickrey, reserve), self.award)
            why = f"It pays {floor} and {share} more, its share of what winners must pay together to beat rival bids."
        elif vickrey > reserve:
            why = "It pays its Vickrey price: what the other bidders give up because it wins."
        else:
            why = "It pays the reserve, since the other bidders give up no more than that."
        if exact != winner["base_price"]:
            why += f" The exact price, {money(exact, self.award)}, is rounded up to the price unit."
        return why

    def _coalition(self, coalition: Json) -> _Row:
        rivals = [bid | {"lots": self._describe(bid["package"])} for bid in coalition["rival_bids"]]
        without = sum(bid["amount"] for bid in rivals)
        others = sum(winner["bid"] for winner in self.winners if winner["bidder"] not in coalition["winners"])
        return {
            "names": listed(coalition["winners"]),
            "together": len(coalition["winners"]) > 1,
            "rivals": rivals,
            "others": -others,
            # Not zero only where unsold lots are valued at their reserve.
            "unsold": coalition["opportunity_cost"] - (without - others),
            "cost": coalition["opportunity_cost"],
        }


def results_of(auction: Auction) -> Results | None:
    """Approved or not, so the caller decides who may see them."""
    outcomes = {outcome.kind: outcome for outcome in auction.outcomes.filter(void=False)}
    principal = outcomes.get(Outcome.Kind.PRINCIPAL)
    return Results(auction.award, principal, outcomes.get(Outcome.Kind.ASSIGNMENT)) if principal else None
