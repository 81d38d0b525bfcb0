import argparse

from deploy.commands._options import add_address

NAME = "serve"
HELP = "run the whole site, with embedded servers unless DATABASE_URL and REDIS_URL are set"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_address(parser)


def run(args: argparse.Namespace) -> int:
    from deploy.servers.site import run_site

    run_site(args.host, args.port, lambda: ["To make an auctioneer's account, run: bandclock create-auctioneer EMAIL"])
    return 0
