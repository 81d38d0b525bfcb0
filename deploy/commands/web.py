import argparse

from deploy.commands._options import add_address, count
from deploy.startup import set_up_django

NAME = "web"
HELP = "run the web server alone"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_address(parser)
    parser.add_argument("--processes", type=count, default=2, help="web processes (default: %(default)s)")
    parser.add_argument(
        "--threads", type=count, default=4, help="threads for pages in each process (default: %(default)s)"
    )


def run(args: argparse.Namespace) -> int:
    from deploy.servers.http import WebServer, require_free_port

    require_free_port(args.host, args.port)
    set_up_django()
    WebServer(host=args.host, port=args.port, processes=args.processes, threads=args.threads).run()
    return 0
