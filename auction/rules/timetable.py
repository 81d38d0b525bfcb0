"""When the rounds of an unattended auction open and close."""

from dataclasses import asdict, dataclass
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from auction.errors import Refusal
from wdp_core.canonical import Json

LONGEST_ROUND = timedelta(days=90)


@dataclass(frozen=True, kw_only=True)
class Timetable:
    """Lengths are elapsed time; the bidding day follows the wall clock of the award's time zone."""

    clock_seconds: int = 30 * 60
    break_seconds: int = 15 * 60
    supplementary_seconds: int = 24 * 3600
    assignment_seconds: int = 24 * 3600
    day_starts: time | None = None
    day_ends: time | None = None
    weekdays: tuple[int, ...] = (0, 1, 2, 3, 4, 5, 6)
    """Monday is 0."""
    close_early: bool = False
    """Close a round as soon as everyone has bid."""
    autopilot: bool = False
    """For mock auctions: also approve outcomes and reopen held rounds."""

    def __post_init__(self) -> None:
        longest = int(LONGEST_ROUND.total_seconds())
        for name in ("clock_seconds", "break_seconds", "supplementary_seconds", "assignment_seconds"):
            least = 0 if name == "break_seconds" else 1
            if type(seconds := getattr(self, name)) is not int or not least <= seconds <= longest:
                what = name.removesuffix("_seconds")
                raise Refusal(
                    f"The {what} time must be whole seconds, from {least} to {LONGEST_ROUND.days} days.", field=name
                )
        if not self.weekdays or not set(self.weekdays) <= set(range(7)):
            raise Refusal("Choose at least one day of the week.", field="weekdays")
        if (self.day_starts is None) != (self.day_ends is None):
            raise Refusal("Give both the start and the end of the bidding day, or neither.", field="day_ends")
        if self.day_starts is not None and self.day_ends is not None:
            day = datetime.combine(date.min, self.day_ends) - datetime.combine(date.min, self.day_starts)
            if day < timedelta(seconds=self.clock_seconds):
                raise Refusal("The bidding day must be long enough for one clock round.", field="day_ends")

    def length(self, kind: str) -> timedelta:
        return timedelta(seconds=getattr(self, f"{kind}_seconds"))

    def next_slot(self, kind: str, earliest: datetime, timezone: str) -> tuple[datetime, datetime]:
        """A round's opening and deadline. A clock round lies within one bidding day; a sealed one only starts in it."""
        zone, earliest = ZoneInfo(timezone), earliest.astimezone(UTC)
        length = self.length(kind)
        day = earliest.astimezone(zone).date()
        while True:
            first = _instant(day, self.day_starts or time.min, zone)
            if self.day_ends is None:
                last = _instant(day + timedelta(days=1), time.min, zone) - timedelta.resolution
            else:
                last = _instant(day, self.day_ends, zone) - (length if kind == "clock" else timedelta.resolution)
            opens = max(earliest, first)
            if day.weekday() in self.weekdays and opens <= last:
                return opens, opens + length
            day += timedelta(days=1)

    def to_json(self) -> Json:
        times = {key: value.isoformat() for key, value in asdict(self).items() if isinstance(value, time)}
        return asdict(self) | times | {"weekdays": list(self.weekdays)}

    @classmethod
    def from_json(cls, data: Json) -> "Timetable":
        times: Json = {key: time.fromisoformat(data[key]) for key in ("day_starts", "day_ends") if data[key]}
        return cls(**{**data, **times, "weekdays": tuple(data["weekdays"])})


def _instant(day: date, wall_clock: time, zone: ZoneInfo) -> datetime:
    # Python adds to zoned times by the wall clock, so all arithmetic is done in UTC.
    return datetime.combine(day, wall_clock, zone).astimezone(UTC)
