"""Tables and signed statements as files to save."""

import json
from collections.abc import Iterable, Sequence

from django.http import Http404, HttpResponse
from django.utils.http import content_disposition_header

from auction.sheets import write_csv, write_xlsx

_TABLES = {
    "csv": (write_csv, "text/csv; charset=utf-8"),
    "xlsx": (write_xlsx, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
}


def table_download(name: str, extension: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> HttpResponse:
    """`extension` may come from the address: anything but "csv" or "xlsx" answers 404."""
    if extension not in _TABLES:
        raise Http404
    write, content_type = _TABLES[extension]
    return _attachment(f"{name}.{extension}", write(header, rows), content_type)


def json_download(name: str, data: object) -> HttpResponse:
    return _attachment(f"{name}.json", json.dumps(data, indent=1, ensure_ascii=False).encode(), "application/json")


def _attachment(filename: str, content: bytes, content_type: str) -> HttpResponse:
    disposition = content_disposition_header(as_attachment=True, filename=filename)
    return HttpResponse(content, content_type=content_type, headers={"Content-Disposition": disposition})
