import argparse
from pathlib import Path

from deploy.environment import data_folder
from deploy.startup import database

NAME = "backup"
HELP = "write the database and its keys to one file; safe during a round"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="the file to write, which must not exist yet")


def run(args: argparse.Namespace) -> int:
    from deploy.backups import write_backup

    with database() as url:
        write_backup(args.file, url, data_folder())
    print(f"Wrote {args.file}. It holds every bid and the keys: keep it as safe as the server.")
    return 0
