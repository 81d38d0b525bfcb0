import argparse
import os
from pathlib import Path

from deploy.environment import CannotRun, text

NAME = "simulate"
HELP = "play a whole auction with robots, through the real services and a worker"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("award", type=Path, metavar="AWARD", help="the award file")
    parser.add_argument("--bidders", type=int, default=6, metavar="N", help="how many robots bid (default: 6)")
    parser.add_argument("--seed", type=int, default=0, metavar="S", help="sets the robots' values and the draw")
    parser.add_argument("--runs", type=int, default=1, metavar="N", help="play N auctions, with seeds from S upwards")
    parser.add_argument("--record", type=Path, metavar="FILE", help="write the audit record of the one run here")
    parser.add_argument("--json", action="store_true", help="print JSON instead of tables")


def run(args: argparse.Namespace) -> int:
    import tempfile

    from deploy.servers import roles
    from deploy.servers.supervisor import Supervisor
    from deploy.startup import interrupt_on_termination, migrate, start_missing_servers

    award_text = _checked_award(args)
    interrupt_on_termination()
    with Supervisor(Path(tempfile.mkdtemp(prefix="bandclock-")), discard=True) as supervisor:
        if not text("DATABASE_URL"):
            # A throw-away database gets throw-away keys, and a broker that no site's worker listens to.
            os.environ.update(BANDCLOCK_DATA_DIR=str(supervisor.folder), REDIS_URL="")
        start_missing_servers(supervisor, durable=False)
        supervisor.start("worker", roles.worker({"BANDCLOCK_LOG_LEVEL": "error"}, quiet=False))
        migrate()
        from frontend.robots.simulation import print_runs, simulate

        with supervisor.needing_all():
            runs = [simulate(award_text, bidders=args.bidders, seed=args.seed + n) for n in range(args.runs)]
        if args.record:
            from frontend.record import export_record

            args.record.write_bytes(export_record(runs[0].auction))
        print_runs(runs, as_json=args.json)
    return 0


def _checked_award(args: argparse.Namespace) -> str:
    """Find what is wrong with the arguments before any server is started."""
    from auction.award_file import decode_award, read_award
    from wdp_core.problem import MAX_BIDDERS

    if not 0 <= args.bidders <= MAX_BIDDERS:
        raise CannotRun(f"--bidders must be from 0 to {MAX_BIDDERS:,}.")
    if args.runs < 1 or (args.record and args.runs > 1):
        raise CannotRun("--runs must be at least 1, and just 1 with --record.")
    if args.record and (args.record.is_dir() or not os.access(args.record.parent, os.W_OK)):
        raise CannotRun(f"{args.record}: the record cannot be written there.")
    read_award(args.award)
    return decode_award(args.award.read_bytes(), str(args.award))
