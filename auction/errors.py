"""Why an input or a move is refused. Messages are written for the user; pages show them as they are."""

import re
from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    """One thing wrong in a file or a list: where it is, and why."""

    place: str
    cause: str

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause


class Refusal(Exception):
    """A move that the rules do not allow. Nothing was changed."""

    def __init__(self, message: str, *, field: str = "") -> None:
        super().__init__(message)
        self.field = field

    @property
    def code(self) -> str:
        """The class's name as the audit log spells it, such as `over-eligibility`."""
        return re.sub(r"(?<!^)(?=[A-Z])", "-", type(self).__name__).lower()


class BadInput(Refusal):
    """A file or a list with faults, all reported at once."""

    def __init__(self, source: str, faults: Iterable[Fault]) -> None:
        self.source = source
        self.faults = tuple(faults)
        super().__init__("\n".join(f"{source}: {fault}" for fault in self.faults))


class NotAllowed(Refusal):
    """The actor has no role that may do this."""


class WrongTime(Refusal):
    """The auction or the round is not in a state that allows this."""
