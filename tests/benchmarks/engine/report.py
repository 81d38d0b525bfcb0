"""The benchmark's tables and targets, in Markdown."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from statistics import geometric_mean

from tests.benchmarks.engine.runs import Timing

PEER_NAMES = {"highs": "HiGHS", "cp-sat": "CP-SAT", "dense": "Dense"}


@dataclass(frozen=True)
class Row:
    shape: str
    name: str
    bids: int
    winners: Timing
    one_thread: Timing
    two_threads: Timing
    peers: dict[str, Timing]

    @property
    def quicker_peer(self) -> float | None:
        return min((timing.seconds for peer, timing in self.peers.items() if peer != "dense"), default=None)

    @property
    def peak_mb(self) -> float:
        return max(timing.peak_mb for timing in (self.winners, self.one_thread, self.two_threads))

    @property
    def agrees(self) -> bool:
        totals = {timing.result for timing in (self.winners, *self.peers.values())}
        outcomes = {self.one_thread.result, self.two_threads.result}
        return len(totals - {None}) <= 1 and len(outcomes - {None}) <= 1


@dataclass(frozen=True)
class Scaled:
    """An instance again with longer lists of bids."""

    row: Row
    bids: int
    winners: Timing


def header(peers: Sequence[str]) -> str:
    names = [f"{PEER_NAMES[peer]}, s" for peer in peers]
    return _heading(
        ["Instance", "Bids", "Winners, ms", *names, "Times faster", "Outcome, 1 thread, s", "2 threads, s", "Peak MB"]
    )


def line(row: Row, peers: Sequence[str]) -> str:
    return _cells(
        [
            row.name + ("" if row.agrees else " (RESULTS DIFFER)"),
            f"{row.bids:,}",
            _time(row.winners, 1000, 1),
            *(_time(row.peers[peer]) if peer in row.peers else "too large" for peer in peers),
            f"{row.quicker_peer / row.winners.seconds:,.0f}" if row.quicker_peer else "",
            _time(row.one_thread),
            _time(row.two_threads),
            f"{row.peak_mb:.0f}",
        ]
    )


def scaled_header() -> str:
    return _heading(["Longer lists", "Bids", "Winners, ms", "Times the bids", "Times the time", "Times the memory"])


def scaled_line(scaled: Scaled) -> str:
    ratios = (f"{ratio:.1f}" for ratio in _ratios(scaled))
    return _cells([scaled.row.name, f"{scaled.bids:,}", _time(scaled.winners, 1000, 1), *ratios])


def targets(rows: Sequence[Row], scaled: Sequence[Scaled]) -> Iterator[str]:
    yield _heading(["Target", "Measured", "Result"])
    for target, measured, met in (*_against_peers(rows), *_on_our_own(rows), *_scaling(scaled)):
        yield _cells([target, measured, "met" if met else "MISSED"])


def _against_peers(rows: Sequence[Row]) -> Iterator[tuple[str, str, bool]]:
    if not all(row.quicker_peer for row in rows):
        return
    faster = {row.name: row.quicker_peer / row.winners.seconds for row in rows}
    mean, least = geometric_mean(faster.values()), min(faster, key=faster.get)
    yield "Winners at least 500 times faster, geometric mean", f"{mean:,.0f}", mean >= 500
    yield "At least 30 times faster on each", f"{faster[least]:,.0f} ({least})", faster[least] >= 30
    shares = {row.name: row.two_threads.seconds / row.quicker_peer for row in rows}
    most = max(shares, key=shares.get)
    yield "Whole outcome (2 threads) under half the peer's time", f"{shares[most]:.2f} ({most})", shares[most] < 0.5


def _on_our_own(rows: Sequence[Row]) -> Iterator[tuple[str, str, bool]]:
    one, two = {}, {}
    for row in rows:
        one[row.shape] = one.get(row.shape, 0) + row.one_thread.seconds
        two[row.shape] = two.get(row.shape, 0) + row.two_threads.seconds
    hardest = max(one, key=one.get)
    gain, peak = one[hardest] / two[hardest], max(row.peak_mb for row in rows)
    yield "Two threads 1.6 times faster on the hardest shape", f"{gain:.2f} ({hardest})", gain >= 1.6
    yield "Under 1 GB on each", f"{peak:.0f} MB", peak < 1024
    proved = sum(any(timing.result is not None for timing in row.peers.values()) for row in rows)
    yield "Optima and outcomes agree", f"a peer proved {proved} of {len(rows)}", all(row.agrees for row in rows)


def _scaling(scaled: Sequence[Scaled]) -> Iterator[tuple[str, str, bool]]:
    for at, what in ((1, "time"), (2, "memory")) if scaled else ():
        ratios = {each.row.name: _ratios(each)[at] for each in scaled}
        worst = max(ratios, key=ratios.get)
        measured = f"geometric mean {geometric_mean(ratios.values()):.1f}, worst {ratios[worst]:.1f} ({worst})"
        yield f"Ten times the bids, about ten times the {what} (12 at most)", measured, ratios[worst] <= 12


def _ratios(scaled: Scaled) -> tuple[float, float, float]:
    before, after = scaled.row.winners, scaled.winners
    return scaled.bids / scaled.row.bids, after.seconds / before.seconds, max(after.peak_mb, 1) / max(before.peak_mb, 1)


def _time(timing: Timing, scale: int = 1, places: int = 2) -> str:
    return f"over {timing.seconds * scale:,g}" if timing.result is None else f"{timing.seconds * scale:,.{places}f}"


def _heading(names: Sequence[str]) -> str:
    return _cells(names) + "\n" + _cells(["---", *["--:"] * (len(names) - 1)])


def _cells(cells: Iterable[str]) -> str:
    return "| " + " | ".join(cells) + " |"
