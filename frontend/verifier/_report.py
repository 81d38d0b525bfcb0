"""What a verification found."""

from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from typing import Literal

from frontend.verifier._state import State
from wdp_core.canonical import Json

# Each check's title, and what it counts.
_OF_THE_FILE = {
    "chain": ("Hash chain", "entry"),
    "signatures": ("Signed heads and seal", "head"),
    "format": ("Format of each entry", "entry"),
    "signer": ("The signer is the one that you named", ""),
    "receipts": ("Your receipts are in the record", "receipt"),
    "heads": ("Your heads are in the record", "head"),
}
_OF_THE_REPLAY = {
    "procedure": ("Roles, order of events and place of heads", "act"),
    "eligibility": ("Registration, deposits and eligibility", "round"),
    "deadlines": ("Deadlines and extensions", "round"),
    "clock-bids": ("Clock bids: package rules and activity", "bid"),
    "excess": ("Demand and excess demand", "round"),
    "prices": ("Clock prices", "round"),
    "caps": ("Supplementary bids: floors and caps", "list"),
    "refusals": ("Grounds for refusing bids", "refusal"),
    "seed": ("Tie-break seed", "outcome"),
    "winners": ("Winners", "outcome"),
    "base-prices": ("Vickrey prices, base prices and coalitions", "winner"),
    "options": ("Assignment options and bids", "option"),
    "additional-prices": ("Plans and additional prices", "band"),
    "licences": ("Licences", "licence"),
}


@dataclass(frozen=True)
class Check:
    """`skipped` is a check with nothing to examine, or one that an earlier failure cut short."""

    name: str
    title: str
    status: Literal["passed", "failed", "skipped"]
    detail: str
    entry: int | None = None


@dataclass(frozen=True, kw_only=True)
class Report:
    """The particulars of the auction are empty if the file's chain, signatures or format failed."""

    checks: tuple[Check, ...]
    independent: bool
    auction: str = ""
    name: str = ""
    mock: bool = False
    public_key: str = ""
    head: str = ""
    """The hash of the last entry."""
    stage: str = ""
    """The stage that the replay reached."""

    @property
    def ok(self) -> bool:
        return self.failure is None

    @property
    def failure(self) -> Check | None:
        """The failed check with the first wrong entry."""
        failed = [check for check in self.checks if check.status == "failed"]
        return min(failed, key=lambda check: (check.entry is None, check.entry or 0), default=None)

    @property
    def finished(self) -> bool:
        return self.stage == "complete"

    @property
    def verdict(self) -> str:
        if failure := self.failure:
            place = "" if failure.entry is None else f" The first wrong entry is number {failure.entry}."
            return f"NOT VERIFIED.{place} {failure.detail}"
        if self.finished:
            return "Verified: the licences and their prices follow from the bids."
        return f"Verified as far as it goes, but the auction is UNFINISHED: the record stops in the {self.stage} stage."

    def to_json(self) -> Json:
        summary = {"ok": self.ok, "finished": self.finished, "verdict": self.verdict}
        return summary | asdict(self) | {"checks": [asdict(check) for check in self.checks]}


class Wrong(Exception):
    """The record fails a check. `entry` is the position, from 1, of the entry to blame."""

    def __init__(self, check: str, cause: str, entry: int | None = None) -> None:
        # The cause may quote a hostile file, whose escape codes could repaint the verdict in a terminal.
        super().__init__("".join(c if c.isprintable() else ascii(c)[1:-1] for c in cause[:1500]))
        self.check, self.entry = check, entry


class Findings:
    def __init__(self, *, leave_out: Collection[str] = ()) -> None:
        self._leave_out = leave_out
        self._counts: Counter[str] = Counter()
        self._ended: set[str] = set()
        self._failed: dict[str, Wrong] = {}

    def count(self, check: str, number: int = 1) -> None:
        self._counts[check] += number

    def fail(self, wrong: Wrong) -> None:
        self._failed[wrong.check] = wrong

    def passed(self, check: str, number: int) -> None:
        self.count(check, number)
        self._ended.add(check)

    @contextmanager
    def checking(self, *checks: str) -> Iterator[None]:
        try:
            yield
        except Wrong as wrong:
            self.fail(wrong)
        else:
            self._ended.update(checks)

    @contextmanager
    def replaying(self) -> Iterator[None]:
        with self.checking(*_OF_THE_REPLAY):
            yield

    def report(self, *, independent: bool, document: Json | None = None, state: State | None = None) -> Report:
        names = [name for name in _OF_THE_FILE | _OF_THE_REPLAY if name not in self._leave_out]
        checks = tuple(map(self._check, names))
        if document is None or state is None:
            return Report(checks=checks, independent=independent)
        return Report(
            checks=checks,
            independent=independent,
            auction=document["auction"],
            name=state.award.name if state.award_text else "",
            mock=state.mock,
            public_key=document["public_key"],
            head=document["heads"][-1]["hash"],
            stage=state.stage,
        )

    def _check(self, name: str) -> Check:
        title, unit = (_OF_THE_FILE | _OF_THE_REPLAY)[name]
        if wrong := self._failed.get(name):
            return Check(name, title, "failed", str(wrong), wrong.entry)
        if name not in self._ended:
            return Check(name, title, "skipped", "stopped by the failure")
        if not unit:
            return Check(name, title, "passed", "")
        if name not in self._counts:
            return Check(name, title, "skipped", "none in this record")
        number = self._counts[name]
        return Check(name, title, "passed", f"{number:,} {unit if number == 1 else unit.replace('y', 'ie') + 's'}")
