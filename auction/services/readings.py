"""The regulator's reads: each is counted, and the first of each new head goes on the record.

Counting touches no row that a bid needs, and polling adds nothing to the log until there is more to read.
"""

from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import F, Sum

from auction import clock
from auction.errors import NotAllowed, Refusal
from auction.models import ApiToken, Head, Membership, Reading, Role
from auction.services.acts import acting

_MINUTE = timedelta(minutes=1)


class TooManyReads(Refusal):
    def __init__(self, limit: int, seconds: int) -> None:
        super().__init__(f"This can be read {limit} times a minute. Try again in {seconds} seconds.")
        self.seconds = seconds


def note_read(membership: Membership, resource: str, *, token: ApiToken | None = None, per_minute: int) -> Head:
    """Return the head up to which the log may be shown. The limit is on the regulator, whatever its tokens."""
    head = membership.auction.heads.latest("seq")
    if not membership.readings.filter(token=token, head=head).exists():
        head = _log_first_read(membership, resource, token)
    with transaction.atomic():
        # One regulator's requests queue here, so that the count is exact across web processes.
        Membership.objects.select_for_update(no_key=True).values("pk").get(pk=membership.pk)
        now = clock.now()
        minute = _minute_of(now)
        readings = membership.readings.filter(resource=resource, minute=minute)
        if (readings.aggregate(total=Sum("count"))["total"] or 0) >= per_minute:
            raise TooManyReads(per_minute, (minute + _MINUTE - now).seconds + 1)
        if not readings.filter(token=token, head=head).update(count=F("count") + 1):
            membership.readings.create(token=token, head=head, resource=resource, minute=minute, count=1)
    return head


def _log_first_read(membership: Membership, resource: str, token: ApiToken | None) -> Head:
    with acting(membership.user, membership.auction_id, Role.REGULATOR) as act:
        if token and not membership.tokens.filter(pk=token.pk, revoked=False, expires_at__gt=act.now).exists():
            raise NotAllowed("The token has expired or been revoked.")
        head = act.auction.heads.latest("seq")
        if not membership.readings.filter(token=token, head=head).exists():
            Reading.objects.create(
                membership=membership, token=token, head=head, resource=resource, minute=_minute_of(act.now)
            )
            act.log("record.read", token=token and str(token.pk), head=head.hash)
        return head


def _minute_of(moment: datetime) -> datetime:
    return moment.replace(second=0, microsecond=0)
