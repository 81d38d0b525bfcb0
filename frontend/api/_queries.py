"""The query parameters of each route. A filter's `source` is the lookup that it makes."""

from typing import Any

from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request

from auction.models import BidderStatus, DepositCall
from bidding.models import RoundKind, RoundState

_LARGEST_NUMBER = 2**31 - 1


class _Flag(serializers.BooleanField):
    TRUE_VALUES = {"true"}
    FALSE_VALUES = {"false"}


def _number(least: int, help_text: str, **options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(
        min_value=least, max_value=_LARGEST_NUMBER, required=False, help_text=help_text, **options
    )


def _choice(values: list[str], help_text: str, **options: Any) -> serializers.ChoiceField:
    return serializers.ChoiceField(values, required=False, help_text=help_text, **options)


def _bidder() -> serializers.UUIDField:
    return serializers.UUIDField(required=False, help_text="Only this bidder's.")


class Query(serializers.Serializer[None]):
    @classmethod
    def read(cls, request: Request) -> dict[str, Any]:
        """A misspelt filter is refused, since ignoring it would give a wrong answer that looks right."""
        given = request.query_params
        query = cls(data=given.dict())
        for name, values in given.lists():
            if name not in query.fields:
                raise ValidationError({name: [f"Unknown parameter. This takes {', '.join(query.fields) or 'none'}."]})
            if len(values) > 1:
                raise ValidationError({name: ["Give this only once."]})
        query.is_valid(raise_exception=True)
        return dict(query.validated_data)


class Formatted(Query):
    format = _choice(["json", "csv"], "CSV holds the whole table, without pages. `Accept: text/csv` also asks for it.")


class _Limited(Formatted):
    limit = serializers.IntegerField(min_value=1, max_value=1000, default=100, help_text="The most items on a page.")


class Paged(_Limited):
    cursor = serializers.UUIDField(required=False, help_text="Where a page begins. The `next` link sets it.")


class After(_Limited):
    after = _number(0, "Only those whose `seq` is greater. The `next` link sets it.", source="seq__gt")


class LogQuery(After):
    kind = serializers.RegexField(r"^[a-z_.]+$", required=False, help_text="Only entries of this kind.")


class BidderQuery(Paged):
    status = _choice(BidderStatus.values, "Only applicants with this status.")


class OwnedQuery(Paged):
    bidder = _bidder()


class CallQuery(OwnedQuery):
    state = _choice(DepositCall.State.values, "Only calls in this state.")


class RoundQuery(Paged):
    kind = _choice(RoundKind.values, "Only rounds of this kind.")
    number = _number(1, "Only rounds with this number. A round that was voided and run again shares it.")
    state = _choice(RoundState.values, "Only rounds in this state.")
    void = _Flag(required=False, help_text="Only void rounds, or only the others.")


class BidQuery(OwnedQuery):
    round = serializers.UUIDField(required=False, help_text="Only bids in the round with this id.")
    round_kind = _choice(RoundKind.values, "Only bids in rounds of this kind.", source="round__kind")
    round_number = _number(1, "Only bids in rounds with this number.", source="round__number")
    void = _Flag(required=False, source="round__void", help_text="Only void bids, or only the others.")
