"""Who has a page of an auction open. It decides nothing, so it stays out of the audit log and takes no lock."""

from datetime import timedelta

from django.utils import timezone

from auction.models import Membership, User

_STEP = timedelta(seconds=20)
# Browsers let a tab in the background poll only once a minute.
_LINGER = timedelta(seconds=90)


def mark_seen(membership: Membership) -> None:
    now = timezone.now()
    if membership.last_seen_at is None or now - membership.last_seen_at >= _STEP:
        membership.last_seen_at = now
        Membership.objects.filter(pk=membership.pk).update(last_seen_at=now)


def mark_gone(user: User) -> None:
    now = timezone.now()
    user.memberships.filter(last_seen_at__gt=now - _LINGER).update(last_seen_at=now - _LINGER)


def is_present(membership: Membership) -> bool:
    return membership.last_seen_at is not None and timezone.now() - membership.last_seen_at < _LINGER
