"""An auction as its log says it stands. Everything is keyed by the ids that the log uses."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta

from auction.award import Award
from auction.rules.timetable import Timetable
from bidding.rules.content import principal_bids
from bidding.rules.history import ClockHistory
from wdp_core.assignment import Option
from wdp_core.canonical import Json
from wdp_core.problem import Bid
from wdp_core.spectrum import Money, Vector

WAITING = ("draft", "scheduled")
UNDER_WAY = ("open", "paused", "held")
RUNNING = ("clock", "supplementary", "principal", "assignment", "licensing")


@dataclass
class Bidder:
    id: str
    name: str
    associates: list[str]
    status: str = "applied"
    ledger: dict[str, Money] = field(default_factory=dict)
    """Amounts by reference."""
    initial_eligibility: int = 0
    defaulted: bool = False
    excluded: bool = False
    bids_stand: bool = True

    @property
    def deposit(self) -> Money:
        return sum(self.ledger.values())

    @property
    def may_bid(self) -> bool:
        return self.status == "qualified" and not self.excluded and not self.defaulted


@dataclass
class Member:
    role: str
    bidder: str | None
    revoked: bool = False


@dataclass
class Invitation:
    role: str
    bidder: str | None
    invited_by: str | None
    state: str = "open"


@dataclass
class Token:
    user: str | None
    expires_at: datetime
    revoked: bool = False


@dataclass
class Call:
    bidder: str
    required: Money
    made_at: datetime
    due_at: datetime
    state: str = "open"


@dataclass
class Round:
    id: str
    kind: str
    number: int
    prices: Vector
    seats: dict[str, int]
    created_at: datetime
    histories: dict[str, ClockHistory]
    """Each qualified bidder's path up to this round."""
    options: dict[str, dict[str, tuple[Option, ...]]]
    """By band, then by bidder's name."""
    state: str = "draft"
    void: bool = False
    opens_at: datetime | None = None
    closes_at: datetime | None = None
    extended_until: datetime | None = None
    opened_at: datetime | None = None
    running_since: datetime | None = None
    first_held_at: datetime | None = None
    """The deadline at which an outage first held it."""
    paused_at: datetime | None = None
    closed_at: datetime | None = None
    extended: set[str] = field(default_factory=set)
    restored: set[str] = field(default_factory=set)
    bids: dict[str, Json] = field(default_factory=dict)
    drafts: dict[str, int] = field(default_factory=dict)
    demand: Vector = ()
    excess: Vector = ()

    @property
    def deadline(self) -> datetime:
        deadline = self.extended_until or self.closes_at
        assert deadline is not None
        return deadline


@dataclass
class Proxy:
    round: str
    bidder: str
    content: Json
    entered_by: str | None
    state: str = "pending"


@dataclass
class Job:
    purpose: str
    state: str = "queued"


@dataclass
class Outcome:
    id: str
    kind: str
    data: Json
    approved_at: datetime | None = None
    void: bool = False


@dataclass
class State:
    award: Award = field(init=False)
    award_text: str = ""
    mock: bool = False
    seed_hash: str = ""
    stage: str = "registration"
    timetable: Timetable | None = None
    published_at: datetime | None = None
    bidders: dict[str, Bidder] = field(default_factory=dict)
    members: dict[str, Member] = field(default_factory=dict)
    """Each user's latest role."""
    parties: dict[str, set[tuple[str, str | None]]] = field(default_factory=dict)
    """Every role that each user has had."""
    invitations: dict[str, Invitation] = field(default_factory=dict)
    tokens: dict[str, Token] = field(default_factory=dict)
    calls: dict[str, Call] = field(default_factory=dict)
    rounds: dict[str, Round] = field(default_factory=dict)
    proxies: dict[str, Proxy] = field(default_factory=dict)
    jobs: dict[str, Job] = field(default_factory=dict)
    outcomes: dict[str, Outcome] = field(default_factory=dict)
    options: dict[str, dict[str, tuple[Option, ...]]] = field(default_factory=dict)
    licences: list[Json] = field(default_factory=list)

    @property
    def autopilot(self) -> bool:
        return self.timetable is not None and self.timetable.autopilot

    def qualified(self) -> list[Bidder]:
        return [bidder for bidder in self.bidders.values() if bidder.status == "qualified"]

    def standing_rounds(self, *kinds: str) -> list[Round]:
        """The rounds of these kinds, or of all, that are not void, in order."""
        return [each for each in self.rounds.values() if not each.void and (not kinds or each.kind in kinds)]

    def standing_bids(self, *kinds: str) -> list[tuple[str, Json]]:
        """The bids that count, each with its bidder's name."""
        return [
            (self.bidders[bidder].name, content)
            for round_ in self.standing_rounds(*kinds)
            for bidder, content in round_.bids.items()
            if round_.state == "closed" and self.bidders[bidder].bids_stand
        ]

    def principal_bids(self) -> tuple[Bid, ...]:
        return principal_bids(self.award, self.standing_bids("clock", "supplementary"))

    def outcome(self, kind: str) -> Outcome:
        return next(outcome for outcome in self.outcomes.values() if outcome.kind == kind and not outcome.void)

    def awaited(self, round_: Round) -> list[str]:
        """The bidders that have not bid and still could."""
        seats = round_.extended if round_.extended_until else round_.seats
        return sorted(bidder for bidder in seats if self.bidders[bidder].may_bid and bidder not in round_.bids)

    def extensions_spent(self, bidder: str) -> list[Round]:
        return [each for each in self.standing_rounds() if bidder in each.extended and bidder not in each.restored]

    def may_extend(self, round_: Round, bidder: str) -> bool:
        unspent = len(self.extensions_spent(bidder)) < self.award.rules.extensions
        return round_.kind == "clock" and round_.extended_until is None and unspent

    @property
    def extension(self) -> timedelta:
        return timedelta(seconds=self.award.rules.extension_seconds)

    def is_late(self, round_: Round, bidder: str, received_at: datetime) -> bool:
        """Whether a bid in a round under way misses its bidder's own deadline. A stopped clock makes none late."""
        if round_.extended_until and bidder not in round_.extended:
            return True
        in_reserve = not round_.extended_until and (bidder in round_.extended or self.may_extend(round_, bidder))
        deadline = round_.deadline + self.extension if in_reserve else round_.deadline
        return round_.state == "open" and received_at > deadline
