"""Winners and prices from an award file and a bids file."""

import argparse
import os
from collections.abc import Callable

NAME = "solve"
HELP = "find the winners and their prices from an award file and a bids file"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("award", metavar="AWARD", help="the award file (TOML)")
    parser.add_argument("bids", metavar="BIDS", help="the bids file (CSV or Excel)")
    parser.add_argument("--json", action="store_true", help="print JSON, not a table")
    detail = parser.add_mutually_exclusive_group()
    detail.add_argument("--winners-only", action="store_true", help="leave out the prices")
    detail.add_argument("--explain", action="store_true", help="add what set each price, and how near each loser came")
    parser.add_argument("--seed", default="", type=_seed, metavar="S", help="the seed of the draw that breaks ties")
    parser.add_argument("--engine", choices=("auto", "dp", "mip"), default="auto", help="the method (default: auto)")
    parser.add_argument(
        "--threads", type=_whole(1, 256), default=_processors(), metavar="N", help="default: one for each processor"
    )
    parser.add_argument(
        "--memory-mb", type=_whole(1, 10**7), default=768, metavar="N", help="the engine's budget (default: 768)"
    )
    parser.add_argument("--encoding", metavar="NAME", help="that of a CSV file, such as cp1250 (default: detect it)")


def run(args: argparse.Namespace) -> int:
    from auction.award_file import read_award
    from auction.sheets import bid_checker, read_bids_file
    from frontend.cli import _explanation, _outcome
    from frontend.cli._progress import watching
    from frontend.cli.output import print_json
    from wdp_core.explain import explain
    from wdp_core.principal import find_winners, solve
    from wdp_core.problem import Bid, Outcome, Settings

    award = read_award(args.award)
    rows = read_bids_file(args.bids, award, encoding=args.encoding, check=bid_checker(award))
    problem = award.problem(tuple(Bid(row.bidder, row.package, row.amount) for row in rows), args.seed)
    with watching(Settings(engine=args.engine, threads=args.threads, memory_mb=args.memory_mb)) as settings:
        result = find_winners(problem, settings) if args.winners_only else solve(problem, settings)
        why = explain(problem, result, settings) if args.explain and isinstance(result, Outcome) else None
    if args.json:
        print_json(_outcome.as_json(award, result) | ({"explanation": _explanation.as_json(award, why)} if why else {}))
    else:
        _outcome.print_for_people(award, result)
        if why and isinstance(result, Outcome):
            _explanation.print_for_people(award, result, why)
    return 0


def _processors() -> int:
    return min(len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1, 256)


def _whole(least: int, most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.isdecimal() and len(text) < 20 and least <= int(text) <= most):
            raise argparse.ArgumentTypeError(f"must be a whole number from {least} to {most}, not {text!r}")
        return int(text)

    return parse


def _seed(text: str) -> str:
    try:
        text.encode()
    except UnicodeEncodeError:
        raise argparse.ArgumentTypeError("must be valid UTF-8 text") from None
    return text
