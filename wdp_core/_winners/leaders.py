"""The best allocations that a search has found, and what a new one must be worth to matter."""

from wdp_core._winners.market import Chosen

_MOST_TIES = 24
_MOST_ROUNDED_TIES = 50_000
"""Where values had to be rounded, listing is much the quicker way to compare them exactly."""


class Leaders:
    """The allocations within `margin` of the best so far. Past too many of them, only better ones are sought."""

    def __init__(self, *, least: int, unit: int, margin: int) -> None:
        self.least, self._unit, self._margin = least, unit, margin
        self.best: int | None = None
        self.found: dict[Chosen, int] = {}
        self._overflowed_at: int | None = None

    @property
    def complete(self) -> bool:
        return self._overflowed_at is None or (self.best or 0) - self._margin > self._overflowed_at

    @property
    def need(self) -> int:
        if self.best is None:
            return self.least
        return max(self.least, self.best - self._margin if self.complete else self.best + self._unit)

    def add(self, chosen: Chosen, value: int) -> None:
        if value < self.need:
            return
        if self.best is None or value > self.best:
            self.best = value
            self.found = {other: worth for other, worth in self.found.items() if worth >= value - self._margin}
        self.found[chosen] = value
        if len(self.found) > (_MOST_ROUNDED_TIES if self._margin else _MOST_TIES) or not self.complete:
            self._overflowed_at = self.best

    def reachable(self, value: int) -> None:
        """Some allocation is worth this much, so nothing far below it matters."""
        self.least = max(self.least, value - self._margin)
