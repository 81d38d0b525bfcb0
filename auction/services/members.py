"""Who may act in an auction: invitations and roles."""

import hashlib
import secrets
from datetime import timedelta

from django.core.exceptions import ValidationError
from django.core.validators import validate_email

from auction import clock
from auction.errors import NotAllowed, Refusal
from auction.models import Auction, Bidder, Invitation, Membership, Role, Stage, User
from auction.rules.text import clean_reason, clean_text
from auction.services.acts import NO_ROLE, Act, Actor, acting

INVITATION_LIFE = timedelta(days=7)


class BadInvitation(Refusal):
    pass


def token_hash(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


def admit(act: Act, user: User, role: str, bidder: Bidder | None = None) -> Membership:
    """Give a user a role, within an act that has already been authorised."""
    earlier = act.auction.memberships.filter(user=user)
    if earlier.filter(revoked=False).exists():
        raise Refusal("This account already has a role in this auction.")
    if act.auction.stage != Stage.REGISTRATION and earlier.exclude(role=role, bidder=bidder).exists():
        raise Refusal("This account has acted for another party in this auction.")
    membership = Membership.objects.create(auction=act.auction, user=user, role=role, bidder=bidder)
    act.log("member.added", user=str(user.pk), name=user.name, role=str(role), bidder=bidder and str(bidder.pk))
    return membership


def invite(actor: Actor, auction: Auction, email: str, role: str, *, bidder: Bidder | None = None) -> str:
    """Return the secret of a single-use link. Until the freeze, a bidder's users may invite their colleagues."""
    email = clean_text(email, "email", limit=254).lower()
    try:
        validate_email(email)
    except ValidationError:
        raise Refusal(f"{email} is not an email address.", field="email") from None
    if role not in Role.values or (role == Role.BIDDER) != (bidder is not None):
        raise Refusal("Choose a role, and a bidder only for a bidder's user.", field="role")
    with acting(actor, auction.pk, Role.AUCTIONEER, Role.BIDDER) as act:
        if act.role == Role.BIDDER:
            if role != Role.BIDDER:
                raise NotAllowed("You can invite users only for your own organisation.")
            act.require_stage(Stage.REGISTRATION, message="The auction has started. Ask the auctioneer to add a user.")
        token = secrets.token_urlsafe(32)
        invitation = Invitation.objects.create(
            auction=act.auction,
            email=email,
            role=role,
            bidder=bidder and act.bidder(bidder),
            invited_by=act.user,
            token_hash=token_hash(token),
            expires_at=act.now + INVITATION_LIFE,
        )
        act.log("member.invited", invitation=str(invitation.pk), role=str(role), bidder=bidder and str(bidder.pk))
        return token


def open_invitation(token: str) -> Invitation:
    """The invitation that a link stands for, if it can still be accepted."""
    usable = Invitation.objects.filter(accepted_at=None, revoked=False, expires_at__gt=clock.now())
    invitation = usable.filter(token_hash=token_hash(token)).select_related("auction", "bidder").first()
    if invitation is None:
        raise BadInvitation("This invitation has been used, withdrawn or has expired. Ask for a new one.")
    return invitation


def accept_invitation(actor: User, token: str) -> Membership:
    with acting(actor, open_invitation(token).auction_id, NO_ROLE, *Role.values) as act:
        invitation = open_invitation(token)
        if invitation.email != actor.email:
            raise BadInvitation(f"This invitation is for {invitation.email}. Sign in with that address.")
        invitation.accepted_at = act.now
        invitation.save(update_fields=["accepted_at"])
        act.log("invitation.accepted", invitation=str(invitation.pk))
        return admit(act, actor, invitation.role, invitation.bidder)


def revoke_invitation(actor: Actor, invitation: Invitation) -> None:
    with acting(actor, invitation.auction_id, Role.AUCTIONEER, Role.BIDDER) as act:
        if act.role == Role.BIDDER and invitation.bidder != act.bidder():
            raise NotAllowed("This is not your organisation's invitation.")
        if not Invitation.objects.filter(pk=invitation.pk, accepted_at=None, revoked=False).update(revoked=True):
            raise BadInvitation("This invitation has already been used or withdrawn.")
        act.log("invitation.revoked", invitation=str(invitation.pk))


def revoke_membership(actor: Actor, membership: Membership, *, reason: str) -> None:
    """End a role, and with it the user's API tokens and the invitations that the user sent."""
    with acting(actor, membership.auction_id, Role.AUCTIONEER) as act:
        if membership.user_id == act.user.pk:
            raise Refusal("You cannot remove yourself. Ask another official.")
        if not Membership.objects.filter(pk=membership.pk, revoked=False).update(revoked=True):
            raise Refusal("This user has already been removed.")
        membership.tokens.update(revoked=True)
        act.auction.invitations.filter(invited_by=membership.user_id, accepted_at=None).update(revoked=True)
        act.log("member.removed", user=str(membership.user_id), reason=clean_reason(reason))
