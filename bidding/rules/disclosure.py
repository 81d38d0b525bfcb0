"""What bidders learn of a closed clock round."""

from dataclasses import dataclass

from auction.award import Rules
from wdp_core.spectrum import Vector


@dataclass(frozen=True)
class Disclosed:
    """None is a figure that the award keeps from bidders."""

    demand: Vector | None
    excess: Vector | None


def disclose(rules: Rules, demand: Vector, excess: Vector) -> Disclosed:
    return Disclosed(
        demand=demand if rules.disclosure == "aggregate" else None,
        excess=excess if rules.disclosure == "excess" else None,
    )
