"""What runs on a data folder, written down so that other commands can join it and the next start can recover."""

import json
from pathlib import Path
from typing import TypedDict
from urllib.parse import quote


class Record(TypedDict):
    sockets: str
    urls: dict[str, str]
    # Process id, its start time (ids are used again), and the signal that stops it.
    processes: list[tuple[int, float, int]]


def record_file(folder: Path) -> Path:
    return folder / "running.json"


def read_record(folder: Path) -> Record | None:
    try:
        record: Record = json.loads(record_file(folder).read_text())
    except (OSError, ValueError):
        return None
    return record


def write_record(folder: Path, record: Record) -> None:
    draft = record_file(folder).with_suffix(".new")
    draft.write_text(json.dumps(record))
    draft.replace(record_file(folder))


def socket_urls(sockets: Path) -> dict[str, str]:
    return {
        "DATABASE_URL": f"postgresql://bandclock@/bandclock?host={quote(str(sockets / 'postgres'))}&port=5432",
        "REDIS_URL": f"unix://{quote(str(sockets / 'redis' / 'socket'))}",
    }


def embedded_url(folder: Path, variable: str) -> str:
    """The address of the embedded server that runs on this folder; with none, an address where nothing answers."""
    record = read_record(folder)
    return (record["urls"] if record else socket_urls(folder / "not-running"))[variable]
