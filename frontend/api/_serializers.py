"""What the API answers. Each class is a schema of the same name in the OpenAPI document."""

from typing import Any

from rest_framework.serializers import (
    BooleanField,
    CharField,
    ChoiceField,
    DateTimeField,
    DictField,
    IntegerField,
    ListField,
    Serializer,
    UUIDField,
)

from auction.models import BidderStatus, DepositCall, Stage
from bidding.models import RoundKind, RoundState

Shape = Serializer[Any]


def _by_category(help_text: str, *, allow_null: bool = False) -> DictField:
    return DictField(child=IntegerField(), allow_null=allow_null, help_text=help_text)


def _package(*, allow_null: bool = False) -> DictField:
    return _by_category("Lots by category, without zeros.", allow_null=allow_null)


def _exact_price() -> CharField:
    return CharField(help_text="Before rounding: a whole number, or a fraction such as 31000/3.")


class ErrorSerializer(Shape):
    detail = CharField(help_text="What was wrong, for people. Programs should go by the status.")


class AuctionSerializer(Shape):
    id = UUIDField()
    name = CharField()
    mock = BooleanField()
    stage = ChoiceField(Stage.values)
    public_key = CharField(help_text="The Ed25519 key that signs heads, receipts and the record, in hexadecimal.")
    seed_hash = CharField(help_text="The commitment to the tie-break seed.")
    created_at = DateTimeField()
    published_at = DateTimeField(allow_null=True)


class CategorySerializer(Shape):
    id = CharField()
    reserve = IntegerField(help_text="For one lot.")
    points = IntegerField(help_text="For one lot.")


class AwardSerializer(Shape):
    name = CharField()
    currency = CharField(allow_blank=True)
    timezone = CharField()
    frozen = BooleanField(help_text="Whether the auction has started, after which the award cannot change.")
    categories = CategorySerializer(many=True)
    text = CharField(help_text="The award file, in TOML, with all its rules.")


class BidderSerializer(Shape):
    id = UUIDField()
    name = CharField()
    associates = ListField(child=CharField())
    status = ChoiceField(BidderStatus.values)
    status_reason = CharField(allow_blank=True)
    deposit = IntegerField(help_text="Received, less refunded.")
    initial_eligibility = IntegerField(help_text="Zero until the auction starts.")
    defaulted = BooleanField()
    excluded = BooleanField()
    bids_stand = BooleanField()
    robot = BooleanField()
    applied_at = DateTimeField()


class _OfABidder(Shape):
    id = UUIDField()
    bidder = UUIDField()
    bidder_name = CharField()


class DepositSerializer(_OfABidder):
    amount = IntegerField(help_text="A refund is negative.")
    reference = CharField()
    at = DateTimeField()


class DepositCallSerializer(_OfABidder):
    required_deposit = IntegerField(help_text="What the bidder must hold in all.")
    state = ChoiceField(DepositCall.State.values)
    made_at = DateTimeField()
    due_at = DateTimeField()


class SeatSerializer(Shape):
    bidder = UUIDField()
    eligibility = IntegerField()
    extended = BooleanField(allow_null=True, help_text="Whether it spent an extension. Null until the round is over.")


class RoundSerializer(Shape):
    id = UUIDField()
    kind = ChoiceField(RoundKind.values)
    number = IntegerField()
    state = ChoiceField(RoundState.values, help_text="A void round keeps the state that it had.")
    void = BooleanField()
    opens_at = DateTimeField(allow_null=True)
    closes_at = DateTimeField(allow_null=True, help_text="The deadline, without extensions.")
    closed_at = DateTimeField(allow_null=True)
    prices = _by_category("For a clock round.", allow_null=True)
    demand = _by_category("For a closed clock round.", allow_null=True)
    excess = _by_category("For a closed clock round.", allow_null=True)
    seats = SeatSerializer(many=True)


class RunSerializer(Shape):
    category = CharField()
    start = IntegerField(help_text="In kHz, or in a row of blocks the index of the first, counted from 0.")
    end = IntegerField(help_text="Just past the run, in the same unit.")
    description = CharField()


class BidRowSerializer(Shape):
    package = _package(allow_null=True)
    band = CharField(allow_null=True, help_text="With `runs`, the option of an assignment bid.")
    runs = RunSerializer(many=True, allow_null=True)
    amount = IntegerField()


class BidSerializer(_OfABidder):
    round = UUIDField()
    round_kind = ChoiceField(RoundKind.values)
    round_number = IntegerField()
    void = BooleanField()
    counts = BooleanField(help_text="False if it is void, or was struck out when its bidder was excluded.")
    by_proxy = BooleanField(help_text="Whether officials entered it for the bidder.")
    received_at = DateTimeField()
    entry_hash = CharField(help_text="That of its log entry, as on its receipt.")
    rows = BidRowSerializer(many=True, help_text="One for a clock bid; any number for a sealed list.")


class WinnerSerializer(Shape):
    bidder_name = CharField(source="bidder")
    package = _package()
    bid = IntegerField()
    reserve = IntegerField()
    vickrey_price = IntegerField()
    exact_price = _exact_price()
    base_price = IntegerField()


class RivalBidSerializer(Shape):
    bidder_name = CharField(source="bidder")
    package = _package()
    amount = IntegerField()


class CoalitionSerializer(Shape):
    winners = ListField(child=CharField(), help_text="Winners whose exact prices add up to their opportunity cost.")
    opportunity_cost = IntegerField()
    rival_bids = RivalBidSerializer(many=True, help_text="The bids that would win without them.")


class _Outcome(Shape):
    id = UUIDField()
    engine_version = CharField()
    solved_at = DateTimeField()
    approved_at = DateTimeField(allow_null=True, help_text="Until then, bidders have not seen it.")


class PrincipalOutcomeSerializer(_Outcome):
    engine = CharField(help_text="The method that proved it: dp or mip.")
    total_bid = IntegerField()
    winners = WinnerSerializer(many=True)
    coalitions = CoalitionSerializer(many=True)


class PlacementSerializer(Shape):
    band = CharField()
    bidder_name = CharField(source="bidder")
    runs = RunSerializer(many=True)
    bid = IntegerField()
    vickrey_price = IntegerField()
    exact_price = _exact_price()
    additional_price = IntegerField()


class AssignmentOutcomeSerializer(_Outcome):
    placements = PlacementSerializer(many=True)


class LicenceSerializer(_OfABidder):
    package = _package()
    runs = RunSerializer(many=True)
    base_price = IntegerField()
    additional_price = IntegerField()
    price = IntegerField()


class ActorSerializer(Shape):
    role = CharField()
    user = UUIDField(allow_null=True)


class EntrySerializer(Shape):
    seq = IntegerField()
    at = CharField(help_text="In UTC, spelt as it was hashed.")
    kind = CharField()
    actor = ActorSerializer()
    data = DictField(help_text="Its keys depend on the kind.")  # type: ignore[assignment]
    salt = CharField()
    previous = CharField()
    hash = CharField(help_text="The SHA-256 of the canonical JSON of the other keys.")


class HeadSerializer(Shape):
    seq = IntegerField(help_text="The last entry that it covers.")
    label = CharField()  # type: ignore[assignment]
    hash = CharField()
    signature = CharField()


class RecordSerializer(Shape):
    format = CharField()
    version = IntegerField()
    auction = UUIDField()
    public_key = CharField()
    seal = CharField()
    heads = HeadSerializer(many=True)
    entries = EntrySerializer(many=True)
