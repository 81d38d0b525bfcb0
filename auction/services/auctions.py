"""Creating an auction, changing its award or timetable, and publishing it."""

from django.db import transaction

from auction import clock
from auction.award import Award
from auction.award_file import parse_award
from auction.errors import BadInput, Fault, NotAllowed, Refusal, WrongTime
from auction.models import Auction, Role, Stage, User
from auction.rules.signatures import FORMAT_VERSION, seed_hash
from auction.rules.text import clean_reason, clean_text
from auction.rules.timetable import Timetable
from auction.services.acts import NO_ROLE, Actor, acting
from auction.services.members import admit
from auction.services.secrets import Secrets
from wdp_core.errors import TooLarge
from wdp_core.tables import band_tables


def check_award(award_text: str, source: str = "award") -> Award:
    """The award, if it can be read and its bands are within their budget of vectors."""
    award = parse_award(award_text, source)
    try:
        band_tables(award.spectrum)
    except TooLarge as error:
        raise BadInput(source, [Fault("", str(error))]) from None
    return award


def create_auction(actor: User, award_text: str, *, mock: bool = False, seed: str | None = None) -> Auction:
    """Open registration, with the actor as auctioneer. Only a mock auction may choose its tie-break seed."""
    if not actor.is_official:
        raise NotAllowed("Only an official of this installation can create an auction.")
    if seed is not None and not mock:
        raise Refusal("The seed of a live auction is drawn at random and cannot be chosen.")
    award = check_award(award_text)
    secrets = Secrets() if seed is None else Secrets(seed=clean_text(seed, "seed", limit=200))
    with transaction.atomic():
        auction = Auction.objects.create(
            name=award.name,
            award_text=award_text,
            mock=mock,
            public_key=secrets.key.public_key().public_bytes_raw().hex(),
            seed_hash=seed_hash(secrets.seed),
            sealed_secrets=secrets.sealed(),
            created_at=clock.now(),
        )
        with acting(actor, auction.pk, NO_ROLE) as act:
            act.log(
                "auction.created",
                auction=str(auction.pk),
                version=FORMAT_VERSION,
                mock=mock,
                award=award_text,
                public_key=auction.public_key,
                seed_hash=auction.seed_hash,
            )
            admit(act, actor, Role.AUCTIONEER)
            act.sign_head("Auction created")
    return auction


def replace_award(actor: Actor, auction: Auction, award_text: str) -> Auction:
    award = check_award(award_text)
    with acting(actor, auction.pk, Role.AUCTIONEER) as act:
        act.require_stage(Stage.REGISTRATION, message="The award was frozen when the auction started.")
        old = act.auction.award.currency
        if award.currency != old and act.auction.bidders.filter(deposits__isnull=False).exists():
            raise Refusal(f"Deposits have been recorded in {old}, so the currency cannot change to {award.currency}.")
        act.auction.name, act.auction.award_text = award.name, award_text
        act.auction.save(update_fields=["name", "award_text"])
        act.log("award.replaced", award=award_text)
        return act.auction


def set_timetable(actor: Actor, auction: Auction, timetable: Timetable | None, *, reason: str) -> Auction:
    """Have rounds scheduled unattended, or with None stop that. A round already scheduled keeps its times."""
    with acting(actor, auction.pk, Role.AUCTIONEER) as act:
        if act.auction.stage == Stage.COMPLETE:
            raise WrongTime("The auction is over.")
        if timetable and timetable.autopilot and not act.auction.mock:
            raise Refusal("In a live auction an official approves each outcome.", field="autopilot")
        act.auction.timetable_data = timetable.to_json() if timetable else None
        act.auction.save(update_fields=["timetable_data"])
        act.log("timetable.set", timetable=act.auction.timetable_data, reason=clean_reason(reason))
        return act.auction


def publish(actor: Actor, auction: Auction, *, reason: str) -> Auction:
    """Open the results, all bids and the audit record to the public. This cannot be undone."""
    with acting(actor, auction.pk, Role.AUCTIONEER) as act:
        act.require_stage(Stage.COMPLETE, message="Bids can be published only after the licences are approved.")
        if act.auction.published_at:
            raise WrongTime("The auction has already been published.")
        act.auction.published_at = act.now
        act.auction.save(update_fields=["published_at"])
        act.log("auction.published", reason=clean_reason(reason))
        act.sign_head("Bids published")
        return act.auction
