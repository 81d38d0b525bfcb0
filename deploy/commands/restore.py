import argparse
from pathlib import Path

from deploy.environment import data_folder
from deploy.startup import database, migrate

NAME = "restore"
HELP = "load a backup, keys included, into an empty database"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="a file that `backup` wrote")


def run(args: argparse.Namespace) -> int:
    from deploy.backups import open_backup

    with open_backup(args.file) as backup, database() as url:
        backup.restore(url, data_folder())
        migrate()
    print(f"Restored the backup taken at {backup.taken_at}. Nothing done after that time is in it.")
    return 0
