"""What differs between kinds of round. Timing, receipts and bids entered by officials are the same for all."""

from collections.abc import Callable
from dataclasses import dataclass

from auction.models import Auction, Bidder
from auction.services.acts import Act
from bidding.models import Round
from wdp_core.canonical import Json


@dataclass(frozen=True)
class Procedure:
    check: Callable[[Auction, Round, Bidder, Json], None]
    """Raise the rule that a bid's content breaks."""
    conclude: Callable[[Act, Round], None]
    """Set up whatever follows a round that has just closed."""


_procedures: dict[str, Procedure] = {}


def register(kind: str, procedure: Procedure) -> None:
    _procedures[kind] = procedure


def procedure_of(round_: Round) -> Procedure:
    return _procedures[round_.kind]
