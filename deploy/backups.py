"""A backup is a zip file of `manifest.json`, which holds the keys, and `database.dump` from pg_dump."""

import contextlib
import json
import os
import re
import shutil
import subprocess
import tempfile
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import psycopg
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from deploy import keys
from deploy.environment import CannotRun, text
from deploy.servers.postgres import bundled_programs

_FORMAT = "bandclock-backup/1"
_HAS_TABLES = "SELECT EXISTS (SELECT FROM pg_tables WHERE schemaname = current_schema())"


@dataclass(frozen=True)
class Backup:
    taken_at: str
    keys: dict[str, str]
    dump: Path
    dumped_by: int

    def restore(self, url: str, folder: Path) -> None:
        if _ask(url, _HAS_TABLES):
            raise CannotRun(
                "The database is not empty, and a restore never overwrites. "
                "Set DATABASE_URL to a new database, or BANDCLOCK_DATA_DIR to a new folder."
            )
        if text(keys.VARIABLES["master"]) not in ("", self.keys["master"]):
            raise CannotRun(f"{keys.VARIABLES['master']} is not the key in this backup. Unset it or correct it.")
        # The keys go first: a restore that stops between the two steps can then simply be run again.
        for name, key in self.keys.items():
            if not text(keys.VARIABLES[name]):
                keys.install_key(folder, name, key)
        program, _ = _program("pg_restore", self.dumped_by)
        _run(program, url, "--single-transaction", "--no-owner", "--no-privileges", str(self.dump))


def write_backup(path: Path, url: str, folder: Path) -> None:
    if path.exists():
        raise CannotRun(f"{path} exists already. Choose another name.")
    if not path.parent.is_dir():
        raise CannotRun(f"There is no folder {path.parent}.")
    if not _ask(url, _HAS_TABLES):
        raise CannotRun("The database is empty. Check DATABASE_URL and BANDCLOCK_DATA_DIR.")
    for name, variable in keys.VARIABLES.items():
        # Loading would make a new key, and the backup would be useless without anyone knowing.
        if not text(variable) and not keys.key_file(folder, name).exists():
            raise CannotRun(f"There is no {keys.key_file(folder, name)}. Set BANDCLOCK_DATA_DIR or {variable}.")
    program, version = _program("pg_dump", int(_ask(url, "SHOW server_version_num")) // 10000)
    manifest = {
        "format": _FORMAT,
        "taken_at": datetime.now(UTC).isoformat(timespec="seconds"),
        "pg_dump": version,
        "keys": {name: keys.load_key(folder, name) for name in keys.VARIABLES},
    }
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".backup-") as drafts:
        dump, draft = Path(drafts, "database.dump"), Path(drafts, "backup.zip")
        _run(program, url, "--format=custom", f"--file={dump}")
        draft.touch(mode=0o600)
        with draft.open("wb") as file:
            with zipfile.ZipFile(file, "w") as archive:
                archive.writestr("manifest.json", json.dumps(manifest, indent=2))
                archive.write(dump, dump.name)
            file.flush()
            os.fsync(file.fileno())
        draft.rename(path)


@contextlib.contextmanager
def open_backup(path: Path) -> Iterator[Backup]:
    with tempfile.TemporaryDirectory(prefix="bandclock-") as scratch:
        try:
            with zipfile.ZipFile(path) as archive:
                manifest = json.loads(archive.read("manifest.json"))
                if manifest["format"] != _FORMAT:
                    raise CannotRun(f"{path} has the format {manifest['format']}, and this version reads {_FORMAT}.")
                backup = Backup(
                    taken_at=manifest["taken_at"],
                    keys={name: manifest["keys"][name] for name in keys.VARIABLES},
                    dump=Path(archive.extract("database.dump", scratch)),
                    dumped_by=int(manifest["pg_dump"]),
                )
        except (zipfile.BadZipFile, KeyError, TypeError, ValueError, EOFError):
            raise CannotRun(f"{path} is not a Bandclock backup, or it is damaged.") from None
        yield backup


def _ask(url: str, query: str) -> int | str:
    with psycopg.connect(url) as connection:
        [(answer,)] = connection.execute(query).fetchall()
    return answer  # type: ignore[no-any-return]


def _program(name: str, least: int) -> tuple[Path, int]:
    """The oldest build that will do, since what a newer one writes may not load into the same server."""
    places = [*Path("/usr/lib/postgresql").glob("*/bin"), *bundled_programs()]
    found = []
    for program in filter(None, [*(shutil.which(name, path=place) for place in places), shutil.which(name)]):
        banner = subprocess.run([program, "--version"], capture_output=True, text=True).stdout
        if (version := re.search(r"\d+", banner)) and int(version[0]) >= least:
            found.append((Path(program), int(version[0])))
    if not found:
        raise CannotRun(f"This needs {name} from PostgreSQL {least} or later on the PATH.")
    return min(found, key=lambda pair: pair[1])


def _run(program: Path, url: str, *arguments: str) -> None:
    # Other users can read a command line, so the password goes by the environment.
    parts = {key: str(value) for key, value in conninfo_to_dict(url).items()}
    password = {"PGPASSWORD": parts.pop("password")} if "password" in parts else {}
    done = subprocess.run(
        [program, "--no-password", f"--dbname={make_conninfo(**parts)}", *arguments],
        env={**os.environ, **password},
        capture_output=True,
        text=True,
    )
    if done.returncode:
        first_line = done.stderr.strip().partition("\n")[0]
        raise CannotRun(f"{program.name} failed: {first_line}")
