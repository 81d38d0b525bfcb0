"""Time the engine beside HiGHS, CP-SAT and the dense recurrence: python -m tests.benchmarks.engine

The defaults take up to a quarter of an hour, nearly all of it the peers'. CP-SAT needs `pip install ortools`.
"""

import argparse
import sys
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

from auction.award_file import read_award
from auction.sheets import read_bids_file
from tests.benchmarks.engine import report
from tests.benchmarks.engine.peers import PEERS, Dense
from tests.benchmarks.engine.runs import time_outcome, time_peer, time_winners
from tests.benchmarks.engine.shapes import SHAPES, generate
from wdp_core.problem import Bid, Problem


def main() -> int:
    args = _arguments()
    rows, scaled = [], []
    print(report.header(args.peers), flush=True)
    for shape, name, problem in _cases(args.cases, args.only) if args.cases else _generated(args):
        limit, peers = args.time_limit, [peer for peer in args.peers if peer != "dense" or Dense.fits(problem)]
        ours = time_winners(problem, limit), *(time_outcome(problem, limit, threads=threads) for threads in (1, 2))
        theirs = {peer: time_peer(problem, limit, peer) for peer in peers}
        rows.append(report.Row(shape, name, len(problem.bids), *ours, theirs))
        print(report.line(rows[-1], args.peers), flush=True)
    if not rows:
        sys.exit(f"No folder in {args.cases} matches {args.only} and holds a bids.csv.")
    if not args.cases and not args.no_scaling:
        print("\n" + report.scaled_header())
        for shape, row in zip(args.shapes, rows[:: len(args.seeds)], strict=True):
            problem = generate(shape, args.seeds[0], times=10)
            scaled.append(report.Scaled(row, len(problem.bids), time_winners(problem, args.time_limit)))
            print(report.scaled_line(scaled[-1]), flush=True)
    print("", *report.targets(rows, scaled), sep="\n")
    return 0 if all(row.agrees for row in rows) else 1


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks.engine", description=__doc__)
    parser.add_argument("--shapes", nargs="+", choices=SHAPES, default=list(SHAPES))
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3])
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=list(PEERS), help="none, to time only ours")
    parser.add_argument("--time-limit", type=float, default=20, help="seconds; a run that reaches it counts as it")
    parser.add_argument("--cases", type=Path, metavar="FOLDER", help="its subfolders hold award.toml and bids.csv")
    parser.add_argument("--only", default="*", metavar="PATTERN", help="which subfolders, such as 'large-*'")
    parser.add_argument("--no-scaling", action="store_true", help="leave out the runs with ten times the bids")
    args = parser.parse_args()
    if "cp-sat" in args.peers and not find_spec("ortools"):
        parser.error("CP-SAT needs `pip install ortools`; or leave it out with --peers highs dense")
    return args


def _generated(args: argparse.Namespace) -> Iterator[tuple[str, str, Problem]]:
    for shape in args.shapes:
        for seed in args.seeds:
            yield shape, f"{shape} {seed}", generate(shape, seed)


def _cases(folder: Path, pattern: str) -> Iterator[tuple[str, str, Problem]]:
    for path in sorted(folder.glob(f"{pattern}/bids.csv")):
        award = read_award(path.with_name("award.toml"))
        bids = tuple(Bid(row.bidder, row.package, row.amount) for row in read_bids_file(path, award))
        yield path.parent.name, path.parent.name, award.problem(bids)


if __name__ == "__main__":
    sys.exit(main())
