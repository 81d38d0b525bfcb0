"""A cursor over the log. One act writes a fixed sequence of entries, so the replay reads it like a grammar."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import NoReturn, TypeVar

from auction.errors import Refusal
from auction.rules.signatures import timestamp
from frontend.verifier._report import Findings, Wrong
from frontend.verifier._shapes import shape_fault
from frontend.verifier._state import Bidder, Round, State
from wdp_core.canonical import Json, canonical_json
from wdp_core.problem import Settings

CLOCK_STEP = timedelta(seconds=5)
"""How far the database's clock may be set back, as a time service sometimes does."""

_T = TypeVar("_T")


class Replay:
    def __init__(self, document: Json, findings: Findings, settings: Settings) -> None:
        self.document, self.settings, self.count = document, settings, findings.count
        self.state = State()
        self.position = 0
        """How many entries have been read, which is the number of the one in hand."""
        self.heads: dict[int, str] = {head["seq"]: head["hash"] for head in document["heads"]}
        self._ids: set[str] = set()

    @property
    def entry(self) -> Json:
        entry: Json = self.document["entries"][self.position - 1]
        return entry

    @property
    def now(self) -> datetime:
        return datetime.fromisoformat(self.entry["at"])

    @property
    def role(self) -> str:
        return str(self.entry["actor"]["role"])

    @property
    def user(self) -> str | None:
        user: str | None = self.entry["actor"]["user"]
        return user

    def comes_next(self, kind: str) -> bool:
        return any(entry["kind"] == kind for entry in self.document["entries"][self.position : self.position + 1])

    def fail(self, check: str, cause: str) -> NoReturn:
        raise Wrong(check, f"{self.entry['kind']}: {cause}", self.position)

    def require(self, holds: object, check: str, cause: str) -> None:
        if not holds:
            self.fail(check, cause)

    def require_stage(self, *stages: str) -> None:
        self.require(self.state.stage in stages, "procedure", f"This cannot happen in the {self.state.stage} stage.")

    def require_shape(self, name: str, value: object) -> None:
        if fault := shape_fault(name, value):
            self.fail("procedure", f"This is no {name}: {fault}")

    def same(self, check: str, what: str, stated: object, computed: object) -> None:
        if stated != computed:
            path, stated, computed = _first_difference(stated, computed)
            self.fail(check, f"{what}{path}: the record says {_brief(stated)}; the replay gives {_brief(computed)}.")

    @contextmanager
    def applying_rules(self, check: str, about: str) -> Iterator[None]:
        try:
            yield
        except Refusal as refusal:
            self.fail(check, f"{about} breaks a rule ({refusal.code}): {str(refusal).splitlines()[0]}")

    def expect(self, kind: str, check: str = "procedure", /, **fields: object) -> Json:
        """Read the entry that must come next in this act, with these values, and return its data."""
        before = self.entry
        self.require(self.position not in self.heads, "procedure", f"A head stands here, where {kind} must follow.")
        self.position += 1
        self.require(self.entry["kind"] == kind, check, f"The rules call for {kind} here.")
        for key in ("at", "actor"):
            self.same("procedure", f"“{key}”, within one act", self.entry[key], before[key])
        data: Json = self.entry["data"]
        self.same(check, "data", {key: data[key] for key in fields}, fields)
        return data

    def expect_head(self) -> None:
        self.require(self.position in self.heads, "procedure", "A signed head must stand after this entry.")

    def enter_stage(self, stage: str, check: str = "procedure") -> None:
        if self.state.stage != stage:
            self.expect("auction.stage", check, stage=stage)
            self.state.stage = stage

    def new_id(self, id_: str) -> str:
        self.require(id_ not in self._ids, "procedure", f"The id {id_} is already in use.")
        self._ids.add(id_)
        return id_

    def find(self, among: Mapping[str, _T], id_: str, what: str) -> _T:
        self.require(id_ in among, "procedure", f"There is no {what} {id_}.")
        return among[id_]

    def bidder(self, id_: str) -> Bidder:
        """The bidder that an entry is about. A bidder's user can act only for its own."""
        bidder = self.find(self.state.bidders, id_, "bidder")
        if self.role == "bidder":
            own = self.state.members[str(self.user)].bidder == id_
            self.require(own, "procedure", f"The user does not act for {bidder.name}.")
        return bidder

    def round(self, id_: str, *states: str) -> Round:
        """A round that is not void and is in one of these states."""
        round_ = self.find(self.state.rounds, id_, "round")
        state = "void" if round_.void else round_.state
        self.require(state in states, "deadlines", f"The state of round {round_.number} is “{state}”.")
        return round_


def _first_difference(stated: object, computed: object) -> tuple[str, object, object]:
    if isinstance(stated, dict) and isinstance(computed, dict):
        key = next(key for key in stated | computed if stated.get(key, ...) != computed.get(key, ...))
        path, stated, computed = _first_difference(stated.get(key), computed.get(key))
        return f".{key}{path}", stated, computed
    if isinstance(stated, list) and isinstance(computed, list) and len(stated) == len(computed):
        index = next(index for index, each in enumerate(stated) if each != computed[index])
        path, stated, computed = _first_difference(stated[index], computed[index])
        return f"[{index}]{path}", stated, computed
    return "", stated, computed


def _brief(value: object) -> str:
    text = "nothing" if value is None else timestamp(value) if isinstance(value, datetime) else canonical_json(value)
    return text if len(text) <= 300 else f"{text[:300]}…"
