"""The draw that settles ties. A lower rank comes first."""

from dataclasses import dataclass

from wdp_core.canonical import digest


@dataclass(frozen=True)
class Draw:
    """`stage` is "principal", or "assignment:" followed by the band's id."""

    seed: str
    stage: str

    def bidder_rank(self, bidder: str) -> str:
        return digest([self.seed, self.stage, bidder])

    def choice_rank(self, bidder: str, choice: object) -> str:
        """A package is `{category: lots}` without zeros; an option is `[[category, start, end], ...]`, low to high."""
        return digest([self.seed, self.stage, bidder, choice])
