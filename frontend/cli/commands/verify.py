"""Check an audit record offline."""

import argparse
import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from frontend.verifier import Report

NAME = "verify"
HELP = "check an audit record's signatures and replay its auction, offline"

_MARKS = {"passed": "ok", "failed": "FAILED", "skipped": "-"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("record", metavar="FILE", help="the audit record (JSON)")
    parser.add_argument("--independent", action="store_true", help="optimise with HiGHS, not the dynamic programme")
    parser.add_argument("--public-key", type=_key, metavar="KEY", help="the key that was published before round 1")
    for flag, what in (("--receipt", "a bid's receipt"), ("--head", "a signed head, or an earlier record")):
        parser.add_argument(flag, action="append", default=[], metavar="FILE", help=f"{what}; may be repeated")
    parser.add_argument("--json", action="store_true", help="print JSON, not a table")


def run(args: argparse.Namespace) -> int:
    from pathlib import Path

    from frontend.cli._progress import watching
    from frontend.cli.output import print_json
    from frontend.verifier import read_signed, verify_record
    from wdp_core.problem import Settings

    with watching(Settings()) as watched:
        report = verify_record(
            Path(args.record).read_bytes(),
            independent=args.independent,
            public_key=args.public_key,
            receipts=[each for path in args.receipt for each in read_signed(Path(path).read_bytes(), path, "receipt")],
            heads=[each for path in args.head for each in read_signed(Path(path).read_bytes(), path, "head")],
            source=args.record,
            on_progress=watched.on_progress,
            cancelled=watched.cancelled,
        )
    if args.json:
        print_json(report.to_json())
    else:
        _print_for_people(report, pinned=args.public_key is not None)
    return 0 if report.ok else 1


def _print_for_people(report: "Report", *, pinned: bool) -> None:
    if report.auction:
        print(f"Auction    {report.name}{' (a mock auction)' if report.mock else ''}, {report.auction}")
        print(f"Signed by  {report.public_key}{'' if pinned else ' (pin this with --public-key)'}")
        print(f"Last head  {report.head}")
        print(f"Solver     {'HiGHS' if report.independent else 'the same engine as the auction'}\n")
    width = max(len(check.title) for check in report.checks)
    for check in report.checks:
        place = "" if check.entry is None else f"entry {check.entry}: "
        print(f"{_MARKS[check.status]:<6}  {check.title:<{width}}  {place}{check.detail}".rstrip())
    print(f"\n{report.verdict}")


def _key(text: str) -> str:
    if not re.fullmatch("[0-9a-fA-F]{64}", text.strip()):
        raise argparse.ArgumentTypeError("must be 64 hexadecimal digits")
    return text
