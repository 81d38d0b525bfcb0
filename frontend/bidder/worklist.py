"""A bidder's supplementary list as it stands: its saved draft or, until there is one, its clock packages."""

from dataclasses import dataclass, replace
from datetime import datetime

from django.http import HttpRequest

from bidding.models import Round
from bidding.rules.caps import PackageBid, highest_bids
from bidding.rules.content import package_bids
from bidding.rules.supplementary import RowReview, review_list
from bidding.services.supplementary import DraftChanged, save_draft
from frontend import access
from frontend.bidder.standing import Standing
from wdp_core.spectrum import Money, Vector


@dataclass(frozen=True)
class Worklist:
    standing: Standing
    round: Round
    amounts: dict[Vector, Money]
    revision: int = 0
    saved_at: datetime | None = None

    @property
    def rows(self) -> list[PackageBid]:
        return [PackageBid(*row) for row in self.amounts.items()]

    def number_of(self, package: Vector) -> int:
        return list(self.amounts).index(package) + 1

    def review(self) -> list[RowReview]:
        standing = self.standing
        return review_list(standing.auction.award, standing.bidder.name, standing.history, self.rows)

    def with_amounts(self, amounts: dict[Vector, Money]) -> "Worklist":
        return replace(self, amounts=amounts)

    def require_seen(self, request: HttpRequest) -> None:
        """Refuse a form that was drawn from an older list than this one."""
        if request.method == "POST" and request.POST.get("revision") != str(self.revision):
            raise DraftChanged(
                "The list was changed by a colleague or in another window, so nothing was saved. What you entered is "
                "still here: look it over and send it again."
            )

    def save(self, request: HttpRequest, amounts: dict[Vector, Money]) -> "Worklist":
        if list(amounts.items()) == list(self.amounts.items()):
            return self
        self.require_seen(request)
        changed = self.with_amounts(amounts)
        draft = save_draft(access.user_of(request), self.round, changed.rows, revision=self.revision)
        return replace(changed, revision=draft.revision, saved_at=draft.saved_at)


def worklist_of(standing: Standing, round_: Round) -> Worklist:
    """When a voided round is run again, the list starts from the draft that was made for it."""
    award, draft = standing.auction.award, standing.bidder.drafts.order_by("saved_at").last()
    if draft is None:
        latest_first = reversed(highest_bids(standing.history.bids()).items())
        return Worklist(standing, round_, dict(list(latest_first)[: award.rules.max_packages]))
    amounts = highest_bids(package_bids(award, draft.content))
    if draft.round_id != round_.pk:
        return Worklist(standing, round_, amounts)
    return Worklist(standing, round_, amounts, draft.revision, draft.saved_at)


def key_of(package: Vector) -> str:
    """Names a row in a form, whatever its place in the list has become."""
    return "_".join(f"{index}x{lots}" for index, lots in enumerate(package) if lots)
