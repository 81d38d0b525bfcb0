"""What all routes share: the token's one auction, logged reads, pages, CSV and their part of the schema."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, ClassVar, Generic, TypeVar
from uuid import UUID

from django.db.models import Model, Q, QuerySet
from django.http import Http404, HttpResponse, HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiResponse, extend_schema, extend_schema_view, inline_serializer
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.negotiation import BaseContentNegotiation
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param
from rest_framework.views import APIView

from auction.models import ApiToken
from auction.services.readings import note_read
from auction.sheets import write_csv
from frontend.api._authentication import BearerToken
from frontend.api._queries import Formatted, Paged, Query
from frontend.api._serializers import ErrorSerializer, Shape
from wdp_core.canonical import Json

_M = TypeVar("_M", bound=Model)
_ERRORS = {
    400: "A parameter is wrong.",
    401: "The token is missing, unknown, expired or revoked.",
    404: "The token is for another auction, or there is no such outcome or cursor.",
    429: "Too many reads this minute. `Retry-After` gives the seconds to wait.",
}


class _AlwaysJson(BaseContentNegotiation):
    """Views write CSV themselves, so that no `Accept` header is an error."""

    def select_renderer(self, request: Request, renderers: Iterable[Any], format_suffix: str | None = None) -> Any:
        return next(iter(renderers)), "application/json"


class Resource(APIView):
    """A subclass is one route. Its docstring and its class attributes are also its documentation."""

    authentication_classes = [BearerToken]
    content_negotiation_class = _AlwaysJson
    http_method_names = ["get", "head"]

    name: ClassVar[str]
    query: ClassVar[type[Query]] = Query
    shape: ClassVar[type[Shape]]
    reads_per_minute: ClassVar[int] = 300

    def get(self, request: Request, auction_id: UUID | None = None) -> HttpResponseBase:
        token = request.auth
        assert isinstance(token, ApiToken)
        self.auction = token.membership.auction
        if auction_id not in (None, self.auction.pk):
            raise Http404
        self.latest_head = note_read(token.membership, self.name, token=token, per_minute=self.reads_per_minute)
        query = self.query.read(request)
        preferred = request.get_preferred_type(["application/json", "text/csv"])
        wants_csv = query.pop("format", "csv" if preferred == "text/csv" else "json") == "csv"
        return self.as_csv(query) if wants_csv and issubclass(self.query, Formatted) else self.as_json(query)

    def as_json(self, query: Json) -> HttpResponseBase:
        return Response(self.shape(self.item()).data)

    def as_csv(self, query: Json) -> HttpResponse:
        return self.csv_of([self.shape(self.item()).data])

    def item(self) -> object:
        raise NotImplementedError

    def columns(self) -> list[str]:
        return list(self.shape().fields)

    def lines(self, item: Json) -> Iterator[Json]:
        """An item's rows in CSV, by column."""
        yield item

    def category_columns(self, prefix: str) -> list[str]:
        return [f"{prefix}.{category}" for category in self.auction.award.spectrum.ids]

    def csv_of(self, items: Iterable[Json]) -> HttpResponse:
        header = self.columns()
        lines = (_flattened(line) for item in items for line in self.lines(item))
        table = write_csv(header, ([line.get(column) for column in header] for line in lines))
        headers = {"Content-Disposition": f'attachment; filename="{self.name}.csv"'}
        return HttpResponse(table, content_type="text/csv; charset=utf-8", headers=headers)

    @classmethod
    def answer_shape(cls) -> object:
        return cls.shape

    @classmethod
    def view(cls) -> Callable[..., HttpResponseBase]:
        responses: dict[Any, Any] = {(200, "application/json"): OpenApiResponse(cls.answer_shape(), "Found.")}
        if issubclass(cls.query, Formatted):
            responses[200, "text/csv"] = OpenApiResponse(OpenApiTypes.STR, "Found.")
        responses |= {status: OpenApiResponse(ErrorSerializer, meaning) for status, meaning in _ERRORS.items()}
        describe = extend_schema(
            operation_id=cls.name.replace("-", "_"),
            summary=cls.name.replace("-", " ").capitalize(),
            description=" ".join((cls.__doc__ or "").split()),
            parameters=[cls.query] if cls.query().fields else [],
            responses=responses,
        )
        return extend_schema_view(get=describe)(cls).as_view()


class Listing(Resource, Generic[_M]):
    """A table, in pages."""

    query: ClassVar[type[Query]] = Paged
    order: ClassVar[str]

    def rows(self) -> QuerySet[_M]:
        """All that the regulator may see. Filters and cursors work within this, so they can reveal nothing more."""
        raise NotImplementedError

    def present(self, row: _M) -> object:
        return row

    def as_json(self, query: Json) -> HttpResponseBase:
        limit = query["limit"]
        found = list(self._select(query)[: limit + 1])
        following = None
        if len(found) > limit:
            last = found[limit - 1]
            cursor = ("cursor", last.pk) if issubclass(self.query, Paged) else ("after", getattr(last, self.order))
            following = replace_query_param(self.request.build_absolute_uri(), cursor[0], str(cursor[1]))
        return Response({"next": following, "results": self.shape(map(self.present, found[:limit]), many=True).data})

    def as_csv(self, query: Json) -> HttpResponse:
        shape = self.shape()
        return self.csv_of(shape.to_representation(self.present(row)) for row in self._select(query).iterator(200))

    def _select(self, query: Json) -> QuerySet[_M]:
        rows = self.rows()
        if cursor := query.get("cursor"):
            place = rows.filter(pk=cursor).values_list(self.order, flat=True).first()
            if place is None:
                raise NotFound("The cursor is not from this list.")
            rows = rows.filter(Q(**{f"{self.order}__gt": place}) | Q(**{self.order: place}, pk__gt=cursor))
        filters = {lookup: value for lookup, value in query.items() if lookup not in ("cursor", "limit")}
        return rows.filter(**filters).order_by(self.order, "pk")

    @classmethod
    def answer_shape(cls) -> object:
        following = serializers.CharField(allow_null=True, help_text="The address of the next page, if there is one.")
        name = cls.shape.__name__.removesuffix("Serializer")
        return inline_serializer(f"{name}Page", {"next": following, "results": cls.shape(many=True)})


def _flattened(line: Json) -> Json:
    """A mapping becomes a column for each key, and a list one cell."""
    cells: Json = {}
    for column, value in line.items():
        if isinstance(value, dict):
            cells |= {f"{column}.{key}": each for key, each in value.items()}
        elif isinstance(value, list):
            cells[column] = "; ".join(_words(each) for each in value)
        else:
            cells[column] = str(value).lower() if isinstance(value, bool) else value
    return cells


def _words(item: str | Json) -> str:
    return item if isinstance(item, str) else f"{item['category']}: {item['description']}"
