"""The log, its heads and the whole record. All stop at the latest signed head."""

from collections.abc import Iterator

from django.db.models import QuerySet
from django.http import HttpResponse

from auction.models import Head, LogEntry
from frontend.api import _queries, _serializers
from frontend.api._resource import Listing, Resource
from frontend.record import DOWNLOADS_PER_MINUTE, record_download
from wdp_core.canonical import Json, canonical_json


class Log(Listing[LogEntry]):
    """The log's entries up to the latest signed head. To follow an auction, ask for those after the last `seq` seen."""

    name, shape, query, order = "log", _serializers.EntrySerializer, _queries.LogQuery, "seq"

    def rows(self) -> QuerySet[LogEntry]:
        return self.auction.log.filter(seq__lte=self.latest_head.seq)

    def present(self, row: LogEntry) -> Json:
        return row.content | {"hash": row.hash}

    def columns(self) -> list[str]:
        return ["seq", "at", "kind", "actor.role", "actor.user", "data", "salt", "previous", "hash"]

    def lines(self, item: Json) -> Iterator[Json]:
        yield item | {"data": canonical_json(item["data"])}


class Heads(Listing[Head]):
    """The signed heads, oldest first."""

    name, shape, query, order = "heads", _serializers.HeadSerializer, _queries.After, "seq"

    def rows(self) -> QuerySet[Head]:
        return self.auction.heads.filter(seq__lte=self.latest_head.seq)


class Record(Resource):
    """The whole record up to the latest signed head, sealed, as the file that `bandclock verify` reads."""

    name, shape, reads_per_minute = "record", _serializers.RecordSerializer, DOWNLOADS_PER_MINUTE

    def as_json(self, query: Json) -> HttpResponse:
        return record_download(self.auction, self.latest_head)
