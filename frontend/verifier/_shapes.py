"""The exact shape of a record, and of each kind of entry. No key is optional and no value is converted."""

from datetime import datetime
from functools import cache

from pydantic_core import CoreSchema, SchemaValidator, ValidationError
from pydantic_core import core_schema as schema

from auction.rules.signatures import timestamp


def _object(**fields: CoreSchema) -> CoreSchema:
    typed = {key: schema.typed_dict_field(shape) for key, shape in fields.items()}
    return schema.typed_dict_schema(typed, extra_behavior="forbid", strict=True)


def _list(item: CoreSchema) -> CoreSchema:
    return schema.list_schema(item, strict=True)


def _map(key: CoreSchema, value: CoreSchema) -> CoreSchema:
    return schema.dict_schema(key, value, strict=True)


def _matching(pattern: str) -> CoreSchema:
    return schema.str_schema(pattern=f"^(?:{pattern})$", strict=True)


def _one_of(*words: str) -> CoreSchema:
    return schema.literal_schema(list(words))


def _real_time(text: str) -> str:
    if timestamp(datetime.fromisoformat(text)) != text:
        raise ValueError("not a time in its one spelling")
    return text


_maybe = schema.nullable_schema
_TEXT = schema.str_schema(min_length=1, strict=True)
_FLAG = schema.bool_schema(strict=True)
_INTEGER = schema.int_schema(strict=True)
_NATURAL = schema.int_schema(ge=0, strict=True)
_POSITIVE = schema.int_schema(ge=1, strict=True)
_ID = _matching("[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")
_HASH = _matching("[0-9a-f]{64}")
_SIGNATURE = _matching("[0-9a-f]{128}")
_TIME = schema.no_info_after_validator_function(_real_time, _matching("[2-9][0-9]{3}-[-0-9T:.]{21}Z"))
_NOW = schema.chain_schema([_TIME, _matching("[2-8].*")])
"""Far enough from the end of the calendar for any round to be added to it."""
_WALL_CLOCK = _maybe(_matching("([01][0-9]|2[0-3])(:[0-5][0-9]){2}([.][0-9]{6})?"))
_FRACTION = _matching("0|[1-9][0-9]*(/[1-9][0-9]*)?")
_ROLE = _one_of("bidder", "auctioneer", "regulator")
_ROUND_KIND = _one_of("clock", "supplementary", "assignment")
_ANY_TEXT = schema.str_schema(strict=True)
_ANY_OBJECT = _map(_ANY_TEXT, schema.any_schema())
_PACKAGE = _map(_TEXT, _POSITIVE)
_PRICES = _map(_TEXT, _NATURAL)
_RUNS = _list(schema.tuple_schema([_ANY_TEXT, _INTEGER, _INTEGER]))
_ROW = _object(package=_PACKAGE, amount=_INTEGER)
_TIMETABLE = _object(
    clock_seconds=_POSITIVE,
    break_seconds=_NATURAL,
    supplementary_seconds=_POSITIVE,
    assignment_seconds=_POSITIVE,
    day_starts=_WALL_CLOCK,
    day_ends=_WALL_CLOCK,
    weekdays=_list(_NATURAL),
    close_early=_FLAG,
    autopilot=_FLAG,
)
_PRINCIPAL = _object(
    total_bid=_NATURAL,
    engine=_one_of("dp", "mip"),
    winners=_list(
        _object(
            bidder=_TEXT,
            package=_PACKAGE,
            bid=_NATURAL,
            reserve=_NATURAL,
            vickrey_price=_NATURAL,
            exact_price=_FRACTION,
            base_price=_NATURAL,
        )
    ),
    coalitions=_list(
        _object(
            winners=_list(_TEXT),
            opportunity_cost=_NATURAL,
            rival_bids=_list(_object(bidder=_TEXT, package=_PACKAGE, amount=_NATURAL)),
        )
    ),
)
_PLACEMENT = _object(
    bidder=_TEXT, option=_RUNS, bid=_NATURAL, vickrey_price=_NATURAL, exact_price=_FRACTION, additional_price=_NATURAL
)
_LICENCE = _object(
    bidder=_TEXT,
    package=_PACKAGE,
    bands=_list(_object(band=_TEXT, runs=_RUNS, additional_price=_NATURAL)),
    base_price=_NATURAL,
    additional_price=_NATURAL,
)
_DECISION = _object(bidder=_ID, name=_TEXT, reason=_TEXT)
_ON_A_ROUND = _object(round=_ID, reason=_TEXT)
_NEW_DEADLINE = _object(round=_ID, deadline=_TIME, reason=_TEXT)

KINDS: dict[str, CoreSchema] = {
    "auction.created": _object(
        auction=_ID, version=_POSITIVE, mock=_FLAG, award=_TEXT, public_key=_HASH, seed_hash=_HASH
    ),
    "award.replaced": _object(award=_TEXT),
    "timetable.set": _object(timetable=_maybe(_TIMETABLE), reason=_TEXT),
    "auction.frozen": _object(
        award=_TEXT, bidders=_list(_object(id=_ID, name=_TEXT, deposit=_NATURAL, eligibility=_NATURAL)), reason=_TEXT
    ),
    "auction.stage": _object(stage=_TEXT),
    "auction.published": _object(reason=_TEXT),
    "member.invited": _object(invitation=_ID, role=_ROLE, bidder=_maybe(_ID)),
    "invitation.accepted": _object(invitation=_ID),
    "invitation.revoked": _object(invitation=_ID),
    "member.added": _object(user=_ID, name=_ANY_TEXT, role=_ROLE, bidder=_maybe(_ID)),
    "member.removed": _object(user=_ID, reason=_TEXT),
    "token.created": _object(token=_ID, name=_TEXT, expires_at=_TIME),
    "token.revoked": _object(token=_ID),
    "record.read": _object(token=_maybe(_ID), head=_HASH),
    "announcement.made": _object(announcement=_ID, text=_TEXT, public=_FLAG),
    "message.sent": _object(bidder=_ID, digest=_HASH),
    "bidder.applied": _object(bidder=_ID, name=_TEXT, associates=_list(_TEXT), robot=_FLAG),
    "bidder.amended": _object(bidder=_ID, associates=_list(_TEXT)),
    "bidder.qualified": _DECISION,
    "bidder.rejected": _DECISION,
    "bidder.withdrawn": _DECISION,
    "bidder.excluded": _object(bidder=_ID, bids_stand=_FLAG, rounds=_list(_ID), outcomes=_list(_ID), reason=_TEXT),
    "deposit.recorded": _object(deposit=_ID, bidder=_ID, amount=_INTEGER, reference=_TEXT),
    "deposits.called": _object(
        percent=_POSITIVE, due_at=_TIME, calls=_list(_object(call=_ID, bidder=_ID, required=_POSITIVE)), reason=_TEXT
    ),
    "deposit_call.met": _object(call=_ID, bidder=_ID),
    "deposit_call.missed": _object(call=_ID, bidder=_ID),
    "deposit_call.withdrawn": _object(call=_ID, bidder=_ID, reason=_TEXT),
    "round.created": _object(
        round=_ID, kind=_ROUND_KIND, number=_POSITIVE, prices=_maybe(_PRICES), seats=_map(_ID, _NATURAL)
    ),
    "round.scheduled": _object(round=_ID, opens_at=_TIME, closes_at=_TIME, reason=_TEXT),
    "round.opened": _object(round=_ID, closes_at=_TIME),
    "round.moved": _NEW_DEADLINE,
    "round.paused": _ON_A_ROUND,
    "round.held": _object(round=_ID),
    "round.resumed": _NEW_DEADLINE,
    "round.released": _ON_A_ROUND,
    "round.extended": _object(round=_ID, deadline=_TIME),
    "round.closed": _object(round=_ID, reason=_maybe(_TEXT)),
    "round.voided": _object(round=_ID, rounds=_list(_ID), outcomes=_list(_ID), calls=_list(_ID), reason=_TEXT),
    "extension.spent": _object(round=_ID, bidders=_list(_ID)),
    "extension.restored": _object(round=_ID, bidder=_ID, reason=_TEXT),
    "prices.set": _object(round=_ID, prices=_PRICES, reason=_TEXT),
    "clock.result": _object(round=_ID, demand=_PACKAGE, excess=_PACKAGE),
    "clock.ended": _ON_A_ROUND,
    "bid.confirmed": _object(
        id=_ID,
        bidder=_ID,
        bidder_name=_TEXT,
        round=_ID,
        round_number=_POSITIVE,
        round_kind=_ROUND_KIND,
        content=_ANY_OBJECT,
        received_at=_TIME,
    ),
    "bid.refused": _object(
        bidder=_ID, round=_ID, content=_maybe(_ANY_OBJECT), received_at=_TIME, code=_TEXT, message=_TEXT
    ),
    "draft.saved": _object(round=_ID, bidder=_ID, revision=_POSITIVE),
    "proxy.entered": _object(proxy=_ID, round=_ID, bidder=_ID, content=_ANY_OBJECT, reason=_TEXT),
    "proxy.approved": _object(proxy=_ID, reason=_TEXT),
    "proxy.declined": _object(proxy=_ID, reason=_TEXT),
    "job.queued": _object(job=_ID, title=_TEXT),
    "job.failed": _object(job=_ID, error=_ANY_TEXT),
    "job.cancelled": _object(job=_ID, reason=_TEXT),
    "job.retried": _object(job=_ID, reason=_TEXT),
    "job.done": _object(job=_ID),
    "outcome.solved": _object(
        outcome=_ID, kind=_one_of("principal", "assignment"), result=_ANY_OBJECT, engine_version=_TEXT, seed=_TEXT
    ),
    "outcome.approved": _object(outcome=_ID, reason=_TEXT),
    "options.listed": _object(outcome=_ID, options=_map(_TEXT, _map(_TEXT, _list(_RUNS)))),
    "licences.granted": _object(licences=_list(_LICENCE)),
}

_SIGNED = {"version": _POSITIVE, "auction": _ID, "hash": _HASH, "signature": _SIGNATURE}
_OTHERS: dict[str, CoreSchema] = {
    "record": _object(
        format=_TEXT,
        version=_POSITIVE,
        auction=_ID,
        public_key=_HASH,
        seal=_SIGNATURE,
        heads=_list(_object(seq=_POSITIVE, label=_TEXT, hash=_HASH, signature=_SIGNATURE)),
        entries=_list(schema.any_schema()),
    ),
    "entry": _object(
        hash=_HASH,
        seq=_POSITIVE,
        previous=_HASH,
        at=_NOW,
        kind=_TEXT,
        actor=_object(role=_one_of("bidder", "auctioneer", "regulator", "user", "system"), user=_maybe(_ID)),
        data=_ANY_OBJECT,
        salt=_matching("[0-9a-f]{32}"),
    ),
    "head": _object(type=_one_of("bandclock-head"), label=_TEXT, **_SIGNED),
    "receipt": _object(type=_one_of("bandclock-receipt"), bid=KINDS["bid.confirmed"], **_SIGNED),
    "clock bid": _ROW,
    "supplementary bid": _object(bids=_list(_ROW)),
    "assignment bid": _object(bids=_list(_object(band=_ANY_TEXT, option=_RUNS, amount=_INTEGER))),
    "principal outcome": _PRINCIPAL,
    "assignment outcome": _object(bands=_list(_object(band=_TEXT, total_bid=_NATURAL, placements=_list(_PLACEMENT)))),
}


def shape_fault(name: str, value: object) -> str | None:
    """Where and how a value departs from a named shape, if it does."""
    try:
        _validator(name).validate_python(value)
    except ValidationError as error:
        first = error.errors(include_url=False)[0]
        place = ".".join(map(str, first["loc"]))
        return f"{place or name}: {first['msg']}."
    return None


@cache
def _validator(name: str) -> SchemaValidator:
    return SchemaValidator((KINDS | _OTHERS)[name])
